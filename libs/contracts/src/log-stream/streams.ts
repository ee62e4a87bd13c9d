import { rpc } from '../contract';
import { Empty, Nested, Text, Whole } from '../message';

export const LOG_STREAMS = ['events', 'commands'] as const;
export type LogStream = (typeof LOG_STREAMS)[number];

/** In class LOGSTRM. READ on it reads the stream, and ALTER sets its retention. */
export function logResource(stream: LogStream): string {
  return `PACWORKS.${stream.toUpperCase()}`;
}

/** In class LOGSTRM. UPDATE on it lets another system append, and gives no reading. */
export function appendResource(stream: LogStream): string {
  return `${logResource(stream)}.APPEND`;
}

export const INSTANT = {
  pattern: /^[1-9]\d{3}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[-+]\d\d:\d\d)?)?$/,
  expected: 'a date, or a date and a time, in ISO 8601',
};

export class StreamName {
  @Text({ oneOf: LOG_STREAMS }) stream!: LogStream;
}

export class StreamState extends StreamName {
  @Whole({ description: 'The number of the last record.' }) size!: number;
  @Whole({ description: 'How many of the first records have expired.' }) expired!: number;
  @Whole({ optional: true, description: 'Absent when records are kept for ever.' }) retentionDays?: number;
}

export const streamState = rpc('log-stream', 'state', {
  summary: "A stream's size and retention.",
  http: { method: 'GET', path: '/v1/logs/{stream}' },
  request: StreamName,
  reply: StreamState,
});

export class StreamStates {
  @Nested(StreamState, { list: true }) streams!: StreamState[];
}

export const streamHeads = rpc('log-stream', 'heads', {
  summary: 'The size of each stream, for a service that follows them all.',
  callers: ['alert'],
  timeoutMs: 5000,
  request: Empty,
  reply: StreamStates,
});

export class RetentionRequest extends StreamName {
  @Whole({
    optional: true,
    minimum: 1,
    maximum: 65_536,
    description: 'Without it, records are kept for ever.',
  })
  days?: number;
}

export const setRetention = rpc('log-stream', 'set-retention', {
  summary:
    'Sets how long records are kept. Those that expire leave their hashes, so that every proof still holds.',
  http: { method: 'PUT', path: '/v1/logs/{stream}/retention' },
  request: RetentionRequest,
  reply: StreamState,
});
