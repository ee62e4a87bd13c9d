// Who has access, and what a logonid can reach.
import { DATASET, type Reach } from '#racf';
import { ACCESS_LEVELS, type AccessLevel, type AuthRequest } from '#saf';
import type { Acf2Database } from './database';
import { authorize } from './decide';
import { isMasked } from './masks';
import { DATA_SETS, textOf, type Entry, type Logonid, type RuleSet } from './model';
import { classMaps, typeOfClass } from './options';
import { explain } from './product';
import { wholeMask } from './rules/entries';
import { Trail } from './rules/trail';
import { barOf } from './subject';

type Asked = Pick<AuthRequest, 'class' | 'resource' | 'volume'>;

/** A name that a mask takes, and that few others do. */
function sampleOf(mask: string): string {
  return mask.replace(/\*|-(?=\.|$)/g, '#');
}

/** The circumstances that an entry asks for, as a request and in words. */
function circumstancesOf(entry: Entry): { readonly request: Partial<AuthRequest>; readonly text: string } {
  const { volume, library, program, ddname, source } = entry;
  const sample = (mask: string | undefined): string | undefined => mask && sampleOf(mask);
  const given = Object.entries({ VOL: volume, LIB: library, PGM: program, DDN: ddname, SOURCE: source });
  return {
    request: {
      ...(volume === undefined ? {} : { volume: sampleOf(volume) }),
      ...{ library: sample(library), ddname: sample(ddname) },
      when: { PROGRAM: sample(program), TERMINAL: sample(source) },
    },
    text: given.flatMap(([name, mask]) => (mask === undefined ? [] : `${name}(${mask})`)).join(' '),
  };
}

/** The highest level that is allowed now, plainly and under each condition that adds to it. */
function reaches(
  db: Acf2Database,
  logonid: Logonid,
  asked: Asked,
  entries: readonly Entry[],
  minimum: AccessLevel,
): Reach[] {
  const conditions = new Map(
    [{}, ...entries].map(circumstancesOf).map(({ text, request }) => [text, request]),
  );
  const levels = ACCESS_LEVELS.slice(ACCESS_LEVELS.indexOf(minimum)).reverse();
  const found: Reach[] = [];
  for (const [when, circumstances] of conditions) {
    for (const access of levels) {
      if (found[0]?.when === undefined && found[0]?.access === access) break;
      const request = { ...asked, ...circumstances, user: logonid.id, access };
      const decision = authorize(db, request, true);
      if (decision.saf !== 0) continue;
      const { user, step, profile, via } = decision;
      const revoked = barOf(logonid.fields, db.today) === undefined ? undefined : true;
      const { why } = explain(db, request, decision);
      found.push({ user, ...asked, access, step, profile, via, when: when || undefined, revoked, why });
      break;
    }
  }
  return found;
}

function entriesFor(db: Acf2Database, { class: className, resource }: Asked): Entry[] {
  return (
    Trail.of(db, className === DATASET ? DATA_SETS : typeOfClass(db, className), resource)?.reachable() ?? []
  );
}

export function whoReaches(db: Acf2Database, asked: Asked, minimum: AccessLevel): Reach[] {
  const entries = entriesFor(db, asked);
  return [...db.all('user').values()]
    .sort((left, right) => (left.id < right.id ? -1 : 1))
    .flatMap((logonid) => reaches(db, logonid, asked, entries, minimum));
}

export function ruleSetsInOrder(db: Acf2Database): readonly RuleSet[] {
  return db.index('rule', 'ordered', () =>
    [...db.all('rule')].sort(([left], [right]) => (left < right ? -1 : 1)).map(([, set]) => set),
  );
}

/** What a logonid has on the names that each mask of a set stands for. Without a set, on those of its PREFIX. */
export function reachThrough(
  db: Acf2Database,
  logonid: Logonid,
  set: RuleSet | undefined,
  minimum: AccessLevel,
  onlyClass?: string,
): Reach[] {
  const { type = DATA_SETS } = set ?? {};
  const mapped = classMaps(db).find(([mask]) => !isMasked(mask) && typeOfClass(db, mask) === type)?.[0];
  const className = onlyClass ?? (type === DATA_SETS ? DATASET : (mapped ?? type));
  if ((className === DATASET ? DATA_SETS : typeOfClass(db, className)) !== type) return [];
  const prefix = textOf(logonid.fields, 'PREFIX');
  const masks = set?.entries.map((entry) => wholeMask(set, entry)) ?? (prefix ? [`${prefix}.-`] : []);
  return [...new Set(masks)].flatMap((mask) => {
    const asked = { class: className, resource: sampleOf(mask) };
    return reaches(db, logonid, asked, entriesFor(db, asked), minimum).map((each) => ({
      ...each,
      resource: mask,
    }));
  });
}
