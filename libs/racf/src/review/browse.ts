import { foldName } from '#saf';
import { isRevoked } from '../calendar';
import type { Database } from '../database';
import { ATTRIBUTES, USER_FLAGS, type Connection, type Group, type Profile, type User } from '../model';

export interface Definition {
  readonly class: string;
  readonly name: string;
  readonly title?: string;
  readonly owner: string;
  readonly group?: string;
  readonly uacc?: string;
  readonly data?: string;
  readonly attributes: string[];
  readonly entries?: DefinitionEntry[];
}

interface DefinitionEntry {
  readonly id: string;
  readonly level: string;
  readonly note?: string;
}

export interface Browsing {
  readonly class?: string;
  readonly text?: string;
  readonly name?: string;
}

/** The definitions that match, by class and name: how many, and `count` of them from a place on. */
export function browse(
  db: Database,
  wanted: Browsing,
  from: number,
  count: number,
): { definitions: Definition[]; total: number; classes: string[] } {
  const classes = [...db.populated].flatMap(([name, { current }]) => (current.size > 0 ? name : [])).sort();
  const text = foldName(wanted.text ?? '');
  const definitions: Definition[] = [];
  let total = 0;
  const take = <T>(
    items: ReadonlyMap<string, T>,
    namesOf: (item: T) => readonly [string, string?],
    describe: (item: T) => Definition,
  ): void => {
    const matches = ([name, title = '']: readonly [string, string?]): boolean =>
      wanted.name === undefined
        ? foldName(name).includes(text) || foldName(title).includes(text)
        : name === wanted.name || name === foldName(wanted.name);
    const keys: string[] = [];
    for (const [key, item] of items) if (matches(namesOf(item))) keys.push(key);
    const skip = Math.max(0, from - total);
    total += keys.length;
    if (skip >= keys.length || definitions.length >= count) return;
    for (const key of keys.sort().slice(skip, skip + count - definitions.length))
      definitions.push(describe(items.get(key) as T));
  };
  const whole = wanted.name !== undefined;
  const className = wanted.class === undefined ? undefined : foldName(wanted.class);
  if (className === 'USER')
    take(
      db.users,
      ({ id, name }) => [id, name],
      (user) => ofUser(db, user, whole),
    );
  if (className === 'GROUP')
    take(
      db.groups,
      ({ name }) => [name],
      (group) => ofGroup(db, group, whole),
    );
  for (const each of classes.filter((name) => name === (className ?? name)))
    take(
      db.profilesOf(each).current,
      ({ name }) => [name],
      (profile) => ofProfile(profile, whole),
    );
  return { definitions, total, classes };
}

function flagsOf<Flag extends string>(
  flags: readonly Flag[],
  held: Partial<Record<Flag, boolean>>,
): string[] {
  return flags.filter((flag) => held[flag]).map((flag) => flag.toUpperCase());
}

function ofConnection(db: Database, id: string, connection: Connection): DefinitionEntry {
  const held = { ...connection, revoked: isRevoked(connection, db.now) };
  return { id, level: connection.authority, note: flagsOf([...ATTRIBUTES, 'revoked'], held).join(' ') };
}

function ofUser(db: Database, user: User, whole: boolean): Definition {
  const { id, name, owner, defaultGroup, data, connections } = user;
  return {
    ...{ class: 'USER', name: id, title: name, owner, group: defaultGroup, data },
    attributes: flagsOf([...USER_FLAGS, 'protected', 'revoked'], {
      ...user,
      revoked: isRevoked(user, db.now),
    }),
    entries: whole ? connections.map((each) => ofConnection(db, each.group, each)) : undefined,
  };
}

function ofGroup(db: Database, group: Group, whole: boolean): Definition {
  const { name, owner, superior, data } = group;
  const members = (): DefinitionEntry[] =>
    [...db.users.values()]
      .flatMap(({ id, connections }) =>
        connections.filter((each) => each.group === name).map((each) => ofConnection(db, id, each)),
      )
      .sort((a, b) => (a.id < b.id ? -1 : 1));
  return {
    ...{ class: 'GROUP', name, owner, group: superior, data },
    attributes: flagsOf(['universal'], group),
    entries: whole ? members() : undefined,
  };
}

function ofProfile(profile: Profile, whole: boolean): Definition {
  const { name, owner, uacc, data, access, conditional = [] } = profile;
  const entries = [
    ...access,
    ...conditional.map(({ id, level, kind, value }) => ({ id, level, note: `WHEN(${kind}(${value}))` })),
  ];
  return {
    ...{ class: profile.class, name, owner, uacc, data },
    attributes: flagsOf(['generic', 'warning', 'erase'], profile),
    entries: whole ? entries : undefined,
  };
}
