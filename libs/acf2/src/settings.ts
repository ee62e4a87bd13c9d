// The database as settings, whose values before and after a command go into its record.
import { DATASET, differences, type Effect, type Setting } from '#racf';
import type { RecordChange } from '#saf';
import type { Acf2Database } from './database';
import { DATA_SETS, type Fields, type InfoRecord, type Logonid } from './model';
import { entryText, wholeMask } from './rules/entries';

/** Only unscoped SECURITY gives or takes these, or touches a logonid that has one. */
export const POWERS = [
  'SECURITY',
  'ACCOUNT',
  'AUDIT',
  'LEADER',
  'CONSULT',
  'NON-CNCL',
  'READALL',
  'MAINT',
  'REFRESH',
];

function settingsOf(className: string, name: string, fields: Fields = {}): Setting[] {
  return Object.entries(fields).map(([field, value]) => ({
    ...{ class: className, name, field },
    value: typeof value === 'string' ? value : value ? 'YES' : 'NO',
  }));
}

/** What changes did to the fields of logonids, and to the options in force. */
export function effectsOf(changes: readonly RecordChange[]): Effect[] {
  return changes.flatMap(({ kind, key, before, value }) => {
    if (kind !== 'active' && (kind !== 'user' || value === undefined)) return [];
    const of = (record: unknown): Setting[] =>
      settingsOf(kind === 'user' ? 'USER' : 'GSO', key, (record as Logonid | InfoRecord | undefined)?.fields);
    return differences(of(before), of(value));
  });
}

/** The options in force, and everyone's privileges. */
export function systemSettings(db: Acf2Database): Setting[] {
  return [
    ...[...db.all('active').values()].flatMap(({ id, fields }) => settingsOf('GSO', id, fields)),
    ...[...db.all('user').values()].flatMap(({ id, fields }) =>
      settingsOf('USER', id, fields).filter(({ field }) => POWERS.includes(field)),
    ),
  ];
}

/** The modes of rule sets, and what they allow to everyone. */
export function ruleSettings(db: Acf2Database): Setting[] {
  return [...db.all('rule').values()].flatMap((set) => {
    const className = set.type === DATA_SETS ? DATASET : set.type;
    const open = set.entries.filter(
      ({ uid, role, user, grant, exec, write, alloc }) =>
        (uid ?? role ?? user) === undefined && (grant ?? exec ?? write ?? alloc) !== undefined,
    );
    return [
      ...settingsOf(className, set.key, set.mode && { $MODE: set.mode }),
      ...open.map((entry) => ({
        class: className,
        name: wholeMask(set, entry),
        field: 'UID(*)',
        of: entryText(set.type, entry),
        value: 'YES',
      })),
    ];
  });
}
