import { Mistake, normalize, type Field } from './forms';

export interface Signs {
  readonly delimiter: string;
  readonly symbol: string;
  readonly separator: string;
}

export const USUAL_SIGNS: Signs = { delimiter: "'", symbol: '$', separator: '/' };
export const MAX_SELECTIONS = 1000;

/** `=` stands for `!=` on a negative line. A list gives one term a value. */
export type Term =
  | { readonly operator: '=' | '<' | '>' | '<=' | '>='; readonly value: string }
  | { readonly operator: 'range'; readonly value: string; readonly to: string };

/** A positive line needs some term to hold for some occurrence; a negative one, every term for every one. */
export interface Criterion {
  readonly negative: boolean;
  readonly terms: readonly Term[];
}

export function checkSigns({ delimiter, symbol, separator }: Signs): void {
  const signs = [delimiter, symbol, separator];
  if (new Set(signs).size < 3 || signs.some((sign) => !/^[^\p{L}\p{N}\s()_=<>]$/u.test(sign)))
    throw new Mistake('The delimiter, the symbol and the separator must be three different signs.');
}

/** The items of a parameter field, such as `/S/A X/`. */
export function readValues(typed: string, { delimiter, separator }: Signs): string[] {
  if (typed === '') return [];
  if (typed.includes(delimiter))
    throw new Mistake(`The parameter values cannot hold the delimiter ${delimiter}.`);
  if (!typed.endsWith(separator)) throw new Mistake(`The parameter values must end with ${separator}.`);
  const items = typed.slice(typed.startsWith(separator) ? 1 : 0, -1).split(separator);
  if (items.length > 10) throw new Mistake('There are at most 10 parameter values.');
  return items;
}

/** Reads one line of criteria. Without `values`, parameters are accepted and stand for blanks. */
export function readCriterion(
  line: string,
  field: Field,
  signs: Signs,
  values?: readonly string[],
): Criterion {
  let at = 0;
  const fail = (message: string, where = at): never => {
    throw new Mistake(message, where + 1);
  };
  const take = (pattern: RegExp): string | undefined => {
    const found = pattern.exec(line.slice(at))?.[0];
    at += found?.length ?? 0;
    return found;
  };
  const separated = (): boolean => take(/^(?: *; *| +)/) !== undefined;
  const literal = (): string => {
    const start = at;
    if (line[at] === signs.delimiter) {
      at = line.indexOf(signs.delimiter, start + 1) + 1;
      return at > 0
        ? line.slice(start + 1, at - 1)
        : fail(`The closing ${signs.delimiter} is missing.`, start);
    }
    while (at < line.length && !` ;()_${signs.delimiter}`.includes(line.charAt(at))) at += 1;
    const bare = line.slice(start, at);
    if (bare === '') fail('A value is expected.');
    if (!bare.startsWith(signs.symbol) || !/^.\d$/.test(bare)) return bare;
    if (!values) return '';
    return values[(Number(bare[1]) + 9) % 10] ?? fail(`Parameter ${bare} has no value.`, start);
  };
  const value = (): string => {
    const start = at;
    const typed = literal();
    try {
      // A bound need not be a value that the field could be given.
      return normalize('The value', { kind: field.kind, length: field.length }, typed);
    } catch (error) {
      return fail((error as Mistake).message, start);
    }
  };
  const operand = (): Term[] => {
    if (!take(/^\( */)) return [{ operator: '=', value: value() }];
    const first = value();
    const isRange = take(/^_/) !== undefined;
    const terms: Term[] = [
      isRange ? { operator: 'range', value: first, to: value() } : { operator: '=', value: first },
    ];
    while (!take(/^ *\)/)) {
      if (isRange || !separated()) fail('A closing parenthesis is expected.');
      terms.push({ operator: '=', value: value() });
    }
    return terms;
  };

  const terms: Term[] = [];
  let negative: boolean | undefined;
  take(/^ */);
  let more: boolean;
  do {
    const start = at;
    const operator = take(/^(?:[!^¬<>]=|[=<>])/) ?? fail('An operator is expected: =, <, >, !=, <= or >=.');
    negative ??= operator.length === 2;
    if (negative !== (operator.length === 2))
      fail('=, < and > cannot share a line with !=, <= and >=.', start);
    if (operator === '<' || operator === '>' || operator === '<=' || operator === '>=')
      terms.push({ operator, value: value() });
    else terms.push(...operand());
    more = take(/^ *$/) === undefined;
    if (more && !separated()) fail('A blank or a semicolon is expected.');
  } while (more);
  return { negative, terms };
}
