import { columns, Fault, matching, oneOf, optional, required, word, type Card } from './card';
import type { Release } from './identification';

/** The comment of a freeze line, or nothing for any other line. */
export function readFreeze(card: Card): string | undefined {
  return word(card, 2, 6) === 'X1HIST' ? columns(card, 8, 60).trim() : undefined;
}

export interface PrintLine {
  readonly sortKey: string;
  readonly command: string;
  readonly code?: string;
  /** The view and the presentation option, such as C1. */
  readonly option: string;
  /** L or M for a search by keyword. */
  readonly keywordKind?: string;
  /** The type or format to select; for GED, the language. */
  readonly selection?: string;
  readonly parameters: string;
}

export const MAX_PRINT_CONTINUATIONS = 4;

export function isContinued(card: Card): boolean {
  return word(card, 28) === '*';
}

/** A `Z` line with its continuation lines. Columns 17 to 19 are our own choice. */
export function readPrint([card, ...more]: readonly [Card, ...Card[]]): PrintLine {
  if (more.length > MAX_PRINT_CONTINUATIONS)
    throw new Fault(`A request has at most ${MAX_PRINT_CONTINUATIONS} continuation lines.`);
  // The call code of LC$tt and DC$tt runs into the entity's columns.
  const occurrence = word(card, 7) === '$';
  return {
    sortKey: word(card, 3, 2),
    command: required(card, 5, occurrence ? 3 : 4, 'a command'),
    code: occurrence ? optional(card, 8, 7) : optional(card, 9, 6),
    option:
      (oneOf(card, 15, 1, 'The view', ['', 'C', 'A', 'U', '>', '<', 'Z', 'I']) || 'C') +
      (oneOf(card, 16, 1, 'The option', ['', '1', '2', '3', '4']) || '1'),
    keywordKind: oneOf(card, 17, 1, 'The kind of keyword', ['', 'L', 'M']) || undefined,
    selection: optional(card, 18, 2),
    parameters: [card, ...more]
      .map((each) => word(each, 31, 50))
      .join(' ')
      .trim(),
  };
}

export interface ExtractLine {
  readonly own: boolean;
  /** The type letter, then the code. */
  readonly choice: string;
  readonly mode: '' | 'ALL' | 'ONLY' | 'EXPT';
  readonly types: readonly string[];
}

function triples(card: Card, first: number): string[] {
  return (
    columns(card, first, 81 - first)
      .toUpperCase()
      .match(/.../g) ?? []
  )
    .map((each) => each.trim())
    .filter(Boolean);
}

/** EXTR's `W1EX` line, with its `W2` line if it has one. */
export function readExtract([card, second]: readonly [Card, ...Card[]], release: Release): ExtractLine {
  if (word(card, 2, 4) !== 'W1EX') throw new Fault('A request of EXTR has W1EX in columns 2-5.');
  const mode = release === '3' ? 40 : 32;
  const choice = required(card, 7, mode - 7, "the entity's type letter and code");
  if (choice.startsWith('//')) throw new Fault("Pacworks does not hold the design workstation's entities.");
  return {
    own: oneOf(card, 6, 1, 'The view', release === '3' ? ['U', 'C', '+'] : ['U', 'C']) === 'U',
    choice: choice.replaceAll(' ', ''),
    mode: oneOf(card, mode, 4, 'The kind of extraction', ['', 'ALL', 'ONLY', 'EXPT']),
    types: [card, ...(second ? [second] : [])].flatMap((each) => triples(each, mode + 4)),
  };
}

/** EXUE's and PQCE's line. */
export function readOccurrences(card: Card): { own: boolean; call: string } {
  if (!/^W[1L]EX\$$/.test(word(card, 2, 5)))
    throw new Fault('A request for occurrences has W1EX$ in columns 2-6.');
  return {
    own: oneOf(card, 7, 1, 'The view', ['U', 'C']) === 'U',
    call: required(card, 8, 2, 'a call code'),
  };
}

export interface JournalLine {
  readonly sorts: readonly ('time' | 'user' | 'library')[];
  readonly filter: {
    readonly user?: string;
    readonly firstSession?: number;
    readonly lastSession?: number;
    readonly from?: string;
    readonly to?: string;
    readonly version?: string;
    readonly library?: string;
    readonly product?: string;
    readonly change?: string;
  };
}

