import type { Parameters, SiteAlert } from './model';
import { OPTION_RULES } from './rules/options';
import { REPOSITORY_RULES } from './rules/repository';
import { RESOURCE_RULES } from './rules/resources';
import type { Definition, Rule } from './rules/rule';
import { USER_RULES } from './rules/users';

export const RULES: readonly Rule[] = [
  ...USER_RULES,
  ...RESOURCE_RULES,
  ...OPTION_RULES,
  ...REPOSITORY_RULES,
];

/** The service raises these itself, and from no record. */
export const OWN = {
  lossStarted: { id: '1601', title: 'SMF data loss started', severity: 'critical' },
  loggingResumed: { id: '1602', title: 'SMF logging resumed after failure' },
  verificationFailed: { id: '1904', title: 'Log verification failed', severity: 'critical' },
  system: { id: '1911', title: 'System setting differs from the last snapshot' },
  profiles: { id: '1912', title: 'Profile setting differs from the last daily snapshot' },
} as const satisfies Record<string, Definition>;

const numbers = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);

const OF_MAINFRAMES: readonly (readonly [string, readonly number[]])[] = [
  ['z/OS UNIX', [1103, ...numbers(1401, 1411)]],
  ['APF libraries', [...numbers(1204, 1208), 1217, 1218]],
  ['started tasks', [1301]],
  ['z/OS system software and TCP/IP', numbers(1603, 1616)],
  ['the job scheduler', numbers(1804, 1806)],
];

const about = (id: string, subject: string): Definition => ({
  id,
  title: `An alert about ${subject}`,
  neverFires: `nothing here writes records about ${subject}`,
});

const FIRING: readonly Definition[] = [...RULES, ...Object.values(OWN)];

/** Those that can fire, which a first start selects. */
export const PREDEFINED: readonly string[] = FIRING.map(({ id }) => id).sort();

const KNOWN = new Map(
  [...FIRING, ...OF_MAINFRAMES.flatMap(([subject, ids]) => ids.map((id) => about(String(id), subject)))].map(
    (each) => [each.id, each],
  ),
);

/** The ids that a range can select. Any other 2xxx or 14xx can be selected by its number. */
export function knownIds(siteAlerts: readonly SiteAlert[]): string[] {
  return [...KNOWN.keys(), ...siteAlerts.map(({ id }) => id)].sort();
}

export function definitionOf(id: string, siteAlerts: readonly SiteAlert[]): Definition | undefined {
  if (id.startsWith('2'))
    return { id, title: 'An ACF2 alert', neverFires: 'only the alerts 1xxx are built here' };
  if (id.startsWith('14')) return about(id, 'z/OS UNIX');
  return KNOWN.get(id) ?? siteAlerts.find((each) => each.id === id);
}

/** The parameters that an alert takes, besides its severity. One that never fires keeps any. */
export function parametersTaken({ id, limit, names, neverFires }: Definition): (keyof Parameters)[] {
  if (neverFires !== undefined) return ['limit', 'names', 'exempt'];
  const own = Object.values(OWN).some((each) => each.id === id);
  return (['limit', 'names', 'exempt'] as const).filter(
    (name) => ({ limit: limit !== undefined, names: names !== undefined, exempt: !own })[name],
  );
}

const CATEGORIES = [
  'other',
  'user',
  'data set',
  'general resource',
  'UNIX',
  'RACF control',
  'system',
  'group',
  'application',
  'Pacworks',
];

export function categoryOf(id: string): string {
  return CATEGORIES[Number(id[1])] ?? 'other';
}
