import type { Counts, Evidence, Finding, RuleResult, Run } from '../results';

/** A run, with the rules and the findings that were asked for. */
export interface Report {
  readonly run: Run;
  readonly findings: readonly Finding[];
  /** Which findings are listed, in words. */
  readonly showing: string;
}

/** No value can start a line, or turn the text around. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ');
}

export function countsText({ noncompliant, undecided, compliant, notApplicable, exempt }: Counts): string {
  const parts = [
    [noncompliant, 'non-compliant'],
    [undecided, 'undecided'],
    [compliant, 'compliant'],
    [notApplicable, 'not applicable'],
    [exempt, 'exempt'],
  ] as const;
  return parts.flatMap(([count, word]) => (count > 0 ? `${count} ${word}` : [])).join(', ') || 'none';
}

export function evidenceValue({ value, unknown }: Evidence): string {
  return unknown ? '(not known)' : (value ?? '(none)');
}

export function changeText({ change, before, result }: Finding): string | undefined {
  if (change === undefined) return undefined;
  if (result === 'GONE') return `was ${before ?? ''}, and is no longer selected`;
  return before ? `${change}, was ${before}` : change;
}

export function sinceText({ previous, added, resolved }: Run): string {
  return previous === undefined
    ? 'There is no earlier run to compare with.'
    : `Since run ${previous}: ${added} new finding(s), ${resolved} resolved.`;
}

export function ruleChange({ before, result, added, resolved }: RuleResult): string {
  return [
    before && before !== result && `was ${before}`,
    added > 0 && `${added} new`,
    resolved > 0 && `${resolved} resolved`,
  ]
    .filter((part) => typeof part === 'string')
    .join(', ');
}

export function stamp({ run, user, time }: Run): string {
  return `Run ${run}, by ${user}, on ${time.slice(0, 10)} at ${time.slice(11, 19)} UTC`;
}

export function findingsByRule({ findings }: Report): Map<string, Finding[]> {
  const rules = new Map<string, Finding[]>();
  for (const finding of findings) {
    const known = rules.get(finding.rule) ?? [];
    known.push(finding);
    rules.set(finding.rule, known);
  }
  return rules;
}

/** Findings that say nothing of any object, and have not changed, need only be named. */
export function isBareAssertion({ type, change }: Finding): boolean {
  return type === 'SITE' && change === undefined;
}

const ORDER = ['NONCOMPLIANT', 'UNDECIDED', 'COMPLIANT', 'N/A', 'HIGH', 'MEDIUM', 'LOW'];

/** The worst results first, then the gravest, then as the standard has them. */
export function byUrgency(rules: readonly RuleResult[]): RuleResult[] {
  const rank = ({ result, severity }: RuleResult): number =>
    ORDER.indexOf(result) * ORDER.length + ORDER.indexOf(severity);
  return rules.toSorted((left, right) => rank(left) - rank(right));
}
