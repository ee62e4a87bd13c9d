import { jobFinished, readLines, SMF_EVENT } from '#contracts';
import { Generator, type Artefact } from '#generator';
import { assemble, Diagnostics, hasErrors, type Diagnostic } from '#model';
import { Access, Bus, contextOf, isOutage, Log, Store, Telemetry, Worker } from '#platform';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { storeArtefacts } from './artefacts';
import { Job } from './job.entity';

const POLL_MS = 1000;
const LEASE = '30 seconds';
const BATCH = 25;

/** Takes queued jobs, and those whose worker has died, one at a time. */
@Injectable()
export class Runner implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly worker: Worker;

  constructor(
    private readonly store: Store,
    private readonly bus: Bus,
    private readonly access: Access,
    private readonly telemetry: Telemetry,
    private readonly log: Log,
  ) {
    this.worker = new Worker('Running generation jobs', POLL_MS, () => this.next(), log);
  }

  onApplicationBootstrap(): void {
    this.worker.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.worker.stop();
  }

  wake(): void {
    this.worker.wake();
  }

  private async next(): Promise<void> {
    const [claimed] = await this.store.rows<{ id: string }>(
      `UPDATE jobs SET state = 'running', attempt = attempt + 1, leased_until = now() + $1::interval
       WHERE id = (SELECT id FROM jobs WHERE state = 'queued' OR state = 'running' AND leased_until < now()
                   ORDER BY created LIMIT 1 FOR UPDATE SKIP LOCKED)
       RETURNING id`,
      [LEASE],
    );
    if (!claimed) return;
    const job = await this.store.manager.findOneByOrFail(Job, { id: claimed.id });
    await this.telemetry.span(
      'generate',
      { attributes: { 'pacworks.job': job.id } },
      () => this.attempt(job),
      contextOf(job.traceparent ?? undefined),
    );
    this.worker.wake();
  }

  private async attempt(job: Job): Promise<void> {
    try {
      await this.run(job);
    } catch (error) {
      if (isOutage(error)) {
        await this.requeue(job);
        throw error;
      }
      this.log.error('A generation job failed', error, { job: job.id });
      await this.finish(
        job,
        [
          {
            severity: 'error',
            code: 'internal',
            message: "The generator failed. The service's log has the cause.",
          },
        ],
        0,
      );
    }
  }

  private async run(job: Job): Promise<void> {
    const { library, revision, sessionStamp } = job;
    const pinned = { library, session: job.session ?? undefined, revision, stamp: sessionStamp };
    const { lines } = await this.bus.call(readLines, pinned, { token: await this.access.serviceToken() });
    const diagnostics = new Diagnostics();
    const stamp = job.stamped
      ? { at: job.created, user: job.user, library, session: sessionStamp }
      : undefined;
    const generator = new Generator(assemble(lines), diagnostics, { style: job.style, stamp });
    const targets = generator.targets(job.codes);
    let stored = 0;
    for (let done = 0; done < targets.length; done += BATCH) {
      if (!this.worker.active) return this.requeue(job);
      const made = targets
        .slice(done, done + BATCH)
        .flatMap((target): Artefact | [] => generator.generate(target) ?? []);
      await storeArtefacts(this.store, job.id, stored, made);
      stored += made.length;
      const held = await this.store.rows(
        'UPDATE jobs SET done = $3, total = $4, leased_until = now() + $5::interval WHERE id = $1 AND attempt = $2 RETURNING id',
        [job.id, job.attempt, Math.min(done + BATCH, targets.length), targets.length, LEASE],
      );
      if (held.length === 0) return;
    }
    return this.finish(job, diagnostics.list(), stored);
  }

  private async requeue({ id, attempt }: Job): Promise<void> {
    await this.store.manager.update(Job, { id, attempt, state: 'running' }, { state: 'queued' });
  }

  /** The attempt number keeps a worker that lost its lease from finishing the job a second time. */
  private async finish(job: Job, diagnostics: Diagnostic[], made: number): Promise<void> {
    const { id, attempt, library, revision, user } = job;
    const failed = hasErrors(diagnostics);
    const state = failed ? 'failed' : 'succeeded';
    await this.store.transaction(async (tx) => {
      const { affected } = await tx.manager.update(
        Job,
        { id, attempt, state: 'running' },
        { state, diagnostics },
      );
      if (affected === 0) return;
      if (failed) await tx.rows('DELETE FROM artefacts WHERE job = $1', [id]);
      const facts = { session: job.session ?? undefined, revision, artefacts: failed ? 0 : made };
      await tx.publish(jobFinished, { id, state, library, user, ...facts });
      await tx.audit({
        user,
        issuer: job.issuer ?? undefined,
        action: 'generate',
        outcome: failed ? 'failure' : 'success',
        event: SMF_EVENT.access,
        qualifier: 0,
        class: 'PACB',
        resource: library,
        intent: 'READ',
        description: failed
          ? `Generation from ${library} failed`
          : `Generated ${made} source(s) from ${library}`,
        details: { job: id, codes: job.codes.slice(0, 100), ...facts },
      });
    });
  }
}
