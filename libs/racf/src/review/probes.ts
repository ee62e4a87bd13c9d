import { ACCESS_LEVELS, type AccessLevel, type AuthRequest } from '#saf';
import { actsGeneric } from '../class-profiles';
import type { Database } from '../database';
import { authorize, shownName, type RacfDecision } from '../decide/authorize';
import { select } from '../decide/select';
import { DATASET, type Profile } from '../model';
import { GENERAL_NAMES, hasWildcards } from '../names/pattern';

/** A resource that stands for all that a profile, or one of its members, protects. */
export interface Probe extends Pick<AuthRequest, 'class' | 'resource' | 'volume' | 'when'> {
  /** The name, generic or not, that it stands for. */
  readonly covers: string;
}

/** The highest level that is granted. UNPROTECTED is SAF's code 4, on which each caller has its own rule. */
export type Held = AccessLevel | 'UNPROTECTED';

const DOWNWARD = ACCESS_LEVELS.slice(1).reverse();

export function holding(
  db: Database,
  user: string,
  probe: Omit<Probe, 'covers'>,
  asIfResumed = false,
): { readonly level: Held; readonly request: AuthRequest; readonly decision: RacfDecision } {
  const ask = (access: AccessLevel): { request: AuthRequest; decision: RacfDecision } => {
    const request = {
      user,
      access,
      class: probe.class,
      resource: probe.resource,
      volume: probe.volume,
      when: probe.when,
    };
    return { request, decision: authorize(db, request, asIfResumed) };
  };
  const least = ask('EXECUTE');
  if (least.decision.saf !== 0) return { level: least.decision.saf === 4 ? 'UNPROTECTED' : 'NONE', ...least };
  for (const level of DOWNWARD) {
    const asked = ask(level);
    if (asked.decision.saf === 0) return { level, ...asked };
  }
  return { level: 'EXECUTE', ...least };
}

/** No condition, then each that a profile's conditional list names. */
export function circumstancesOf(profile: Profile | undefined): AuthRequest['when'][] {
  const conditions = new Map(
    profile?.conditional?.map(({ kind, value }) => [`${kind} ${value}`, { [kind]: value }]),
  );
  return [undefined, ...conditions.values()];
}

export function probesOf(db: Database, profile: Profile): Probe[] {
  const member = profile.class === 'GLOBAL' ? profile.name : db.classes.get(profile.class)?.descriptor.member;
  const names = member === undefined ? [profile.name] : (profile.members ?? []).map(({ name }) => name);
  const className = member ?? profile.class;
  return names.flatMap((name) => {
    const generic = member === undefined ? actsGeneric(profile) : hasWildcards(name, GENERAL_NAMES);
    const covers = member === undefined ? shownName(db, profile) : name;
    return (generic ? samplesOf(db, className, name) : [name]).flatMap((resource) =>
      circumstancesOf(profile).map((when) => ({
        class: className,
        resource,
        volume: profile.volume,
        when,
        covers,
      })),
    );
  });
}

const FILLERS = ['X', 'Q', '$'];
const MAX_VARIABLE_SAMPLES = 64;

/** A name that the pattern matches and, if one can be found, that nothing more specific takes; one a variable's value. */
function samplesOf(db: Database, className: string, pattern: string): string[] {
  const state = db.classes.get(className);
  const filled = (text: string): string[] =>
    FILLERS.flatMap((filler) =>
      [filler, `${filler}.${filler}`].flatMap((qualifiers) => {
        const inner = text.replace('**', qualifiers);
        const spanned = className === DATASET ? inner : inner.replace(/\*$/, qualifiers);
        return spanned.replace(/[*%]/g, filler);
      }),
    );
  return expanded(db, pattern).map((text) => {
    const candidates = filled(text);
    return (
      candidates.find((name) => state && select(db, state, name)?.name === pattern) ?? candidates[0] ?? text
    );
  });
}

function expanded(db: Database, pattern: string): string[] {
  let names = [''];
  for (const piece of pattern.split(/(&[^.&%*]{1,7})/)) {
    const members = piece.startsWith('&') ? db.variables(piece) : [];
    const values = members.length > 0 ? members : [piece];
    names = names.flatMap((name) => values.map((value) => name + value)).slice(0, MAX_VARIABLE_SAMPLES);
  }
  return names;
}

/** A condition as PERMIT writes it. */
export function conditionText(when: AuthRequest['when']): string | undefined {
  return (
    when &&
    Object.entries(when)
      .map(([kind, value]) => `${kind}(${value})`)
      .join(' ')
  );
}
