import type { Element } from '#dsms';
import type { Queries } from '#platform';
import { IS_CURRENT, member } from '../sql';

const MAX_WARNINGS = 100;

/** A warning for each other open change that names or has modified one of those entities. */
export async function overlaps(
  queries: Queries,
  change: number,
  elements: readonly Element[],
): Promise<string[]> {
  const named = elements.filter(({ code }) => /^[^*]+$/.test(code));
  const rows = await queries.rows<{ warning: string }>(
    `SELECT DISTINCT format('%s:%s is also touched by open change %s %s.', e.type, e.code, o.scope, o.code) AS warning
     FROM unnest($2::text[], $3::text[]) AS e (type, code)
     JOIN parts p ON p.part IN ('elements', 'modified') AND ${member('code', 'p')} = e.code AND ${member('type', 'p')} = e.type
     JOIN objects o ON o.id = p.object WHERE o.kind = 'C' AND o.id <> $1 AND ${IS_CURRENT} ORDER BY 1 LIMIT ${MAX_WARNINGS + 1}`,
    [change, named.map(({ type }) => type), named.map(({ code }) => code)],
  );
  return rows.map(({ warning }, at) =>
    at < MAX_WARNINGS ? warning : 'Further entities are touched by other open changes.',
  );
}