/** EXPJ's `J` line. In release 3 the columns from the sessions on are one further right. */
export function readJournalLine(card: Card, release: Release): JournalLine {
  if (word(card, 2) !== 'J') throw new Fault('A request of EXPJ has J in column 2.');
  const shift = release === '3' ? 1 : 0;
  const by = oneOf(card, 3, 1, 'The selection', ['', 'S', 'D']);
  const digits = (first: number, length: number, what: string): string | undefined =>
    matching(card, first + shift, length, new RegExp(`^\\d{${length}}$`), what);
  const session = (first: number): number | undefined => {
    const number = by === 'D' ? undefined : digits(first, 4, "a session's number");
    return number === undefined ? undefined : Number(number);
  };
  const moment = (date: number, time: number): string | undefined => {
    const day =
      by === 'S' ? undefined : digits(date, 8, 'a date, as CCYYMMDD')?.replace(/(....)(..)/, '$1-$2-');
    const clock = digits(time, 6, 'a time, as HHMMSS')?.replace(/(..)(..)/, 'T$1:$2:');
    if (clock !== undefined && day === undefined)
      throw new Fault('A time needs its date, and D in column 3.');
    return day && day + (clock ?? '');
  };
  const versions = { '': undefined, Z: 'current', T: 'test' };
  return {
    sorts: (['time', 'user', 'library'] as const).filter((_, index) => word(card, 4 + index) !== 'N'),
    filter: {
      user: optional(card, 7, 8),
      firstSession: session(23),
      lastSession: session(27),
      from: moment(31, 65),
      to: moment(39, 71),
      version:
        matching(card, 51 + shift, 5, /^\d{4}T$/, 'a test session, such as 0005T') ??
        versions[oneOf(card, 47 + shift, 1, 'The version', ['', 'Z', 'T'])],
      library: optional(card, 48 + shift, 3),
      product: optional(card, 56 + shift, 3),
      change: digits(59, 6, "a change's number"),
    },
  };
}

export interface PurgeLine {
  /** A frozen session, or `ever`. */
  readonly since: string;
  readonly descendants: boolean;
  readonly type?: string;
  readonly lastProgram?: string;
  /** A use above the defining library also counts. */
  readonly above: boolean;
}

export function readPurge(card: Card): PurgeLine {
  if (word(card, 2, 2) !== 'P') throw new Fault('A request of EXPU has P in column 2.');
  const logical = oneOf(card, 4, 1, 'The kind of purge', ['L', 'P']) === 'L';
  const session = matching(card, 6, 4, /^\d{4}$/, "a frozen session's number");
  return {
    since: logical ? (session ?? required(card, 6, 4, "a frozen session's number")) : 'ever',
    descendants: oneOf(card, 5, 1, 'The view', ['U', 'Z']) === 'Z',
    type: optional(card, 10, 3),
    lastProgram: optional(card, 13, 6),
    above: word(card, 19) === '1',
  };
}

export interface RefactorLine {
  readonly operation: 'MV' | 'RN' | 'MR' | 'RP';
  /** The type letter, then the code. */
  readonly choice: string;
  readonly source?: string;
  readonly to?: string;
  readonly parent?: string;
  readonly whole: boolean;
  readonly within: readonly { readonly type: string; readonly code: string }[];
}

export function continuesRefactor(card: Card): boolean {
  return word(card, 2, 7) === 'W2RP*';
}

/** RMEN's `W2` line, with the continuation lines of a replacement. */
export function readRefactor(cards: readonly [Card, ...Card[]]): RefactorLine {
  const [card] = cards;
  if (word(card, 2, 2) !== 'W2') throw new Fault('A request of RMEN has W2 in columns 2-3.');
  if (word(card, 35, 3) !== '') throw new Fault("Pacworks does not hold the design workstation's entities.");
  const operation = oneOf(card, 4, 2, 'The operation', ['MV', 'RN', 'MR', 'RP']);
  const type = required(card, 6, 3, 'an entity type');
  const to = operation === 'MV' ? undefined : required(card, 20, 6, 'the new code');
  const scope = (each: Card): RefactorLine['within'][number] => ({
    type: required(each, 38, 3, 'the type of the entities to rewrite'),
    code: optional(each, 41, 6) ?? '*',
  });
  return {
    operation,
    choice: type + required(card, 9, 6, "the entity's code"),
    source: operation.startsWith('M')
      ? required(card, 16, 3, 'the library that the entity comes from')
      : undefined,
    to: to && (type.startsWith('$') ? type.slice(1) + to : to),
    parent: optional(card, 26, 6),
    whole: oneOf(card, 32, 3, 'The extent', ['', 'ALL']) === 'ALL',
    within: operation === 'RP' ? cards.map(scope) : [],
  };
}

/** EMUP's line: the entity whose messages go. */
export function readMessageDeletion(card: Card): string {
  oneOf(card, 1, 1, 'The action', ['A', 'D']);
  return `${oneOf(card, 2, 2, 'The type', ['O', 'D', 'S'])}:${required(card, 4, 6, "the entity's code")}`;
}
