import type { Connection } from './drivers';
import { CommunicationError } from './errors';

export interface PoolLimits {
  /** Idle connections that a sweep keeps. */
  readonly min: number;
  /** Connections open at once, over all locations. */
  readonly max?: number;
  /** Seconds that a call waits for its turn. */
  readonly connectionTimeout?: number;
}

/** The connections to servers, shared by all calls. */
export class Pool {
  /** The longest idle first. */
  private readonly idle: { readonly location: string; readonly connection: Connection }[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;

  constructor(
    private readonly limits: PoolLimits,
    private readonly discard: (connection: Connection) => Promise<void>,
  ) {}

  /** Lends a connection. It is kept afterwards only if the work succeeds and `keep` is set. */
  async use<T>(
    location: string,
    keep: boolean,
    open: () => Promise<Connection>,
    work: (connection: Connection) => Promise<T>,
  ): Promise<T> {
    await this.admit();
    try {
      const connection = (await this.reuse(location)) ?? (await open());
      const result = await work(connection).catch(async (error: unknown) => {
        await this.discard(connection);
        throw error;
      });
      if (keep) this.idle.push({ location, connection });
      else await this.discard(connection);
      return result;
    } finally {
      // The place passes straight to the next in line.
      const next = this.waiting.shift();
      if (next) next();
      else this.busy -= 1;
    }
  }

  /** Gives up the idle connections beyond a number, for the caller to close. */
  sweep(kept = this.limits.min): Connection[] {
    return this.idle.splice(0, Math.max(0, this.idle.length - kept)).map(({ connection }) => connection);
  }

  private async admit(): Promise<void> {
    const { max = Infinity, connectionTimeout: seconds } = this.limits;
    if (this.busy < max) {
      this.busy += 1;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const giveUp = (): void => {
        this.waiting.splice(this.waiting.indexOf(admitted), 1);
        reject(
          new CommunicationError(
            'Open',
            `All ${max} server connection(s) stayed in use for ${seconds ?? 0} second(s).`,
          ),
        );
      };
      const timer = seconds === undefined ? undefined : setTimeout(giveUp, seconds * 1000);
      const admitted = (): void => {
        clearTimeout(timer);
        resolve();
      };
      this.waiting.push(admitted);
    });
  }

  /** An idle connection to the location; failing that, room for a new one. */
  private async reuse(location: string): Promise<Connection | undefined> {
    for (;;) {
      const at = this.idle.findLastIndex((each) => each.location === location);
      const [found] = at < 0 ? [] : this.idle.splice(at, 1);
      if (!found) break;
      if (found.connection.isOpen()) return found.connection;
      await this.discard(found.connection);
    }
    for (const connection of this.sweep((this.limits.max ?? Infinity) - this.busy))
      await this.discard(connection);
    return undefined;
  }
}
