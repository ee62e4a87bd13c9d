import { byteWidth, oneLine, splitWords, takeBytes } from './text';
import type { Origin } from './tree';

/** Columns 8 to 72. */
export const TEXT_WIDTH = 65;
/** Column 12, as an offset from column 8. */
export const AREA_B = 4;
const MAX_INDENT = 32;
const HANG = 4;
const BLANKS = ' '.repeat(TEXT_WIDTH);

export interface PrintedLine {
  /** Column 7, or `card` for a control card, which is printed as it is. */
  readonly indicator: ' ' | '*' | '-' | 'card';
  text: string;
  readonly origin: Origin;
}

/** Lays text out in the fixed reference format. Nothing else knows about columns 7 to 72. */
export class Writer {
  readonly lines: PrintedLine[] = [];

  /** Writes COBOL text at an offset from column 8, over as many lines as it needs. */
  code(offset: number, text: string, origin: Origin): void {
    const indent = Math.min(offset, MAX_INDENT);
    if (indent + text.length <= TEXT_WIDTH && /^[\x20-\x7e]*$/.test(text)) {
      this.push(' ', BLANKS.slice(0, indent) + text, origin);
      return;
    }
    const hang = indent + HANG;
    let line = BLANKS.slice(0, indent);
    for (const word of splitWords(text).flatMap(splitLongWord)) {
      const joined = line.trim() === '' ? line + word : `${line} ${word}`;
      if (byteWidth(joined) <= TEXT_WIDTH) {
        line = joined;
        continue;
      }
      if (line.trim() !== '') this.push(' ', line, origin);
      const room = TEXT_WIDTH - byteWidth(word);
      line = BLANKS.slice(0, Math.max(AREA_B, Math.min(hang, room))) + word;
      if (room < AREA_B) {
        this.continued(word, origin);
        line = BLANKS.slice(0, hang);
      }
    }
    if (line.trim() !== '') this.push(' ', line, origin);
  }

  /** Ends the sentence on the last line of code. */
  period(origin: Origin): void {
    const last = this.lines.findLast((line) => line.indicator !== '*');
    if (last?.text.endsWith('.')) return;
    if (last && byteWidth(last.text) < TEXT_WIDTH) last.text += '.';
    else this.push(' ', `${BLANKS.slice(0, AREA_B)}.`, origin);
  }

  comment(text: string, origin: Origin): void {
    for (const piece of wrapProse(oneLine(text), TEXT_WIDTH - 1))
      this.push('*', ` ${piece}`.trimEnd(), origin);
  }

  blank(origin: Origin): void {
    this.push(' ', '', origin);
  }

  rule(origin: Origin): void {
    this.push('*', '-'.repeat(TEXT_WIDTH - 1), origin);
  }

  /** A paragraph of free text. What does not fit on its first line goes on in comments. */
  remark(name: string, text: string, origin: Origin): void {
    const [first = '', ...rest] = wrapProse(oneLine(text), TEXT_WIDTH - name.length - 2);
    this.push(' ', `${name}. ${first}`.trimEnd(), origin);
    if (rest.length > 0) this.comment(rest.join(' '), origin);
  }

  /**
   * A continued literal takes in every column up to 72, so each piece is pushed right to end there.
   * A piece never ends on a quote, which compilers do not all read the same way.
   */
  private continued(word: string, origin: Origin): void {
    const mark = /['"]/.exec(word)?.[0];
    if (!mark) throw new Error(`The word ${word} does not fit on a line`);
    const room = TEXT_WIDTH - AREA_B;
    let indicator: ' ' | '-' = ' ';
    let rest = word;
    while (byteWidth(rest) > room) {
      const piece = openPiece(takeBytes(rest, room), rest, mark);
      this.push(indicator, BLANKS.slice(0, TEXT_WIDTH - byteWidth(piece)) + piece, origin);
      rest = mark + rest.slice(piece.length);
      indicator = '-';
    }
    this.push(indicator, BLANKS.slice(0, AREA_B) + rest, origin);
  }

  private push(indicator: PrintedLine['indicator'], text: string, origin: Origin): void {
    this.lines.push({ indicator, text, origin });
  }
}

/** Shortens a piece until it ends inside the literal, and leaves some of the literal for the next line. */
function openPiece(longest: string, word: string, mark: string): string {
  const opening = word.indexOf(mark);
  const piece = Array.from(longest.slice(0, word.lastIndexOf(mark)));
  if (piece.join('').length === word.lastIndexOf(mark)) piece.pop();
  const plainEnd = piece.findLastIndex((character) => character !== mark);
  if (plainEnd > opening) return piece.slice(0, plainEnd + 1).join('');
  // Nothing but doubled quotes: cut between two pairs.
  return piece.slice(0, piece.length - ((piece.length - opening - 1) % 2)).join('');
}

/** A word too long for any line may still be cut at its parentheses. */
function splitLongWord(word: string): string[] {
  if (byteWidth(word) <= TEXT_WIDTH - AREA_B) return [word];
  return word.match(/[A-Za-z]?(?:'(?:[^']|'')*'|"(?:[^"]|"")*")|[()]|[^()'"]+/g) ?? [word];
}

function wrapProse(text: string, bytes: number): string[] {
  const pieces: string[] = [];
  let rest = text.trimEnd();
  while (byteWidth(rest) > bytes) {
    const longest = takeBytes(rest, bytes);
    const blank = longest.lastIndexOf(' ');
    const piece = blank > 0 ? longest.slice(0, blank) : longest;
    pieces.push(piece);
    rest = rest.slice(piece.length).trimStart();
  }
  return [...pieces, rest];
}
