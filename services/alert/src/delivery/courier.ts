import type { Receiver, ReceiverState } from '#contracts';
import { isOutage, messageOf, Worker, type Log, type Store } from '#platform';
import { oneLine } from '#siem';
import { say } from '../task/console';

const IDLE_MS = 500;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 15_000;
const FAILED_AFTER = 5;
/** A stop lets a message that is under way arrive, so that it is not sent again. */
const FINISH_MS = 1000;

export type ReceiverTable = 'destinations' | 'feeds';

export interface ReceiverRow<Settings extends Receiver> {
  readonly name: string;
  readonly version: string;
  readonly settings: Settings;
  readonly secret: string | null;
  readonly failures: number;
  readonly failing_since: Date | null;
  readonly error: string | null;
  readonly delivered: Date | null;
}

export function healthOf(row: ReceiverRow<Receiver>): {
  state: ReceiverState;
  lastDelivered?: string;
  failingSince?: string;
  error?: string;
} {
  return {
    state: row.failures >= FAILED_AFTER ? 'failed' : row.failures > 0 ? 'retrying' : 'ok',
    lastDelivered: row.delivered?.toISOString(),
    failingSince: row.failing_since?.toISOString(),
    error: row.error ?? undefined,
  };
}

/** A receiver's own words may be in it. */
export function reasonOf(error: unknown): string {
  return oneLine(messageOf(error instanceof AggregateError ? error.errors[0] : error)).slice(0, 500);
}

/** Sends to one receiver, in order and apart from all others, and tries again for as long as it takes. */
export abstract class Courier {
  private readonly worker: Worker;
  private readonly stopping = new AbortController();
  private failures = 0;
  private notBefore = 0;

  constructor(
    private readonly table: ReceiverTable,
    protected readonly name: string,
    protected readonly store: Store,
    private readonly log: Log,
  ) {
    this.worker = new Worker(`Sending to ${name}`, IDLE_MS, () => this.turn(), log);
  }

  start(): this {
    this.worker.start();
    return this;
  }

  wake(): void {
    this.worker.wake();
  }

  async stop(): Promise<void> {
    const timer = setTimeout(() => this.stopping.abort(), FINISH_MS);
    await this.worker.stop();
    clearTimeout(timer);
  }

  /** Sends some of what waits. Tells whether to go on at once. */
  protected abstract step(): Promise<boolean>;

  protected get signal(): AbortSignal {
    return this.stopping.signal;
  }

  protected get active(): boolean {
    return this.worker.active;
  }

  protected async succeeded(): Promise<void> {
    this.failures = 0;
    await this.store.rows(
      `UPDATE ${this.table} SET failures = 0, failing_since = NULL, error = NULL, delivered = now() WHERE name = $1`,
      [this.name],
    );
  }

  /** Notes that the receiver did not take a message, and holds back the next attempt. */
  protected async failed(error: unknown): Promise<void> {
    if (this.signal.aborted) return;
    this.notBefore = Date.now() + Math.min(LONGEST_PAUSE_MS, FIRST_PAUSE_MS * 2 ** this.failures);
    this.failures += 1;
    const [row] = await this.store.rows<{ failures: number }>(
      `UPDATE ${this.table} SET failures = failures + 1, failing_since = coalesce(failing_since, now()), error = $2
       WHERE name = $1 RETURNING failures`,
      [this.name, reasonOf(error)],
    );
    if (row?.failures !== FAILED_AFTER) return;
    const message = `PWA0401E ${this.name} has failed ${FAILED_AFTER} times, and is still tried: ${reasonOf(error)}`;
    this.log.warn(message);
    await say(this.store, [message], this.table === 'feeds' ? this.name : '');
  }

  private async turn(): Promise<void> {
    if (Date.now() < this.notBefore) return;
    try {
      if (await this.step()) this.wake();
    } catch (error) {
      if (!isOutage(error)) throw error;
    }
  }
}
