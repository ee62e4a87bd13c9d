import { Refusal } from '#contracts';
import type { Diagnostic } from '#model';
import { contextOf, isOutage, Log, Store, Telemetry, Worker, type Transaction } from '#platform';
import { batchesOf, TrackedDictionary } from '#repository-rules';
import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { startDueChecks } from '../kept/watch';
import { Repository } from '../repository';
import { finishJob } from './finish';
import { Job } from './job.entity';
import { GenerationMetrics, type Ended } from './metrics';
import { planJob } from './plan';
import { giveUp, INTERNAL, produce, TARGETS_A_PART, type Work } from './produce';
import { pinnedOf } from './queue';

/** How soon a replica joins a job that another was asked for. */
const POLL_MS = 400;
const RETRY_MS = 1000;
const MAX_ATTEMPTS = 5;
/** Frees the part of a worker that hangs, or whose machine is cut off. */
const SILENCE = '6min';

interface Part extends Work {
  readonly job: string;
}

/** Works on one part of one job at a time. Every replica runs one, and they share the parts. */
@Injectable()
export class Runner implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly worker: Worker;
  /** What the last part loaded, which the next of the same job mostly needs too. */
  private last?: { readonly job: string; readonly dictionary: TrackedDictionary };
  private woken = false;

  constructor(
    private readonly store: Store,
    private readonly repository: Repository,
    private readonly telemetry: Telemetry,
    private readonly metrics: GenerationMetrics,
    private readonly log: Log,
  ) {
    this.worker = new Worker('Running generation jobs', POLL_MS, () => this.step(), log, RETRY_MS);
  }

  onApplicationBootstrap(): void {
    this.worker.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.worker.stop();
  }

  wake(): void {
    this.woken = true;
    this.worker.wake();
  }

  private async hasWork(): Promise<boolean> {
    const { due } = await this.store.one<{ due: boolean }>(
      'SELECT EXISTS (SELECT FROM parts WHERE diagnostics IS NULL) OR EXISTS (SELECT FROM contexts WHERE due) AS due',
    );
    return due;
  }

  private async step(): Promise<void> {
    if (!this.woken && !(await this.hasWork())) return;
    this.woken = false;
    await this.store.transaction((tx) => startDueChecks(tx, this.repository));
    const ended = await this.store.transaction(async (tx) => {
      // By number, so that a small job does not wait for the whole of a large one.
      const [part] = await tx.rows<Part>(
        'SELECT job, number, targets FROM parts WHERE diagnostics IS NULL ORDER BY number LIMIT 1 FOR UPDATE SKIP LOCKED',
      );
      if (part?.job !== this.last?.job) this.last = undefined;
      if (!part) return undefined;
      await tx.rows(`SET LOCAL idle_in_transaction_session_timeout = '${SILENCE}'`);
      const job = await tx.manager.findOneByOrFail(Job, { id: part.job });
      const attributes = { 'pacworks.job': job.id, 'pacworks.job.part': part.number };
      const parent = contextOf(job.traceparent ?? undefined);
      const outcome = await this.telemetry.span(
        'generate',
        { attributes },
        () => this.work(tx, job, part),
        parent,
      );
      this.wake();
      return outcome;
    });
    if (ended) this.metrics.record(ended);
  }

  private async work(tx: Transaction, job: Job, part: Part): Promise<Ended | undefined> {
    const diagnostics = await this.attempt(tx, job, part);
    await tx.rows('UPDATE parts SET diagnostics = $3 WHERE job = $1 AND number = $2', [
      job.id,
      part.number,
      JSON.stringify(diagnostics),
    ]);
    // The job's row lock puts the ends of its parts in one order, so exactly one of them is the last.
    const { done, total } = await tx.one<Pick<Job, 'done' | 'total'>>(
      "UPDATE jobs SET state = 'running', done = done + $2 WHERE id = $1 RETURNING done, total",
      [job.id, part.targets.length],
    );
    return done === total ? finishJob(tx, await tx.manager.findOneByOrFail(Job, { id: job.id })) : undefined;
  }

  private async attempt(tx: Transaction, job: Job, part: Part): Promise<readonly Diagnostic[]> {
    const key = [job.id, part.number];
    const { count } = await this.store.one<{ count: number }>(
      'INSERT INTO attempts VALUES ($1, $2, 1) ON CONFLICT (job, number) DO UPDATE SET count = attempts.count + 1 RETURNING count',
      key,
    );
    if (count > MAX_ATTEMPTS) return giveUp(tx, job, part, INTERNAL);
    try {
      return part.number === 0
        ? await this.plan(tx, job)
        : await produce(tx, job, part, this.dictionaryOf(job), this.log);
    } catch (error) {
      if (isOutage(error))
        await this.store.rows('UPDATE attempts SET count = count - 1 WHERE job = $1 AND number = $2', key);
      else if (error instanceof Refusal && error.code === 'not-found')
        return giveUp(tx, job, part, { severity: 'error', code: error.code, message: error.message });
      else this.log.error('A part of a generation job failed', error, { job: job.id });
      throw error;
    }
  }

  private dictionaryOf(job: Job): TrackedDictionary {
    this.last ??= { job: job.id, dictionary: new TrackedDictionary(this.repository.source(pinnedOf(job))) };
    return this.last.dictionary;
  }

  private async plan(tx: Transaction, job: Job): Promise<readonly Diagnostic[]> {
    const { targets, diagnostics, epoch } = await planJob(tx, job, this.repository);
    await tx.rows(
      'INSERT INTO parts (job, number, targets) SELECT $1, number, targets FROM json_array_elements($2) WITH ORDINALITY AS p (targets, number)',
      [job.id, JSON.stringify([...batchesOf(targets, TARGETS_A_PART)])],
    );
    await tx.manager.update(Job, { id: job.id }, { total: targets.length, epoch });
    return diagnostics;
  }
}
