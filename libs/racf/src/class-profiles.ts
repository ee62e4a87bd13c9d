import type { Profile } from './model';
import { Matcher, type Variables } from './names/matcher';
import { hasWildcards, type Dialect } from './names/pattern';

/** What a RACLIST snapshot still shows of a profile that has changed since: its old self, or nothing. */
export interface Held {
  readonly profile?: Profile;
}

/** Tells profiles of one class apart. Data sets of one name on two volumes are two profiles. */
export function keyOf({ name, generic, volume }: Pick<Profile, 'name' | 'generic' | 'volume'>): string {
  return generic ? name : `${name} ${volume ?? ''}`;
}

/** A last star makes a PROGRAM profile generic, though RACF does not flag it so. */
export function actsGeneric(profile: Profile): boolean {
  return profile.generic || (profile.class === 'PROGRAM' && profile.name.endsWith('*'));
}

/** Profiles by a name, in the order of their keys so that every replica agrees. */
class Lists extends Map<string, readonly Profile[]> {
  change(name: string, profile: Profile, present: boolean): void {
    const others = (this.get(name) ?? []).filter((each) => each !== profile);
    if (present) others.push(profile);
    if (others.length === 0) this.delete(name);
    else this.set(name, others.sort(byKey));
  }
}

function byKey(left: Profile, right: Profile): number {
  return keyOf(left) < keyOf(right) ? -1 : 1;
}

/** One class's profiles, and the indexes of those that checks see. A change touches only its own entries. */
export class ClassProfiles {
  readonly current = new Map<string, Profile>();
  readonly held = new Map<string, Held>();
  /** The current discrete profiles, for commands. */
  readonly named = new Lists();
  /** The rest is what checks see. */
  readonly discrete = new Lists();
  readonly byMember = new Lists();
  private readonly generic: Matcher<Profile>;
  private readonly genericMembers: Matcher<string>;

  constructor(private readonly dialect: Dialect) {
    this.generic = new Matcher(dialect);
    this.genericMembers = new Matcher(dialect);
  }

  visible(key: string): Profile | undefined {
    const held = this.held.get(key);
    return held ? held.profile : this.current.get(key);
  }

  *allVisible(): Generator<Profile> {
    for (const [key, profile] of this.current) if (!this.held.has(key)) yield profile;
    for (const { profile } of this.held.values()) if (profile) yield profile;
  }

  bestGeneric(name: string, variables: Variables): Profile | undefined {
    return this.generic.best(name, variables);
  }

  bestGenericMember(name: string, variables: Variables): string | undefined {
    return this.genericMembers.best(name, variables);
  }

  setCurrent(key: string, profile: Profile | undefined): void {
    const old = this.current.get(key);
    if (old && !old.generic) this.named.change(old.name, old, false);
    if (profile && !profile.generic) this.named.change(profile.name, profile, true);
    this.write(this.current, key, profile);
  }

  setHeld(key: string, held: Held | undefined): void {
    this.write(this.held, key, held);
  }

  private write<T>(into: Map<string, T>, key: string, value: T | undefined): void {
    const before = this.visible(key);
    if (value === undefined) into.delete(key);
    else into.set(key, value);
    const after = this.visible(key);
    if (before === after) return;
    if (before) this.index(before, false);
    if (after) this.index(after, true);
  }

  private index(profile: Profile, present: boolean): void {
    if (!actsGeneric(profile)) this.discrete.change(profile.name, profile, present);
    else if (present) this.generic.set(profile.name, profile);
    else this.generic.delete(profile.name);
    for (const { name } of profile.members ?? []) {
      this.byMember.change(name, profile, present);
      if (!hasWildcards(name, this.dialect)) continue;
      if (this.byMember.has(name)) this.genericMembers.set(name, name);
      else this.genericMembers.delete(name);
    }
  }
}
