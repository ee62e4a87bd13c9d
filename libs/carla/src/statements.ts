import type { Range } from '#log-records';
import type { Clause } from './clause';
import type { Field, World } from './fields';
import type { Label } from './simulate';

/** An input. */
export interface Allocation {
  readonly line: number;
  readonly type: string;
  /** The name after DSN or DD; absent for ACTIVE. */
  readonly name?: string;
  /** It was named by DD, and so must be a file. */
  readonly file: boolean;
  readonly range?: Range;
  readonly complex?: string;
  readonly version?: string;
}

export interface Column {
  /** A field's value, a constant, or the size of a summary's group. */
  readonly source: Field | { readonly literal: string } | 'count';
  readonly heading: string;
  /** As given by a modifier; 0 trims. */
  readonly width?: number;
  readonly hidden?: boolean;
  readonly asIs?: boolean;
  readonly wrap?: boolean;
  readonly descending?: boolean;
  readonly threshold?: { readonly relation: string; readonly limit: number };
  /** No blank comes before it. */
  readonly joined?: boolean;
  /** It starts a line. */
  readonly breaks?: boolean;
}

/** One LIST, SORTLIST, SUMMARY or UNLOAD, with what its NEWLIST says. */
export interface Report {
  readonly verb: 'LIST' | 'SORTLIST' | 'SUMMARY' | 'UNLOAD';
  readonly type: string;
  readonly name?: string;
  readonly title?: string;
  readonly dd?: string;
  readonly limit?: number;
  readonly headings: boolean;
  readonly where: Clause;
  readonly columns: readonly Column[];
}

export interface Program {
  /** With one for the ACTIVE input of each type that is used and not allocated. */
  readonly allocations: readonly Allocation[];
  readonly reports: readonly Report[];
  /** It needs the users and groups of the security database. */
  readonly looksUp: boolean;
  /** What SIMULATE has settled. */
  readonly world: World;
  readonly labels: readonly Label[];
}
