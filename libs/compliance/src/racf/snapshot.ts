import {
  DATASET,
  isRevoked,
  idRecord,
  profileRecord,
  type ConditionalEntry,
  type Database,
  type Entry,
} from '#racf';
import type { Profile, User } from '#racf';
import { samplesOf } from '../overlap';
import { NOT_CLASSIFIED, type Sensitivities, type Snapshot, type Subject, type Target } from '../product';
import { Phrases } from './commands';
import { maskOf, profileKey, protectionsOf, type Protection } from './sensitive';
import { NO_OPTIONS, systemOf } from './system';
import { operand, RACF } from './vocabulary';

export interface RacfOptions {
  /** The system options were assumed by an import, and nobody has vouched for them. */
  readonly optionsAssumed?: boolean;
}

const NO_SECRETS = 'The user has a secret that an import did not bring, so its date is not known.';
const ASSUMED = `${NO_OPTIONS} Every test of them is UNDECIDED.`;

export function racfTarget(db: Database, { optionsAssumed = false }: RacfOptions = {}): Target {
  return {
    vocabulary: RACF,
    snapshot: (sensitivities) => new RacfSnapshot(db, optionsAssumed, sensitivities),
  };
}

function inOrder<T>(items: ReadonlyMap<string, T>): T[] {
  return [...items.keys()].sort().map((key) => items.get(key) as T);
}

/** The database's records never change in place, so holding them is enough. */
class RacfSnapshot implements Snapshot {
  readonly notes: readonly string[];
  private readonly phrases: Phrases;
  private readonly profiles: readonly Profile[];
  private readonly protections: readonly Protection[];
  private readonly labelled = new Map<string, string[]>();
  private readonly ids = new Map<string, Subject>();
  private readonly byType = new Map<string, readonly Subject[]>();

  constructor(
    db: Database,
    private readonly optionsAssumed: boolean,
    private readonly sensitivities: Sensitivities,
  ) {
    this.notes = optionsAssumed ? [ASSUMED] : [];
    this.phrases = new Phrases(db);
    this.profiles = inOrder(db.populated).flatMap(({ current }) => inOrder(current));
    this.protections = protectionsOf(db, sensitivities.labels);
    for (const { label, profiles } of this.protections)
      for (const key of profiles)
        this.labelled.set(key, [...new Set([...(this.labelled.get(key) ?? []), label.label])]);

    const users = inOrder(db.users);
    for (const user of users)
      this.ids.set(user.id, this.user(user, idRecord(db, user.id) ?? {}, db.options.password.interval));
    for (const { name } of inOrder(db.groups))
      this.ids.set(name, this.id('GROUP', name, idRecord(db, name) ?? {}));
    this.byType.set('SYSTEM', [systemOf(db, !optionsAssumed)]);
    this.byType.set(
      'RACF_CONNECT',
      users.flatMap((user) => connectionsOf(user, db)),
    );
  }

  readonly idNamed = (id: string): Subject | undefined => this.ids.get(id);

  readonly subjects = (type: string): Iterable<Subject> => {
    if (type === 'RACF_ACCESS') return this.entries();
    const subjects = this.byType.get(type) ?? this.make(type);
    this.byType.set(type, subjects);
    return subjects;
  };

  private make(type: string): Subject[] {
    if (type === 'RACF') return [...this.ids.values(), ...this.profiles.map((each) => this.profile(each))];
    if (type === 'SENSITIVE') return this.sensitive();
    return this.profiles.flatMap((each) => (each.class === 'GLOBAL' ? this.globals(each) : []));
  }

  /** They are the most numerous objects, and are not kept. */
  private *entries(): Generator<Subject> {
    for (const profile of this.profiles)
      for (const entry of [...profile.access, ...(profile.conditional ?? [])])
        yield this.entry(profile, entry);
  }

  private readonly unclassified = (field: string): string | undefined =>
    !this.sensitivities.classified && (field === 'SENSTYPE' || field === 'SENSITIVITY')
      ? NOT_CLASSIFIED
      : undefined;

  private id(className: 'USER' | 'GROUP', id: string, record: object): Subject {
    // A command folds an id to upper case, and so would find another or none.
    const written = id === id.toUpperCase() ? operand(id) : undefined;
    return {
      key: `${className} ${id}`,
      record,
      phrase: (name) => (name === 'REFRESH' ? '' : written && `ALT${className} ${written}`),
    };
  }

  private user(user: User, record: object, ceiling: number): Subject {
    const { id, password, phrase } = user;
    // A stored realm may hold an unload's 0 for NOINTERVAL.
    const interval = user.interval === 0 ? undefined : user.interval;
    const dateless = !user.protected && !password && !phrase;
    const effective = interval === undefined ? undefined : Math.min(interval, ceiling);
    return {
      ...this.id('USER', id, Object.assign(record, { interval, PASSINT_EFFECTIVE: effective })),
      unknown: (field) => {
        if (field === 'PASSINT_EFFECTIVE')
          return this.optionsAssumed && interval !== undefined ? NO_OPTIONS : undefined;
        return dateless && (field === 'PASSDATE' || field === 'PHRDATE') ? NO_SECRETS : undefined;
      },
    };
  }

