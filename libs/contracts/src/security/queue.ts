import { TicketMessage } from '../command-logger/logging';
import { Page, PageRequest } from '../common';
import { rpc } from '../contract';
import { INSTANT } from '../log-stream/streams';
import { Flag, Nested, Text, Whole } from '../message';
import { CommandResult } from './commands';

export const QUEUE_STATES = [
  'held',
  'awaiting-approval',
  'scheduled',
  'done',
  'failed',
  'withdrawn',
  'lapsed',
] as const;
export type QueueState = (typeof QUEUE_STATES)[number];

export class QueueRequest {
  @Text({ maxLength: 500_000, description: 'RACF commands that hold no secret.' }) deck!: string;
  @Text({ optional: true, maxLength: 255 }) reason?: string;
  @Flag({ optional: true, description: 'Another user must approve it.' }) approval?: boolean;
  @Text({ ...INSTANT, optional: true, description: 'It does not run before then.' }) start?: string;
  @Text({ ...INSTANT, optional: true, description: 'It lapses if it has not run by then.' }) end?: string;
}

export class QueuedName {
  @Whole({ minimum: 1 }) number!: number;
}

export class Queued extends QueuedName {
  @Text({ oneOf: QUEUE_STATES }) state!: QueueState;
  @Text() user!: string;
  @Text() deck!: string;
  @Text({ optional: true }) reason?: string;
  @Nested(TicketMessage, { optional: true }) ticket?: TicketMessage;
  @Text({ optional: true }) start?: string;
  @Text({ optional: true }) end?: string;
  @Text({ optional: true }) approver?: string;
  @Nested(CommandResult, { list: true, optional: true, description: 'Once it has run.' })
  commands?: CommandResult[];
}

export class QueuePage extends Page {
  @Nested(Queued, { list: true }) queue!: Queued[];
}

export const queueCommands = rpc('security', 'queue-commands', {
  summary:
    "Queues a deck under the caller's ticket. With neither approval nor a start, it is held until released.",
  http: { method: 'POST', path: '/v1/security/queue', status: 201 },
  secret: true,
  request: QueueRequest,
  reply: Queued,
});

export const listQueue = rpc('security', 'list-queue', {
  summary: "The caller's queued decks, or everyone's for someone who may approve them.",
  http: { method: 'GET', path: '/v1/security/queue' },
  request: PageRequest,
  reply: QueuePage,
});

export const QUEUE_STEPS = ['release', 'approve', 'withdraw'] as const;

export class QueueStep extends QueuedName {
  @Text({ oneOf: QUEUE_STEPS }) step!: (typeof QUEUE_STEPS)[number];
}

export const stepQueued = rpc('security', 'step-queued', {
  summary:
    'Releases, approves or withdraws a queued deck. It then runs with the authority that its submitter has at that time.',
  http: { method: 'POST', path: '/v1/security/queue/{number}/{step}' },
  request: QueueStep,
  reply: Queued,
});
