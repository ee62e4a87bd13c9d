import { FEED_POSITION, FEED_PROBLEM, toProblem, type Refusal } from '#contracts';
import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Outboxes } from './outboxes';
import { idOf, type Positions } from './positions';
import type { Sight } from './sight';

/** Another replica of security may take a second to learn of a revocation, and this is the rest of the two. */
const ADMIT_MS = 500;
/** Keeps proxies from closing a quiet feed. */
const POSITION_MS = 10_000;
const RETRY_MS = 1000;
/** How long a client that does not read may take over the last message. */
const LINGER_MS = 1000;

export interface Reading {
  readonly types: ReadonlySet<string>;
  readonly producers: readonly string[];
  readonly positions: Positions;
  readonly sight: Sight;
}

/** One open feed. It reads only as fast as its client does, so nothing piles up for a slow one. */
export class Reader {
  private readonly ending = new AbortController();
  private more = true;
  private wake?: () => void;

  constructor(
    private readonly response: ServerResponse,
    private readonly outboxes: Outboxes,
    private readonly reading: Reading,
  ) {}

  /** Settles when the client leaves or `end` is called, and rejects with whatever else must end the feed. */
  async run(): Promise<void> {
    const stopListening = this.outboxes.listen(() => {
      this.more = true;
      this.wake?.();
    });
    this.response.once('close', () => this.end()).write(`retry: ${RETRY_MS}\n`);
    this.send(FEED_POSITION, {});
    const keepAlive = setInterval(() => this.send(FEED_POSITION, {}), POSITION_MS);
    try {
      await Promise.race([this.deliver(), this.watchToken()]);
    } catch (error) {
      if (this.open()) throw error;
    } finally {
      clearInterval(keepAlive);
      stopListening();
    }
  }

  end(refusal?: Refusal): void {
    if (!this.open()) return;
    if (refusal) this.send(FEED_PROBLEM, toProblem(refusal));
    this.ending.abort();
    this.wake?.();
    this.response.end();
    setTimeout(() => this.response.destroy(), LINGER_MS).unref();
  }

  private open(): boolean {
    return !this.ending.signal.aborted && !this.response.writableEnded;
  }

  private async watchToken(): Promise<void> {
    for (;;) {
      await sleep(ADMIT_MS, undefined, { signal: this.ending.signal });
      await this.reading.sight.admit();
    }
  }

  private async deliver(): Promise<void> {
    while (this.open()) {
      if (!this.more) await new Promise<void>((resolve) => (this.wake = resolve));
      this.more = false;
      for (const producer of this.reading.producers) if (await this.deliverFrom(producer)) this.more = true;
    }
  }

  /** False if the producer had nothing. One that is down holds up no other, and is asked again when it answers a poll. */
  private async deliverFrom(producer: string): Promise<boolean> {
    const { positions, types, sight } = this.reading;
    const events = await this.outboxes.after(producer, positions.get(producer) ?? 0).catch(() => []);
    for (const event of events) {
      if (this.response.writableNeedDrain) await once(this.response, 'drain', { signal: this.ending.signal });
      if (!this.open()) return false;
      const shown = types.has(event.type) && (await sight.sees(event));
      positions.set(producer, Number(event.sequence));
      if (shown) this.send(undefined, event);
    }
    return events.length > 0;
  }

  /** JSON holds no line end, so no user's text can start a field of its own. */
  private send(name: string | undefined, data: object): void {
    if (!this.open()) return;
    const named = name === undefined ? '' : `event: ${name}\n`;
    this.response.write(`${named}id: ${idOf(this.reading.positions)}\ndata: ${JSON.stringify(data)}\n\n`);
  }
}
