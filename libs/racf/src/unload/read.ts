import { DATASET, type Group, type Profile, type Segments, type User } from '../model';
import { LAYOUTS, REDUNDANT, type Base, type Part } from './layouts';
import { RecordError, UnloadRecord } from './record';

export interface UnloadProblem {
  readonly severity: 'error' | 'warning';
  readonly line: number;
  readonly message: string;
}

export interface Unload {
  readonly users: readonly User[];
  readonly groups: readonly Group[];
  readonly profiles: readonly Profile[];
  /** The records of the types that the model has no place for. */
  readonly unread: ReadonlyMap<string, readonly string[]>;
  readonly problems: readonly UnloadProblem[];
}

const MAX_ERRORS = 50;

/** Reads an IRRDBU00 file. Dependent records may come before their base record, so they are linked at the end. */
export function readUnload(text: string): Unload {
  const bases = new Map<string, Base>();
  const parts = new Map<string, (Part & { line: number })[]>();
  const unread = new Map<string, string[]>();
  const problems: UnloadProblem[] = [];
  let errors = 0;
  for (const [line, raw] of numberedLines(text)) {
    const record = raw.replace(/\p{Cc}|\p{Cs}/gu, ' ').trimEnd();
    const type = record.slice(0, 4);
    if (record === '' || REDUNDANT.includes(type)) continue;
    try {
      if (!/^\d[0-9A-Z]{3} /.test(record)) throw new RecordError('columns 1-4 should hold a record type');
      const read = readRecord(record, type);
      if (!read) append(unread, type, record);
      else if ('to' in read) append(parts, read.to, { ...read, line });
      else if (bases.has(read.key))
        problems.push({
          severity: 'warning',
          line,
          message: `${read.key.trim()} is there twice; the first is kept.`,
        });
      else bases.set(read.key, read);
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      problems.push({
        severity: 'error',
        line,
        message: `This is not an IRRDBU00 record: ${error.message}.`,
      });
      if ((errors += 1) === MAX_ERRORS) break;
    }
  }
  if (errors === 0 && bases.size === 0)
    problems.push({ severity: 'error', line: 1, message: 'The file holds no group, user or profile.' });
  for (const [key, [first, ...others]] of errors === 0 ? parts : []) {
    const message = `${others.length + 1} record(s) belong to ${key.trim()}, which the file does not define; they are left out.`;
    if (first && !bases.has(key)) problems.push({ severity: 'warning', line: first.line, message });
  }

  const [users, groups, profiles]: [User[], Group[], Profile[]] = [[], [], []];
  for (const base of bases.values()) {
    const own = parts.get(base.key) ?? [];
    if ('user' in base) users.push(linkUser(base.user, own));
    else if ('group' in base) groups.push({ ...base.group, segments: segmentsIn(own) });
    else profiles.push(linkProfile(base.profile, own));
  }
  return { users, groups, profiles, unread, problems };
}

/** Those that are not empty, one at a time: a wrong file may have very many. */
function* numberedLines(text: string): Generator<readonly [number, string]> {
  for (let from = 0, line = 1; from < text.length; line += 1) {
    const end = text.indexOf('\n', from);
    if (end !== from) yield [line, text.slice(from, end < 0 ? undefined : end)];
    from = end < 0 ? text.length : end + 1;
  }
}

/** A file that was converted to UTF-8 counts its columns in characters; one that was written so, in bytes. */
function readRecord(record: string, type: string): Base | Part | undefined {
  try {
    return LAYOUTS[type]?.(new UnloadRecord(record));
  } catch (error) {
    if (Buffer.byteLength(record) === record.length) throw error;
    return LAYOUTS[type]?.(new UnloadRecord(Buffer.from(record).toString('latin1'), true));
  }
}

function append<T>(lists: Map<string, T[]>, key: string, value: T): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

function some<T>(values: readonly (T | undefined)[]): T[] | undefined {
  const present = values.filter((value) => value !== undefined);
  return present.length > 0 ? present : undefined;
}

function segmentsIn(parts: readonly Part[]): Segments | undefined {
  return some(parts.map(({ segments }) => segments))?.reduce((all, each) => ({ ...all, ...each }));
}

function linkUser(user: User, parts: readonly Part[]): User {
  const authorities = new Map(some(parts.map(({ authority }) => authority)));
  const connections = some(parts.map(({ connection }) => connection)) ?? [];
  return {
    ...user,
    segments: segmentsIn(parts),
    clauth: some(parts.map(({ clauth }) => clauth)),
    connections: connections.map((each) => ({ ...each, authority: authorities.get(each.group) ?? 'USE' })),
  };
}

function linkProfile(profile: Profile, parts: readonly Part[]): Profile {
  const volumes =
    profile.class === DATASET
      ? parts.map(({ volume }) => (volume === profile.volume ? undefined : volume))
      : [];
  return {
    ...profile,
    segments: segmentsIn(parts),
    access: some(parts.map(({ entry }) => entry)) ?? [],
    conditional: some(parts.map(({ conditional }) => conditional)),
    members: some(parts.map(({ member }) => member)),
    otherVolumes: some(volumes),
  };
}

/** What an unload holds. */
export function countsOf({ users, groups, profiles }: Unload): Record<string, number> {
  const ids = new Set(['*', ...users.map(({ id }) => id), ...groups.map(({ name }) => name)]);
  const dataSets = profiles.filter((profile) => profile.class === DATASET);
  const resources = profiles.filter((profile) => profile.class !== DATASET);
  const sum = <T>(items: readonly T[], count: (item: T) => number | boolean | undefined): number =>
    items.reduce((total, item) => total + Number(count(item) ?? 0), 0);
  return {
    groups: groups.length,
    users: users.length,
    connections: sum(users, ({ connections }) => connections.length),
    dataSets: dataSets.length,
    genericDataSets: sum(dataSets, ({ generic }) => generic),
    resources: resources.length,
    genericResources: sum(resources, ({ generic }) => generic),
    classes: new Set(resources.map((profile) => profile.class)).size,
    dataSetEntries: sum(dataSets, ({ access }) => access.length),
    resourceEntries: sum(resources, ({ access }) => access.length),
    conditionalEntries: sum(profiles, ({ conditional }) => conditional?.length),
    orphanEntries: sum(profiles, ({ access, conditional = [] }) =>
      sum([...access, ...conditional], ({ id }) => !ids.has(id)),
    ),
    special: sum(users, (user) => user.special),
    operations: sum(users, (user) => user.operations),
    protected: sum(users, (user) => user.protected),
    restricted: sum(users, (user) => user.restricted),
    revoked: sum(users, (user) => user.revoked),
  };
}
