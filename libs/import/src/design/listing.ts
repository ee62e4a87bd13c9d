import type { SourceFile } from '#model';
import { cardLinesOf, type CardLine, type CobolFormat, type Token } from '#reader';

/** What cannot be told from the text, and where. It ends the recovery, and the program stays source. */
export class Unrecoverable extends Error {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

export interface Sentence {
  /** Without the period. */
  readonly tokens: readonly Token[];
  /** In one spelling, for patterns: upper case, one blank between words and around parentheses. */
  readonly text: string;
  readonly line: number;
  readonly comments: readonly string[];
}

export function spelled(tokens: readonly Token[]): string {
  return tokens.flatMap((token) => (token.text === ',' ? [] : token.text)).join(' ');
}

/** Comments that say something, as the generator takes them. */
export function remarksOf(comments: readonly string[] = []): string[] {
  return comments.map((comment) => comment.trim()).filter((comment) => !/^[*=-]{8,}$/.test(comment));
}

/** A pattern for one literal or word of a sentence's text. */
export const VALUE = String.raw`'(?:[^']|'')*'|"(?:[^"]|"")*"|\S+`;

/** A COBOL literal as the source format writes a value. */
export function plainValue(literal: string): string {
  const mark = /^['"]/.exec(literal)?.[0];
  return mark === undefined ? literal : literal.slice(1, -1).replaceAll(mark + mark, mark);
}

export interface Remark {
  readonly text: string;
  readonly tag: string;
}

export const MARGIN = 72;
/** The column where statements start. Paragraph names start before it. */
export const AREA_B = 12;

/** A program as sentences, in the three parts that recovery looks at. */
export class Listing {
  /** Up to WORKING-STORAGE. */
  readonly heading: readonly Sentence[];
  readonly storage: readonly Sentence[];
  /** From the division's header. */
  readonly procedure: readonly Sentence[];
  readonly lines: readonly string[];
  private readonly cards: ReadonlyMap<number, CardLine>;
  /** Every sentence on a line of its own. */
  private readonly all: string;

  constructor(file: SourceFile, tokens: readonly Token[], format?: CobolFormat) {
    const sentences: Sentence[] = [];
    let start = 0;
    tokens.forEach((token, at) => {
      if (token.kind !== 'period') return;
      const own = tokens.slice(start, at);
      if (own[0])
        sentences.push({
          tokens: own,
          text: spelled(own),
          line: own[0].line,
          comments: own[0].comments ?? [],
        });
      start = at + 1;
    });
    const storage = sentences.findIndex(({ text }) => text === 'WORKING-STORAGE SECTION');
    const procedure = sentences.findIndex(({ text }) => text.startsWith('PROCEDURE DIVISION'));
    if (storage < 0 || procedure < storage)
      throw new Unrecoverable(1, 'It has no working storage, or no procedure division.');
    this.heading = sentences.slice(0, storage);
    this.storage = sentences.slice(storage + 1, procedure);
    this.procedure = sentences.slice(procedure);
    this.lines = file.text.split('\n');
    this.cards = new Map(cardLinesOf(file.text, format).map((card) => [card.line, card]));
    this.all = sentences.map(({ text }) => text).join('\n');
  }

  /** The groups of the first match. `^` and `$` are the ends of a sentence. */
  find(pattern: string): string[] | undefined {
    return new RegExp(pattern, 'm').exec(this.all)?.slice(1);
  }

  findAll(pattern: string): string[][] {
    return [...this.all.matchAll(new RegExp(pattern, 'gm'))].map((match) => match.slice(1));
  }

  /** Columns 73-80 of a line. */
  tagOf(line: number): string {
    return Buffer.from(this.lines[line - 1] ?? '')
      .toString('latin1', MARGIN)
      .trim();
  }

  /** The comments just before a token, each with its tag. */
  remarksBefore({ comments = [], line }: Pick<Token, 'comments' | 'line'>): Remark[] {
    return comments.flatMap((comment, at) =>
      remarksOf([comment]).map((text) => ({ text, tag: this.tagOf(line - comments.length + at) })),
    );
  }

  /** The tokens as they were typed, on one line. */
  typed(tokens: readonly Token[]): string {
    let text = '';
    tokens.forEach((token, at) => {
      const card = this.cards.get(token.line);
      const slice = (from: number, to: number): string =>
        card?.text.slice(from - card.column, to - card.column) ?? '';
      const before = tokens[at - 1];
      const own = slice(token.column, token.column + token.text.length);
      // A literal that is continued is not on its line as a whole.
      const found = own.toUpperCase() === token.text.toUpperCase();
      const end = before ? before.column + before.text.length : 0;
      const gap = before?.line === token.line && found ? slice(end, token.column) : undefined;
      const comma =
        before &&
        this.cards.get(before.line)?.text.slice(end - (this.cards.get(before.line)?.column ?? 0)) === ',';
      if (before)
        text +=
          gap !== undefined && /^[ ,;]*$/.test(gap) ? gap : `${comma ? ',' : ''}${token.glued ? '' : ' '}`;
      text += found ? own : token.text;
    });
    return text;
  }
}