  private profile(profile: Profile): Subject {
    return new ProfileSubject(profile, this.labelled, this.phrases, this.unclassified);
  }

  private entry(profile: Profile, entry: Entry | ConditionalEntry): Subject {
    const key = profileKey(profile);
    const when = 'kind' in entry ? `${entry.kind}(${entry.value})` : undefined;
    const { class: CLASS, name: PROFILE } = profile;
    return {
      key: `${key} ID(${entry.id})${when === undefined ? '' : ` WHEN(${when})`}`,
      record: {
        CLASS,
        PROFILE,
        ID: entry.id,
        ACCESS: entry.level,
        WHEN: when,
        SENSTYPE: this.labelled.get(key),
      },
      unknown: this.unclassified,
      phrase: (name) =>
        name === 'PERMIT' ? this.phrases.permit(profile, entry) : this.phrases.refresh(CLASS),
    };
  }

  private globals({ name: CLASS, members = [] }: Profile): Subject[] {
    return members.map(({ name: ENTRY, level: ACCESS = 'NONE' }) => {
      // An entry for each user's own names opens nothing to anyone else.
      const labels = ENTRY.includes('&RACUID')
        ? []
        : this.sensitivities.labels.filter(
            ({ className, mask }) => className === CLASS && samplesOf(mask, maskOf(CLASS, ENTRY)).length > 0,
          );
      return {
        key: `${CLASS} ${ENTRY}`,
        record: { CLASS, ENTRY, ACCESS, SENSTYPE: [...new Set(labels.map(({ label }) => label))] },
        unknown: this.unclassified,
        phrase: (name) =>
          name === 'DELETE'
            ? this.phrases.deleteGlobal(CLASS, ENTRY, ACCESS)
            : this.phrases.refreshGlobal(CLASS),
      };
    });
  }

  private sensitive(): Subject[] {
    if (!this.sensitivities.classified)
      return [{ key: 'CLASSIFY', record: {}, unknown: () => NOT_CLASSIFIED }];
    const subjects = this.protections.map(({ label, profiles, unprotected }): Subject => {
      const { className: CLASS, pattern: RESOURCE, access: ACCESS, label: SENSTYPE, maskType } = label;
      const PROFILES = [...profiles].map((key) => key.slice(key.indexOf(' ') + 1));
      const define = maskType === 'EGN' ? this.phrases.define(CLASS, RESOURCE) : undefined;
      return {
        key: `${CLASS} ${RESOURCE} as ${SENSTYPE}`,
        record: {
          CLASS,
          RESOURCE,
          ACCESS,
          SENSTYPE,
          PROFILES,
          UNPROTECTED: unprotected,
          PROTECTED: unprotected === undefined,
        },
        // A profile protects nothing unless its class is active, as DATASET always is.
        unknown: (field) =>
          field === 'PROTECTED' && this.optionsAssumed && CLASS !== DATASET && unprotected === undefined
            ? NO_OPTIONS
            : undefined,
        phrase: (name) => (name === 'DEFINE' ? define : this.phrases.refresh(CLASS)),
      };
    });
    return [...new Map(subjects.map((each) => [each.key, each])).values()];
  }
}

/** Its record is made when a rule first reads it, so that taking a snapshot stays short. */
class ProfileSubject implements Subject {
  private made: object | undefined;

  constructor(
    private readonly profile: Profile,
    private readonly labelled: ReadonlyMap<string, readonly string[]>,
    private readonly phrases: Phrases,
    readonly unknown: Subject['unknown'],
  ) {}

  get key(): string {
    return profileKey(this.profile);
  }

  get record(): object {
    const { profile } = this;
    return (this.made ??= Object.assign(profileRecord(profile), taskOf(profile), {
      SENSTYPE: this.labelled.get(this.key),
    }));
  }

  phrase(name: string): string | undefined {
    return name === 'ALTER' ? this.phrases.alter(this.profile) : this.phrases.refresh(this.profile.class);
  }
}

function taskOf({ class: className, name, segments }: Profile): object | undefined {
  if (className !== 'STARTED') return undefined;
  const { USER, TRUSTED, PRIVILEGED } = segments?.STDATA ?? {};
  return {
    STPROC: name.split('.')[0],
    STUSER: USER,
    TRUSTED: TRUSTED === 'YES',
    PRIVILEGED: PRIVILEGED === 'YES',
  };
}

function connectionsOf({ id: USERID, connections }: User, db: Database): Subject[] {
  return connections.map((each) => ({
    key: `${USERID} in ${each.group}`,
    record: {
      ...{ USERID, GROUP: each.group, AUTHORITY: each.authority, OWNER: each.owner },
      SPECIAL: each.special ?? false,
      OPERATIONS: each.operations ?? false,
      AUDITOR: each.auditor ?? false,
      REVOKED: isRevoked(each, db.now),
    },
  }));
}
