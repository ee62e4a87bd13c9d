import {
  auditRecorded,
  check,
  Refusal,
  type AuditEntry,
  type Channel,
  type EventType,
  type ServiceName,
} from '#contracts';
import { randomUUID } from 'node:crypto';
import type { DataSource, EntityManager } from 'typeorm';
import type { Call } from '../handlers';
import { currentTraceparent } from '../telemetry';

/** A way to run SQL: inside a transaction, or outside any. */
export class Queries {
  constructor(readonly manager: EntityManager) {}

  /** The rows of a SELECT, or of a statement with RETURNING. */
  async rows<Row>(sql: string, parameters: readonly unknown[] = []): Promise<Row[]> {
    const result = await this.manager.query<Row[] | [Row[], number]>(sql, [...parameters]);
    // TypeORM pairs the rows of an UPDATE or a DELETE with their count.
    return Array.isArray(result[0]) ? result[0] : (result as Row[]);
  }

  /** For a statement that always gives a row. */
  async one<Row>(sql: string, parameters: readonly unknown[] = []): Promise<Row> {
    const [row] = await this.rows<Row>(sql, parameters);
    if (row === undefined) throw new Error(`No row came from: ${sql}`);
    return row;
  }
}

function checkedText<Data extends object>(type: EventType<Data>, data: Data): string {
  const { message, problems } = check(type.data, { ...data }, 'drop');
  if (problems.length > 0) throw new Error(`${type.subject} would be wrong: ${problems.join('; ')}`);
  return JSON.stringify(message);
}

/** A transaction, in which a change, its events and its audit records commit together. */
export class Transaction extends Queries {
  /** Those on which it has put a message. */
  readonly channels = new Set<Channel>();

  constructor(
    manager: EntityManager,
    private readonly service: ServiceName,
  ) {
    super(manager);
  }

  get hasMessages(): boolean {
    return this.channels.size > 0;
  }

  /** Gives the event's id. */
  async publish<Data extends object>(type: EventType<Data>, data: Data): Promise<string> {
    const id = randomUUID();
    await this.rows(
      'INSERT INTO outbox (channel, id, subject, traceparent, data) VALUES ($1, $2, $3, $4, $5)',
      [type.channel, id, type.subject, currentTraceparent(), checkedText(type, data)],
    );
    this.channels.add(type.channel);
    return id;
  }

  /** Many events in one statement, in order, each in the trace that it names. */
  async publishAll<Data extends object>(
    type: EventType<Data>,
    events: readonly { readonly data: Data; readonly traceparent?: string }[],
  ): Promise<void> {
    await this.rows(
      `INSERT INTO outbox (channel, subject, id, traceparent, data)
       SELECT $1, $2, gen_random_uuid(), * FROM unnest($3::text[], $4::json[])`,
      [
        type.channel,
        type.subject,
        events.map(({ traceparent }) => traceparent),
        events.map(({ data }) => checkedText(type, data)),
      ],
    );
    this.channels.add(type.channel);
  }

  /** Gives the id that the record will have in the log. */
  audit(entry: AuditEntry): Promise<string> {
    return this.publish(auditRecorded(this.service), entry);
  }
}

/** A service's own schema. */
export class Store extends Queries {
  constructor(
    private readonly database: DataSource,
    private readonly service: ServiceName,
    private readonly onMessages: (channel: Channel) => void,
  ) {
    super(database.manager);
  }

  async transaction<T>(work: (tx: Transaction) => Promise<T>): Promise<T> {
    const [result, tx] = await this.database.transaction(async (manager) => {
      const opened = new Transaction(manager, this.service);
      return [await work(opened), opened] as const;
    });
    for (const channel of tx.channels) this.onMessages(channel);
    return result;
  }

  /** A transaction for a request. One that repeats an Idempotency-Key gets the first reply, and changes nothing. */
  write<T extends object>({ caller, idempotency }: Call, work: (tx: Transaction) => Promise<T>): Promise<T> {
    if (!idempotency) return this.transaction(work);
    const key = [caller.user, idempotency.key];
    return this.transaction(async (tx) => {
      await tx.rows(
        "DELETE FROM idempotent_replies WHERE user_id = $1 AND time < now() - interval '7 days'",
        [caller.user],
      );
      // A repeat that arrives while the first is at work waits here for its commit.
      const claimed = await tx.rows(
        'INSERT INTO idempotent_replies (user_id, key, request_hash) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING key',
        [...key, idempotency.requestHash],
      );
      if (claimed.length === 0) {
        const first = await tx.one<{ request_hash: string; reply: T }>(
          'SELECT request_hash, reply FROM idempotent_replies WHERE user_id = $1 AND key = $2',
          key,
        );
        if (first.request_hash === idempotency.requestHash) return first.reply;
        throw new Refusal('idempotency-key-reused', 'This Idempotency-Key was used for a different request.');
      }
      const reply = await work(tx);
      await tx.rows('UPDATE idempotent_replies SET reply = $3 WHERE user_id = $1 AND key = $2', [
        ...key,
        JSON.stringify(reply),
      ]);
      return reply;
    });
  }

  /** Records something that changes nothing else, such as a refusal. */
  audit(entry: AuditEntry): Promise<string> {
    return this.transaction((tx) => tx.audit(entry));
  }
}
