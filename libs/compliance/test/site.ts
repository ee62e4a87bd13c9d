import { Database, readDeck, runDeck, type Hasher } from '#racf';
import { assess, RACF, racfTarget, readSite, readStandard, type Finding, type Outcome } from '../src';

const PLAIN: Hasher = {
  hash: (_user, secret) => `hash of ${secret}`,
  matches: (hash, secret) => hash === `hash of ${secret}`,
};

export interface Assessed extends Outcome {
  all: Finding[];
}

/** A RACF database with its site members, changed only through the command processor. */
export class Site {
  readonly db = new Database(() => new Date(2026, 2, 4)).initialize();
  optionsAssumed = false;

  constructor(
    deck = '',
    readonly members: Record<string, string | undefined> = {},
  ) {
    runDeck(
      this.db,
      PLAIN,
      { id: 'STEWARD', steward: true },
      readDeck("ADDUSER ADM SPECIAL AUDITOR NAME('ADMIN')"),
    );
    this.must('SETROPTS EGN NOADDCREATOR GENERIC(DATASET FACILITY)');
    this.must(deck);
  }

  /** Runs commands that must all end with code 0. */
  must(deck: string): this {
    const outcomes = runDeck(this.db, PLAIN, { id: 'ADM' }, readDeck(deck));
    expect(outcomes.filter(({ code }) => code > 0)).toEqual([]);
    return this;
  }

  /** As a sign-on does. */
  used(id: string): this {
    this.db.setUser({ ...this.db.users.get(id)!, lastAccess: '2026-03-01' });
    return this;
  }

  assess(source: string, earlier?: Assessed): Assessed {
    const members = Object.entries(this.members).filter(
      (each): each is [string, string] => each[1] !== undefined,
    );
    const open =
      earlier?.all.filter(({ result }) => result === 'NONCOMPLIANT' || result === 'UNDECIDED') ?? [];
    const found = assess(
      readStandard(source, RACF),
      racfTarget(this.db, { optionsAssumed: this.optionsAssumed }),
      readSite(new Map(members)),
      earlier && { ...earlier, open },
    );
    const all: Finding[] = [];
    for (;;) {
      const next = found.next();
      if (next.done) return { ...next.value, all };
      if (next.value) all.push(next.value);
    }
  }
}

export const standard = (body: string): string => `STANDARD S VERSION(1)\n${body}\nENDSTANDARD`;

export const resultOf = ({ rules }: Assessed, name: string) =>
  rules.find(({ rule }) => rule === name)?.result;

export const byObject = ({ all }: Assessed) =>
  Object.fromEntries(all.map(({ object, result }) => [object, result]));
