import { dayOf, type Secret } from '#racf';
import { Records, type AccessLevel } from '#saf';

export const USER_TYPES = ['USER', 'SCA'] as const;
export const OTHER_TYPES = ['PROFILE', 'GROUP', 'DEPARTMENT', 'DIVISION', 'ZONE'] as const;
export type AcidType = (typeof USER_TYPES)[number] | (typeof OTHER_TYPES)[number];

/** The ACID whose permits are everyone's. */
export const ALL = 'ALL';

/** Top Secret's levels, as the highest of SAF's that each gives. */
export const LEVELS: Readonly<Record<string, AccessLevel>> = {
  NONE: 'NONE',
  FETCH: 'EXECUTE',
  READ: 'READ',
  UPDATE: 'UPDATE',
  CONTROL: 'CONTROL',
  ALL: 'ALTER',
};

export interface Permit {
  readonly class: string;
  readonly resource: string;
  /** A key of LEVELS. */
  readonly access: string;
}

/** Stored as it is, and never changed in place. */
export interface Acid {
  readonly id: string;
  readonly type: AcidType;
  readonly name: string;
  /** Its department, division or zone. */
  readonly parent?: string;
  /** In the order of search. */
  readonly profiles: readonly string[];
  readonly permits: readonly Permit[];
  /** GROUP, DFLTGRP, UID, FACILITY and the like, which are kept and decide nothing. */
  readonly attributes: Readonly<Record<string, string>>;
  readonly suspended?: boolean;
  readonly password?: Secret;
  /** Days that the password lasts; for ever if absent. */
  readonly interval?: number;
  readonly failures?: number;
}

/** An entry of the resource descriptor table. */
export interface ResourceClass {
  readonly name: string;
  readonly code?: string;
  readonly maxLength: number;
  /** Without levels, a permit gives everything. */
  readonly levels?: readonly string[];
  readonly defaultAccess?: string;
  /** Names are matched whole, and not as prefixes. */
  readonly exact?: boolean;
  /** What has no owner is denied, and not left undecided. */
  readonly protectsAll?: boolean;
}

export const MODES = ['DORMANT', 'WARN', 'IMPL', 'FAIL'] as const;

export interface Options {
  readonly mode: (typeof MODES)[number];
  readonly merge?: boolean;
  readonly mergeAll?: boolean;
  /** Wrong passwords in a row that are tolerated. */
  readonly threshold?: number;
}

interface Values {
  readonly user: Acid;
  /** Every other ACID. */
  readonly group: Acid;
  readonly class: ResourceClass;
  /** The owning ACID, by the class, a blank and the prefix. */
  readonly owner: string;
  /** The ACID of a started task, by its procedure. */
  readonly started: string;
  readonly options: Options;
}

const SUPPLIED = new Map(
  `DATASET:44 IBMFAC:39 XFACILIT:246 UNIXPRIV:246 OPERCMDS:39 SERVAUTH:64 SURROGAT:17 LOGSTRM:26 APPL:8 PROGRAM:8 OTRAN:8`
    .split(' ')
    .map((entry): [string, ResourceClass] => {
      const [name = '', length] = entry.split(':');
      const levels = length === '8' ? undefined : Object.keys(LEVELS);
      return [name, { name, maxLength: Number(length), levels, protectsAll: name === 'DATASET' }];
    }),
);
const OTHER_NAMES: Readonly<Record<string, string>> = {
  FACILITY: 'IBMFAC',
  DSNAME: 'DATASET',
  DSN: 'DATASET',
};
const EVERYONE: Acid = { id: ALL, type: 'PROFILE', name: 'ALL', profiles: [], permits: [], attributes: {} };

/** A Top Secret security file in memory. */
export class TopSecretDatabase extends Records<Values> {
  constructor(readonly now: () => Date = () => new Date()) {
    super();
  }

  get today(): string {
    return dayOf(this.now());
  }

  get options(): Options {
    return this.get('options', '') ?? { mode: 'FAIL' };
  }

  acid(id: string): Acid | undefined {
    return this.get('user', id) ?? this.get('group', id) ?? (id === ALL ? EVERYONE : undefined);
  }

  acids(): Acid[] {
    return [...this.all('user').values(), ...this.all('group').values()].sort((left, right) =>
      left.id < right.id ? -1 : 1,
    );
  }

  setAcid(acid: Acid, present = true): void {
    this.set(isUser(acid) ? 'user' : 'group', acid.id, present ? acid : undefined);
  }

  resourceClass(name: string): ResourceClass | undefined {
    return SUPPLIED.get(OTHER_NAMES[name] ?? name) ?? this.get('class', name);
  }

  /** The owned prefix that covers a name, and its owner. No owned prefix lies beneath another. */
  ownerOf({ name, exact }: ResourceClass, resource: string): { prefix: string; owner: string } | undefined {
    for (let length = exact ? resource.length : 1; length <= resource.length; length += 1) {
      const prefix = resource.slice(0, length);
      const owner = this.get('owner', `${name} ${prefix}`);
      if (owner !== undefined) return { prefix, owner };
    }
    return undefined;
  }
}

export function isUser({ type }: Pick<Acid, 'type'>): boolean {
  return USER_TYPES.some((each) => each === type);
}

export function covers({ exact }: ResourceClass, prefix: string, resource: string): boolean {
  return exact ? prefix === resource : resource.startsWith(prefix);
}

/** Pacbase's `£££` is `###` in the US code page. */
export function canonical(resource: string): string {
  return resource.replace(/^(\d)£££$/, '$1###');
}
