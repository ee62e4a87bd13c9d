import { columns, Fault, matching, oneOf, optional, required, word, type Card } from './card';

/** INFP's line. */
export function readScope(card: Card): { type: string; code: string } {
  const type = matching(card, 1, 3, /^(?:[BFOPTV]|\$(?:[A-Z0-9]{2}|\*\*))$/, 'B, F, O, P, T, V, $tt or $**');
  return {
    type: type ?? required(card, 1, 3, 'an entity type'),
    code: required(card, 4, 6, 'a code, or asterisks').replace(/^\*+$/, '*'),
  };
}

export interface EntryLine {
  readonly sort: 'element' | 'name';
  /** A pattern in which `*` stands for any characters. */
  readonly code: string;
  readonly keyword?: string;
  readonly keywordKind?: 'implicit' | 'explicit';
  readonly input?: string;
  readonly format?: string;
  /** Counts only with a format. */
  readonly usage: string;
  readonly output?: string;
  readonly children: boolean;
}

function pattern(card: Card, first: number, length: number): string {
  return (optional(card, first, length) ?? '*').replace(/^\?(.*)/, '*$1*');
}

/** ISEP's `E`, `S` and `W` lines. */
export function readEntryLine(card: Card): EntryLine {
  const sort = oneOf(card, 2, 1, 'The line code', ['E', 'S', 'W']);
  if (sort === 'S') {
    required(card, 3, 30, 'a string');
    return {
      sort: 'name',
      code: pattern(card, 3, 30),
      format: optional(card, 33, 10),
      usage: optional(card, 43) ?? 'D',
      children: true,
    };
  }
  const formats = (first: number): Pick<EntryLine, 'input' | 'format' | 'usage' | 'output'> => ({
    input: optional(card, first, 10),
    format: optional(card, first + 10, 10),
    usage: optional(card, first + 20) ?? 'D',
    output: optional(card, first + 21, 27),
  });
  if (sort === 'E')
    return { sort: 'element', code: pattern(card, 3, 6), ...formats(9), children: word(card, 57) !== 'N' };
  const kinds = { '': undefined, L: 'implicit', M: 'explicit' } as const;
  return {
    sort: 'element',
    code: pattern(card, 65, 6),
    keywordKind: kinds[oneOf(card, 3, 1, 'The kind of keyword', ['', 'L', 'M'])],
    keyword: required(card, 4, 13, 'a keyword'),
    ...formats(17),
    children: word(card, 71) !== 'N',
  };
}

export interface SearchLine {
  readonly sort: 'date' | 'operator' | 'string' | 'constant';
  readonly text: string;
  /** Declarations, processing or reports. */
  readonly places: readonly ('D' | 'T' | 'R')[];
}

/** ISOS's `D`, `O`, `C` and `V` lines. */
export function readSearchLine(card: Card): SearchLine {
  const sort = oneOf(card, 2, 1, 'The line code', ['D', 'O', 'C', 'V']);
  if (sort === 'D') return { sort: 'date', text: required(card, 3, 9, 'a date field'), places: [] };
  if (sort === 'O') return { sort: 'operator', text: required(card, 3, 3, 'an operator'), places: ['T'] };
  const where = oneOf(card, 35, 1, 'The place', ['', 'D', 'T', 'R']);
  const places = where === '' ? (['D', 'T', 'R'] as const) : [where];
  const delimiter = sort === 'V' ? oneOf(card, 3, 1, 'The quote', ["'", '"']) : columns(card, 3, 1);
  const field = `${columns(card, 4, 31)} `;
  const end = field.indexOf(delimiter);
  if (end <= 0 || (delimiter === ' ' && field.slice(end).trim() !== ''))
    throw new Fault(
      'Columns 4-34 must hold the text, then the delimiter of column 3, which a text with blanks needs.',
    );
  const text = field.slice(0, end);
  return sort === 'V'
    ? { sort: 'constant', text: delimiter + text + delimiter, places }
    : { sort: 'string', text, places };
}

export const IMPACT_REPORTS = {
  results: 7,
  criteria: 8,
  transactions: 9,
  entities: 10,
  totals: 11,
  file: 12,
  entryPoints: 14,
  strings: 19,
  operators: 20,
  entitiesByEntry: 21,
  descriptions: 22,
  constants: 23,
} as const;

export interface ReportLine {
  readonly reports: readonly (keyof typeof IMPACT_REPORTS)[];
  readonly library?: string;
  readonly directOnly: boolean;
  readonly round?: number;
  readonly pageLines?: number;
  /** Type letters; all if there are none. */
  readonly types: string;
}

/** IPIA's `P` line. */
export function readReportLine(card: Card): ReportLine {
  oneOf(card, 2, 1, 'The line code', ['P']);
  const number = (first: number, what: string): number | undefined =>
    Number(matching(card, first, 2, /^\d+$/, what) ?? 0) || undefined;
  const names = Object.keys(IMPACT_REPORTS) as (keyof typeof IMPACT_REPORTS)[];
  return {
    reports: names.filter((name) => oneOf(card, IMPACT_REPORTS[name], 1, 'A flag', ['', '1', '2']) !== ''),
    library: optional(card, 4, 3),
    directOnly: word(card, 13) === '1',
    round: number(15, "a round's number"),
    pageLines: number(17, 'a number of lines'),
    types: matching(card, 25, 10, /^[BEFOPRSTV$ ]+$/, 'letters among B E F O P R S T V $') ?? '',
  };
}
