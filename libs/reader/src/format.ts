export const COBOL_FORMATS = ['fixed', 'free', 'variable'] as const;
/** `variable` is the fixed format without its right margin. */
export type CobolFormat = (typeof COBOL_FORMATS)[number];

export interface CardLine {
  /** Counted from 1. */
  readonly line: number;
  readonly kind: 'code' | 'comment' | 'continuation' | 'debugging' | 'wrong';
  /** The program text, or what follows a comment's asterisk. */
  readonly text: string;
  /** The column of the text's first character. */
  readonly column: number;
  /** Blanks missing up to the right margin, which a continued literal takes in. */
  readonly padding: number;
  /** The line has text past the right margin. */
  readonly cut: boolean;
}

const INDICATOR = 6;
const MARGIN = 72;
const CARD = 80;
const TAB_STOP = 8;

const FORMAT_DIRECTIVE =
  /^(?:.{6})?\s*(?:>>\s?SOURCE(?:\s+FORMAT)?(?:\s+IS)?\s+|(?:\$|>>)SET\s.{0,60}?SOURCE-?FORMAT\s?["'(])(FIXED|FREE|VARIABLE)/i;
/** Compiler options may start in column 1. */
const OPTIONS_LINE = /^(?:\d{6})? {0,8}(?:CBL|PROCESS) /i;
const STARTS_IN_SEQUENCE_AREA =
  /^ {0,5}(?:\*>|\d\d? +[A-Z:]|(?:ID|IDENTIFICATION|DATA|PROCEDURE) +DIVISION|PROGRAM-ID|COPY )/i;
const STARTS_IN_TEXT_AREA =
  /^.{6}(?:[*/-]| +(?:\d\d? +[A-Z:]|(?:ID|IDENTIFICATION|DATA|PROCEDURE) +DIVISION))/i;
const TAG = /^[\w#@$-]{1,8}$/;
const NOT_ASCII = /[^\0-\x7f]/;

/** Tells the formats apart by where the lines that begin entries and divisions start. */
export function detectFormat(lines: readonly string[]): CobolFormat {
  let free = 0;
  let code = 0;
  let overflowing = 0;
  let numbered = 0;
  for (const raw of lines) {
    const line = expandTabs(raw).trimEnd();
    const directive = directiveIn(line);
    if (directive && code === 0)
      return directive === 'free' && line.search(/[$>]/) < INDICATOR ? 'free' : 'fixed';
    if (directive) break;
    if (line === '' || OPTIONS_LINE.test(line)) continue;
    const indicator = line.charAt(INDICATOR);
    if (indicator === '*' || indicator === '/') continue;
    code += 1;
    if (/^\d{6}/.test(line)) numbered += 1;
    else if (
      !' -Dd$'.includes(indicator) ||
      (STARTS_IN_SEQUENCE_AREA.test(line) && !STARTS_IN_TEXT_AREA.test(line))
    )
      free += 1;
    if (raw.length > CARD && runsOn(line) && !raw.includes('\t')) overflowing += 1;
  }
  if (free > numbered && !hasChangeMarks(lines, free)) return 'free';
  return overflowing > 0 && !isTagged(lines) ? 'variable' : 'fixed';
}

/** A sentence that goes on past column 80 and ends there is no tag. */
function runsOn(line: string): boolean {
  const before = line.slice(0, MARGIN);
  return line.length > CARD && !before.trimEnd().endsWith('.') && !before.includes('*>');
}

/** Text in columns 1-6 before several well-formed lines shows the fixed format, with a few damaged lines. */
function hasChangeMarks(lines: readonly string[], free: number): boolean {
  return lines.filter((line) => /^\w[^\t]{5}[ *]/.test(line) && STARTS_IN_TEXT_AREA.test(line)).length > free;
}

function isTagged(lines: readonly string[]): boolean {
  return lines.filter((line) => TAG.test(line.slice(MARGIN).trim())).length * 2 > lines.length;
}

function directiveIn(line: string): CobolFormat | undefined {
  if (line.charAt(INDICATOR) === '*' || !/[$>]/.test(line)) return undefined;
  return FORMAT_DIRECTIVE.exec(line.slice(0, 2 * CARD))?.[1]?.toLowerCase() as CobolFormat | undefined;
}

function expandTabs(line: string): string {
  if (!line.includes('\t')) return line;
  const [first = '', ...rest] = line.split('\t');
  return rest.reduce((text, piece) => text + ' '.repeat(TAB_STOP - (text.length % TAB_STOP)) + piece, first);
}

/** The lines that hold something, without their sequence numbers and tags. */
export function cardLinesOf(text: string, given?: CobolFormat): CardLine[] {
  const lines = text.split('\n');
  let format = given ?? detectFormat(lines);
  const inBytes = NOT_ASCII.test(text) && countsBytes(lines);
  const cards: CardLine[] = [];
  lines.forEach((raw, index) => {
    const line = expandTabs(raw).trimEnd();
    const directive = directiveIn(line);
    if (directive) format = directive;
    if (directive || line === '') return;
    const options = cards.length < 20 && line.search(/[A-Z]/i) < INDICATOR + 1 && OPTIONS_LINE.test(line);
    const card =
      format === 'free' || options
        ? freeLine(line, index + 1, cards.at(-1))
        : fixedLine(
            line,
            index + 1,
            format === 'variable' ? Infinity : marginOf(raw, line, inBytes),
            inBytes,
          );
    if (card.kind === 'comment' || card.kind === 'wrong' || card.text !== '') cards.push(card);
  });
  return cards;
}

function freeLine(text: string, line: number, previous: CardLine | undefined): CardLine {
  const first = text.search(/\S/);
  // Copybooks that were shifted left keep their old comment lines. Inside a sentence, `* 2` is a product.
  const between = previous?.kind !== 'code' || previous.text.endsWith('.');
  const starred =
    text.charAt(first) === '*' &&
    first <= INDICATOR &&
    (between || (!/^\*\*? +\S+$/.test(text.slice(first)) && (first === 0 || first === INDICATOR)));
  return starred
    ? { line, kind: 'comment', text: text.slice(first + 1), column: first + 2, padding: 0, cut: false }
    : { line, kind: 'code', text, column: 1, padding: 0, cut: false };
}

const KINDS: Readonly<Record<string, CardLine['kind']>> = {
  '': 'code',
  ' ': 'code',
  '\xa0': 'code',
  '*': 'comment',
  '/': 'comment',
  $: 'comment',
  '-': 'continuation',
  D: 'debugging',
  d: 'debugging',
};

function fixedLine(whole: string, line: number, margin: number, inBytes: boolean): CardLine {
  const indicated = KINDS[whole.charAt(INDICATOR)];
  // A level number typed one column early can mean nothing else.
  const kind = indicated ?? (/^ {6}\d\d? /.test(whole) ? 'code' : 'wrong');
  // A comment typed past the margin is kept whole; a tag is not.
  const runsOver = kind === 'comment' && whole.length > margin && !TAG.test(whole.slice(margin).trim());
  const start = indicated ? INDICATOR + 1 : INDICATOR;
  const text = whole.slice(start, runsOver ? undefined : margin).trimEnd();
  const width = start + (inBytes ? Buffer.byteLength(text) : text.length);
  return {
    line,
    kind,
    text,
    column: start + 1,
    padding: Math.max(0, MARGIN - width),
    cut: whole.length > margin && !TAG.test(whole.slice(margin).trim()),
  };
}

/** Editors set tab stops as they like, so tabs never push code out: only a tag is cut from such a line. */
function marginOf(raw: string, line: string, inBytes: boolean): number {
  if (raw.includes('\t') && line.length > MARGIN) {
    const numbered = /\d{8}$/.test(line) && (raw.trimEnd().length === CARD || line.length === CARD);
    if (numbered) return line.length - (CARD - MARGIN);
    const tagged = line.charAt(MARGIN - 1) === ' ' && line.slice(0, MARGIN).trimEnd().endsWith('.');
    return tagged ||
      (line.length === CARD && /^ \w{8}$/.test(line.slice(MARGIN - 1)) && /\d/.test(line.slice(MARGIN)))
      ? MARGIN
      : Infinity;
  }
  return inBytes && NOT_ASCII.test(line) ? Buffer.from(line).subarray(0, MARGIN).toString().length : MARGIN;
}

/**
 * A member converted from a code page has a character a column, but a compiler that reads UTF-8 counts
 * bytes. The tags and continued literals of the lines that are not ASCII show which this file does.
 */
function countsBytes(lines: readonly string[]): boolean {
  const ends = new Set(
    lines
      .filter((line) => line.length > MARGIN && !NOT_ASCII.test(line))
      .map((line) => line.trimEnd().length),
  );
  let votes = 0;
  lines.forEach((raw, index) => {
    if (!NOT_ASCII.test(raw)) return;
    const line = raw.trimEnd();
    const bytes = Buffer.from(line);
    const startsTag = (before: string, tag: string): boolean =>
      ends.size > 0 && TAG.test(tag) && (before === ' ' || ends.has(MARGIN + tag.length));
    const byBytes = startsTag(bytes.toString('latin1', MARGIN - 1, MARGIN), bytes.toString('latin1', MARGIN));
    const byCharacters = startsTag(line.charAt(MARGIN - 1), line.slice(MARGIN));
    const continued = lines[index + 1]?.charAt(INDICATOR) === '-';
    if (byCharacters && (!byBytes || line.charAt(MARGIN - 1) === ' ')) votes -= 1;
    else if (byBytes || (continued && [bytes.length, Buffer.byteLength(raw)].includes(MARGIN))) votes += 1;
  });
  return votes > 0;
}
