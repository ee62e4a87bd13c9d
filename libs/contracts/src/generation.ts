import { DiagnosticMessage, EntityName, LIBRARY, LibraryContext, Page, PageRequest, UUID } from './common';
import { event, rpc } from './contract';
import { Flag, Nested, Opaque, Text, Whole } from './message';

export class StyledContext extends LibraryContext {
  @Text({ optional: true, oneOf: ['classic', 'structured'] }) style?: 'classic' | 'structured';
}

export class GenerationRequest extends StyledContext {
  @Text({
    list: true,
    optional: true,
    maxLength: 40,
    maxItems: 50_000,
    description: 'Programs and data structures; all by default.',
  })
  codes?: string[];
  @Flag({
    optional: true,
    description: 'Only what is out of date. What generates is kept, even if the rest fails.',
  })
  outdated?: boolean;
  @Flag({ optional: true, description: 'Write the date, time, user, library and session into each program.' })
  stamp?: boolean;
}

export const JOB_STATES = ['queued', 'running', 'succeeded', 'failed'] as const;
export type JobState = (typeof JOB_STATES)[number];

export class GenerationJob extends LibraryContext {
  @Text() id!: string;
  @Text({ oneOf: JOB_STATES }) state!: JobState;
  @Whole() revision!: number;
  @Text() user!: string;
  @Text() created!: string;
  @Flag({ description: 'It regenerates what is out of date.' }) outdated!: boolean;
  @Flag({ description: 'A change started it, not a request.' }) automatic!: boolean;
  @Whole({ description: 'Entities done so far.' }) done!: number;
  @Whole({ description: 'Entities to do; 0 until the job has started.' }) total!: number;
  @Nested(DiagnosticMessage, { list: true }) diagnostics!: DiagnosticMessage[];
}

export const startGeneration = rpc('generation', 'start', {
  summary: 'Starts a job that generates COBOL from a library. Needs level 1.',
  http: { method: 'POST', path: '/v1/generations', status: 202, location: '/v1/generations/{id}' },
  request: GenerationRequest,
  reply: GenerationJob,
});

export class JobRequest {
  @Text(UUID) id!: string;
}

export const getGeneration = rpc('generation', 'get', {
  summary: "A job's state and progress. Needs level 1 on its library.",
  http: { method: 'GET', path: '/v1/generations/{id}' },
  request: JobRequest,
  reply: GenerationJob,
});

export class JobsRequest extends PageRequest {
  @Text(LIBRARY) library!: string;
}

export class JobPage extends Page {
  @Nested(GenerationJob, { list: true }) jobs!: GenerationJob[];
}

export const listGenerations = rpc('generation', 'list', {
  summary: "A library's jobs, newest first, without their diagnostics. Needs level 1.",
  http: { method: 'GET', path: '/v1/generations' },
  request: JobsRequest,
  reply: JobPage,
});

export class ArtefactsRequest extends PageRequest {
  @Text(UUID) id!: string;
}

export class GeneratedArtefact extends EntityName {
  @Text({
    pattern: /^(?:[A-Za-z0-9]+\/)?[A-Za-z0-9][A-Za-z0-9.-]*$/,
    description: 'Relative to the output folder.',
  })
  path!: string;
  @Text() sha256!: string;
  @Text() text!: string;
  @Opaque({ description: 'From each line of the text to the repository line behind it.' }) map!: object;
}

export class ArtefactPage extends Page {
  @Nested(GeneratedArtefact, { list: true }) artefacts!: GeneratedArtefact[];
}

export const listArtefacts = rpc('generation', 'artefacts', {
  summary: 'What a job generated. Needs level 1 on its library.',
  http: { method: 'GET', path: '/v1/generations/{id}/artefacts' },
  request: ArtefactsRequest,
  reply: ArtefactPage,
});

export class JobFinished extends LibraryContext {
  @Text() id!: string;
  @Text({ oneOf: JOB_STATES }) state!: JobState;
  @Whole() revision!: number;
  @Text() user!: string;
  @Whole() artefacts!: number;
}

export const jobFinished = event(
  'generation',
  'job.finished',
  JobFinished,
  'A generation job succeeded or failed.',
);

/** Every state but `current` means out of date. */
export const ARTEFACT_STATES = ['current', 'changed', 'new', 'failing', 'removed'] as const;
export type ArtefactState = (typeof ARTEFACT_STATES)[number];

export class KeptRequest extends StyledContext {
  @Flag({ optional: true, description: 'Only those that are out of date.' }) outdated?: boolean;
  @Flag({ optional: true, description: 'With their texts, source maps and inputs.' }) full?: boolean;
  @Text({ optional: true, pattern: /^\d{1,15}$/, expected: 'the next of an earlier page' }) cursor?: string;
  @Whole({ optional: true, minimum: 1, maximum: 1000 }) limit?: number;
}

export class KeptArtefact extends EntityName {
  @Text({ oneOf: ARTEFACT_STATES }) state!: ArtefactState;
  @Text({ list: true, description: 'The inputs that changed since it was current.' }) causes!: string[];
  @Text({
    optional: true,
    description: 'This and the members after it are absent until it has been generated.',
  })
  path?: string;
  @Text({ optional: true }) sha256?: string;
  @Whole({ optional: true, description: 'The revision from which it was generated.' }) revision?: number;
  @Text({ optional: true }) job?: string;
  @Text({ optional: true, list: true, description: 'The entities that its generation read.' })
  inputs?: string[];
  @Text({ optional: true }) text?: string;
  @Opaque({ optional: true }) map?: object;
}

export class KeptPage extends Page {
  @Whole({ description: "The repository's revision." }) revision!: number;
  @Whole({ description: 'The revision up to which the states are known. Ask again until it has caught up.' })
  checked!: number;
  @Flag() automatic!: boolean;
  @Nested(KeptArtefact, { list: true }) artefacts!: KeptArtefact[];
}

export const listKept = rpc('generation', 'kept', {
  summary: 'The latest artefact of each program and structure, and whether it is out of date. Needs level 1.',
  http: { method: 'GET', path: '/v1/libraries/{library}/artefacts' },
  request: KeptRequest,
  reply: KeptPage,
});

export class Regeneration extends StyledContext {
  @Flag({ description: 'Regenerate whatever a change outdates, without being asked.' }) automatic!: boolean;
  @Flag({ optional: true }) stamp?: boolean;
}

export const setRegeneration = rpc('generation', 'set-regeneration', {
  summary: 'Turns automatic regeneration on or off for a library and session. Needs level 3.',
  http: { method: 'PUT', path: '/v1/libraries/{library}/regeneration' },
  request: Regeneration,
  reply: Regeneration,
});

export class ArtefactsOutdated extends StyledContext {
  @Whole() revision!: number;
  @Nested(EntityName, { list: true }) entities!: EntityName[];
}

export const artefactsOutdated = event(
  'generation',
  'artefacts.outdated',
  ArtefactsOutdated,
  'Kept artefacts no longer match the repository. Many give several of these.',
);
