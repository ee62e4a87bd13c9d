import type { AuthRequest, Condition } from '#saf';
import { isRevoked } from '../calendar';
import type { ClassDescriptor } from '../classes';
import type { Database } from '../database';
import {
  rankOf,
  type ConditionalEntry,
  type Connection,
  type Entry,
  type Profile,
  type User,
} from '../model';
import { anchorsOf, scopedGroup } from './scope';

export type ProfileStep =
  'user' | 'group' | 'everyone' | 'uacc' | 'restricted' | 'operations' | 'conditional' | 'warning';

/** The step that gave the access, or else the one that limited it. */
export interface Verdict {
  readonly step: ProfileStep;
  readonly granted: boolean;
  readonly rank: number;
  readonly via: string | undefined;
}

export interface Subject {
  /** Absent for an undefined user. */
  readonly user: User | undefined;
  readonly group: string | undefined;
}

const ALTER = rankOf('ALTER');

/** From the standard access list to WARNING, for a profile already selected. */
export function weigh(
  db: Database,
  descriptor: ClassDescriptor,
  profile: Profile,
  subject: Subject,
  wanted: number,
  when: AuthRequest['when'],
): Verdict {
  const { user } = subject;
  const entry = user && listedEntry(db, profile.access, user, subject.group);
  const standard = entry
    ? verdict(entry.id === user.id ? 'user' : entry.id === '*' ? 'everyone' : 'group', entry, wanted)
    : user?.restricted
      ? verdict('restricted', undefined, wanted)
      : verdict('uacc', { id: undefined, level: profile.uacc }, wanted);
  if (standard.granted) return standard;

  // An entry for the user or a group caps OPERATIONS; one for * does not.
  if (user && descriptor.operations && standard.step !== 'user' && standard.step !== 'group') {
    const via = user.operations ? user.id : scopedGroup(db, user, 'operations', anchorsOf(profile));
    if (via !== undefined) return { step: 'operations', granted: true, rank: ALTER, via };
  }
  if (user && when && profile.conditional) {
    const met = profile.conditional.filter((each) => rankOf(each.level) >= wanted && holds(db, each, when));
    const conditional = listedEntry(db, met, user, subject.group);
    if (conditional) return verdict('conditional', conditional, wanted);
  }
  if (profile.warning && descriptor.name !== 'PROGRAM')
    return { ...standard, step: 'warning', granted: true };
  return standard;
}

function verdict(
  step: ProfileStep,
  entry: { readonly id: string | undefined; readonly level: string } | undefined,
  wanted: number,
): Verdict {
  const rank = entry ? rankOf(entry.level) : 0;
  return { step, granted: rank >= wanted, rank, via: entry?.id };
}

/** The user's own entry, else the highest of the groups that count, else that of `*`. */
export function listedEntry(
  db: Database,
  entries: readonly Entry[],
  user: User,
  current: string | undefined,
): Entry | undefined {
  if (entries.length === 0) return undefined;
  const connections = connectionsOf(user);
  let group: Entry | undefined;
  let everyone: Entry | undefined;
  for (const entry of entries) {
    if (entry.id === user.id) return entry;
    if (entry.id === '*') everyone = entry;
    const connection = entry.id === current || db.options.grplist ? connections.get(entry.id) : undefined;
    if (connection && !isRevoked(connection, db.now) && (!group || rankOf(entry.level) > rankOf(group.level)))
      group = entry;
  }
  return group ?? (user.restricted ? undefined : everyone);
}

const connectionMaps = new WeakMap<readonly Connection[], Map<string, Connection>>();

function connectionsOf({ connections }: User): ReadonlyMap<string, Connection> {
  let map = connectionMaps.get(connections);
  if (!map) connectionMaps.set(connections, (map = new Map(connections.map((each) => [each.group, each]))));
  return map;
}

function holds(
  db: Database,
  { kind, value }: ConditionalEntry,
  when: NonNullable<AuthRequest['when']>,
): boolean {
  const given = when[kind];
  return given !== undefined && (value === '*' || value === given) && isConditionActive(db, kind);
}

export function isConditionActive(db: Database, kind: Condition): boolean {
  if (kind === 'CRITERIA') return true;
  return db.classes.get(kind === 'SYSID' ? 'PROGRAM' : kind)?.active ?? false;
}
