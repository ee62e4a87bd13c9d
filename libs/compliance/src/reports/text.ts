import type { Finding, RuleResult } from '../results';
import {
  byUrgency,
  changeText,
  countsText,
  evidenceValue,
  findingsByRule,
  printable,
  ruleChange,
} from './wording';
import { isBareAssertion, sinceText, stamp, type Report } from './wording';

function findingLines(finding: Finding): string[] {
  const { result, object, test, expected, evidence, reason, mend, advice } = finding;
  const change = changeText(finding);
  const labelled = (label: string, text: string | undefined): string[] =>
    text ? [`      ${label.padEnd(9)} ${text}`] : [];
  return [
    `  ${result}  ${object}  [${test}]${change ? `  (${change})` : ''}`,
    ...labelled('Expected', expected),
    ...labelled('Found', evidence.map((each) => `${each.field}=${evidenceValue(each)}`).join('; ')),
    ...labelled('Why', reason),
    ...mend.flatMap((command) => labelled('Mend', command)),
    ...labelled('Advice', advice),
  ];
}

function table(rules: readonly RuleResult[]): string[] {
  const width = Math.max(4, ...rules.map(({ rule }) => rule.length));
  const line = (result: string, severity: string, rule: string, rest: string): string =>
    `${result.padEnd(12)}  ${severity.padEnd(8)}  ${rule.padEnd(width)}  ${rest}`;
  return [
    line('RESULT', 'SEVERITY', 'RULE', 'CAPTION'),
    ...rules.map((each) => {
      const change = ruleChange(each);
      return line(each.result, each.severity, each.rule, `${each.caption ?? ''}${change && ` (${change})`}`);
    }),
  ];
}

export function textReport(report: Report): string {
  const { run, showing } = report;
  const [rules, findings] = [byUrgency(run.rules), findingsByRule(report)];
  const details = rules.flatMap(({ rule, control, caption, description, findings: counts }) => {
    const listed = findings.get(rule);
    if (!listed) return [];
    const bare = listed.filter(isBareAssertion);
    return [
      '',
      [rule, control && `(${control})`, caption].filter(Boolean).join(' '),
      ...(description ? [`  ${description}`] : []),
      `  Findings: ${countsText(counts)}`,
      ...listed.filter((each) => !isBareAssertion(each)).flatMap(findingLines),
      ...bare.map(
        ({ result, test, expected, advice }) =>
          `  ${result}  [${test}]  ${expected}${advice ? `. ${advice}` : ''}`,
      ),
    ];
  });
  const lines = [
    `${run.standard} ${run.version} on realm ${run.realm}: ${run.result}`,
    stamp(run),
    `Rules: ${countsText(run.totals)}`,
    `Findings: ${countsText(run.findings)}`,
    sinceText(run),
    ...run.notes.map((note) => `Note: ${note}`),
    '',
    ...table(rules),
    '',
    `Listed below: ${showing}.`,
    ...details,
  ];
  return `${lines.map((line) => printable(line).trimEnd()).join('\n')}\n`;
}
