import type { Secret } from '#racf';
import type { Place } from '#saf';

// These records are stored as they are, and never changed in place. Dates are YYYY-MM-DD.

/** By name. A bit field that is on is true; one that is off is absent, or false where its default is on. */
export type Fields = Readonly<Record<string, string | boolean>>;

export interface Logonid {
  readonly id: string;
  readonly created: string;
  readonly fields: Fields;
  /** A password or a phrase. */
  readonly password?: Secret;
  readonly place?: Place;
}

/** The type under which data set rules are kept. Every resource type has three characters. */
export const DATA_SETS = '';

export const MODES = ['QUIET', 'LOG', 'WARN', 'ABORT'] as const;
export type Mode = (typeof MODES)[number];

/** Allow, or allow and log. Whatever is not given is prevented. */
export type Grant = 'A' | 'L';

export const PERMISSIONS = ['read', 'write', 'alloc', 'exec'] as const;
export const SERVICES = ['READ', 'UPDATE', 'DELETE', 'ADD', 'EXECUTE'] as const;
export type Service = (typeof SERVICES)[number];

/** The masks that an entry may put on the circumstances of a request. */
export const MASKED_CONDITIONS = ['volume', 'library', 'program', 'ddname', 'source'] as const;

export interface Entry
  extends
    Readonly<Partial<Record<(typeof PERMISSIONS)[number], Grant>>>,
    Readonly<Partial<Record<(typeof MASKED_CONDITIONS)[number], string>>> {
  readonly mask?: string;
  /** The mask was in apostrophes, and is a whole name. */
  readonly whole?: boolean;
  /** One of these three at most; with none, the entry is for everyone. */
  readonly uid?: string;
  readonly role?: string;
  readonly user?: string;
  readonly shift?: string;
  /** The last day on which it holds. */
  readonly until?: string;
  /** Of a resource rule; every service if absent. */
  readonly services?: readonly Service[];
  readonly grant?: Grant;
  readonly data?: string;
  readonly nextKey?: string;
  readonly place?: Place;
}

export interface RuleSet {
  readonly type: string;
  readonly key: string;
  readonly prefix?: string;
  readonly mode?: Mode;
  readonly userData?: string;
  readonly owner?: string;
  readonly member?: string;
  readonly noSort?: boolean;
  /** UID masks of those who may replace the set, and of those who may replace only its entries. */
  readonly change?: readonly string[];
  readonly rchange?: readonly string[];
  /** In the order of search. */
  readonly entries: readonly Entry[];
  readonly storedBy?: string;
  readonly stored?: string;
  readonly place?: Place;
}

/** An Infostorage record other than a rule set. */
export interface InfoRecord {
  readonly id: string;
  readonly fields: Fields;
  /** Of an option record: the mask of the systems that it is for. */
  readonly sysid?: string;
  /** It came with the database, and an INSERT may replace it. */
  readonly supplied?: boolean;
  readonly place?: Place;
}

export const INFO_KINDS = ['gso', 'scope', 'shift', 'role', 'segment', 'tso'] as const;
export type InfoKind = (typeof INFO_KINDS)[number];

export function textOf(fields: Fields | undefined, name: string): string | undefined {
  const value = fields?.[name];
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function listOf(fields: Fields | undefined, name: string): string[] {
  return (
    textOf(fields, name)
      ?.split(/[\s,]+/)
      .filter(Boolean) ?? []
  );
}

/** Zero, which stands for no limit, if it is not set. */
export function numberOf(fields: Fields | undefined, name: string): number {
  return Number(textOf(fields, name) ?? 0);
}

export function ruleKey({ type, key }: Pick<RuleSet, 'type' | 'key'>): string {
  return `${type} ${key}`;
}

export function setTitle({ type, key }: Pick<RuleSet, 'type' | 'key'>): string {
  return type === DATA_SETS ? `$KEY(${key})` : `$KEY(${key}) TYPE(${type})`;
}
