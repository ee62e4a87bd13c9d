// The search of rule sets: first for the entries whose masks take a name, then among them for the one that decides.
import { dayOf } from '#racf';
import type { AccessLevel } from '#saf';
import { isInShift } from '../calendar';
import type { Acf2Database } from '../database';
import { fits, fitsKey, fitsName } from '../masks';
import {
  DATA_SETS,
  type Entry,
  type Grant,
  type MASKED_CONDITIONS,
  type RuleSet,
  type Service,
} from '../model';
import { isFor, type Subject } from '../subject';
import { wholeMask } from './entries';

export const MAX_NEXT_KEYS = 25;

export type Circumstances = Readonly<Partial<Record<(typeof MASKED_CONDITIONS)[number], string>>> & {
  readonly time: Date;
};

export interface Ruling {
  /** The last set that was searched. */
  readonly set: RuleSet;
  /** Its entry that matched, if one did. */
  readonly entry?: Entry;
  readonly grant?: Grant;
  readonly error?: 'keyexces' | 'nextkey-loop';
}

/** The permission, and the service, that each of SAF's levels asks for. */
const ASKED = {
  NONE: ['exec', 'EXECUTE'],
  EXECUTE: ['exec', 'EXECUTE'],
  READ: ['read', 'READ'],
  UPDATE: ['write', 'UPDATE'],
  CONTROL: ['write', 'DELETE'],
  ALTER: ['alloc', 'ADD'],
} as const;

export function askedBy(type: string, level: AccessLevel): string {
  return ASKED[level][type === DATA_SETS ? 0 : 1].toUpperCase();
}

/** One rule set as it bears on one name. */
export class Trail {
  /** Those whose masks take the name. */
  readonly entries: readonly Entry[];
  private readonly followed = new Map<string, Trail | undefined>();

  /** `rest` is what follows a resource's key or prefix; undefined if the name does not start with it. */
  private constructor(
    private readonly db: Acf2Database,
    readonly set: RuleSet,
    private readonly name: readonly string[],
    private readonly rest: readonly string[] | undefined,
  ) {
    this.entries = set.entries.filter((entry) => {
      if (set.type === DATA_SETS || entry.whole) return fitsName(wholeMask(set, entry).split('.'), name);
      return rest !== undefined && fitsName(entry.mask?.split('.') ?? [], rest);
    });
  }

  /** A resource takes the best key that matches its whole name, and only failing that one for its first qualifier. */
  static of(db: Acf2Database, type: string, resource: string): Trail | undefined {
    const name = resource.split('.');
    const [first = '', ...others] = name;
    const whole = type === DATA_SETS ? undefined : db.bestKey(type, resource);
    const set = whole ?? (type === DATA_SETS ? db.ruleSet(type, first) : db.bestKey(type, first));
    return set && new Trail(db, set, name, restOf(set, name, whole ? [] : others));
  }

  next(key: string): Trail | undefined {
    if (!this.followed.has(key)) {
      const set = this.db.ruleSet(this.set.type, key);
      this.followed.set(key, set && new Trail(this.db, set, this.name, restOf(set, this.name, this.rest)));
    }
    return this.followed.get(key);
  }

  /** The entries that some request for the name could meet, in this set and behind its NEXTKEYs. */
  reachable(): Entry[] {
    const trails = new Map<string, Trail>([['', this]]);
    for (const trail of trails.values()) {
      for (const { nextKey } of trail.entries) {
        const next = nextKey === undefined ? undefined : trail.next(nextKey);
        const id = `${next?.set.key ?? ''} ${next?.rest?.length ?? ''}`;
        if (next && !trails.has(id)) trails.set(id, next);
      }
    }
    return [...trails.values()].flatMap(({ entries }) => entries);
  }

  /** The first entry that matches decides, or hands over to its NEXTKEY. */
  ruling(
    subject: Subject,
    level: AccessLevel,
    circumstances: Circumstances,
    passed: readonly RuleSet[] = [],
  ): Ruling {
    const { set, db } = this;
    const [permission, service] = ASKED[level];
    const entry = this.entries.find(
      (each) => isFor(each, subject) && serves(each, service) && holds(db, each, circumstances),
    );
    const grant = set.type === DATA_SETS ? entry?.[permission] : entry?.grant;
    const next = grant === undefined && entry?.nextKey !== undefined ? this.next(entry.nextKey) : undefined;
    if (!next) return { set, entry, grant };
    if (next.set === set || passed.includes(next.set)) return { set, entry, error: 'nextkey-loop' };
    if (passed.length >= MAX_NEXT_KEYS) return { set, entry, error: 'keyexces' };
    return next.ruling(subject, level, circumstances, [...passed, set]);
  }
}

/** A resource rule set without $PREFIX goes on with the part of the name that was left when it was reached. */
function restOf(
  { prefix }: RuleSet,
  name: readonly string[],
  left: readonly string[] | undefined,
): readonly string[] | undefined {
  if (prefix === undefined) return left;
  const parts = prefix === '' ? [] : prefix.split('.');
  const starts = parts.length <= name.length && parts.every((part, at) => fitsKey(part, name[at] ?? ''));
  return starts ? name.slice(parts.length) : undefined;
}

function serves({ services }: Entry, service: Service): boolean {
  return !services || services.includes(service) || (service === 'EXECUTE' && services.includes('READ'));
}

function holds(db: Acf2Database, entry: Entry, given: Circumstances): boolean {
  const { library, shift, until } = entry;
  return (
    meets(entry.volume, given.volume) &&
    meets(entry.program, given.program) &&
    meets(entry.ddname, given.ddname) &&
    meets(entry.source, given.source) &&
    (library === undefined ||
      (given.library !== undefined && fitsName(library.split('.'), given.library.split('.')))) &&
    (until === undefined || dayOf(given.time) <= until) &&
    (shift === undefined || isInShift(db.get('shift', shift)?.fields, given.time))
  );
}

/** A circumstance that the request does not give meets no mask. */
function meets(mask: string | undefined, given: string | undefined): boolean {
  return mask === undefined || (given !== undefined && fits(mask, given));
}
