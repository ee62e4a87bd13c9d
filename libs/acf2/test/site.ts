import { formatCodes, type AccessLevel, type AuthRequest } from '#saf';
import { Acf2Database, authorize, initialize, readDeck, runDeck, verify } from '../src';

export const PLAIN = {
  hash: (_user: string, secret: string) => `hash of ${secret}`,
  matches: (hash: string | undefined, secret: string) => hash === `hash of ${secret}`,
};

/** A new database, and a clock that the test moves. Commands are a steward's unless a logonid is named. */
export class Site {
  /** A Wednesday. */
  time = new Date(2026, 2, 4, 10, 30);
  readonly db = initialize(new Acf2Database(() => this.time));

  constructor(deck = '') {
    this.must(deck);
  }

  run(deck: string, id?: string, symbols: Record<string, string> = {}) {
    const issuer = { id: id ?? 'STEWARD', steward: id === undefined };
    return runDeck(this.db, PLAIN, issuer, readDeck(deck, new Map(Object.entries(symbols))));
  }

  /** Runs commands that must all end with code 0, and gives what they said. */
  must(deck: string, id?: string): string {
    const outcomes = this.run(deck, id);
    expect(outcomes.filter(({ code }) => code > 0)).toEqual([]);
    return outcomes.flatMap(({ messages }) => messages).join('\n');
  }

  /** The last command's code and messages. */
  answer(deck: string, id?: string): string {
    const { code, messages } = this.run(deck, id).at(-1)!;
    return `${code} ${messages.join('\n')}`.trim();
  }

  option(text: string): void {
    this.must(`SET CONTROL(GSO)\n${text}\nF ACF2,REFRESH(ALL)`);
  }

  decide(user: string, resource: string, access: AccessLevel = 'READ', more: Partial<AuthRequest> = {}) {
    return authorize(this.db, { user, class: 'DATASET', resource, access, ...more });
  }

  saf(...request: Parameters<Site['decide']>): number {
    return this.decide(...request).saf;
  }

  signOn(user: string, password: string, more = {}): string {
    return formatCodes(verify(this.db, PLAIN, { user, password, ...more }));
  }

  wait(days: number, hour = 10): void {
    this.time = new Date(this.time.getFullYear(), this.time.getMonth(), this.time.getDate() + days, hour, 30);
  }
}
