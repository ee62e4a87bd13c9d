import type { Counts, Finding, Result, RuleResult } from '../results';
import { markup, type Markup } from './markup';
import { STYLE } from './style';
import { byUrgency, changeText, countsText, evidenceValue, findingsByRule, isBareAssertion } from './wording';
import { ruleChange, sinceText, stamp, type Report } from './wording';

const TILES: readonly (readonly [keyof Counts, Result, string])[] = [
  ['noncompliant', 'NONCOMPLIANT', 'non-compliant'],
  ['undecided', 'UNDECIDED', 'undecided'],
  ['compliant', 'COMPLIANT', 'compliant'],
  ['notApplicable', 'N/A', 'not applicable'],
];

const styleOf = (result: Result): string => result.replace('/', '');
const badge = (result: Result): Markup => markup`<span class="result ${styleOf(result)}">${result}</span>`;
const anchorOf = (rule: string): string => `rule-${Buffer.from(rule).toString('hex')}`;

function ruleRow(each: RuleResult, linked: boolean, compared: boolean): Markup {
  const { rule, control, caption, severity, result, findings } = each;
  const counts = [findings.noncompliant, findings.undecided, findings.compliant];
  return markup`<tr><td>${badge(result)}</td><td>${severity}</td>
<td class="name">${linked ? markup`<a href="#${anchorOf(rule)}">${rule}</a>` : rule}</td>
<td>${caption}${control !== undefined && markup` <span class="soft">${control}</span>`}</td>
${counts.map((count) => markup`<td class="number">${count > 0 && count}</td>`)}
${compared && markup`<td>${ruleChange(each)}</td>`}</tr>\n`;
}

function findingRow(finding: Finding): Markup {
  const { result, object, test, expected, evidence, reason, mend, advice } = finding;
  const change = changeText(finding);
  return markup`<tr><td>${badge(result)}${change !== undefined && markup`<small>${change}</small>`}</td>
<td><code>${object}</code></td><td>${expected}<small>${test}</small></td>
<td>${evidence.map((each) => markup`<div><span class="soft">${each.field}</span> <code>${evidenceValue(each)}</code></div>`)}
${reason !== undefined && markup`<small>${reason}</small>`}</td>
<td>${mend.map((command) => markup`<pre>${command}</pre>`)}${advice}</td></tr>\n`;
}

function section(
  { rule, caption, description, result, findings: counts }: RuleResult,
  findings: readonly Finding[],
): Markup {
  const [bare, rows] = [findings.filter(isBareAssertion), findings.filter((each) => !isBareAssertion(each))];
  const table = markup`<div class="scroll"><table>
<thead><tr><th>Result</th><th>Object</th><th>Expected</th><th>Evidence</th><th>To mend it</th></tr></thead>
<tbody>${rows.map(findingRow)}</tbody></table></div>`;
  const list = markup`<ul>${bare.map(({ expected, advice }) => markup`<li>${expected}<small>${advice}</small></li>`)}</ul>`;
  return markup`<details open id="${anchorOf(rule)}"><summary>${badge(result)} <b>${rule}</b> ${caption}</summary>
<p class="soft">${description} Findings: ${countsText(counts)}.</p>
${rows.length > 0 && table}${bare.length > 0 && list}</details>\n`;
}

/** One page, which runs no script and loads nothing. */
export function htmlReport(report: Report): string {
  const { run, showing } = report;
  const [rules, findings] = [byUrgency(run.rules), findingsByRule(report)];
  const title = `${run.standard} ${run.version} on realm ${run.realm}`;
  const compared = run.previous !== undefined;
  const tiles = TILES.map(
    ([
      key,
      result,
      word,
    ]) => markup`<div class="tile ${styleOf(result)}"><b>${run.totals[key]}</b> ${word} rule(s)
<small>${run.findings[key]} finding(s)</small></div>`,
  );
  const sections = rules.map((rule) => {
    const listed = findings.get(rule.rule);
    return listed && section(rule, listed);
  });
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}, run ${run.run}</title><style>${STYLE}</style></head>
<body><main><h1>${title}</h1>
<p class="soft">${run.description}</p>
<p>${badge(run.result)} ${stamp(run)}. ${sinceText(run)}</p>
<div class="tiles">${tiles}</div>
${run.notes.map((note) => markup`<p class="note">${note}</p>`)}
<h2>Rules</h2>
<div class="scroll"><table><thead><tr><th>Result</th><th>Severity</th><th>Rule</th><th>Requirement</th>
<th class="number">Non-compliant</th><th class="number">Undecided</th><th class="number">Compliant</th>
${compared && markup`<th>Since run ${run.previous}</th>`}</tr></thead>
<tbody>${rules.map((rule) => ruleRow(rule, findings.has(rule.rule), compared))}</tbody></table></div>
<h2>Findings</h2>
<p class="soft">Listed here: ${showing}. Read each command before you run it: it may take away access that someone needs.</p>
${sections}</main></body></html>
`.text;
}
