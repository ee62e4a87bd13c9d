import { DATA_SETS, fits, setTitle, wholeMask, type Acf2Database, type Entry, type RuleSet } from '#acf2';
import { DATASET, dataSetProblem, resourceProblem, type ClassDescriptor } from '#racf';
import { refuse } from '../refusal';
import {
  DATA_SET_LIMITS,
  ofLeadingKey,
  ofMask,
  ofProfile,
  ofWholeKey,
  QUALIFIERS,
  type Limits,
  type Pattern,
} from './patterns';
import { regionsOf, type Region } from './regions';

/** Names whose rules must be looked at together: those of one first qualifier of data sets, or those of one class. */
export interface Family {
  readonly class: string;
  readonly type: string;
  readonly first?: string;
  readonly descriptor?: ClassDescriptor;
}

/** A pattern on which it depends whether a rule set, or one of its entries, bears on a name. */
export interface Mask {
  readonly pattern: Pattern;
  /** The set whose key leads to it. */
  readonly root?: RuleSet;
  /** Set if the pattern is that of an entry. */
  readonly entry?: Entry;
}

/** For one rule set: so many, and so many more for each of its masks. */
const ALLOWANCE = { states: [20_000, 500], regions: [1000, 20] } as const;
export const MAX_NAMES_OF_MASK = 1000;

export function dataSetsOf(first: string): Family {
  return { class: DATASET, type: DATA_SETS, first };
}

export function limitsOf({ descriptor }: Family): Limits {
  return descriptor ? { name: descriptor.maxLength, qualifier: descriptor.maxLength } : DATA_SET_LIMITS;
}

export function isProfileName({ descriptor }: Family, name: string): boolean {
  if (!descriptor) return dataSetProblem(name) === undefined;
  return !name.includes('&') && resourceProblem(descriptor, name, true) === undefined;
}

export function tooManyOverlaps(set: RuleSet | undefined): never {
  const title = set ? setTitle(set) : 'a rule set';
  return refuse(
    set?.place,
    'overlaps',
    `The masks of ${title} overlap in so many ways that RACF would need over a thousand profiles for them. Simplify them, or split the set.`,
  );
}

/** Those of literal keys come first, so that the work of a search is charged to the set that causes it. */
export function masksOf(db: Acf2Database, family: Family): Mask[] {
  const { type, first } = family;
  const roots =
    first === undefined
      ? [...db.all('rule').values()]
          .filter((set) => set.type === type)
          .sort((left, right) => Number(left.key.includes('*')) - Number(right.key.includes('*')))
      : (db.ruleSet(type, first) ?? []);
  return [roots]
    .flat()
    .flatMap((root) =>
      first === undefined ? resourceMasks(db, root, limitsOf(family)) : dataSetMasks(db, root),
    );
}

function dataSetMasks(db: Acf2Database, root: RuleSet): Mask[] {
  const masks: Mask[] = [];
  const sets = new Set([root]);
  for (const set of sets) {
    for (const entry of set.entries) {
      const [first = '', ...rest] = wholeMask(set, entry).split('.');
      if (!fits(first, root.key)) continue;
      const start = first === '-' ? QUALIFIERS : ofLeadingKey(root.key, DATA_SET_LIMITS);
      masks.push({
        pattern: [...start, ...(rest.length > 0 ? ofMask(rest.join('.'), DATA_SET_LIMITS) : [])],
        root,
        entry,
      });
      const next = entry.nextKey === undefined ? undefined : db.ruleSet(set.type, entry.nextKey);
      if (next) sets.add(next);
    }
  }
  return masks;
}

/** An entry's mask follows the key, or else the last $PREFIX on the way to it. */
function resourceMasks(db: Acf2Database, root: RuleSet, limits: Limits): Mask[] {
  const { key } = root;
  const masks: Mask[] = [{ pattern: ofWholeKey(key, limits), root }];
  const leads = !key.includes('.');
  if (leads) masks.push({ pattern: [...ofLeadingKey(key, limits), ...QUALIFIERS], root });
  const reached = new Map([['', { set: root, head: root.prefix ?? (leads ? key : undefined) }]]);
  for (const { set, head } of reached.values()) {
    for (const entry of set.entries) {
      const start = entry.whole ? '' : head;
      if (start !== undefined && (start !== '' || entry.mask !== undefined))
        masks.push({
          pattern: [
            ...ofLeadingKey(start, limits),
            ...(entry.mask === undefined ? [] : ofMask(entry.mask, limits)),
          ],
          root,
          entry,
        });
      const next = entry.nextKey === undefined ? undefined : db.ruleSet(set.type, entry.nextKey);
      if (next)
        reached.set(`${next.key} ${next.prefix ?? head ?? ' '}`, { set: next, head: next.prefix ?? head });
    }
  }
  return masks;
}

/** The regions that masks and profiles make together. In `matched`, the profiles are numbered on from the masks. */
export function regionsIn(
  family: Family,
  masks: readonly Mask[],
  profiles: readonly string[],
): { regions: Region[]; patterns: Pattern[] } {
  const general = family.first === undefined;
  const patterns = [
    ...masks.map(({ pattern }) => pattern),
    ...profiles.map((name) => ofProfile(name, general)),
  ];
  const allowances = new Map<RuleSet | undefined, { states: number; regions: number }>();
  const left = patterns.map((_, at) => {
    const root = masks[at]?.root;
    const allowance = allowances.get(root) ?? { states: ALLOWANCE.states[0], regions: ALLOWANCE.regions[0] };
    allowances.set(root, allowance);
    allowance.states += ALLOWANCE.states[1];
    allowance.regions += ALLOWANCE.regions[1];
    return allowance;
  });
  const regions = regionsOf(patterns, {
    ...{ limits: limitsOf(family), first: family.first, dataSets: !general },
    charge(what, pattern) {
      const allowance = left[pattern];
      if (allowance && (allowance[what] -= 1) < 0) tooManyOverlaps(masks[pattern]?.root ?? masks[0]?.root);
    },
  });
  return { regions, patterns };
}
