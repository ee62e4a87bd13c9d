import { parsePicture, USAGE_WORDS, type AnyUsage } from '#cobol';
import { didYouMean, shown } from '#model';
import type { Entry } from './entry';
import type { Token } from './tokens';
import { Fault, type Cursor } from './words';

const USAGES = new Map<string, AnyUsage>([
  ...Object.entries(USAGE_WORDS).flatMap(([usage, word]) =>
    [word, word.replace('COMPUTATIONAL', 'COMP')].map((each) => [each, usage as AnyUsage] as const),
  ),
  ['BINARY', 'binary'],
  ['COMP-4', 'binary'],
  ['COMPUTATIONAL-4', 'binary'],
  ['PACKED-DECIMAL', 'packed'],
  ['FLOAT-SHORT', 'float'],
  ['FLOAT-LONG', 'double'],
  ['POINTER-32', 'pointer'],
  ['PROGRAM-POINTER', 'function-pointer'],
]);

const UNSUPPORTED = new Set(
  `TYPEDEF TYPE SAME LIKE DYNAMIC ANY BYTE-LENGTH CONSTANT BINARY-CHAR BINARY-SHORT BINARY-LONG BINARY-DOUBLE
  BINARY-C-LONG COMP-N COMP-0 BIT SQL SIGNED-INT UNSIGNED-INT SIGNED-SHORT UNSIGNED-SHORT SIGNED-LONG UNSIGNED-LONG`.split(
    /\s+/,
  ),
);

