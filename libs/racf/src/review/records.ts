import { isRevoked } from '../calendar';
import type { Database } from '../database';
import {
  DEFAULT_AUDIT,
  USER_FLAGS,
  type Attribute,
  type Group,
  type Owned,
  type Profile,
  type User,
} from '../model';

function owned({ owner, created, data, segments }: Owned): object {
  return { owner, created, data, segments: Object.keys(segments ?? {}) };
}

function numberOf(text: string | undefined): number | undefined {
  return /^\d+$/.test(text ?? '') ? Number(text) : undefined;
}

function userRecord(db: Database, user: User): object {
  const { id, name, defaultGroup, connections, clauth, interval, failures, lastAccess } = user;
  const groupsWith = (attribute: Attribute): string[] =>
    connections.filter((each) => each[attribute]).map(({ group }) => group);
  return {
    ...{ class: 'USER', key: id, name, defaultGroup, clauth, interval, failures, lastAccess },
    ...owned(user),
    ...Object.fromEntries([...USER_FLAGS, 'protected' as const].map((flag) => [flag, user[flag] ?? false])),
    revoked: isRevoked(user, db.now),
    connectGroups: connections.map(({ group }) => group),
    groupSpecial: groupsWith('special'),
    groupOperations: groupsWith('operations'),
    groupAuditor: groupsWith('auditor'),
    passwordChanged: user.password?.changed,
    phraseChanged: user.phrase?.changed,
    uid: numberOf(user.segments?.OMVS?.UID),
  };
}

function groupRecord(group: Group): object {
  return {
    class: 'GROUP',
    key: group.name,
    superior: group.superior,
    ...owned(group),
    gid: numberOf(group.segments?.OMVS?.GID),
  };
}

export function profileRecord(profile: Profile): object {
  const {
    name,
    generic,
    volume,
    uacc,
    warning = false,
    erase = false,
    level,
    notify,
    appldata,
    audit = DEFAULT_AUDIT,
  } = profile;
  const { access, conditional = [] } = profile;
  return {
    ...{ class: profile.class, key: name, generic, volume, uacc, warning, erase, level, notify, appldata },
    ...owned(profile),
    auditSuccess: audit.success,
    auditFailures: audit.failures,
    ids: access.map(({ id }) => id),
    levels: access.map((entry) => entry.level),
    acl: [
      ...access.map((entry) => `${entry.id}/${entry.level}`),
      ...conditional.map((entry) => `${entry.id}/${entry.level}/${entry.kind}=${entry.value}`),
    ],
    members: profile.members?.map((member) => member.name),
  };
}

export function idRecord(db: Database, id: string): object | undefined {
  const [user, group] = [db.users.get(id), db.groups.get(id)];
  return user ? userRecord(db, user) : group && groupRecord(group);
}

/** Up to `count` users, groups and profiles from a place on, as flat records for reports, in an order that every replica agrees on. */
export function profileRecords(
  db: Database,
  classes: readonly string[] | undefined,
  from: number,
  count: number,
): object[] {
  const records: object[] = [];
  let skip = from;
  const take = <T>(className: string, items: ReadonlyMap<string, T>, recordOf: (item: T) => object): void => {
    if (classes && !classes.includes(className)) return;
    if (skip < items.size && records.length < count)
      for (const key of [...items.keys()].sort().slice(skip, skip + count - records.length))
        records.push(recordOf(items.get(key) as T));
    skip = Math.max(0, skip - items.size);
  };
  take('USER', db.users, (user) => userRecord(db, user));
  take('GROUP', db.groups, groupRecord);
  for (const className of [...db.populated.keys()].sort())
    take(className, db.profilesOf(className).current, profileRecord);
  return records;
}
