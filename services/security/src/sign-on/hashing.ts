import { Refusal } from '#contracts';
import type { Hasher } from '#racf';
import { hash, verify } from '@node-rs/argon2';
import { randomUUID } from 'node:crypto';

const PENDING = 'pending';
const MAX_HASHES = 5000;
/** Enough for a few changes of one's own password, and too few for guessing. */
const MAX_TRIED = 8;
/** Leaves threads for other requests. */
const AT_ONCE = 2;

/** Stands in for a missing hash, so that timing does not tell which users exist. */
let decoy: Promise<string> | undefined;

export function prepareDecoy(): Promise<string> {
  return (decoy ??= hash(randomUUID()));
}

/**
 * Argon2id, with the library's defaults, which are OWASP's. It is slow, and RACF's rules do not wait. So a
 * request's work is run on stand-in answers, the real ones are worked out on other threads, and it is run again.
 */
export class Hashing implements Hasher {
  private readonly hashes = new Map<string, string>();
  private readonly verdicts = new Map<string, boolean>();
  private readonly wanted = new Map<string, () => Promise<unknown>>();
  private readonly tried = new Set<string>();

  /** Whether the last run used a stand-in, and so must be thrown away. */
  get owes(): boolean {
    return this.wanted.size > 0;
  }

  get comparesSecrets(): boolean {
    return this.tried.size > 0;
  }

  hash(user: string, secret: string): string {
    const key = `${user} ${secret}`;
    const known = this.hashes.get(key);
    if (known === undefined) this.wanted.set(key, async () => this.hashes.set(key, await hash(secret)));
    return known ?? PENDING;
  }

  matches(stored: string | undefined, secret: string): boolean {
    const key = `${stored ?? '$'} ${secret}`;
    const known = this.verdicts.get(key);
    if (known !== undefined || stored === PENDING) return known ?? false;
    this.tried.add(secret);
    this.wanted.set(key, async () => {
      const matches = await verify(stored ?? (await prepareDecoy()), secret);
      this.verdicts.set(key, matches && stored !== undefined);
    });
    return false;
  }

  async settle(): Promise<void> {
    if (this.tried.size > MAX_TRIED)
      throw new Refusal(
        'too-large',
        `The PASSWORD commands of a deck may hold ${MAX_TRIED} different secrets.`,
      );
    if (this.hashes.size + this.wanted.size > MAX_HASHES)
      throw new Refusal('too-large', `A deck may set ${MAX_HASHES} passwords and phrases.`);
    const jobs = [...this.wanted.values()].values();
    this.wanted.clear();
    const worker = async (): Promise<void> => {
      for (const job of jobs) await job();
    };
    await Promise.all(Array.from({ length: AT_ONCE }, worker));
  }

  /** Repeats an attempt until it needs no stand-in. An attempt that `owes` must change nothing. */
  async until<T>(attempt: () => T | Promise<T>): Promise<T> {
    for (;;) {
      const result = await attempt();
      if (!this.owes) return result;
      await this.settle();
    }
  }
}
