import { Page, PageRequest } from './common';
import { rpc, type Rpc } from './contract';
import { Empty, Flag, Nested, Opaque, Text, Whole } from './message';
import { CHANNELS, PRODUCERS, type Channel, type ServiceName } from './services';

/** In class PACWORKS. READ sees the services' state, and UPDATE retries what they set aside. */
export const OPERATIONS_STATE = 'OPERATIONS.STATE';
/** READ sees the spans of everyone's requests. */
export const OPERATIONS_TRACES = 'OPERATIONS.TRACES';

const CHANNEL = { oneOf: Object.keys(CHANNELS) };
const PRODUCER = { oneOf: PRODUCERS };

export class OutboxState {
  @Text(CHANNEL) channel!: Channel;
  @Whole({ description: 'The last number given.' }) numbered!: number;
  @Whole({ description: 'Committed, and not yet handed to JetStream.' }) waiting!: number;
}

export class ConsumerState {
  @Text() consumer!: string;
  @Text() producer!: string;
  @Text(CHANNEL) channel!: Channel;
  @Whole({ description: 'The number of the last message handled.' }) position!: number;
  @Whole({ optional: true, description: 'How far behind it is; absent while the producer is silent.' })
  lag?: number;
}

export class ServiceState {
  @Text() service!: string;
  @Flag({ description: 'False if it did not answer, and then nothing else is known.' }) answers!: boolean;
  @Nested(OutboxState, { list: true }) outbox!: OutboxState[];
  @Nested(ConsumerState, { list: true }) consumers!: ConsumerState[];
  @Whole() setAside!: number;
}

export class SystemState {
  @Nested(ServiceState, { list: true }) services!: ServiceState[];
}

export const getSystemState = rpc('gateway', 'state', {
  summary: "Each service's outbox, its consumers with their lag, and how many messages it has set aside.",
  http: { method: 'GET', path: '/v1/operations/services' },
  request: Empty,
  reply: SystemState,
});

export class SetAsideRequest extends PageRequest {
  @Text(PRODUCER) service!: ServiceName;
}

export class SetAsideName {
  @Text({ maxLength: 100 }) consumer!: string;
  @Text(PRODUCER) producer!: ServiceName;
  @Whole() sequence!: number;
}

export class SetAsideMessage extends SetAsideName {
  @Text() id!: string;
  @Text() subject!: string;
  @Text({ description: 'When it was set aside.' }) time!: string;
  @Text() error!: string;
  @Text({ optional: true }) traceId?: string;
}

export class SetAsidePage extends Page {
  @Nested(SetAsideMessage, { list: true }) messages!: SetAsideMessage[];
}

export const listSetAside = rpc('gateway', 'set-aside', {
  summary: 'The messages that a service kept failing to handle, without their content.',
  http: { method: 'GET', path: '/v1/operations/services/{service}/set-aside' },
  request: SetAsideRequest,
  reply: SetAsidePage,
});

export class RetryRequest extends SetAsideName {
  @Text(PRODUCER) service!: ServiceName;
}

export class Retried {
  @Flag() handled!: boolean;
  @Text({ optional: true, description: 'Why it failed again.' }) error?: string;
}

export const retrySetAside = rpc('gateway', 'retry', {
  summary: 'Gives a message that was set aside to its consumer again, at once.',
  http: { method: 'POST', path: '/v1/operations/services/{service}/retries' },
  timeoutMs: 60_000,
  request: RetryRequest,
  reply: Retried,
});

export class RecentSpan {
  @Text() traceId!: string;
  @Text() spanId!: string;
  @Text({ optional: true }) parentId?: string;
  @Text() service!: string;
  @Text() name!: string;
  @Whole({ description: 'In microseconds since 1970.' }) start!: number;
  @Whole({ description: 'In microseconds.' }) duration!: number;
  @Flag() failed!: boolean;
  @Opaque() attributes!: Readonly<Record<string, unknown>>;
}

export class RecentSpans {
  @Nested(RecentSpan, { list: true }) spans!: RecentSpan[];
}

export class TracesRequest {
  @Flag({ optional: true, description: 'Also the GET requests that succeeded.' }) reads?: boolean;
  @Whole({ optional: true, minimum: 1, maximum: 200 }) limit?: number;
}

export const listTraces = rpc('gateway', 'traces', {
  summary: 'The spans of the latest HTTP requests, newest first.',
  http: { method: 'GET', path: '/v1/operations/traces' },
  request: TracesRequest,
  reply: RecentSpans,
});

export class TraceRequest {
  @Text({ pattern: /^[0-9a-f]{32}$/, expected: '32 hexadecimal digits' }) trace!: string;
}

export const getTrace = rpc('gateway', 'trace', {
  summary: 'The spans of a trace that the services still hold in memory, by their start.',
  http: { method: 'GET', path: '/v1/operations/traces/{trace}' },
  request: TraceRequest,
  reply: RecentSpans,
});

export class SpansRequest extends TracesRequest {
  @Text({ optional: true, maxLength: 32, description: 'Without it, HTTP requests.' }) trace?: string;
}

export interface ServiceOperations {
  readonly state: Rpc<Empty, ServiceState>;
  readonly setAside: Rpc<PageRequest, SetAsidePage>;
  readonly retry: Rpc<SetAsideName, Retried>;
  /** Every replica answers this one. */
  readonly spans: Rpc<SpansRequest, RecentSpans>;
}

/** What the gateway asks of one service, with the operator's token, to answer the routes above. */
export function operationsOf(service: ServiceName): ServiceOperations {
  return {
    state: rpc(service, 'operations.state', {
      summary: 'Its outbox and consumers.',
      timeoutMs: 5000,
      request: Empty,
      reply: ServiceState,
    }),
    setAside: rpc(service, 'operations.set-aside', {
      summary: 'What it has set aside.',
      request: PageRequest,
      reply: SetAsidePage,
    }),
    retry: rpc(service, 'operations.retry', {
      summary: 'Tries one of those again.',
      timeoutMs: 50_000,
      request: SetAsideName,
      reply: Retried,
    }),
    spans: rpc(service, 'operations.spans', {
      summary: 'Its recent spans.',
      timeoutMs: 5000,
      request: SpansRequest,
      reply: RecentSpans,
    }),
  };
}
