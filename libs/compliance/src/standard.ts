import type { Clause, Label } from '#carla';
import type { RuleField } from './fields';

export type Severity = 'HIGH' | 'MEDIUM' | 'LOW';
export type Stated = 'COMPLIANT' | 'NONCOMPLIANT' | 'N/A';

export interface Condition {
  readonly clause: Clause;
  /** As it was written. */
  readonly text: string;
  readonly fields: readonly RuleField[];
}

export interface Domain {
  readonly name: string;
  /** By type. A type without a condition gives all its objects. */
  readonly selects: ReadonlyMap<string, Condition | undefined>;
  /** By type, further fields for the evidence. */
  readonly summary: ReadonlyMap<string, readonly RuleField[]>;
}

/** A command with gaps. */
export type Template = readonly (string | { readonly phrase: string } | { readonly field: RuleField })[];

interface Tested {
  readonly name: string;
  readonly description?: string;
  readonly mend: readonly Template[];
  readonly advice?: string;
}

interface Decided extends Tested {
  readonly type: string;
  readonly stated: Stated;
  readonly otherwise?: 'UNDECIDED' | readonly Test[];
}

export type Test =
  | (Tested & { readonly kind: 'assert' })
  | (Decided & { readonly kind: 'each'; readonly condition: Condition })
  | (Decided & { readonly kind: 'count'; readonly relation: string; readonly count: number });

export interface Heading {
  readonly caption?: string;
  readonly description?: string;
  readonly severity?: Severity;
}

export interface Rule extends Heading {
  readonly name: string;
  readonly control?: string;
  readonly domain: Domain;
  readonly exempt: ReadonlyMap<string, Condition | undefined>;
  readonly tests: readonly Test[];
}

export interface Standard {
  readonly name: string;
  readonly version: string;
  readonly description?: string;
  readonly rules: readonly Rule[];
  /** Those of its own SIMULATE statements. */
  readonly labels: readonly Label[];
  /** The site members that it reads. */
  readonly members: readonly string[];
}
