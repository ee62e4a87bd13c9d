import {
  check,
  isRecord,
  subjects,
  type CloudEvent,
  type ConsumerState,
  type EventType,
  type ServiceName,
} from '#contracts';
import type { JsMsg } from '@nats-io/jetstream';
import { context, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { setTimeout as sleep } from 'node:timers/promises';
import { isOutage, type Bus } from '../bus';
import { messageOf, type Log } from '../log';
import type { Store, Transaction } from '../storage/store';
import { contextOf, type Telemetry } from '../telemetry';
import { Worker } from '../worker';
import { Deliveries } from './deliveries';
import { BATCH, type Replayed } from './relay';

/** Handles events in order. What it writes commits together with the consumer's position. */
export type Consume<Data = never> = (events: readonly CloudEvent<Data>[], tx: Transaction) => Promise<void>;

export interface Following {
  readonly consumer: string;
  readonly producer: ServiceName;
  /** At least one, all on one channel. */
  readonly types: readonly [EventType, ...EventType[]];
  readonly consume: Consume<object>;
}

/** How long the last messages may go unnoticed if JetStream has lost them. */
const CATCH_UP_MS = 5000;
const RETRY_MS = 1000;
const RETRY_SET_ASIDE_MS = 60_000;
const PAUSES_MS = [0, 100, 400];

/**
 * Gives one consumer each event of one producer exactly once. The position in PostgreSQL decides:
 * what JetStream repeats is dropped, and what it lost is asked of the producer.
 */
export class Follower {
  private readonly worker: Worker;
  private readonly deliveries: Deliveries;
  private readonly key: readonly string[];
  private caughtUpAt = 0;
  private retriedAt = 0;

  constructor(
    private readonly following: Following,
    private readonly store: Store,
    private readonly bus: Bus,
    private readonly telemetry: Telemetry,
    private readonly log: Log,
  ) {
    const { consumer, producer, types } = following;
    this.key = [consumer, producer];
    this.worker = new Worker(
      `Following ${producer} for ${consumer}`,
      CATCH_UP_MS,
      () => this.step(),
      log,
      RETRY_MS,
    );
    this.deliveries = new Deliveries(
      bus.nats,
      `${bus.service}_${consumer}_${producer}`,
      types[0].channel,
      producer,
      () => this.worker.wake(),
    );
  }

  async start(): Promise<void> {
    await this.store.rows(
      'INSERT INTO consumer_positions (consumer, producer) VALUES ($1, $2) ON CONFLICT DO NOTHING',
      this.key,
    );
    this.worker.start();
  }

  async stop(): Promise<void> {
    await this.worker.stop();
    this.deliveries.detach();
  }

  follows(consumer: string, producer: string): boolean {
    return this.following.consumer === consumer && this.following.producer === producer;
  }

  async state(): Promise<ConsumerState> {
    const { consumer, producer, types } = this.following;
    return { consumer, producer, channel: types[0].channel, position: await this.position() };
  }

  /** Handles a message that was set aside, which stays so if that fails. False if there is none of that number. */
  retry(sequence: number): Promise<boolean> {
    return this.store.transaction(async (tx) => {
      const taken = await tx.rows<{ event: CloudEvent }>(
        'DELETE FROM set_aside WHERE consumer = $1 AND producer = $2 AND sequence = $3 RETURNING event',
        [...this.key, sequence],
      );
      await this.consume(
        taken.map((row) => row.event),
        tx,
      );
      return taken.length > 0;
    });
  }

  private async position(): Promise<number> {
    const { sequence } = await this.store.one<{ sequence: number }>(
      'SELECT sequence FROM consumer_positions WHERE consumer = $1 AND producer = $2',
      this.key,
    );
    return sequence;
  }

  private async step(): Promise<void> {
    const messages = this.deliveries.take();
    const events = messages
      .flatMap((message) => this.parse(message))
      .sort((a, b) => sequenceOf(a) - sequenceOf(b));
    const last = events.at(-1);
    const gap = last !== undefined && (await this.deliver(events)) < sequenceOf(last);
    const now = Date.now();
    const due = now - this.caughtUpAt >= CATCH_UP_MS;
    if (gap || due) await this.catchUp();
    // Whatever was not handled above is still in the producer's outbox.
    for (const message of messages) message.ack();
    if (!due) return;
    if (Date.now() - this.retriedAt >= RETRY_SET_ASIDE_MS) await this.retrySetAside();
    await this.deliveries.ensureAttached();
    this.caughtUpAt = now;
  }

  private parse(message: JsMsg): CloudEvent[] {
    try {
      const event = message.json<unknown>();
      if (isRecord(event) && /^\d+$/.test(String(event.sequence))) return [event as unknown as CloudEvent];
    } catch {
      // Reported below.
    }
    this.log.warn('A message that no outbox numbered was ignored', undefined, { subject: message.subject });
    return [];
  }

  private async catchUp(): Promise<void> {
    const { producer, types } = this.following;
    let after = await this.position();
    while (this.worker.active) {
      // A producer that is down has nothing to tell yet.
      const reply = await this.bus
        .request(
          subjects.replay(types[0].channel, producer),
          { after },
          { callee: producer, timeoutMs: 5000 },
        )
        .catch(() => ({ events: [] }));
      const { events } = reply as Replayed;
      if (events.length > 0) after = await this.deliver(events);
      if (events.length < BATCH) return;
    }
  }

  /** Gives the position reached. */
  private async deliver(events: readonly CloudEvent[]): Promise<number> {
    try {
      return await this.advance(events, (run, tx) => this.consume(run, tx));
    } catch (error) {
      if (isOutage(error)) throw error;
    }
    let position = 0;
    for (const event of events) position = await this.deliverAlone(event);
    return position;
  }

  private async deliverAlone(event: CloudEvent): Promise<number> {
    let failure: unknown;
    for (const pause of PAUSES_MS) {
      await sleep(pause);
      try {
        return await this.advance([event], (run, tx) => this.consume(run, tx));
      } catch (error) {
        if (isOutage(error)) throw error;
        failure = error;
      }
    }
    this.log.error('A message keeps failing and is set aside', failure, {
      consumer: this.following.consumer,
      id: event.id,
      subject: event.type,
    });
    return this.advance([event], async (_, tx) => {
      await tx.rows(
        'INSERT INTO set_aside (consumer, producer, sequence, event, error) VALUES ($1, $2, $3, $4, $5)',
        [...this.key, sequenceOf(event), JSON.stringify(event), messageOf(failure)],
      );
    });
  }

  /** Handles the events that come straight after the position, and moves it past them. */
  private advance(
    events: readonly CloudEvent[],
    handle: (run: readonly CloudEvent[], tx: Transaction) => Promise<void>,
  ): Promise<number> {
    return this.store.transaction(async (tx) => {
      const { sequence } = await tx.one<{ sequence: number }>(
        'SELECT sequence FROM consumer_positions WHERE consumer = $1 AND producer = $2 FOR UPDATE',
        this.key,
      );
      const run: CloudEvent[] = [];
      for (const event of events) if (sequenceOf(event) === sequence + run.length + 1) run.push(event);
      if (run.length === 0) return sequence;
      await handle(run, tx);
      await tx.rows('UPDATE consumer_positions SET sequence = $3 WHERE consumer = $1 AND producer = $2', [
        ...this.key,
        sequence + run.length,
      ]);
      return sequence + run.length;
    });
  }

  /** Each event gets a span in its own trace. The SQL of a batch shows under the first. */
  private async consume(run: readonly CloudEvent[], tx: Transaction): Promise<void> {
    const events = run.flatMap((event) => {
      const type = this.following.types.find(({ subject }) => subject === event.type);
      if (!type) return [];
      const { message, problems } = check(type.data, event.data, 'drop');
      if (problems.length > 0) throw new Error(`${event.type} is wrong: ${problems.join('; ')}`);
      return [{ ...event, data: message }];
    });
    const spans = events.map((event) => {
      const attributes = {
        'messaging.system': 'nats',
        'messaging.destination.name': event.type,
        'messaging.message.id': event.id,
      };
      return this.telemetry.tracer.startSpan(
        `consume ${event.type}`,
        { kind: SpanKind.CONSUMER, attributes },
        contextOf(event.traceparent),
      );
    });
    if (!spans[0]) return;
    try {
      await context.with(trace.setSpan(context.active(), spans[0]), () => this.following.consume(events, tx));
    } catch (error) {
      for (const span of spans) span.setStatus({ code: SpanStatusCode.ERROR });
      throw error;
    } finally {
      for (const span of spans) span.end();
    }
  }

  private async retrySetAside(): Promise<void> {
    this.retriedAt = Date.now();
    const rows = await this.store.rows<{ sequence: number }>(
      'SELECT sequence FROM set_aside WHERE consumer = $1 AND producer = $2 ORDER BY sequence LIMIT $3',
      [...this.key, BATCH],
    );
    for (const { sequence } of rows) {
      await this.retry(sequence).catch((error: unknown) =>
        this.log.warn('A message that was set aside still fails', error, {
          consumer: this.following.consumer,
          sequence,
        }),
      );
    }
  }
}

function sequenceOf(event: CloudEvent): number {
  return Number(event.sequence);
}
