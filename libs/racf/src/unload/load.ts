import { keyOf } from '../class-profiles';
import { isReservedClass } from '../classes';
import type { Database } from '../database';
import { DATASET, NEW_OPTIONS, ROOT_GROUP, type Profile } from '../model';
import { toEgn } from '../names/syntax';
import type { Unload } from './read';

/** A name of the unload that the database already had. */
export interface Clash {
  readonly class: string;
  readonly name: string;
  readonly resolution: 'kept' | 'replaced';
  readonly why?: string;
}

export interface LoadOptions {
  /** The unload's record replaces the one that is there. */
  readonly replace?: boolean;
  /** Users and groups that are kept all the same. */
  readonly spare?: readonly string[];
  /** Whether the site's data set names were made under EGN. */
  readonly egn: boolean;
}

/** Adds an unload's records to a database, and gives every clash. */
export function loadUnload(
  db: Database,
  unload: Unload,
  { replace = false, spare = [], egn }: LoadOptions,
): Clash[] {
  const clashes: Clash[] = [];
  const admits = (className: string, name: string, exists: boolean, why?: string): boolean => {
    const replaces = replace && why === undefined;
    if (exists) clashes.push({ class: className, name, resolution: replaces ? 'replaced' : 'kept', why });
    return !exists || replaces;
  };
  const obstacle = (id: string, rivals: ReadonlyMap<string, unknown>, rival: string): string | undefined =>
    rivals.has(id)
      ? `A ${rival} has that name.`
      : spare.includes(id)
        ? 'The importer depends on it.'
        : undefined;

  for (const group of unload.groups)
    if (admits('GROUP', group.name, db.knows(group.name), obstacle(group.name, db.users, 'user')))
      db.setGroup(group);
  for (const user of unload.users)
    if (admits('USER', user.id, db.knows(user.id), obstacle(user.id, db.groups, 'group'))) db.setUser(user);
  if (!db.knows(ROOT_GROUP)) db.setGroup({ name: ROOT_GROUP, owner: ROOT_GROUP, created: db.today });
  for (const read of unload.profiles) {
    const profile =
      read.class === DATASET && read.generic && !egn ? { ...read, name: toEgn(read.name) } : read;
    const name = profile.volume === undefined ? profile.name : `${profile.name} on ${profile.volume}`;
    if (admits(profile.class, name, db.profilesOf(profile.class).current.has(keyOf(profile))))
      db.setProfile(profile);
  }
  for (const [key, lines] of unload.unread)
    db.apply({ kind: 'unread', key, value: [...new Set([...(db.unread.get(key) ?? []), ...lines])] });
  return clashes;
}

/**
 * An unload holds no system options. These are the ones under which all of its profiles count. A class that
 * is neither supplied nor in the unload's CDT gets a CDT profile that allows any name; those are given back.
 */
export function assumeOptions(db: Database): string[] {
  const populated = [...db.populated].filter(([, { current }]) => current.size > 0);
  const all = (className: string): Profile[] => [...db.profilesOf(className).current.values()];
  const invented = populated
    .map(([name]) => name)
    .filter((name) => !isReservedClass(name) && !db.profilesOf('CDT').named.has(name));
  for (const name of invented) {
    const mixed = all(name).some((profile) => /[a-z]/.test(profile.name));
    const segments = { CDTINFO: { MAXLENGTH: '246', CASE: mixed ? 'ASIS' : 'UPPER' } };
    db.setProfile({
      class: 'CDT',
      name,
      generic: false,
      owner: ROOT_GROUP,
      created: db.today,
      uacc: 'NONE',
      access: [],
      segments,
    });
  }
  const cdt = all('CDT').length > 0 ? ['CDT'] : [];
  const base = { ...NEW_OPTIONS, egn: true, grplist: true, addcreator: false };
  db.setOptions({ ...base, classact: cdt, raclist: Object.fromEntries(cdt.map((name) => [name, 1])) });

  const used = [...db.classes.values()]
    .map(({ descriptor }) => descriptor)
    .filter(({ name, group, member }) =>
      [name, group, member].some((each) => each !== undefined && all(each).length > 0),
    );
  const listed = used.filter(
    ({ raclist, group }) => raclist === 'REQUIRED' || (group !== undefined && all(group).length > 0),
  );
  db.setOptions({
    ...base,
    classact: used
      .map(({ name }) => name)
      .filter((name) => name !== DATASET && name !== 'PROGRAM')
      .sort(),
    generic: [
      ...new Set([DATASET, ...used.filter(({ generics }) => generics).map(({ name }) => name)]),
    ].sort(),
    global: all('GLOBAL')
      .map(({ name }) => name)
      .sort(),
    raclist: Object.fromEntries(listed.map(({ name }) => [name, 1])),
    whenProgram: all('PROGRAM').length > 0,
  });
  return invented;
}
