import { isDeepStrictEqual } from 'node:util';
import type { Change, Database } from '../database';
import { UNDEFINED_USER } from '../decide/started';
import { DATASET, type Options, type Profile, type User } from '../model';
import { conditionText, holding, probesOf, type Held, type Probe } from './probes';

export interface AccessChange {
  /** `*` is anyone who is not defined. */
  readonly user: string;
  readonly class: string;
  /** The profile or member name. */
  readonly resource: string;
  /** The name that was checked for it. */
  readonly sample: string;
  readonly when?: string;
  readonly before: Held;
  readonly after: Held;
  /** It waits for a SETROPTS REFRESH that the deck does not give. */
  readonly pending?: boolean;
}

export interface Impact {
  readonly changes: readonly AccessChange[];
  /** False if there were more pairs of user and resource than MAX_COMPARISONS, or some were not to be shown. */
  readonly complete: boolean;
}

export const MAX_COMPARISONS = 1_000_000;

const UNCOVERED: Probe = {
  class: DATASET,
  resource: '$NO.$PROFILE',
  covers: '(data sets without a profile)',
};
/** Their profiles decide nothing themselves, but alter what others mean. */
const INDIRECT = ['RACFVARS', 'CDT'];

/**
 * Whose access the changes would alter, found by asking the same checks before and after them. Unless
 * `everywhere`, only the resources of the profiles that they touch are looked at.
 */
export function impactOf(db: Database, changes: readonly Change[], everywhere = true): Impact {
  const touched = changes.flatMap(profilesIn);
  const listed = new Set(
    touched.map((profile) => db.classes.get(profile.class)?.descriptor.member ?? profile.class),
  );
  /** Runs work after the changes, and then after the REFRESH that they may be waiting for. */
  const afterwards = <T>(work: () => T): T[] =>
    db.trial(() => {
      for (const change of changes) db.apply(change);
      const now = work();
      for (const className of listed) db.release(className);
      return [now, work()];
    }).result;

  const [classes, users] = [classesAltered(changes, touched), usersAltered(db, changes)];
  const wide = everywhere ? classes : new Set<string>();
  const moved = everywhere ? users : [];
  const withheld = !everywhere && (classes === 'all' || classes.size + users.length > 0);
  const gather = (): (readonly [Probe, boolean])[] => {
    const isWide = (className: string): boolean => wide === 'all' || wide.has(className);
    const others = [...db.populated]
      .filter(
        ([className]) =>
          moved.length > 0 ||
          isWide(className) ||
          isWide(db.classes.get(className)?.descriptor.member ?? '') ||
          className === 'GLOBAL',
      )
      .flatMap(([, profiles]) => [...profiles.allVisible()])
      .flatMap((profile) => probesOf(db, profile));
    return [
      ...[...others, UNCOVERED].map((probe) => [probe, isWide(probe.class)] as const),
      ...touched.flatMap((profile) => probesOf(db, profile)).map((probe) => [probe, true] as const),
    ];
  };
  const probes = new Map<string, readonly [Probe, boolean]>();
  for (const [probe, forAll] of [gather(), ...afterwards(gather)].flat()) {
    const key = [probe.class, probe.covers, probe.resource, probe.volume, conditionText(probe.when)].join(
      ' ',
    );
    if (forAll || !probes.has(key)) probes.set(key, [probe, forAll]);
  }

  const everyone = [...new Set([UNDEFINED_USER, ...db.users.keys(), ...users])].sort();
  let comparisons = 0;
  const all = [...probes.values()].map(([probe, forAll]) => ({ probe, users: forAll ? everyone : moved }));
  const asked = all.filter(({ users }) => (comparisons += users.length) <= MAX_COMPARISONS);
  const levels = (): Held[][] =>
    asked.map(({ probe, users }) => users.map((user) => holding(db, user, probe).level));
  const states = [levels(), ...afterwards(levels)];

  const found = asked.flatMap(({ probe, users }, row) =>
    users.flatMap((user, column) => {
      const [before = 'NONE', after = before, later = after] = states.map((state) => state[row]?.[column]);
      if (before === after && after === later) return [];
      const about = {
        user,
        class: probe.class,
        resource: probe.covers,
        sample: probe.resource,
        when: conditionText(probe.when),
      };
      return [
        ...(before === after ? [] : [{ ...about, before, after }]),
        ...(after === later ? [] : [{ ...about, before: after, after: later, pending: true }]),
      ];
    }),
  );
  return { changes: withoutRepeats(found), complete: !withheld && asked.length === all.length };
}

