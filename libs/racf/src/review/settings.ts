import type { Change, Database } from '../database';
import {
  ATTRIBUTES,
  CLASS_SWITCHES,
  SYSTEM_FLAGS,
  type Options,
  type PasswordOptions,
  type Profile,
  type User,
} from '../model';

/** One thing that is switched on, or has a value. What is off, or NONE, has no setting. */
export interface Setting {
  /** SETROPTS, USER, or the class of a profile. */
  readonly class: string;
  /** The user or the profile; empty for SETROPTS. */
  readonly name: string;
  /** As commands name it, such as SPECIAL, UACC or CLASSACT. */
  readonly field: string;
  /** The group, class or member to which it applies. */
  readonly of?: string;
  readonly value: string;
}

/** A setting that came, went or changed. */
export interface Effect extends Omit<Setting, 'value'> {
  readonly from?: string;
  readonly to?: string;
}

export const ON = 'YES';
/** The field of a user's connection to a group, whose value is the group authority. */
export const CONNECTION = 'CONNECT';

type Value = string | number | boolean | undefined;
type Entry = readonly [field: string, value: Value, of?: string];

function settings(className: string, name: string, entries: readonly Entry[]): Setting[] {
  return entries.flatMap(([field, value, of]) =>
    value === undefined || value === false
      ? []
      : { class: className, name, field, of, value: value === true ? ON : String(value) },
  );
}

function passwordEntries({ rules, ...others }: PasswordOptions): Entry[] {
  const rule = ({ min, max, positions }: PasswordOptions['rules'][string]): string =>
    [`LENGTH(${min}:${max})`, ...Object.entries(positions).map(([key, at]) => `${key}(${at.join()})`)].join(
      ' ',
    );
  return [
    ...Object.entries<Value>(others).map(([key, value]): Entry => ['PASSWORD', value, key.toUpperCase()]),
    ...Object.entries(rules).map(([number, each]): Entry => ['PASSWORD', rule(each), `RULE${number}`]),
  ];
}

function ofOptions(options: Options): Setting[] {
  return settings('SETROPTS', '', [
    ...CLASS_SWITCHES.flatMap((key) => options[key].map((name): Entry => [key.toUpperCase(), true, name])),
    ...SYSTEM_FLAGS.map((flag): Entry => [flag.toUpperCase(), options[flag]]),
    ...Object.keys(options.raclist).map((name): Entry => ['RACLIST', true, name]),
    ...Object.entries(options.logOptions).map(([name, value]): Entry => ['LOGOPTIONS', value, name]),
    ...(options.jes ?? []).map((name): Entry => ['JES', true, name]),
    ['PROTECTALL', options.protectAll],
    ['PREFIX', options.prefix],
    ['ERASE', options.erase],
    ['INACTIVE', options.inactive],
    ['TERMINAL', options.terminal],
    ['WHEN', options.whenProgram, 'PROGRAM'],
    ...passwordEntries(options.password),
  ]);
}

function systemAuthorities(user: User): Entry[] {
  return [
    ...[...ATTRIBUTES, 'roaudit' as const].map((key): Entry => [key.toUpperCase(), user[key]]),
    ...(user.clauth ?? []).map((name): Entry => ['CLAUTH', true, name]),
  ];
}

function groupAuthorities({ connections }: User): Entry[] {
  return connections.flatMap((each) =>
    ATTRIBUTES.map((key): Entry => [key.toUpperCase(), each[key], each.group]),
  );
}

function ofUser(user: User): Setting[] {
  return settings('USER', user.id, [
    ...systemAuthorities(user),
    ...user.connections.map(({ group, authority }): Entry => [CONNECTION, authority, group]),
    ...groupAuthorities(user),
    ['PROTECTED', user.protected],
    ['NOINTERVAL', user.interval === undefined],
  ]);
}

function ofProfile({ class: className, name, uacc, access, warning }: Profile): Setting[] {
  const level = (given?: string): Value => given !== 'NONE' && given;
  return settings(className, name, [
    ['UACC', level(uacc)],
    ['ID(*)', level(access.find(({ id }) => id === '*')?.level)],
    ['WARNING', warning],
  ]);
}

export function differences(before: readonly Setting[], after: readonly Setting[]): Effect[] {
  const keyOf = (each: Setting): string => `${each.class}\n${each.name}\n${each.field}\n${each.of ?? ''}`;
  const earlier = new Map(before.map((each) => [keyOf(each), each]));
  const changed = after.flatMap((each): Effect[] => {
    const { value: to, ...place } = each;
    const from = earlier.get(keyOf(each))?.value;
    earlier.delete(keyOf(each));
    return from === to ? [] : [{ ...place, from, to }];
  });
  return [...changed, ...[...earlier.values()].map(({ value: from, ...place }) => ({ ...place, from }))];
}

/** What changes did to authorities, public access and options. A user or a profile that is deleted has none. */
export function effectsOf(changes: readonly Change[]): Effect[] {
  const between = <T>(before: T | undefined, after: T | undefined, of: (each: T) => Setting[]): Effect[] =>
    after === undefined ? [] : differences(before === undefined ? [] : of(before), of(after));
  return changes.flatMap((change) => {
    if (change.kind === 'options') return between(change.before, change.value, ofOptions);
    if (change.kind === 'user') return between(change.before, change.value, ofUser);
    return change.kind === 'profile' ? between(change.before, change.value, ofProfile) : [];
  });
}

/** The options, everyone's system authorities, the global access table and the site's classes. */
export function systemSettings(db: Database): Setting[] {
  const profiles = (name: string): Profile[] => [...(db.populated.get(name)?.current.values() ?? [])];
  return [
    ...ofOptions(db.options),
    ...[...db.users.values()].flatMap((user) => settings('USER', user.id, systemAuthorities(user))),
    ...profiles('GLOBAL').flatMap(({ name, members = [] }) =>
      settings(
        'GLOBAL',
        name,
        members.map((member): Entry => ['MEMBER', member.level ?? true, member.name]),
      ),
    ),
    ...profiles('CDT').flatMap(({ name, segments }) =>
      settings(
        'CDT',
        name,
        Object.entries(segments?.CDTINFO ?? {}).map(([field, value]): Entry => [field, value || true]),
      ),
    ),
  ];
}

/** Everyone's group authorities, and the public access and WARNING mode of every profile. */
export function profileSettings(db: Database): Setting[] {
  return [
    ...[...db.users.values()].flatMap((user) => settings('USER', user.id, groupAuthorities(user))),
    ...[...db.populated.values()].flatMap(({ current }) => [...current.values()].flatMap(ofProfile)),
  ];
}
