import {
  ALL_AUDIT,
  logResource,
  readRecords,
  type AuditEntry,
  type CloudEvent,
  type RecordPage,
  type RecordsRequest,
} from '#contracts';
import { Access, Consumes, Handles, traceIdOf, type Call, type Transaction } from '#platform';
import { Controller } from '@nestjs/common';
import { Streams } from './streams';

const SMF_TYPE = 80;
const PAGE = 1000;

@Controller()
export class RecordsController {
  constructor(
    private readonly streams: Streams,
    private readonly access: Access,
  ) {}

  @Consumes('records', ALL_AUDIT)
  async record(events: readonly CloudEvent<AuditEntry>[], tx: Transaction): Promise<void> {
    const records = events.map(({ id, time, type, traceparent, data }) => {
      // The subject names the producer, and NATS lets no other service publish on it.
      const service = type.split('.')[3];
      return Object.assign({ id, time, type: SMF_TYPE, service }, data, { traceId: traceIdOf(traceparent) });
    });
    await this.streams.append(tx, 'events', records);
  }

  @Handles(readRecords)
  async read({ stream, cursor, limit = PAGE }: RecordsRequest, { caller }: Call): Promise<RecordPage> {
    await this.access.require(caller, {
      class: 'LOGSTRM',
      resource: logResource(stream),
      access: 'READ',
      action: 'read-log',
    });
    const rows = await this.streams.read(stream, Number(cursor ?? 0), limit + 1);
    const page = rows.slice(0, limit);
    return {
      records: page.map((row) => row.body),
      next: rows.length > limit ? String(page.at(-1)?.number) : undefined,
    };
  }
}
