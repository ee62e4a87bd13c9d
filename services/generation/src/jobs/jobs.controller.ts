import {
  getGeneration,
  LEVEL,
  listArtefacts,
  listGenerations,
  Refusal,
  startGeneration,
  type ArtefactPage,
  type ArtefactsRequest,
  type GeneratedArtefact,
  type GenerationJob,
  type GenerationRequest,
  type JobPage,
  type JobRequest,
  type JobsRequest,
} from '#contracts';
import { Access, actor, Handles, Store, type Call, type Caller } from '#platform';
import { Controller } from '@nestjs/common';
import { LessThan, Not } from 'typeorm';
import { Repository } from '../repository';
import { Job } from './job.entity';
import { enqueue } from './queue';
import { Runner } from './runner';

const PAGE = 100;

@Controller()
export class JobsController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly repository: Repository,
    private readonly runner: Runner,
  ) {}

  @Handles(startGeneration)
  async start(request: GenerationRequest, call: Call): Promise<GenerationJob> {
    const { codes, style = 'classic', stamp: stamped = false, outdated } = request;
    await this.access.requireLevel(call.caller, LEVEL.read, request.library, 'generate');
    const pinned = await this.repository.pin(request);
    const job = await this.store.write(call, async (tx) => {
      const purpose = outdated ? 'regenerate' : 'generate';
      const id = await enqueue(tx, pinned, { ...actor(call.caller), purpose, codes, style, stamped });
      return summary(await tx.manager.findOneByOrFail(Job, { id }));
    });
    this.runner.wake();
    return job;
  }

  @Handles(getGeneration)
  async get({ id }: JobRequest, { caller }: Call): Promise<GenerationJob> {
    return summary(await this.readable(id, caller));
  }

  @Handles(listGenerations)
  async list({ library, cursor, limit = PAGE }: JobsRequest, { caller }: Call): Promise<JobPage> {
    await this.access.requireLevel(caller, LEVEL.read, library, 'read-generation');
    const number = LessThan(Number(cursor ?? Number.MAX_SAFE_INTEGER));
    const jobs = await this.store.manager.find(Job, {
      where: { library: library.toUpperCase(), purpose: Not('check' as const), number },
      order: { number: 'DESC' },
      take: limit + 1,
    });
    return {
      jobs: jobs.slice(0, limit).map((job) => ({ ...summary(job), diagnostics: [] })),
      next: jobs.length > limit ? String(jobs[limit - 1]?.number) : undefined,
    };
  }

  @Handles(listArtefacts)
  async artefacts(
    { id, cursor = '0', limit = PAGE }: ArtefactsRequest,
    { caller }: Call,
  ): Promise<ArtefactPage> {
    const { state, purpose } = await this.readable(id, caller);
    if (state !== 'succeeded' && !(state === 'failed' && purpose === 'regenerate'))
      throw new Refusal('conflict', `Only a job that has succeeded has artefacts, and this one is ${state}.`);
    const rows = await this.store.rows<GeneratedArtefact & { position: number }>(
      `SELECT position, left(target, 1) AS type, substr(target, 3) AS code, path, content AS sha256,
         (SELECT text FROM contents WHERE sha256 = content) AS text, (SELECT text::json FROM contents WHERE sha256 = map) AS map
       FROM artefacts WHERE job = $1 AND position > $2::bigint ORDER BY position LIMIT $3`,
      [id, cursor, limit + 1],
    );
    return {
      artefacts: rows.slice(0, limit),
      next: rows.length > limit ? String(rows[limit - 1]?.position) : undefined,
    };
  }

  private async readable(id: string, caller: Caller): Promise<Job> {
    const job = await this.store.manager.findOneBy(Job, { id });
    await this.access.requireLevel(caller, LEVEL.read, job?.library, 'read-generation');
    if (!job) throw new Refusal('not-found', `There is no job ${id}.`);
    return job;
  }
}

function summary(job: Job): GenerationJob {
  const { id, library, revision, state, user, automatic, done, total, diagnostics } = job;
  const facts = {
    session: job.session ?? undefined,
    created: job.created.toISOString(),
    outdated: job.purpose === 'regenerate',
  };
  return { id, library, ...facts, revision, state, user, automatic, done, total, diagnostics };
}
