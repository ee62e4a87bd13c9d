import { needsOf, ownDsmsSight, ownLevel, ownRight, type CloudEvent, type Need } from '#contracts';
import { untraced, type Bus } from '#platform';

/** An answer is used for no longer than this, so that a lost right counts within 2 seconds on any replica. */
const ANSWER_KEPT_MS = 500;

/** What one token may be shown. The services that guard the facts decide, and if they cannot answer this throws. */
export class Sight {
  private readonly answers = new Map<string, boolean>();
  private since = 0;

  constructor(
    private readonly bus: Bus,
    private readonly token: string,
  ) {}

  /** Throws once the token has expired, or it or its user is revoked. */
  async admit(): Promise<void> {
    await this.ask({ level: {} });
  }

  async sees(event: CloudEvent): Promise<boolean> {
    const needs = needsOf(event);
    if (!needs) return false;
    if (performance.now() - this.since > ANSWER_KEPT_MS) {
      this.answers.clear();
      this.since = performance.now();
    }
    for (const need of needs) {
      const key = JSON.stringify(need);
      const met = this.answers.get(key) ?? (await this.ask(need));
      this.answers.set(key, met);
      if (!met) return false;
    }
    return true;
  }

  private ask(need: Need): Promise<boolean> {
    const envelope = { token: this.token };
    return untraced(async () => {
      if ('level' in need) return (await this.bus.call(ownLevel, need.level, envelope)).level >= 1;
      if ('right' in need) return (await this.bus.call(ownRight, need.right, envelope)).visible;
      return (await this.bus.call(ownDsmsSight, need.dsms, envelope)).visible;
    });
  }
}
