import { DATASET, isRevoked, profileRecords, type ConditionalEntry, type Database, type Entry } from '#racf';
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

    // The records come in this same order: users, groups, and the profiles by class.
    const records = profileRecords(db, undefined, 0, Infinity);
    const [users, groups] = [inOrder(db.users), inOrder(db.groups)];
    const recordAt = (at: number): object => records[at] ?? {};
    users.forEach((user, at) =>
      this.ids.set(user.id, this.user(user, recordAt(at), db.options.password.interval)),
    );
    groups.forEach(({ name }, at) => this.ids.set(name, this.id('GROUP', name, recordAt(users.length + at))));
    const profiles = this.profiles.map((each, at) =>
      this.profile(each, recordAt(users.length + groups.length + at)),
    );
    this.byType.set('RACF', [...this.ids.values(), ...profiles]);
    this.byType.set('SYSTEM', [systemOf(db, !optionsAssumed)]);
    this.byType.set(
      'RACF_CONNECT',
      users.flatMap((user) => connectionsOf(user, db)),
    );
  }

  readonly idNamed = (id: string): Subject | undefined => this.ids.get(id);

  readonly subjects = (type: string): readonly Subject[] => {
    const subjects = this.byType.get(type) ?? this.make(type);
    this.byType.set(type, subjects);
    return subjects;
  };

  private make(type: string): Subject[] {
    if (type === 'SENSITIVE') return this.sensitive();
    if (type === 'RACF_GLOBAL')
      return this.profiles.flatMap((each) => (each.class === 'GLOBAL' ? this.globals(each) : []));
    return this.profiles.flatMap((profile) =>
      [...profile.access, ...(profile.conditional ?? [])].map((entry) => this.entry(profile, entry)),
    );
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
    // An unload writes NOINTERVAL as 0.
    const interval = user.interval === 0 ? undefined : user.interval;
    const dateless = !user.protected && !password && !phrase;
    const effective = interval === undefined ? undefined : Math.min(interval, ceiling);
    return {
      ...this.id('USER', id, { ...record, interval, PASSINT_EFFECTIVE: effective }),
      unknown: (field) => {
        if (field === 'PASSINT_EFFECTIVE')
          return this.optionsAssumed && interval !== undefined ? NO_OPTIONS : undefined;
        return dateless && (field === 'PASSDATE' || field === 'PHRDATE') ? NO_SECRETS : undefined;
      },
    };
  }

  private profile(profile: Profile, record: object): Subject {
    const key = profileKey(profile);
    const started = profile.segments?.STDATA;
    const task = profile.class === 'STARTED' && {
      STPROC: profile.name.split('.')[0],
      STUSER: started?.USER,
      TRUSTED: started?.TRUSTED === 'YES',
      PRIVILEGED: started?.PRIVILEGED === 'YES',
    };
    return {
      key,
      record: Object.assign(record, task, { SENSTYPE: this.labelled.get(key) }),
      unknown: this.unclassified,
      phrase: (name) =>
        name === 'ALTER' ? this.phrases.alter(profile) : this.phrases.refresh(profile.class),
    };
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
