import type { Criterion, Selectable, Term } from '#dsms';
import { member, type Where } from '../sql';

/** The SQL of one line of criteria. Names come from the forms and operators from the parser; values are bound. */
export function conditionOf(
  where: Where,
  selected: Selectable,
  { negative, terms }: Criterion,
  language: string,
): string {
  const { part, field, lines, translated } = selected;
  const test = (value: string): string => {
    const sql = (term: Term): string => {
      if (term.operator === 'range')
        return `${value} ${negative ? 'NOT ' : ''}BETWEEN ${where.bind(term.value)} AND ${where.bind(term.to)}`;
      return `${value} ${negative && term.operator === '=' ? '<>' : term.operator} ${where.bind(term.value)}`;
    };
    return `(${terms.map(sql).join(negative ? ' AND ' : ' OR ')})`;
  };
  if (part === undefined && !field.times)
    return test(selected.name === 'number' ? 'o.code' : member(selected.member));

  const row = part === undefined ? 'o' : 'p';
  const sources = [
    part && 'parts p',
    field.times && `jsonb_array_elements_text(${row}.data->'${selected.member}') v`,
  ];
  const occurrence = test(field.times ? '(v COLLATE "C")' : member(selected.member, row));
  const conditions = [
    part && `p.object = o.id AND p.part = '${part}'`,
    lines && `p.data->>'line' ${lines === 'body' ? 'NOT ' : ''}LIKE '*%'`,
    translated && `p.data->>'language' = ${where.bind(language)}`,
    negative ? `NOT ${occurrence}` : occurrence,
  ];
  // "Every occurrence passes" is "none fails", which also holds when there is none.
  return `${negative ? 'NOT ' : ''}EXISTS (SELECT FROM ${sources.filter(Boolean).join(', ')} WHERE ${conditions.filter(Boolean).join(' AND ')})`;
}