/** A change under a condition says nothing new when the same one holds without it, nor does a second sample. */
function withoutRepeats(changes: readonly AccessChange[]): AccessChange[] {
  const seen = new Set<string>();
  return changes.filter(({ user, class: className, resource, before, after, pending, when = '' }) => {
    const key = [user, className, resource, before, after, pending, ''].join(' ');
    return !seen.has(key) && !seen.has(key + when) && seen.add(key + when);
  });
}

function profilesIn(change: Change): Profile[] {
  if (change.kind === 'profile') return [change.before ?? [], change.value ?? []].flat();
  return change.kind === 'held' && !change.value ? [change.before?.profile ?? []].flat() : [];
}

/** The classes in which any decision may differ. */
function classesAltered(
  changes: readonly Change[],
  touched: readonly Profile[],
): ReadonlySet<string> | 'all' {
  if (touched.some((profile) => INDIRECT.includes(profile.class))) return 'all';
  // A profile that a snapshot did not hold appears when it is released.
  const released = changes.filter(({ kind, value }) => kind === 'held' && !value);
  const classes = released.map(({ key }) => key.slice(0, key.indexOf(' ')));
  const change = changes.find((each) => each.kind === 'options');
  if (change?.before && change.value) {
    const [before, after] = [change.before, change.value];
    if ((['grplist', 'whenProgram'] as const).some((key) => Boolean(before[key]) !== Boolean(after[key])))
      return 'all';
    if (before.protectAll !== after.protectAll || before.prefix !== after.prefix) classes.push(DATASET);
    const switches = (options: Options): string[] =>
      [options.classact, options.generic, options.global, Object.keys(options.raclist)].flatMap((names, at) =>
        names.map((name) => `${at}${name}`),
      );
    const [old, next] = [switches(before), switches(after)];
    const differing = [
      ...old.filter((each) => !next.includes(each)),
      ...next.filter((each) => !old.includes(each)),
    ];
    classes.push(...differing.map((each) => each.slice(1)));
  }
  const conditions = ['TERMINAL', 'CONSOLE', 'JESINPUT', 'APPCPORT', 'SERVAUTH'];
  return classes.some((name) => INDIRECT.includes(name) || conditions.includes(name))
    ? 'all'
    : new Set(classes);
}

/** The users for whom any decision may differ. A new owner can move profiles into the scope of group-OPERATIONS. */
function usersAltered(db: Database, changes: readonly Change[]): string[] {
  const deciding = (user: User | undefined): unknown =>
    user && [
      user.connections,
      user.defaultGroup,
      user.special,
      user.operations,
      user.restricted,
      user.revoked,
      user.revokeDate,
      user.resumeDate,
    ];
  const ids = changes.flatMap((change) =>
    change.kind === 'user' && !isDeepStrictEqual(deciding(change.before), deciding(change.value))
      ? [change.key]
      : [],
  );
  const rescoped = changes.some(
    (change) =>
      (change.kind === 'user' || change.kind === 'group') && change.before?.owner !== change.value?.owner,
  );
  const operators = rescoped
    ? [...db.users.values()].filter(({ connections }) => connections.some((each) => each.operations))
    : [];
  return [...new Set([...ids, ...operators.map(({ id }) => id)])].sort();
}
