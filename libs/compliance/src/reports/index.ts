import { htmlReport } from './html';
import { textReport } from './text';
import { findingsByRule, type Report } from './wording';

export type { Report };

/** The run, with each rule's findings under `listed`. */
function jsonReport(report: Report): string {
  const findings = findingsByRule(report);
  const rules = report.run.rules.map((rule) => ({ ...rule, listed: findings.get(rule.rule) ?? [] }));
  return `${JSON.stringify({ ...report.run, rules }, null, 2)}\n`;
}

export const REPORTS = { text: textReport, json: jsonReport, html: htmlReport };
