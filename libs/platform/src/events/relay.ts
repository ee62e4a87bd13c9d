import { check, Refusal, subjects, Whole, type Channel, type CloudEvent } from '#contracts';
import { jetstream } from '@nats-io/jetstream';
import { headers } from '@nats-io/transport-node';
import { SpanKind } from '@opentelemetry/api';
import { escapeLiteral } from 'pg';
import type { Bus } from '../bus';
import type { Log } from '../log';
import type { Store } from '../storage/store';
import { contextOf, type Telemetry } from '../telemetry';
import { Worker } from '../worker';
import { ALL_CHANNELS, ensureStream } from './streams';

export const BATCH = 500;
/** A commit wakes the relay. The poll finds what a replica that died has left. */
const POLL_MS = 3000;
const RETRY_MS = 1000;
const SEQUENCE_DIGITS = 16;

class ReplayRequest {
  @Whole() after!: number;
}

export interface Replayed {
  readonly events: readonly CloudEvent[];
  /** The last number that the producer has given. */
  readonly end: number;
}

interface OutboxRow {
  readonly id: string;
  readonly sequence: number;
  readonly subject: string;
  readonly time: Date;
  readonly traceparent: string | null;
  readonly data: unknown;
}

/** Numbers committed outbox rows, hands them to JetStream, and reads them out again for a consumer that missed some. */
export class Relay {
  private readonly workers: ReadonlyMap<Channel, Worker>;
  /** The channels known to have rows without a number. */
  private readonly committed = new Set<Channel>();
  private readonly ensured = new Set<Channel>();

  constructor(
    private readonly store: Store,
    private readonly bus: Bus,
    private readonly telemetry: Telemetry,
    private readonly log: Log,
  ) {
    this.workers = new Map(
      ALL_CHANNELS.map((channel) => [
        channel,
        new Worker(`Publishing the ${channel} outbox`, POLL_MS, () => this.relay(channel), log, RETRY_MS),
      ]),
    );
  }

  start(): void {
    for (const channel of ALL_CHANNELS) {
      this.bus.serve(subjects.replay(channel, this.bus.service), async ({ body }): Promise<Replayed> => {
        const { message, problems } = check(ReplayRequest, await body(), 'drop');
        if (problems.length > 0) throw new Refusal('invalid-request', problems.join('; '));
        const { numbered: end } = await this.store.one<{ numbered: number }>(
          'SELECT numbered FROM outbox_channels WHERE channel = $1',
          [channel],
        );
        const events = end > message.after ? await this.read(channel, message.after) : [];
        return { events, end: Math.max(end, Number(events.at(-1)?.sequence ?? 0)) };
      });
    }
    for (const worker of this.workers.values()) worker.start();
  }

  wake(channel: Channel): void {
    this.committed.add(channel);
    this.workers.get(channel)?.wake();
  }

  async stop(): Promise<void> {
    await Promise.all([...this.workers.values()].map((worker) => worker.stop()));
  }

  private async relay(channel: Channel): Promise<void> {
    const due = this.committed.delete(channel) || (await this.hasWork(channel));
    if (due) await this.number(channel);
    if (!this.ensured.has(channel)) await ensureStream(this.bus.nats, channel);
    this.ensured.add(channel);
    const events = due ? await this.read(channel) : [];
    const last = events.at(-1);
    if (!last) return;
    try {
      await Promise.all(events.map((event) => this.publish(event)));
    } catch (error) {
      this.ensured.delete(channel);
      throw error;
    }
    await this.store.rows(
      'UPDATE outbox_channels SET published = greatest(published, $2) WHERE channel = $1',
      [channel, Number(last.sequence)],
    );
    if (events.length === BATCH) this.workers.get(channel)?.wake();
  }

  private async hasWork(channel: Channel): Promise<boolean> {
    const { due } = await this.store.one<{ due: boolean }>(
      `SELECT published < numbered OR EXISTS (SELECT FROM outbox WHERE channel = $1 AND sequence IS NULL) AS due
       FROM outbox_channels WHERE channel = $1`,
      [channel],
    );
    return due;
  }

  /** Statements sent together are one transaction and one round trip. The second sees what the lock's last holder did. */
  private async number(channel: Channel): Promise<void> {
    const here = `channel = ${escapeLiteral(channel)}`;
    await this.store.manager.query(
      `SELECT FROM outbox_channels WHERE ${here} FOR UPDATE;
       WITH waiting AS (
         SELECT position, (SELECT numbered FROM outbox_channels WHERE ${here}) + row_number() OVER (ORDER BY position) AS sequence
         FROM outbox WHERE ${here} AND sequence IS NULL
       ), done AS (
         UPDATE outbox SET sequence = waiting.sequence FROM waiting WHERE outbox.position = waiting.position RETURNING 1
       )
       UPDATE outbox_channels SET numbered = numbered + (SELECT count(*) FROM done) WHERE ${here}`,
    );
  }

  /** By default, after the last that was published. */
  private async read(channel: Channel, after?: number): Promise<CloudEvent[]> {
    const rows = await this.store.rows<OutboxRow>(
      `SELECT id, sequence, subject, time, traceparent, data FROM outbox
       WHERE channel = $1 AND sequence > coalesce($2, (SELECT published FROM outbox_channels WHERE channel = $1))
       ORDER BY sequence LIMIT $3`,
      [channel, after, BATCH],
    );
    return rows.map((row) => ({
      specversion: '1.0',
      id: row.id,
      source: `/pacworks/${this.bus.service}`,
      type: row.subject,
      time: row.time.toISOString(),
      datacontenttype: 'application/json',
      traceparent: row.traceparent ?? undefined,
      sequence: String(row.sequence).padStart(SEQUENCE_DIGITS, '0'),
      data: row.data,
    }));
  }

  private async publish(event: CloudEvent): Promise<void> {
    const payload = Buffer.from(JSON.stringify(event));
    if (payload.length > this.bus.bodies.pieceBytes) {
      this.log.warn('An event is too large for JetStream; services will get it by replay', undefined, {
        id: event.id,
        subject: event.type,
      });
      return;
    }
    const sent = headers();
    sent.set('Content-Type', 'application/cloudevents+json');
    if (event.traceparent) sent.set('traceparent', event.traceparent);
    const attributes = {
      'messaging.system': 'nats',
      'messaging.destination.name': event.type,
      'messaging.message.id': event.id,
    };
    const send = (): Promise<unknown> =>
      jetstream(this.bus.nats).publish(event.type, payload, {
        msgID: event.id,
        headers: sent,
        timeout: 2000,
      });
    await this.telemetry.span(
      `publish ${event.type}`,
      { kind: SpanKind.PRODUCER, attributes },
      send,
      contextOf(event.traceparent),
    );
  }
}
