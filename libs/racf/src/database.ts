import { netChanges } from '#saf';
import { dayOf } from './calendar';
import { ClassProfiles, keyOf, type Held } from './class-profiles';
import { definedClass, SUPPLIED_CLASSES, type ClassDescriptor } from './classes';
import { DATASET, NEW_OPTIONS, ROOT_GROUP, type Group, type Options, type Profile, type User } from './model';
import type { Variables } from './names/matcher';
import { dialectOf } from './names/syntax';

interface Values {
  readonly options: Options;
  readonly user: User;
  readonly group: Group;
  /** The key of these two is the class, a blank, and the profile's key. */
  readonly profile: Profile;
  readonly held: Held;
  /** The records of an unload that the model has no place for, by type. */
  readonly unread: readonly string[];
}

/** A record's new value; none if it is deleted. A database is what its changes, applied in any order, make. */
export type Change = {
  [Kind in keyof Values]: {
    readonly kind: Kind;
    readonly key: string;
    readonly value?: Values[Kind];
    readonly before?: Values[Kind];
    /** It was deleted on the way, so that `value` is another of the same name. */
    readonly deleted?: boolean;
  };
}[keyof Values];

/** A class with what the options say of it. */
export interface ClassState {
  readonly descriptor: ClassDescriptor;
  readonly profiles: ClassProfiles;
  readonly active: boolean;
  /** Checks use generic profiles. */
  readonly generic: boolean;
  /** Commands take names with wildcards as generic. */
  readonly genericCommands: boolean;
  readonly global: boolean;
  /** A grouping class is listed with its member class. */
  readonly listed: boolean;
}

export function reversed(change: Change): Change {
  return { ...change, value: change.before, before: change.value } as Change;
}

/** A RACF database in memory. */
export class Database {
  private currentOptions = NEW_OPTIONS;
  private readonly allUsers = new Map<string, User>();
  private readonly allGroups = new Map<string, Group>();
  private readonly allUnread = new Map<string, readonly string[]>();
  private readonly byClass = new Map<string, ClassProfiles>();
  private states: Map<string, ClassState> | undefined;
  private journal: Change[] | undefined;

  constructor(readonly now: () => Date = () => new Date()) {}

  /** Gives an empty database its first group. */
  initialize(): this {
    this.setOptions(NEW_OPTIONS);
    this.setGroup({ name: ROOT_GROUP, owner: ROOT_GROUP, created: this.today });
    return this;
  }

  get today(): string {
    return dayOf(this.now());
  }

  get options(): Options {
    return this.currentOptions;
  }

  get users(): ReadonlyMap<string, User> {
    return this.allUsers;
  }

  get groups(): ReadonlyMap<string, Group> {
    return this.allGroups;
  }

  get unread(): ReadonlyMap<string, readonly string[]> {
    return this.allUnread;
  }

  /** The classes that are known: those supplied, and those of CDT's snapshot. */
  get classes(): ReadonlyMap<string, ClassState> {
    return (this.states ??= this.classStates());
  }

  /** Every class that has had a profile, known or not. */
  get populated(): ReadonlyMap<string, ClassProfiles> {
    return this.byClass;
  }

  readonly variables: Variables = (name) => {
    const state = this.classes.get('RACFVARS');
    if (!state?.active || !state.listed) return [];
    return state.profiles.discrete.get(name)?.[0]?.members?.map((member) => member.name) ?? [];
  };

  /** Users and groups share one name space. */
  knows(id: string): boolean {
    return this.allUsers.has(id) || this.allGroups.has(id);
  }

  profilesOf(className: string): ClassProfiles {
    let profiles = this.byClass.get(className);
    if (!profiles) this.byClass.set(className, (profiles = new ClassProfiles(dialectOf(className))));
    return profiles;
  }

  setOptions(value: Options): void {
    this.apply({ kind: 'options', key: '', value });
  }

  setUser(value: User): void {
    this.apply({ kind: 'user', key: value.id, value });
  }

  setGroup(value: Group): void {
    this.apply({ kind: 'group', key: value.name, value });
  }

