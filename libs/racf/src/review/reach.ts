import type { AccessLevel } from '#saf';
import { isRevoked } from '../calendar';
import type { Database } from '../database';
import { explain } from '../decide/explain';
import { UNDEFINED_USER } from '../decide/started';
import { rankOf, type Profile } from '../model';
import { sortedByName } from '../names/pattern';
import { dialectOf } from '../names/syntax';
import { circumstancesOf, conditionText, holding, probesOf, type Held, type Probe } from './probes';

/** A user's access to a resource, with its reason. */
export interface Reach {
  /** `*` is anyone who is not defined. */
  readonly user: string;
  readonly class: string;
  readonly resource: string;
  readonly volume?: string;
  readonly access: Held;
  readonly step: string;
  readonly profile?: string;
  readonly via?: string;
  /** The access holds only under this condition. */
  readonly when?: string;
  /** The user is revoked, and would have this access if resumed. */
  readonly revoked?: boolean;
  readonly why: string;
}

/** The probes differ only in their condition, and the first has none. */
function reaches(db: Database, id: string, probes: readonly Probe[], minimum: AccessLevel): Reach[] {
  const user = db.users.get(id);
  return probes.flatMap((probe) => {
    const { level, request, decision } = holding(db, id, probe, true);
    if (probe.when ? decision.step !== 'conditional' : level === 'NONE') return [];
    if (level !== 'UNPROTECTED' && rankOf(level) < rankOf(minimum)) return [];
    return {
      user: id,
      class: probe.class,
      resource: probe.covers,
      volume: probe.volume,
      access: level,
      step: decision.step,
      profile: decision.profile,
      via: decision.via,
      when: conditionText(probe.when),
      revoked: (user && isRevoked(user, db.now)) === true ? true : undefined,
      why: explain(db, request, decision).why,
    };
  });
}

/** Everyone who has at least that level on a resource. If nothing protects it, one row for `*` says so. */
export function whoReaches(
  db: Database,
  resource: Pick<Probe, 'class' | 'resource' | 'volume'>,
  minimum: AccessLevel,
): Reach[] {
  const anyone = holding(db, UNDEFINED_USER, resource);
  const probes = circumstancesOf(anyone.decision.selected).map((when) => ({
    ...resource,
    when,
    covers: resource.resource,
  }));
  const users = anyone.level === 'UNPROTECTED' ? [] : sortedByName(db.users.keys(), (id) => id);
  return [UNDEFINED_USER, ...users].flatMap((id) => reaches(db, id, probes, minimum));
}

/** The profiles that checks see in active classes, and the global table, in a fixed order. */
export function profilesInForce(db: Database): Profile[] {
  return [...db.classes.values()]
    .filter(({ active, descriptor }) => active || descriptor.name === 'GLOBAL')
    .sort((left, right) => (left.descriptor.name < right.descriptor.name ? -1 : 1))
    .flatMap(({ descriptor, profiles }) =>
      sortedByName(profiles.allVisible(), ({ name }) => name, dialectOf(descriptor.name)),
    );
}

/** What a user has on the resources that one profile stands for. */
export function reachThrough(db: Database, user: string, profile: Profile, minimum: AccessLevel): Reach[] {
  const probes = probesOf(db, profile).map((probe) => ({
    ...probe,
    resource: probe.resource.replace('&RACUID', user),
  }));
  return reaches(db, user, probes, minimum).filter(
    ({ access, step }) => access !== 'UNPROTECTED' && (profile.class !== 'GLOBAL' || step === 'global'),
  );
}
