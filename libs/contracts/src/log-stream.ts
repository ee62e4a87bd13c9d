import { Page, PageRequest } from './common';
import { rpc } from './contract';
import { Text } from './message';

export const LOG_STREAMS = ['events', 'commands'] as const;
export type LogStream = (typeof LOG_STREAMS)[number];

/** Reading a stream needs READ on this resource of class LOGSTRM. */
export function logResource(stream: LogStream): string {
  return `PACWORKS.${stream.toUpperCase()}`;
}

export class RecordsRequest extends PageRequest {
  @Text({ oneOf: LOG_STREAMS }) stream!: LogStream;
}

export class RecordPage extends Page {
  @Text({ list: true, description: 'Each record as JSON text, exactly the bytes that were hashed.' })
  records!: string[];
}

export const readRecords = rpc('log-stream', 'read', {
  summary: "A stream's records, oldest first. The cursor is the number of the last record already read.",
  http: { method: 'GET', path: '/v1/logs/{stream}/records' },
  request: RecordsRequest,
  reply: RecordPage,
});
