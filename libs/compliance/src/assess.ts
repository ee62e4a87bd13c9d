import { RuleEvaluation } from './evaluate';
import type { Target } from './product';
import {
  count,
  isOpen,
  noCounts,
  worstOf,
  type Finding,
  type Outcome,
  type RuleResult,
  type Step,
} from './results';
import { CLASSIFY, type Site } from './site';
import type { Standard } from './standard';

/** What a run needs of the one before it. */
export interface Earlier {
  readonly version: string;
  readonly rules: readonly RuleResult[];
  /** Its NONCOMPLIANT and UNDECIDED findings. */
  readonly open: Iterable<Finding>;
}

const keyOf = ({ test, type, object }: Finding): string => `${test}\0${type}\0${object}`;

function byRule(findings: Iterable<Finding>): Map<string, Map<string, Finding>> {
  const rules = new Map<string, Map<string, Finding>>();
  for (const finding of findings)
    rules.set(
      finding.rule,
      (rules.get(finding.rule) ?? new Map<string, Finding>()).set(keyOf(finding), finding),
    );
  return rules;
}

/** Marks what has changed, and adds what was open and is no longer there. `open` is used up. */
function* compared(findings: Iterable<Step>, open: Map<string, Finding>): Generator<Step> {
  for (const finding of findings) {
    if (!finding) {
      yield;
      continue;
    }
    const before = open.get(keyOf(finding))?.result;
    open.delete(keyOf(finding));
    if (isOpen(finding.result))
      yield before === finding.result ? finding : { ...finding, change: 'new', before };
    else yield before ? { ...finding, change: 'resolved', before } : finding;
  }
  for (const { rule, test, type, object, expected, result: before } of open.values())
    yield {
      rule,
      test,
      type,
      object,
      expected,
      before,
      result: 'GONE',
      change: 'resolved',
      evidence: [],
      mend: [],
    };
}

/**
 * Gives every finding, rule by rule, and at last the outcome. The target is read at the first
 * step, so that the reader may pause while the database changes.
 */
export function* assess(
  standard: Standard,
  target: Target,
  site: Site,
  earlier?: Earlier,
): Generator<Step, Outcome> {
  const classified = site.labels !== undefined || standard.labels.length > 0;
  const labels = standard.members.includes(CLASSIFY) ? [...(site.labels ?? []), ...standard.labels] : [];
  const snapshot = target.snapshot({ labels, classified });
  const open = byRule(earlier?.open ?? []);
  const [totals, all] = [noCounts(), noCounts()];
  const rules: RuleResult[] = [];
  for (const rule of standard.rules) {
    const { name, control, caption, description, severity = 'MEDIUM' } = rule;
    const found = new RuleEvaluation(rule, target.vocabulary, { snapshot, site }).findings();
    const [findings, changes] = [noCounts(), { new: 0, resolved: 0 }];
    for (const finding of earlier ? compared(found, open.get(name) ?? new Map<string, Finding>()) : found) {
      yield finding;
      if (!finding) continue;
      count(findings, finding.result);
      count(all, finding.result);
      if (finding.change) changes[finding.change] += 1;
    }
    const result = worstOf(findings);
    const before = earlier?.rules.find((each) => each.rule === name)?.result;
    count(totals, result);
    const { new: added, resolved } = changes;
    rules.push({
      rule: name,
      control,
      caption,
      description,
      severity,
      result,
      before,
      findings,
      added,
      resolved,
    });
  }
  const missing = standard.members.filter((name) =>
    name === CLASSIFY ? !classified : !site.populations.has(name),
  );
  return {
    standard: standard.name,
    version: standard.version,
    description: standard.description,
    result: worstOf(totals),
    totals,
    findings: all,
    added: rules.reduce((sum, { added }) => sum + added, 0),
    resolved: rules.reduce((sum, { resolved }) => sum + resolved, 0),
    notes: [...snapshot.notes, ...notesOn(standard, missing, earlier)],
    rules,
  };
}

function notesOn({ version, rules }: Standard, missing: readonly string[], earlier?: Earlier): string[] {
  const dropped = earlier?.rules.filter(({ rule }) => !rules.some(({ name }) => name === rule)) ?? [];
  return [
    missing.length > 0 &&
      `These site members have not been given, so what depends on them is UNDECIDED: ${missing.join(', ')}.`,
    earlier && earlier.version !== version && `The run before was of version ${earlier.version}.`,
    dropped.length > 0 &&
      `These rules of the run before are no longer in the standard: ${dropped.map(({ rule }) => rule).join(', ')}.`,
  ].filter((note) => typeof note === 'string');
}
