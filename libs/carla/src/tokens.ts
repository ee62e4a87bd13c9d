import { foldCase } from './fields/field';
import { CarlaError } from './messages';

export interface Token {
  readonly kind: 'word' | 'string' | 'sign';
  /** A word is in upper case, and a string is without its quotes. */
  readonly text: string;
  readonly line: number;
  /** Nothing stands between it and the token before. */
  readonly joined: boolean;
}

const PIECE =
  /(?<gap>[^\S\n]+|\/\*[^]*?\*\/)|(?<end>[;\n])|(?<comma>,)|(?<string>'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`)(?<generic>[Gg](?![^\s,;)]))?|(?<sign><>|<=|>=|=:|[=<>()|?])|(?<word>(?:[^\s,;=<>()|?'"`/\p{Cc}]|\/(?!\*))+)/uy;

/**
 * A statement ends at a semicolon, or with a line whose last token is not a comma. If it `nests`, it also goes
 * on while a parenthesis is open.
 */
export function statementsOf(text: string, nests = false): Tokens[] {
  const open: number[] = [];
  const statements: Token[][] = [[]];
  let [line, joined, continued] = [1, false, false];
  for (let at = 0; at < text.length;) {
    PIECE.lastIndex = at;
    const found = PIECE.exec(text);
    if (!found?.groups || found[0].includes('\0')) throw new CarlaError(line, unreadable(text.charAt(at)));
    const { end, comma, string, generic, sign, word } = found.groups;
    const add = (kind: Token['kind'], value: string): unknown =>
      statements.at(-1)?.push({ kind, text: value, line, joined });
    const inner = string?.slice(1, -1).replaceAll(string.charAt(0).repeat(2), string.charAt(0));
    // A G after a string makes it a word, so that a mask can hold any character.
    if (inner !== undefined) add(generic ? 'word' : 'string', generic ? foldCase(inner) : inner);
    if (sign) add('sign', sign);
    if (word) add('word', foldCase(word));
    if (nests && sign === '(') open.push(line);
    if (sign === ')') open.pop();
    if (open.length === 0 && (end === ';' || (end && !continued))) statements.push([]);
    joined = Boolean(string ?? sign ?? word);
    continued = comma !== undefined || (continued && !joined && end !== ';');
    line += found[0].split('\n').length - 1;
    at += found[0].length;
  }
  if (open[0] !== undefined) throw new CarlaError(open[0], 'A parenthesis is not closed');
  return statements.filter((tokens) => tokens.length > 0).map((tokens) => new Tokens(tokens));
}

function unreadable(first: string): string {
  if (first === '/') return 'A comment is not closed';
  return `'"\``.includes(first)
    ? 'A string is not closed, or holds a NUL'
    : 'A control character stands here';
}

/** The tokens of one statement, read from left to right. */
export class Tokens {
  private at = 0;

  constructor(private readonly all: readonly Token[]) {}

  get done(): boolean {
    return this.at >= this.all.length;
  }

  get line(): number {
    return (this.peek() ?? this.all.at(-1))?.line ?? 1;
  }

  peek(ahead = 0): Token | undefined {
    return this.all[this.at + ahead];
  }

  /** Whether that sign or word comes, `ahead` tokens from here. */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token?.text === text && token.kind !== 'string';
  }

  takes(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.at += 1;
    return seen;
  }

  /** Takes a parenthesis that belongs to the word before it. */
  opens(): boolean {
    return this.peek()?.joined === true && this.takes('(');
  }

  expect(text: string): void {
    if (!this.takes(text)) this.wanted(text);
  }

  /** What `read` gives, and the text that it took, with single blanks. */
  quoting<T>(read: () => T): [T, string] {
    const from = this.at;
    const result = read();
    const pieces = this.all.slice(from, this.at).map(({ kind, text, joined }, at) => {
      const written = kind === 'string' ? `'${text.replaceAll("'", "''")}'` : text;
      return joined || at === 0 ? written : ` ${written}`;
    });
    return [result, pieces.join('')];
  }

  /** A word or a string. */
  value(what = 'A value'): Token {
    const token = this.peek();
    if (!token || token.kind === 'sign') return this.wanted(what);
    this.at += 1;
    return token;
  }

  word(what: string): Token {
    return this.peek()?.kind === 'word' ? this.value() : this.wanted(what);
  }

  /** One thing, or several in parentheses. */
  list<T>(read: () => T): T[] {
    if (!this.takes('(')) return [read()];
    const all = [read()];
    while (!this.takes(')')) all.push(this.done ? this.wanted(')') : read());
    return all;
  }

  wanted(what: string): never {
    throw new CarlaError(
      this.line,
      `${what} is expected, not ${this.peek()?.text ?? 'the end of the statement'}`,
    );
  }
}