  /** In a RACLISTed class, checks go on seeing the profile as it was. */
  setProfile(profile: Profile, present = true): void {
    const profiles = this.profilesOf(profile.class);
    const own = keyOf(profile);
    const key = `${profile.class} ${own}`;
    if (this.classes.get(profile.class)?.listed && !profiles.held.has(own))
      this.apply({ kind: 'held', key, value: { profile: profiles.current.get(own) } });
    this.apply({ kind: 'profile', key, value: present ? profile : undefined });
  }

  /** Lets checks see the class, and its grouping class, as they are now. It costs only what has changed. */
  release(className: string): void {
    for (const name of [className, this.classes.get(className)?.descriptor.group]) {
      if (name === undefined) continue;
      for (const key of [...this.profilesOf(name).held.keys()])
        this.apply({ kind: 'held', key: `${name} ${key}` });
    }
  }

  apply(change: Change): void {
    const before = this.write(change);
    this.journal?.push({ ...change, before } as Change);
  }

  /** Runs work and undoes it, giving the changes that would do it again. Nothing else can see them meanwhile. */
  trial<T>(work: () => T): { readonly result: T; readonly changes: Change[] } {
    const outer = this.journal;
    const journal: Change[] = (this.journal = []);
    try {
      return { result: work(), changes: netChanges(journal) };
    } finally {
      this.undo(journal, 0);
      this.journal = outer;
    }
  }

  /** As `atomically`, and gives what the work changed. */
  changesBy(work: () => void): Change[] {
    return this.atomically(() => {
      const mark = this.journal?.length;
      work();
      return netChanges(this.journal?.slice(mark) ?? []);
    });
  }

  /** Work that fails leaves nothing behind. */
  atomically<T>(work: () => T): T {
    const outer = this.journal;
    const journal = (this.journal ??= []);
    const mark = journal.length;
    try {
      return work();
    } catch (error) {
      this.undo(journal, mark);
      throw error;
    } finally {
      this.journal = outer;
    }
  }

  private undo(journal: Change[], mark: number): void {
    for (const change of journal.splice(mark).reverse()) this.write(reversed(change));
  }

  /** Gives the value that it replaces. */
  private write({ kind, key, value }: Change): Change['value'] {
    switch (kind) {
      case 'options': {
        const before = this.currentOptions;
        this.currentOptions = value ?? NEW_OPTIONS;
        this.states = undefined;
        return before;
      }
      case 'user':
        return replace(this.allUsers, key, value);
      case 'group':
        return replace(this.allGroups, key, value);
      case 'unread':
        return replace(this.allUnread, key, value);
      default: {
        const className = key.slice(0, key.indexOf(' '));
        const profile = kind === 'profile' ? value : undefined;
        // The profile's own name is shared, where a slice of the key would keep a second copy.
        const own = profile ? keyOf(profile) : key.slice(className.length + 1);
        const profiles = this.profilesOf(className);
        const before = (kind === 'held' ? profiles.held : profiles.current).get(own);
        if (kind === 'held') profiles.setHeld(own, value);
        else profiles.setCurrent(own, value);
        if (className === 'CDT') this.states = undefined;
        return before;
      }
    }
  }

  private classStates(): Map<string, ClassState> {
    const { classact, generic, gencmd, global, raclist, whenProgram = false } = this.options;
    const defined =
      classact.includes('CDT') && 'CDT' in raclist ? [...this.profilesOf('CDT').allVisible()] : [];
    const descriptors = [...defined.map(definedClass), ...SUPPLIED_CLASSES.values()];
    return new Map(
      descriptors.map((descriptor) => {
        const { name, member, generics } = descriptor;
        const used = generics && generic.includes(name);
        const state: ClassState = {
          descriptor,
          profiles: this.profilesOf(name),
          active: name === DATASET || (name === 'PROGRAM' ? whenProgram : classact.includes(name)),
          generic: used || name === 'PROGRAM',
          genericCommands: used || (generics && gencmd.includes(name)),
          global: global.includes(name),
          listed: (member ?? name) in raclist,
        };
        return [name, state];
      }),
    );
  }
}

function replace<T>(records: Map<string, T>, key: string, value: T | undefined): T | undefined {
  const before = records.get(key);
  if (value === undefined) records.delete(key);
  else records.set(key, value);
  return before;
}
