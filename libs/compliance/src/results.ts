import type { Severity } from './standard';

/** From the worst. */
export const RESULTS = ['NONCOMPLIANT', 'UNDECIDED', 'COMPLIANT', 'N/A', 'EXEMPT', 'GONE'] as const;
export type Result = (typeof RESULTS)[number];
export type RuleOutcome = Exclude<Result, 'EXEMPT' | 'GONE'>;

export interface Evidence {
  readonly field: string;
  readonly value?: string;
  readonly unknown?: boolean;
}

/** The result of one test on one object. */
export interface Finding {
  readonly rule: string;
  readonly test: string;
  readonly type: string;
  readonly object: string;
  readonly result: Result;
  readonly expected: string;
  readonly evidence: Evidence[];
  readonly reason?: string;
  readonly mend: string[];
  readonly advice?: string;
  readonly change?: 'new' | 'resolved';
  readonly before?: Result;
}

/** A finding, or nothing: a chance to pause while many objects give none. */
export type Step = Finding | undefined;

export interface Counts {
  noncompliant: number;
  undecided: number;
  compliant: number;
  notApplicable: number;
  exempt: number;
}

export interface RuleResult {
  readonly rule: string;
  readonly control?: string;
  readonly caption?: string;
  readonly description?: string;
  readonly severity: Severity;
  readonly result: RuleOutcome;
  readonly before?: RuleOutcome;
  readonly findings: Counts;
  readonly added: number;
  readonly resolved: number;
}

/** What a run found, without its findings. */
export interface Outcome {
  readonly standard: string;
  readonly version: string;
  readonly description?: string;
  readonly result: RuleOutcome;
  readonly totals: Counts;
  readonly findings: Counts;
  readonly added: number;
  readonly resolved: number;
  readonly notes: string[];
  readonly rules: RuleResult[];
}

export interface Run extends Outcome {
  readonly run: number;
  readonly realm: string;
  readonly user: string;
  readonly time: string;
  readonly previous?: number;
}

const COUNTED: Readonly<Partial<Record<Result, keyof Counts>>> = {
  NONCOMPLIANT: 'noncompliant',
  UNDECIDED: 'undecided',
  COMPLIANT: 'compliant',
  'N/A': 'notApplicable',
  EXEMPT: 'exempt',
};

export function noCounts(): Counts {
  return { noncompliant: 0, undecided: 0, compliant: 0, notApplicable: 0, exempt: 0 };
}

export function count(counts: Counts, result: Result): void {
  const key = COUNTED[result];
  if (key) counts[key] += 1;
}

export function worstOf({ noncompliant, undecided, compliant }: Counts): RuleOutcome {
  if (noncompliant > 0) return 'NONCOMPLIANT';
  return undecided > 0 ? 'UNDECIDED' : compliant > 0 ? 'COMPLIANT' : 'N/A';
}

/** It needs someone's attention. */
export function isOpen(result: Result): boolean {
  return result === 'NONCOMPLIANT' || result === 'UNDECIDED';
}
