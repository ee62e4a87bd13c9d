import {
  getGeneration,
  LEVEL,
  listArtefacts,
  pinContext,
  Refusal,
  startGeneration,
  type ArtefactPage,
  type ArtefactsRequest,
  type GenerationJob,
  type GenerationRequest,
  type JobRequest,
} from '#contracts';
import { Access, Bus, currentTraceparent, Handles, Store, type Call, type Caller } from '#platform';
import { Controller } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { readArtefacts } from './artefacts';
import { Job } from './job.entity';
import { Runner } from './runner';

const PAGE = 100;

@Controller()
export class JobsController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly bus: Bus,
    private readonly runner: Runner,
  ) {}

  @Handles(startGeneration)
  async start(
    { library, session, codes = [], style = 'classic', stamp = false }: GenerationRequest,
    call: Call,
  ): Promise<GenerationJob> {
    const { user, issuer } = call.caller;
    await this.access.requireLevel(call.caller, LEVEL.read, library, 'generate');
    const pinned = await this.bus.call(
      pinContext,
      { library, session },
      { token: await this.access.serviceToken() },
    );
    const id = randomUUID();
    const context = { library: pinned.library, session: pinned.session, revision: pinned.revision };
    const job = await this.store.write(call, async (tx) => {
      await tx.manager.insert(Job, {
        id,
        ...context,
        sessionStamp: pinned.stamp,
        codes,
        style,
        stamped: stamp,
        user,
        issuer,
        traceparent: currentTraceparent(),
        state: 'queued',
        created: new Date(),
      });
      return summary(await tx.manager.findOneByOrFail(Job, { id }));
    });
    this.runner.wake();
    return job;
  }

  @Handles(getGeneration)
  async get({ id }: JobRequest, { caller }: Call): Promise<GenerationJob> {
    return summary(await this.readable(id, caller));
  }

  @Handles(listArtefacts)
  async artefacts({ id, cursor, limit = PAGE }: ArtefactsRequest, { caller }: Call): Promise<ArtefactPage> {
    const { state } = await this.readable(id, caller);
    if (state !== 'succeeded')
      throw new Refusal('conflict', `Only a job that has succeeded has artefacts, and this one is ${state}.`);
    const after = Number(cursor ?? 0);
    const artefacts = await readArtefacts(this.store, id, after, limit + 1);
    return {
      artefacts: artefacts.slice(0, limit),
      next: artefacts.length > limit ? String(after + limit) : undefined,
    };
  }

  private async readable(id: string, caller: Caller): Promise<Job> {
    const job = await this.store.manager.findOneBy(Job, { id });
    if (!job) throw new Refusal('not-found', `There is no job ${id}.`);
    await this.access.requireLevel(caller, LEVEL.read, job.library, 'read-generation');
    return job;
  }
}

function summary({ id, library, session, revision, state, done, total, diagnostics }: Job): GenerationJob {
  return { id, library, session: session ?? undefined, revision, state, done, total, diagnostics };
}
