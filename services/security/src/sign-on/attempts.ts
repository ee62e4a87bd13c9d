import { Refusal, SMF_EVENT } from '#contracts';
import { Store } from '#platform';
import { foldName } from '#saf';
import { Injectable } from '@nestjs/common';
import { SecuritySettings } from '../settings';

const WINDOW_MS = 60_000;
const DEFAULT_FAILURES = 20;
/** The limits on a name from all addresses, and on an address for all names, as multiples of the first. */
const BY_NAME = 5;
const BY_SOURCE = 10;

interface Count {
  readonly since: number;
  failures: number;
  reported: boolean;
}

/**
 * Limits failed sign-ons, whether or not the user exists. An attempt counts from its start, so that a burst
 * cannot outrun the limit. The counts are in memory only, since a name may be a mistyped password.
 */
@Injectable()
export class Attempts {
  private readonly counts = new Map<string, Count>();

  constructor(
    private readonly store: Store,
    private readonly settings: SecuritySettings,
  ) {}

  /** Gives what to call if the attempt succeeds. */
  async begin(user: string, source = ''): Promise<() => void> {
    const limit = this.settings.PACWORKS_SIGN_ON_FAILURES ?? DEFAULT_FAILURES;
    const now = performance.now();
    // A Map keeps its order, so the oldest windows come first.
    for (const [key, { since }] of this.counts) {
      if (now - since < WINDOW_MS) break;
      this.counts.delete(key);
    }
    const name = foldName(user);
    const limits = {
      [`source ${source}`]: limit * BY_SOURCE,
      [`name ${name}`]: limit * BY_NAME,
      [`both ${source} ${name}`]: limit,
    };
    const full = Object.entries(limits).find(([key, most]) => (this.counts.get(key)?.failures ?? 0) >= most);
    if (full) return this.refuse(this.counts.get(full[0]), source);
    const counts = Object.keys(limits).map((key) => {
      const count = this.counts.get(key) ?? { since: now, failures: 0, reported: false };
      this.counts.set(key, count);
      count.failures += 1;
      return count;
    });
    return () => {
      for (const count of counts) count.failures -= 1;
    };
  }

  private async refuse(count: Count | undefined, source: string): Promise<never> {
    const description = 'Too many sign-ons have failed. Try again in a minute.';
    if (count && !count.reported) {
      count.reported = true;
      const event = {
        action: 'sign-on',
        event: SMF_EVENT.signOn,
        qualifier: 1,
        details: { rateLimited: true },
      };
      await this.store.audit({
        ...event,
        user: '?',
        outcome: 'violation',
        source: source || undefined,
        description,
      });
    }
    throw new Refusal('rate-limited', description);
  }
}
