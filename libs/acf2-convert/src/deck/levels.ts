import {
  DATA_SETS,
  weigh,
  type Acf2Database,
  type Circumstances,
  type Entry,
  type Subject,
  type Target,
} from '#acf2';
import { rankOf } from '#racf';
import { ACCESS_LEVELS } from '#saf';
import type { SiteRules } from '../site';

export const [READ, UPDATE, CONTROL, ALTER] = ['READ', 'UPDATE', 'CONTROL', 'ALTER'].map(rankOf) as [
  number,
  number,
  number,
  number,
];
export const LEVELS = ACCESS_LEVELS.slice(1);

export interface Leveling extends Pick<SiteRules, 'allow' | 'write'> {
  readonly strict?: boolean;
}

/** The rank of the RACF level that stands for what ACF2 allows: the highest, or if strict the highest with all below it. */
export function rankFor(
  db: Acf2Database,
  subject: Subject,
  target: Target,
  circumstances: Circumstances,
  { allow, write, strict }: Leveling,
): number {
  let [rank, whole] = [0, true];
  for (const [index, level] of LEVELS.entries()) {
    const wanted = index + 1;
    if (target.type === DATA_SETS && wanted === CONTROL) {
      if (write === 'CONTROL' && rank === UPDATE) rank = CONTROL;
      continue;
    }
    const { allowed, step, ruling } = weigh(db, subject, target, level, circumstances);
    if (!allowed && strict) break;
    whole &&= allowed;
    if (!allowed) continue;
    if (target.type === DATA_SETS || wanted <= READ) rank = wanted;
    else if (step !== 'rule' || ruling?.entry?.services || allow === 'ALTER')
      rank = whole && wanted === ALTER ? ALTER : UPDATE;
  }
  return rank;
}

/** The lowest level from which some entry wants successes logged. */
export function loggedFrom(entries: readonly Entry[]): string | undefined {
  const ranks = entries.flatMap(({ read, exec, write, alloc, grant, services }) => {
    const reads = !services || services.includes('READ') || services.includes('EXECUTE');
    const logged = [
      [read, READ],
      [exec, READ],
      [write, UPDATE],
      [alloc, ALTER],
      [grant, reads ? READ : UPDATE],
    ] as const;
    return logged.flatMap(([given, rank]) => (given === 'L' ? rank : []));
  });
  return ranks.length > 0 ? ACCESS_LEVELS[ranks.reduce((least, rank) => Math.min(least, rank))] : undefined;
}
