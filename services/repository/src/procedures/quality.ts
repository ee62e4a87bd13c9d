import type { QualityReport, Table } from '#contracts';
import { entityId } from '#model';
import {
  batchesOf,
  breachesOf,
  compileRule,
  RULES_CALL_CODE,
  STANDARD_RULES,
  type Rule,
  type View,
} from '#repository-rules';
import type { Draft } from '../lines/draft';

/** The site's own rules, and what is wrong with those that do not compile. */
export async function siteRules(
  draft: Draft,
  view: View = 'C',
): Promise<{ rules: Rule[]; problems: string[] }> {
  const ids = (await draft.definitions(['$'], draft.library, view))
    .filter(({ entity }) => entity.startsWith(RULES_CALL_CODE))
    .map(entityId);
  await draft.load(ids);
  const compiled = ids.map((id) => [id, compileRule(draft.lines(id, draft.library, view))] as const);
  return {
    rules: compiled.flatMap(([, rule]) => (typeof rule === 'string' ? [] : rule)),
    problems: compiled.flatMap(([id, rule]) => (typeof rule === 'string' ? `${id}: ${rule}` : [])),
  };
}

export function ruleTable(rules: readonly Rule[]): Table {
  const columns = [
    'code',
    'severity',
    'type',
    'test',
    'kind',
    'key',
    'value',
    'factor',
    'criterion',
    'name',
  ] as const;
  const rows = [...STANDARD_RULES, ...rules].map((rule) =>
    Object.fromEntries(columns.map((column) => [column, rule[column] ?? ''])),
  );
  return { columns: [...columns], rows };
}

export async function checkEntities(
  draft: Draft,
  ids: readonly string[],
  own: readonly Rule[],
): Promise<QualityReport> {
  const rules = [...STANDARD_RULES, ...own];
  const elements = new Set(
    ids.some((id) => id.startsWith('S')) ? (await draft.definitions(['E'])).map(({ entity }) => entity) : [],
  );
  const findings: QualityReport['findings'] = [];
  for (const batch of batchesOf(ids, 500)) {
    const part = await draft.fresh().load(batch);
    for (const id of batch)
      findings.push(
        ...breachesOf(
          part.lines(id).filter((line) => entityId(line) === id),
          rules,
          (code) => elements.has(code),
        ),
      );
  }
  return { checked: ids.length, findings };
}
