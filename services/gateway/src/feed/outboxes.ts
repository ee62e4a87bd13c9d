import { subjects, type CloudEvent } from '#contracts';
import { Bus, Log, Worker, type Replayed } from '#platform';
import type { Msg, Subscription } from '@nats-io/transport-node';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';

/** How soon an event is found that NATS did not bring. */
const POLL_MS = 2000;
const RECENT = 100;

interface Known {
  end: number;
  /** Consecutive events, which spare the producer a request from each reader that is up to date. */
  recent: CloudEvent[];
}

/** The producers' public events, read from their outboxes. NATS only tells of new ones sooner, so JetStream is not needed. */
@Injectable()
export class Outboxes implements OnModuleDestroy {
  private readonly known = new Map<string, Known>();
  private readonly listeners = new Set<() => void>();
  private readonly poller: Worker;
  private subscription?: Subscription;

  constructor(
    private readonly bus: Bus,
    log: Log,
  ) {
    this.poller = new Worker("Asking for the outboxes' ends", POLL_MS, () => this.poll(), log);
    this.poller.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.poller.stop();
  }

  /** Calls back whenever there may be more to read. Gives the way to stop. */
  listen(listener: () => void): () => void {
    this.listeners.add(listener);
    this.subscription ??= this.bus.nats.subscribe(subjects.channel('event', '>'), {
      callback: (error, message) => (error ? undefined : this.hear(message)),
    });
    return () => {
      this.listeners.delete(listener);
      if (this.listeners.size > 0) return;
      this.subscription?.unsubscribe();
      this.subscription = undefined;
      this.known.clear();
    };
  }

  /** The number of a producer's last event, as it says now. */
  async end(producer: string): Promise<number> {
    return (await this.replay(producer, Number.MAX_SAFE_INTEGER)).end;
  }

  /** Some of the events that come straight after a position; none if none is known of. */
  async after(producer: string, position: number): Promise<readonly CloudEvent[]> {
    const { end, recent } = this.of(producer);
    if (end <= position) return [];
    const at = position + 1 - Number(recent[0]?.sequence);
    return at >= 0 && at < recent.length ? recent.slice(at) : (await this.replay(producer, position)).events;
  }

  private of(producer: string): Known {
    const known = this.known.get(producer) ?? { end: 0, recent: [] };
    this.known.set(producer, known);
    return known;
  }

  private async replay(producer: string, after: number): Promise<Replayed> {
    const options = { callee: producer, timeoutMs: 5000 };
    const reply = (await this.bus.request(
      subjects.replay('event', producer),
      { after },
      options,
    )) as Replayed;
    const known = this.of(producer);
    known.end = Math.max(known.end, reply.end);
    return reply;
  }

  private hear(message: Msg): void {
    const event = parsed(message);
    const sequence = Number(event?.sequence);
    const known = this.of(message.subject.split('.')[3] ?? '');
    if (event?.type !== message.subject || !Number.isSafeInteger(sequence)) return;
    const follows = Number(known.recent.at(-1)?.sequence) === sequence - 1;
    known.recent = [...(follows ? known.recent.slice(1 - RECENT) : []), event];
    known.end = Math.max(known.end, sequence);
    this.tell();
  }

  private async poll(): Promise<void> {
    if (this.listeners.size === 0) return;
    await Promise.allSettled([...this.known.keys()].map((each) => this.end(each).then(() => this.tell())));
  }

  private tell(): void {
    for (const listener of this.listeners) listener();
  }
}

function parsed(message: Msg): CloudEvent | undefined {
  try {
    return message.json<CloudEvent>();
  } catch {
    return undefined;
  }
}
