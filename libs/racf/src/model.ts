import { ACCESS_LEVELS, type AccessLevel, type Condition } from '#saf';

// These records are stored as they are, and never changed in place. An absent flag is off; dates are YYYY-MM-DD.

export const DATASET = 'DATASET';
export const ROOT_GROUP = 'SYS1';

/** By segment, then by field. A field without a value is empty. */
export type Segments = Readonly<Record<string, Readonly<Record<string, string>>>>;

export interface Owned {
  readonly owner: string;
  readonly created: string;
  readonly data?: string;
  readonly segments?: Segments;
}

export interface Revocable {
  readonly revoked?: boolean;
  readonly revokeDate?: string;
  readonly resumeDate?: string;
}

export const ATTRIBUTES = ['special', 'operations', 'auditor'] as const;
export type Attribute = (typeof ATTRIBUTES)[number];
export type Attributes = Readonly<Partial<Record<Attribute, boolean>>>;

export const AUTHORITIES = ['USE', 'CREATE', 'CONNECT', 'JOIN'] as const;
export type Authority = (typeof AUTHORITIES)[number];

export interface Connection extends Revocable, Attributes {
  readonly group: string;
  readonly authority: Authority;
  readonly owner: string;
  readonly created: string;
  readonly uacc: string;
}

export const DAYS = ['SUNDAY', 'MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY'] as const;

export interface Hours {
  /** From 0 for Sunday; any day if absent. */
  readonly days?: readonly number[];
  /** hhmm:hhmm; any time if absent. */
  readonly time?: string;
}

export interface Secret {
  readonly hash: string;
  /** It was hashed in upper case, as what is typed must then be. */
  readonly folded?: boolean;
  readonly changed: string;
  readonly expired?: boolean;
  /** Earlier hashes, newest first. */
  readonly history: readonly string[];
}

export const USER_FLAGS = [...ATTRIBUTES, 'roaudit', 'restricted', 'uaudit', 'adsp', 'grpacc'] as const;

export interface User
  extends Owned, Revocable, Readonly<Partial<Record<(typeof USER_FLAGS)[number], boolean>>> {
  readonly id: string;
  readonly name?: string;
  readonly defaultGroup?: string;
  readonly connections: readonly Connection[];
  /** Not the same as having no secret: an unload holds none, even for those who had one. */
  readonly protected?: boolean;
  readonly password?: Secret;
  readonly phrase?: Secret;
  /** Days that a secret lasts; for ever if absent. */
  readonly interval?: number;
  readonly failures?: number;
  readonly lastAccess?: string;
  readonly clauth?: readonly string[];
  readonly when?: Hours;
  readonly seclabel?: string;
  readonly seclevel?: number;
}

export interface Group extends Owned {
  readonly name: string;
  readonly superior?: string;
  readonly noTermuacc?: boolean;
  readonly universal?: boolean;
}

/** `level` is an access level, except in classes such as DIGTCERT. Any other word gives nothing. */
export interface Entry {
  readonly id: string;
  readonly level: string;
}

export interface ConditionalEntry extends Entry {
  readonly kind: Condition;
  readonly value: string;
}

/** The lowest levels at which successes and failures are logged. */
export interface Audit {
  readonly success?: string;
  readonly failures?: string;
}

export const DEFAULT_AUDIT: Audit = { failures: 'READ' };

export interface Member {
  readonly name: string;
  /** In class GLOBAL. */
  readonly level?: string;
  /** In class PROGRAM. */
  readonly volume?: string;
  readonly pads?: string;
}

export interface Profile extends Owned {
  readonly class: string;
  /** A generic data set name is kept as EGN writes it. */
  readonly name: string;
  readonly generic: boolean;
  readonly volume?: string;
  readonly otherVolumes?: readonly string[];
  readonly uacc: string;
  readonly access: readonly Entry[];
  readonly conditional?: readonly ConditionalEntry[];
  /** DEFAULT_AUDIT if absent. */
  readonly audit?: Audit;
  readonly globalAudit?: Audit;
  readonly warning?: boolean;
  readonly notify?: string;
  readonly appldata?: string;
  readonly members?: readonly Member[];
  readonly level?: number;
  readonly erase?: boolean;
  readonly unit?: string;
  readonly seclabel?: string;
  readonly seclevel?: number;
  readonly when?: Hours;
}

export interface PasswordRule {
  readonly min: number;
  readonly max: number;
  /** By keyword, the positions from 1. */
  readonly positions: Readonly<Record<string, readonly number[]>>;
}

export interface PasswordOptions {
  readonly interval: number;
  readonly history?: number;
  readonly revoke?: number;
  readonly minChange?: number;
  readonly warning?: number;
  readonly mixedCase?: boolean;
  readonly specialChars?: boolean;
  /** By number, from 1 to 8. */
  readonly rules: Readonly<Record<string, PasswordRule>>;
}

export const CLASS_SWITCHES = ['classact', 'generic', 'gencmd', 'global', 'audit', 'statistics'] as const;
export type ClassSwitch = (typeof CLASS_SWITCHES)[number];

export const SYSTEM_FLAGS = [
  'egn',
  'grplist',
  'addcreator',
  'adsp',
  'tapedsn',
  'initstats',
  'realdsn',
  'saudit',
  'operaudit',
  'cmdviol',
] as const;

export const LOG_OPTIONS = ['ALWAYS', 'NEVER', 'SUCCESSES', 'FAILURES'] as const;

export interface Options
  extends
    Readonly<Record<ClassSwitch, readonly string[]>>,
    Readonly<Partial<Record<(typeof SYSTEM_FLAGS)[number], boolean>>> {
  /** The RACLISTed classes, each with the number of its snapshot. */
  readonly raclist: Readonly<Record<string, number>>;
  readonly logOptions: Readonly<Record<string, (typeof LOG_OPTIONS)[number]>>;
  readonly protectAll?: 'FAILURES' | 'WARNING';
  readonly prefix?: string;
  readonly erase?: 'ALL' | 'NOSECLEVEL';
  readonly jes?: readonly string[];
  readonly inactive?: number;
  readonly terminal: 'READ' | 'NONE';
  readonly whenProgram?: boolean;
  readonly password: PasswordOptions;
}

/** Those of a database that was just made. */
export const NEW_OPTIONS: Options = {
  classact: [],
  generic: [],
  gencmd: [],
  global: [],
  audit: [],
  statistics: [],
  raclist: {},
  logOptions: {},
  addcreator: true,
  initstats: true,
  saudit: true,
  cmdviol: true,
  terminal: 'READ',
  password: { interval: 30, rules: {} },
};

const RANKS = new Map<string, number>(ACCESS_LEVELS.map((level, rank) => [level, rank]));

export function rankOf(level: string): number {
  return RANKS.get(level) ?? 0;
}

export function levelAt(rank: number): AccessLevel {
  return ACCESS_LEVELS[rank] ?? 'NONE';
}

export function firstQualifier(name: string): string {
  const end = name.indexOf('.');
  return end < 0 ? name : name.slice(0, end);
}

export function connectionOf(user: User, group: string | undefined): Connection | undefined {
  return user.connections.find((connection) => connection.group === group);
}
