import type { LineKey } from '#model';
import type { Scope } from '../changes/refactor';

/** A field to follow: `E:CODE`, `P:PROGRAM/NAME`, or `name:PATTERN` for data names in any program. */
export interface Criterion {
  readonly field: string;
  readonly library: string;
  /** 0 for an entry point. */
  readonly round: number;
  readonly how: string;
  readonly from?: string;
  /** The entry point that led to it. */
  readonly entry: string;
  /** Its child elements are left out. */
  readonly childless?: boolean;
  /** What a data name must also have. */
  readonly format?: string;
  readonly usage?: string;
  readonly discarded?: boolean;
}

export interface Hit extends LineKey {
  readonly library: string;
  /** The field, or the text or operator sought. */
  readonly field: string;
  readonly direct: boolean;
  readonly round: number;
  readonly entry: string;
}

/** Pac/Impact's five files. It is stored as JSON, so members may be added but never changed. */
export interface Analysis {
  /** FP. */
  scope: readonly Scope[];
  context?: {
    readonly library: string;
    readonly session?: string;
    readonly lowest?: string;
    readonly descendants: boolean;
  };
  /** FH, of which FR is the editable form. */
  pending: Criterion[];
  /** FQ. */
  processed: Criterion[];
  /** FO. */
  results: Hit[];
  searches: (Hit & { readonly sort: string })[];
  round: number;
  notes: string[];
}

export function newAnalysis(): Analysis {
  return { scope: [], pending: [], processed: [], results: [], searches: [], round: 0, notes: [] };
}

/** Adds the criteria that are neither waiting nor processed, and gives them. */
export function addCriteria(analysis: Analysis, criteria: readonly Criterion[]): Criterion[] {
  const known = new Set([...analysis.pending, ...analysis.processed].map(({ field }) => field));
  const added = criteria.filter(({ field }) => !known.has(field) && known.add(field));
  analysis.pending = analysis.pending.concat(added);
  return added;
}

/** A line counts once for each field, as direct if it ever is. */
export function addHits(analysis: Analysis, hits: readonly Hit[]): void {
  const all = new Map<string, Hit>();
  for (const hit of analysis.results.concat(hits)) {
    const id = [hit.field, hit.library, hit.type, hit.entity, hit.kind, hit.key].join();
    if (!all.has(id) || (hit.direct && !all.get(id)?.direct)) all.set(id, hit);
  }
  analysis.results = [...all.values()];
}
