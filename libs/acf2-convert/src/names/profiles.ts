// Chooses a family's profiles, so that none has to speak for names that different entries rule.
import { targetOf, type Acf2Database, type Entry, type Target } from '#acf2';
import { compareNames, DATA_SET_NAMES, GENERAL_NAMES, sortedByName } from '#racf';
import {
  isProfileName,
  masksOf,
  MAX_NAMES_OF_MASK,
  regionsIn,
  tooManyOverlaps,
  type Family,
} from './families';
import { overlapNames } from './overlap';
import { profileNamesOf, type Pattern } from './patterns';

/** Most families settle in one round or two. What is left after these gets the least that its names have. */
const ROUNDS = 5;

const numbers = new WeakMap<Entry, number>();
let numbered = 0;

/** Names with the same signature are ruled alike. */
export function signatureOf(entries: readonly Entry[]): string {
  return entries.map((entry) => numbers.get(entry) ?? numbers.set(entry, (numbered += 1)).get(entry)).join();
}

export interface Planned {
  readonly name: string;
  /** A name for each set of entries that rules some of what the profile covers; one, if the profile is exact. */
  readonly targets: readonly Target[];
}

interface Covered {
  readonly target: Target;
  readonly signature: string;
  readonly patterns: readonly Pattern[];
}

export function profilesFor(db: Acf2Database, family: Family): Planned[] {
  const general = family.first === undefined;
  const dialect = general ? GENERAL_NAMES : DATA_SET_NAMES;
  const masks = masksOf(db, family);
  const last = general ? '**' : `${family.first}.**`;
  const names = new Set([last]);
  for (const { pattern, root, entry } of masks) {
    const wanted = entry ? (profileNamesOf(pattern, MAX_NAMES_OF_MASK) ?? tooManyOverlaps(root)) : [];
    for (const name of wanted) if (isProfileName(family, name)) names.add(name);
  }

  for (let round = 1; ; round += 1) {
    const sorted = sortedByName(names, (name) => name, dialect);
    const { regions, patterns } = regionsIn(family, masks, sorted);
    const covered = new Map(sorted.map((name): [string, Covered[]] => [name, []]));
    for (const { name, matched } of regions) {
      const winner = sorted[(matched.find((at) => at >= masks.length) ?? 0) - masks.length] ?? last;
      const target = targetOf(db, family.type, name);
      const signature = signatureOf(target.trail?.reachable() ?? []);
      covered.get(winner)?.push({ target, signature, patterns: matched.map((at) => patterns[at] ?? []) });
    }
    for (const [winner, all] of round < ROUNDS ? covered : []) {
      if (all.every(({ signature }) => signature === all[0]?.signature)) continue;
      for (const each of all) {
        const choice = (deeper: boolean): string | undefined =>
          overlapNames(each.patterns, each.target.name, deeper).find((name) => isProfileName(family, name));
        // A general profile that ends in a star takes longer names too, which only a deeper one can take from it.
        const choices =
          general && /(^|[^*])\*(\.\*\*)?$/.test(winner) ? [choice(true), choice(false)] : [choice(false)];
        const name = choices.find(
          (one) => one !== undefined && !covered.has(one) && compareNames(one, winner, dialect) < 0,
        );
        if (name !== undefined) names.add(name);
      }
    }
    if (names.size > sorted.length) continue;
    return [...covered].flatMap(([name, all]) => {
      const targets = [...new Map(all.map(({ signature, target }) => [signature, target])).values()];
      return targets.length > 0 || name === last ? { name, targets } : [];
    });
  }
}
