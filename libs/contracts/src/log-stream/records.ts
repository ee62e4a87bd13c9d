import { Page, PageRequest } from '../common';
import { rpc } from '../contract';
import { Flag, Text, Whole } from '../message';
import type { ServiceName } from '../services';
import { INSTANT, LOG_STREAMS, type LogStream } from './streams';

export const MAX_WAIT_SECONDS = 10;

export class RecordsRequest extends PageRequest {
  @Text({ oneOf: LOG_STREAMS }) stream!: LogStream;
  @Whole({ optional: true, description: 'The number of the last record wanted.' }) through?: number;
  @Text({ ...INSTANT, optional: true, description: 'Records that arrived then or later; UTC by default.' })
  from?: string;
  @Text({ ...INSTANT, optional: true, description: 'Records that arrived before then.' }) until?: string;
  @Text({
    optional: true,
    maxLength: 8000,
    description: 'A CARLa selection, such as USER=ALICE DESC=VIOLATION.',
  })
  where?: string;
  @Text({ optional: true, maxLength: 200, description: 'Only the record with this id.' }) id?: string;
  @Flag({ optional: true, description: 'Reads backwards from the end, or from before the cursor.' })
  newest?: boolean;
  @Flag({ optional: true, description: 'Gives a line with the leaf hash for each record that has expired.' })
  hashes?: boolean;
  @Whole({
    optional: true,
    maximum: MAX_WAIT_SECONDS,
    description: 'Seconds to wait for a record after the cursor.',
  })
  wait?: number;
}

export class RecordPage extends Page {
  @Text({ list: true, description: 'Each record as JSON text, exactly the bytes that were hashed.' })
  records!: string[];
  @Text({ description: 'The cursor from which to follow the stream, on the last page too.' })
  position!: string;
  @Whole({ description: "The stream's size when the page was read." }) size!: number;
  @Whole({ description: 'How many of the first records have expired. A cursor below it has lost some.' })
  expired!: number;
}

const READ_TIMEOUT_MS = 90_000;

export const readRecords = rpc('log-stream', 'read', {
  summary: "A stream's records, oldest first. The cursor is the number of the last record already read.",
  http: { method: 'GET', path: '/v1/logs/{stream}/records' },
  timeoutMs: READ_TIMEOUT_MS,
  request: RecordsRequest,
  reply: RecordPage,
});

/** The services that may read the streams in their own name. */
const LOG_FOLLOWERS: readonly ServiceName[] = ['command-logger', 'alert'];

export const followRecords = rpc('log-stream', 'follow', {
  summary: 'The same pages for a service. They leave no record, which would wake the follower again.',
  callers: LOG_FOLLOWERS,
  timeoutMs: READ_TIMEOUT_MS,
  request: RecordsRequest,
  reply: RecordPage,
});