const FIGURATIVE = /^(?:ZERO(?:E?S)?|SPACES?|(?:HIGH|LOW)-VALUES?|QUOTES?|NULLS?|ALL|THRU|THROUGH|&)$/;
const NUMBER = /^[+-]?[\d.,]*\d(?:E[+-]?\d+)?$/;
/** A name may hold a placeholder for REPLACING, as in `:TAG:-CODE` or `(TAG)-CODE`. */
const NAME = /^(?=.*[^\d-])[\p{L}\d_#@$:()-]+$/u;
const MAX_NAME = 60;
const MAX_OCCURS = 16_777_215;

/** The whole numbers that level-78 entries name. */
export type Constants = ReadonlyMap<string, string>;
type Clause = (cursor: Cursor, entry: Entry, constants: Constants) => void;

const kept =
  (text: string, ...optional: readonly string[][]): Clause =>
  (cursor, entry) => {
    cursor.at += 1;
    for (const words of optional) cursor.accept(...words);
    entry.clauses.push(text);
  };

const CLAUSES = new Map<string, Clause>(
  (
    [
      ['PIC PICTURE', readPicture],
      [['USAGE', 'OBJECT', ...USAGES.keys()].join(' '), readUsage],
      ['SIGN LEADING TRAILING', readSign],
      ['OCCURS', readOccurs],
      ['ASCENDING DESCENDING INDEXED', readTableNames],
      ['REDEFINES', readRedefines],
      ['VALUE VALUES', readValue],
      ['SYNC SYNCHRONIZED SYNCHRONISED', readSynchronized],
      ['JUST JUSTIFIED', kept('JUSTIFIED', ['RIGHT'])],
      ['BLANK', kept('BLANK WHEN ZERO', ['WHEN'], ['ZERO', 'ZEROS', 'ZEROES'])],
      ['EXTERNAL', readExternal],
      ['GLOBAL', kept('GLOBAL')],
      ['VOLATILE', kept('VOLATILE')],
      ['BASED', kept('BASED')],
      ['GROUP-USAGE', readGroupUsage],
      ['IS', (cursor) => (cursor.at += 1)],
    ] satisfies [string, Clause][]
  ).flatMap(([words, clause]) => words.split(' ').map((word) => [word, clause] as const)),
);

export function startsClause(token: Token | undefined): boolean {
  return token !== undefined && CLAUSES.has(token.text);
}

export function readClauses(cursor: Cursor, entry: Entry, constants: Constants): void {
  for (let token = cursor.peek(); token; token = cursor.peek()) {
    const clause = CLAUSES.get(token.text);
    if (clause) clause(cursor, entry, constants);
    else if (token.text === 'DATE' && cursor.peek(1)?.text === 'FORMAT') {
      cursor.at += 2;
      cursor.accept('IS');
      entry.clauses.push(`DATE FORMAT ${cursor.take('The date pattern').text}`);
    } else throw unexpected(cursor);
  }
}

export function unexpected(cursor: Cursor): Fault {
  const text = cursor.peek()?.text ?? '';
  if (UNSUPPORTED.has(text)) return cursor.fault(`Pacworks does not read the ${text} clause.`, 'unsupported');
  if (/^\d\d?$/.test(text))
    return new Fault(
      cursor.peek(-1) as Token,
      'A period is missing at the end of this entry.',
      'missing-period',
    );
  return cursor.fault(`${shown(text)} is not a clause of a data entry.${didYouMean(text, CLAUSES.keys())}`);
}

export function readName(cursor: Cursor, what: string): string {
  const token = cursor.take(what);
  if (token.text.length > MAX_NAME || !NAME.test(token.text))
    throw new Fault(token, `${shown(token.text)} is not a data name.`);
  return token.text;
}

export function readQualifiedName(cursor: Cursor, what: string): string {
  const names = [readName(cursor, what)];
  while (cursor.accept('OF', 'IN')) names.push(readName(cursor, 'The qualifier'));
  return names.join(' OF ');
}

function once(cursor: Cursor, earlier: unknown): void {
  if (earlier !== undefined)
    throw cursor.fault(
      `This entry already has its ${cursor.peek()?.text ?? ''} clause. Is a period missing?`,
    );
}

function readPicture(cursor: Cursor, entry: Entry, constants: Constants): void {
  once(cursor, entry.picture);
  cursor.at += 1;
  cursor.accept('IS');
  const token = cursor.take('The picture');
  const text = token.text.replace(/\(([\w-]+)\)/g, (whole, name: string) =>
    constants.has(name) ? `(${constants.get(name) ?? ''})` : whole,
  );
  const picture = parsePicture(text, true);
  if (typeof picture === 'string') throw new Fault(token, `${shown(text)} is not a picture: ${picture}.`);
  entry.picture = picture;
}

function readUsage(cursor: Cursor, entry: Entry): void {
  once(cursor, entry.usage);
  if (cursor.accept('USAGE')) cursor.accept('IS');
  const word = cursor.peek()?.text ?? '';
  if (word === 'OBJECT') throw cursor.fault('Pacworks does not read OBJECT REFERENCE.', 'unsupported');
  entry.usage = USAGES.get(word);
  if (!entry.usage)
    throw UNSUPPORTED.has(word)
      ? unexpected(cursor)
      : cursor.fault(`${shown(word)} is not a usage.${didYouMean(word, USAGES.keys())}`);
  cursor.at += 1;
}

function readSign(cursor: Cursor, entry: Entry): void {
  once(cursor, entry.sign);
  if (cursor.accept('SIGN')) cursor.accept('IS');
  const end = cursor.accept('LEADING', 'TRAILING');
  if (!end) throw cursor.fault('SIGN needs LEADING or TRAILING.');
  const separate = cursor.accept('SEPARATE');
  cursor.accept('CHARACTER');
  entry.sign = `${end === 'LEADING' ? 'leading' : 'trailing'}${separate ? '-separate' : ''}`;
}

function readOccurs(cursor: Cursor, entry: Entry, constants: Constants): void {
  once(cursor, entry.occurs);
  cursor.at += 1;
  const count = (): number => {
    const token = cursor.take('The number of occurrences');
    const text = constants.get(token.text) ?? token.text;
    if (!/^\+?\d+$/.test(text) || Number(text) > MAX_OCCURS)
      throw new Fault(
        token,
        `OCCURS needs a whole number up to ${MAX_OCCURS}, and ${shown(text)} is not one.`,
      );
    return Number(text);
  };
  entry.occurs = count();
  if (cursor.accept('TO')) [entry.minOccurs, entry.occurs] = [entry.occurs, count()];
  if (entry.occurs < Math.max(1, entry.minOccurs ?? 0))
    throw new Fault(
      cursor.peek(-1) as Token,
      'The largest number of occurrences cannot be zero, or below the smallest.',
    );
  cursor.accept('TIMES');
  if (!cursor.accept('DEPENDING')) {
    if (entry.minOccurs !== undefined) throw cursor.fault('OCCURS with TO needs DEPENDING ON.');
    return;
  }
  cursor.accept('ON');
  entry.dependingOn = readQualifiedName(cursor, 'The counter');
  // IBM's default when the smallest number is left out.
  entry.minOccurs ??= 1;
}

function readTableNames(cursor: Cursor, entry: Entry): void {
  const word = cursor.take('A word').text;
  for (const noise of ['KEY', 'IS', 'BY']) cursor.accept(noise);
  const names = [readQualifiedName(cursor, 'A name')];
  while (cursor.peek() && !startsClause(cursor.peek())) {
    if (/^\d+$/.test(cursor.peek()?.text ?? '')) throw unexpected(cursor);
    names.push(readQualifiedName(cursor, 'A name'));
  }
  const others = entry.clauses.findIndex((clause) => !/^(?:ASCENDING|DESCENDING|INDEXED)/.test(clause));
  entry.clauses.splice(
    others < 0 ? entry.clauses.length : others,
    0,
    `${word} ${word === 'INDEXED' ? 'BY' : 'KEY'} ${names.join(' ')}`,
  );
}

function readRedefines(cursor: Cursor, entry: Entry): void {
  once(cursor, entry.redefines);
  cursor.at += 1;
  entry.redefines = readName(cursor, 'The name of the item redefined');
}

function readValue(cursor: Cursor, entry: Entry): void {
  once(cursor, entry.value);
  cursor.at += 1;
  cursor.accept('IS', 'ARE');
  const words = [cursor.take('The value').text];
  while (words.at(-1) === 'ALL' || words.at(-1) === '&' || cursor.peek()?.text === '&')
    words.push(cursor.take('The value').text);
  entry.value = words.join(' ');
}

/** The values of a level-88 entry, to the end of the entry. */
export function readValues(cursor: Cursor): string {
  if (!cursor.accept('VALUE', 'VALUES')) throw cursor.fault('VALUE is missing.');
  cursor.accept('IS', 'ARE');
  const words: string[] = [];
  do {
    const next = cursor.peek(1);
    const named = next?.kind === 'word' && !FIGURATIVE.test(next.text) && !NUMBER.test(next.text);
    const startsLine = cursor.peek()?.line !== cursor.peek(-1)?.line;
    if (words.length > 0 && startsLine && named && /^\d\d$/.test(cursor.peek()?.text ?? ''))
      throw unexpected(cursor);
    words.push(cursor.take('The value').text);
  } while (cursor.peek());
  return words.join(' ');
}

function readSynchronized(cursor: Cursor, entry: Entry): void {
  cursor.at += 1;
  cursor.accept('LEFT', 'RIGHT');
  entry.synchronized = true;
}

function readExternal(cursor: Cursor, entry: Entry): void {
  cursor.at += 1;
  entry.clauses.push(
    cursor.accept('AS') ? `EXTERNAL AS ${cursor.take('The external name').text}` : 'EXTERNAL',
  );
}

function readGroupUsage(cursor: Cursor, entry: Entry): void {
  cursor.at += 1;
  cursor.accept('IS');
  readUsage(cursor, entry);
  entry.clauses.push(`GROUP-USAGE ${USAGE_WORDS[entry.usage ?? 'national']}`);
}
