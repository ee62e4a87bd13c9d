import { ACCESS_LEVELS } from '#saf';
import { foldCase, valuesOf, type Field, type Row, type Value, type World } from './fields';
import { matchesMask, type Mask } from './masks';

export type TextRelation = '=' | '=:' | '<' | '<=' | '>' | '>=';

/** A test holds if any value of its field passes, and so never for a missing one. */
export type Test = { readonly field: Field } & (
  | { readonly op: 'exists' }
  | { readonly op: 'flag'; readonly on: boolean }
  /** From `low` up to, and without, `high`. Either may be infinite. A level counts as its rank. */
  | { readonly op: 'range'; readonly low: number; readonly high: number }
  /** Unless `exact`, case is ignored and `text` is in upper case. */
  | { readonly op: 'text'; readonly relation: TextRelation; readonly text: string; readonly exact: boolean }
  | { readonly op: 'mask'; readonly mask: Mask }
);

export type Clause =
  | { readonly op: 'and'; readonly of: readonly Clause[] }
  | { readonly op: 'or'; readonly of: readonly Clause[] }
  | { readonly op: 'not'; readonly of: Clause }
  | Test;

export const all = (of: readonly Clause[]): Clause => ({ op: 'and', of });
export const any = (of: readonly Clause[]): Clause => ({ op: 'or', of });
export const not = (of: Clause): Clause => ({ op: 'not', of });

export const RANKS: ReadonlyMap<Value, number> = new Map(ACCESS_LEVELS.map((level, rank) => [level, rank]));

/** Whether one record meets a selection. */
export function matches(clause: Clause, row: Row, world: World = {}): boolean {
  switch (clause.op) {
    case 'and':
      return clause.of.every((each) => matches(each, row, world));
    case 'or':
      return clause.of.some((each) => matches(each, row, world));
    case 'not':
      return !matches(clause.of, row, world);
    default:
      return valuesOf(clause.field, row, world).some((value) => passes(clause, value));
  }
}

function passes(test: Test, value: Value): boolean {
  switch (test.op) {
    case 'exists':
      return true;
    case 'flag':
      return value === test.on;
    case 'range': {
      const number = test.field.kind === 'level' ? RANKS.get(value) : value;
      return typeof number === 'number' && number >= test.low && number < test.high;
    }
    case 'mask':
      return matchesMask(test.mask, foldCase(String(value)));
    case 'text': {
      const text = test.exact ? String(value) : foldCase(String(value));
      if (test.relation === '=') return text === test.text;
      if (test.relation === '=:') return text.includes(test.text);
      return isInOrder(Buffer.compare(Buffer.from(text), Buffer.from(test.text)), test.relation);
    }
  }
}

/** Whether the sign of a comparison fits a relation. */
export function isInOrder(sign: number, relation: string): boolean {
  return relation.includes(sign < 0 ? '<' : sign > 0 ? '>' : '=');
}

/** The only classes whose records can meet a selection, if it says. */
export function classesOf(clause: Clause): string[] | undefined {
  if (clause.op === 'and') return clause.of.map(classesOf).find((classes) => classes !== undefined);
  if (clause.op === 'text')
    return clause.relation === '=' && /^C(LASS)?$/.test(clause.field.name) ? [clause.text] : undefined;
  const each = clause.op === 'or' ? clause.of.map(classesOf) : [undefined];
  return each.every((classes) => classes !== undefined) ? [...new Set(each.flat())] : undefined;
}
