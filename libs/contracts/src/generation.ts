import { DiagnosticMessage, EntityName, LibraryContext, Page, PageRequest, UUID } from './common';
import { event, rpc } from './contract';
import { Flag, Nested, Opaque, Text, Whole } from './message';

export class GenerationRequest extends LibraryContext {
  @Text({
    list: true,
    optional: true,
    maxLength: 40,
    maxItems: 50_000,
    description: 'Programs and data structures; all by default.',
  })
  codes?: string[];
  @Text({ optional: true, oneOf: ['classic', 'structured'] }) style?: 'classic' | 'structured';
  @Flag({ optional: true, description: 'Write the date, time, user, library and session into each program.' })
  stamp?: boolean;
}

export const JOB_STATES = ['queued', 'running', 'succeeded', 'failed'] as const;
export type JobState = (typeof JOB_STATES)[number];

export class GenerationJob extends LibraryContext {
  @Text() id!: string;
  @Text({ oneOf: JOB_STATES }) state!: JobState;
  @Whole() revision!: number;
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
