import { authorize, Database, readDeck, runDeck, verify, type Hasher, type VerifyRequest } from '../src';
import { formatCodes, type AccessLevel, type AuthRequest } from '#saf';

export const PLAIN: Hasher = {
  hash: (_user, secret) => `hash of ${secret}`,
  matches: (hash, secret) => hash === `hash of ${secret}`,
};

export const STEWARD = { id: 'STEWARD', steward: true };

/** A database with EGN, GRPLIST and NOADDCREATOR, the administrator ADM, and a clock that the test moves. */
export class Site {
  /** A Wednesday. */
  time = new Date(2026, 2, 4, 10, 30);
  readonly db = new Database(() => this.time).initialize();

  constructor(deck = '') {
    runDeck(this.db, PLAIN, STEWARD, readDeck('ADDUSER ADM SPECIAL AUDITOR'));
    this.must('SETROPTS EGN GRPLIST NOADDCREATOR GENERIC(DATASET FACILITY) CLASSACT(FACILITY)');
    this.must(deck);
  }

  run(deck: string, id = 'ADM') {
    return runDeck(this.db, PLAIN, { id }, readDeck(deck));
  }

  /** Runs commands that must all end with code 0, and gives what they said. */
  must(deck: string, id = 'ADM'): string {
    const outcomes = this.run(deck, id);
    expect(outcomes.filter(({ code }) => code > 0)).toEqual([]);
    return outcomes.flatMap(({ messages }) => messages).join('\n');
  }

  /** One command's code and messages. */
  answer(command: string, id = 'ADM'): string {
    const [{ code, messages }] = this.run(command, id);
    return `${code} ${messages.join('\n')}`;
  }

  decide(
    user: string,
    className: string,
    resource: string,
    access: AccessLevel = 'READ',
    more: Partial<AuthRequest> = {},
  ) {
    return authorize(this.db, { user, class: className, resource, access, ...more });
  }

  saf(...request: Parameters<Site['decide']>): number {
    return this.decide(...request).saf;
  }

  signOn(user: string, password: string, more: Partial<VerifyRequest> = {}): string {
    return formatCodes(verify(this.db, PLAIN, { user, password, ...more }));
  }

  wait(days: number): void {
    this.time = new Date(this.time.getFullYear(), this.time.getMonth(), this.time.getDate() + days, 10, 30);
  }
}
