import { ACCESS_LEVELS } from '#saf';
import type { Clause, Test } from './clause';
import { foldCase } from './fields';
import { maskExpression, prefixOf } from './masks';

type Bind = (value: unknown) => string;

/**
 * A selection as a condition on the `records` table. Its values are added to `parameters`, never to the text. A test
 * that SQL cannot make lets every record through, so the rows must still be put to `matches`.
 */
export function toSql(clause: Clause, parameters: unknown[]): string {
  return condition(clause, (value) => `$${parameters.push(value)}`, true);
}

function condition(clause: Clause, bind: Bind, wanted: boolean): string {
  switch (clause.op) {
    case 'and':
    case 'or': {
      const parts = clause.of.map((each) => condition(each, bind, wanted));
      return parts.length === 0
        ? String(clause.op === 'and')
        : `(${parts.join(` ${clause.op.toUpperCase()} `)})`;
    }
    case 'not':
      return `(${condition(clause.of, bind, !wanted)} IS NOT TRUE)`;
    default:
      return clause.field.sql === undefined
        ? String(wanted)
        : `(${comparison(clause, `(${clause.field.sql})`, bind)})`;
  }
}

function comparison(test: Test, value: string, bind: Bind): string {
  const { column, kind } = test.field;
  const exactly = `${value} COLLATE "C"`;
  const folded = column ?? `upper(${exactly})`;
  switch (test.op) {
    case 'exists':
      return `${column ?? value} IS NOT NULL`;
    case 'flag':
      return `${value} = ${String(test.on)}`;
    case 'mask':
      return `${folded} ^@ ${bind(prefixOf(test.mask))} AND ${folded} ~ ${bind(maskExpression(test.mask))}`;
    case 'text': {
      if (test.relation === '=:') return `strpos(${folded}, ${bind(test.text)}) > 0`;
      const compared = `${test.exact ? exactly : folded} ${test.relation} ${bind(test.text)}`;
      const indexed = test.exact && test.relation === '=' && column !== undefined;
      return indexed ? `${column} = ${bind(foldCase(test.text))} AND ${compared}` : compared;
    }
    case 'range': {
      const { low, high } = test;
      if (kind === 'level')
        return `${value} = ANY(${bind(ACCESS_LEVELS.filter((_, rank) => rank >= low && rank < high))}::text[])`;
      const isTime = kind === 'date' || kind === 'datetime';
      const bound = (limit: number): string => (isTime ? bind(new Date(limit)) : `${bind(limit)}::bigint`);
      if (!isTime && high === low + 1) return `${value} = ${bound(low)}`;
      return [
        ...(Number.isFinite(low) ? [`${value} >= ${bound(low)}`] : []),
        ...(Number.isFinite(high) ? [`${value} < ${bound(high)}`] : []),
      ].join(' AND ');
    }
  }
}
