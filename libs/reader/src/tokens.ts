import { shown, type Diagnostics, type Place, type SourceFile } from '#model';
import { cardLinesOf, type CardLine, type CobolFormat } from './format';

/** A text word, in the sense that COPY and REPLACE give it: `X(10)` is four of them. */
export interface Token {
  readonly kind: 'word' | 'literal' | 'period' | 'symbol';
  /** Words are in upper case; literals keep their quotes and their case. */
  readonly text: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** No blank separates it from the token before. */
  readonly glued: boolean;
  /** The comment lines just before it, each from after its asterisk. */
  comments?: readonly string[];
  /** On the word EXEC, the lines of its block as they were written. */
  block?: readonly string[];
}

export interface Lexed {
  readonly tokens: readonly Token[];
  /** The comments after the last token. */
  readonly comments: readonly string[];
  /** The lines that have more than a tag past the right margin. */
  readonly cutLines: ReadonlySet<number>;
}

export interface TokenOptions {
  readonly format?: CobolFormat;
  /** Reads debugging lines as code, each after a `>>D` token, instead of as comments. */
  readonly debugging?: boolean;
}

export function placeOf({ file, line, column }: Token): Place {
  return { file, line, column };
}

/** Never fails: what is not COBOL is reported, and still gives tokens. */
export function tokenize(source: SourceFile, diagnostics: Diagnostics, options: TokenOptions = {}): Lexed {
  return new Lexer(source.name, diagnostics, options).read(cardLinesOf(source.text, options.format));
}

