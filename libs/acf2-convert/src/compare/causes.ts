import {
  DATA_SETS,
  isFor,
  targetOf,
  weigh,
  type Circumstances,
  type Entry,
  type Subject,
  type Target,
  type Verdict,
} from '#acf2';
import { firstQualifier, rankOf } from '#racf';
import type { AccessLevel, Place } from '#saf';
import { hasConditions } from '../circumstances';
import { LEVELS } from '../deck/levels';
import type { Translation } from '../translate';

export const CAUSES = {
  hierarchy: "Each of RACF's levels includes those below it, and ACF2's permissions and services do not.",
  condition: 'An entry has a condition that RACF cannot test, or cannot test in the same way.',
  'inner-dash': 'A dash inside a mask takes any number of qualifiers, and the * that it becomes takes one.',
  'own-data-sets':
    'RACF gives every user the data sets of its own id. This logonid has another PREFIX, or RULEVLD.',
  unreached: 'No NEXTKEY leads to the rule set, which is converted as if one did.',
  mode: 'The mode lets through what the rules prevent.',
  privilege:
    'A privilege, a scope or a PREFIX reaches names that have no profile, or whose profile it is not on.',
  services:
    'ALLOW without SERVICE becomes READ, and DELETE and ADD, which SAF asks as CONTROL and ALTER, become UPDATE.',
  names: 'No generic name tells these names from others that have less.',
  revoked: 'The logonid has a shift that RACF cannot express.',
  unexplained: 'The converter knows no reason for this, which is a fault of its own.',
} as const;

export type Cause = keyof typeof CAUSES;

/** One request that the two products answer differently. */
export interface Disagreement {
  readonly subject: Subject;
  readonly target: Target;
  readonly entries: readonly Entry[];
  readonly level: AccessLevel;
  readonly circumstances: Circumstances;
  readonly acf2: Verdict;
  /** The step by which RACF decided. */
  readonly step: string;
}

/** Asks the translated rules, to find the step of the conversion at which the answer changed. */
export function causeOf({ db, origins, adopted }: Translation, disagreement: Disagreement): Cause {
  const { subject, target, entries, level, circumstances, acf2, step } = disagreement;
  const translated = targetOf(db, target.type, target.name);
  const allows = (wanted: AccessLevel): boolean =>
    weigh(db, subject, translated, wanted, circumstances).allowed;
  const others = translated.trail?.reachable().map((entry) => origins.get(entry)) ?? [];
  const changed =
    others.length === entries.length && others.every((entry, at) => entry === entries[at])
      ? 'condition'
      : 'inner-dash';
  const rank = rankOf(level);
  if (!acf2.allowed) {
    if (step === 'own-data-set') return 'own-data-sets';
    if (target.type === DATA_SETS && adopted.has(firstQualifier(target.name))) return 'unreached';
    if (['uacc', 'warning', 'protectall', 'no-profile'].includes(step)) return 'mode';
    if (allows(level)) return changed;
    if (LEVELS.slice(rank).some(allows)) return changed === 'inner-dash' ? changed : 'hierarchy';
    return step === 'conditional' ? 'condition' : 'unexplained';
  }
  if (acf2.step !== 'rule') return acf2.step === 'mode' ? 'mode' : 'privilege';
  if (!allows(level)) return changed;
  if (target.type !== DATA_SETS && rank > rankOf(acf2.ruling?.entry?.services ? 'UPDATE' : 'READ'))
    return 'services';
  if (entries.some(hasConditions)) return 'condition';
  return LEVELS.slice(0, rank).every(allows) ? 'names' : 'hierarchy';
}

/** The entry to look at: the one with the condition or the dash, else the one that decided. */
export function placeOf(
  cause: Cause,
  subject: Subject,
  entries: readonly Entry[],
  { ruling }: Verdict,
): Place | undefined {
  const causes = (entry: Entry): boolean =>
    cause === 'condition'
      ? hasConditions(entry)
      : cause === 'inner-dash' && /(^|\.)-\./.test(entry.mask ?? '');
  return (
    entries.find((entry) => isFor(entry, subject) && causes(entry)) ??
    ruling?.entry ??
    entries[0] ??
    ruling?.set
  )?.place;
}