const PIECE =
  /\s*(?:((?:NX|[XNZGUBH])?['"])|([+-]?\d*\.\d+(?:E[+-]?\d+)?(?![\w-])|\+\d+|[\w#@$\xa1-\u1fff\u2070-\u2fff\u3001-\ufefe-]+)|(==|\*>|\S))/iy;
/** The paragraphs whose content is free text, up to the next line that starts in area A. */
const COMMENT_ENTRY = /^\s*(?:AUTHOR|INSTALLATION|DATE-WRITTEN|DATE-COMPILED|SECURITY|REMARKS)\s*\./i;
const LATER_DIVISION = /^\s*(?:ENVIRONMENT|DATA|PROCEDURE)\s+DIVISION/i;
/** Statements that only shape the listing, and directives other than conditional ones. */
const LISTING_CONTROL =
  /^\s*(?:(?:EJECT|SKIP[123]|TITLE\s+(?:'[^']*'|"[^"]*"))\s*\.?|>>\s?(?:PAGE|LISTING|D\s).*)$/i;
const MAX_FAULTS = 5;

class Lexer {
  private readonly tokens: Token[] = [];
  private comments: string[] = [];
  private identifying = false;
  private exec: { readonly token: Token; readonly lines: string[] } | undefined;
  private faults = 0;

  constructor(
    private readonly file: string,
    private readonly diagnostics: Diagnostics,
    private readonly options: TokenOptions,
  ) {}

  read(cards: readonly CardLine[]): Lexed {
    let pending:
      { readonly card: CardLine; readonly joined: Continued; readonly after: string[] } | undefined;
    let inEntry = false;
    const flush = (): void => {
      if (pending) this.scan(pending.joined.text(), pending.card);
      for (const comment of pending?.after ?? []) this.comments.push(comment);
      pending = undefined;
    };
    for (const card of cards) {
      const { kind, text } = card;
      if (kind === 'comment' || (kind === 'debugging' && !this.options.debugging)) {
        (pending?.after ?? this.comments).push(text);
        continue;
      }
      if (kind === 'continuation' && pending) {
        pending.joined.add(card);
        continue;
      }
      flush();
      if (this.identifying && LATER_DIVISION.test(text)) this.identifying = false;
      inEntry =
        this.identifying && (COMMENT_ENTRY.test(text) || (inEntry && !/^ {0,3}\S|PROGRAM-ID/i.test(text)));
      if (inEntry) this.comments.push(text);
      else if (!LISTING_CONTROL.test(text)) {
        if (kind === 'wrong')
          this.fault(
            card,
            0,
            `Column 7 holds ${shown(text.charAt(0))}, which is no indicator. If the file is in free form, give --format free.`,
          );
        if (kind === 'debugging') this.push('symbol', '>>D', card, 0, false);
        pending = { card, joined: new Continued(card), after: [] };
      }
    }
    flush();
    if (this.exec) this.diagnostics.at(placeOf(this.exec.token), 'wrong-cobol', 'This EXEC has no END-EXEC.');
    const cutLines = new Set(cards.filter((card) => card.cut).map((card) => card.line));
    return { tokens: this.tokens, comments: this.comments, cutLines };
  }

  private scan(text: string, card: CardLine): void {
    const first = this.tokens.length;
    let previousEnd = -1;
    let blockStart = 0;
    for (let at = 0; at < text.length;) {
      PIECE.lastIndex = at;
      const [, quote, word, symbol = ''] = PIECE.exec(text) ?? [];
      const piece = quote ?? word ?? symbol;
      if (piece === '') break;
      const start = PIECE.lastIndex - piece.length;
      const glued = start === previousEnd;
      at = PIECE.lastIndex;
      if (quote !== undefined) {
        const end = literalEnd(text, at, quote.slice(-1));
        if (end < 0)
          this.fault(
            card,
            start,
            `This literal is not closed.${card.cut ? ' Text past column 72 is ignored.' : ''}`,
          );
        this.push(
          'literal',
          quote.toUpperCase() + text.slice(at, end < 0 ? undefined : end),
          card,
          start,
          glued,
        );
        at = end < 0 ? text.length : end;
      } else if (symbol === '*>' || (this.exec && word?.startsWith('--'))) {
        const owner = this.tokens[first];
        if (owner && !this.exec) owner.comments = [...(owner.comments ?? []), text.slice(start + 1)];
        else if (!this.exec) this.comments.push(text.slice(start + 1));
        break;
      } else if (word !== undefined) {
        const token = this.push('word', word.toUpperCase(), card, start, glued);
        if (token.text === 'PROGRAM-ID' || token.text === 'IDENTIFICATION') this.identifying = true;
        else if (token.text === 'EXEC' && !this.exec) {
          this.exec = { token, lines: [] };
          blockStart = start;
        } else if (token.text === 'END-EXEC' && this.exec) {
          this.exec.token.block = [...this.exec.lines, ' '.repeat(blockStart) + text.slice(blockStart, at)];
          this.exec = undefined;
        }
      } else {
        const separates = /^(?:$|\s|==|\*>)/.test(text.slice(at, at + 2));
        if (symbol === ';' || (symbol === ',' && separates)) continue;
        this.push(symbol === '.' && separates ? 'period' : 'symbol', symbol, card, start, glued);
      }
      previousEnd = at;
    }
    this.exec?.lines.push(' '.repeat(blockStart) + text.slice(blockStart));
  }

  private push(kind: Token['kind'], text: string, card: CardLine, offset: number, glued: boolean): Token {
    const comments = this.comments.length > 0 ? this.comments : undefined;
    if (comments) this.comments = [];
    const token = {
      kind,
      text,
      file: this.file,
      line: card.line,
      column: card.column + offset,
      glued,
      comments,
    };
    this.tokens.push(token);
    return token;
  }

  private fault(card: CardLine, offset: number, message: string): void {
    this.faults += 1;
    if (this.faults <= MAX_FAULTS)
      this.diagnostics.at(
        { file: this.file, line: card.line, column: card.column + offset },
        'wrong-cobol',
        message,
      );
  }
}

/** The offset after the closing quote, or -1. */
function literalEnd(text: string, from: number, mark: string): number {
  let at = text.indexOf(mark, from);
  while (at >= 0 && text.charAt(at + 1) === mark) at = text.indexOf(mark, at + 2);
  return at < 0 ? -1 : at + 1;
}

/** A line and its continuation lines, as one text. */
class Continued {
  private readonly pieces: string[];
  /** The quote of the literal that is open before the last piece. */
  private open = '';

  constructor(private last: CardLine) {
    this.pieces = [last.text];
  }

  add(card: CardLine): void {
    const previous = this.pieces.at(-1) ?? '';
    for (const character of previous)
      if (character === this.open) this.open = '';
      else if (this.open === '' && (character === "'" || character === '"')) this.open = character;
    const text = card.text.trimStart();
    const mark = /^['"]/.exec(text)?.[0];
    const { padding } = this.last;
    this.last = card;
    if (this.open !== '') this.pieces.push(' '.repeat(padding), mark === this.open ? text.slice(1) : text);
    else if (mark === undefined || !previous.endsWith(mark)) this.pieces.push(text);
    // A quote in column 72 and two on the next line are one doubled quote. Otherwise a new literal starts.
    else this.pieces.push(padding === 0 && text.charAt(1) === mark ? text.slice(1) : ` ${text}`);
  }

  text(): string {
    return this.pieces.join('');
  }
}
