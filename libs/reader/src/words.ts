import type { Token } from './tokens';

/** Joins touching text words into the character strings that the compiler sees: `S9(5)V99`, `:TAG:-NAME`. */
export function joinWords(tokens: readonly Token[]): Token[] {
  const words: Token[] = [];
  let joinable = false;
  tokens.forEach((token, index) => {
    const last = words.at(-1);
    const plain = token.kind === 'word' || token.kind === 'symbol';
    const joins = plain && token.glued && joinable && last !== undefined;
    if (
      token.text === ',' &&
      !inPicture(words, joins) &&
      !(joins && /\d$/.test(last.text) && /^\d/.test(tokens[index + 1]?.text ?? ''))
    ) {
      joinable = false;
      return;
    }
    if (joins) words[words.length - 1] = { ...last, kind: 'word', text: last.text + token.text };
    else words.push(token);
    joinable = plain;
  });
  return words;
}

function inPicture(words: readonly Token[], started: boolean): boolean {
  const at = words.length - (started ? 2 : 1);
  const before = words[words[at]?.text === 'IS' ? at - 1 : at]?.text;
  return before === 'PIC' || before === 'PICTURE';
}

/** A mistake that ends the reading of one statement or entry. */
export class Fault extends Error {
  constructor(
    readonly token: Token,
    message: string,
    readonly code = 'wrong-cobol',
  ) {
    super(message);
  }
}

/** Walks the tokens of one statement or entry. */
export class Cursor {
  constructor(
    readonly tokens: readonly Token[],
    public at: number,
    /** Where to report what is missing at the end. */
    private readonly start: Token,
  ) {}

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.at + ahead];
  }

  /** Takes the next token if it is one of the words. */
  accept(...words: readonly string[]): string | undefined {
    const text = this.peek()?.text;
    if (text === undefined || !words.includes(text)) return undefined;
    this.at += 1;
    return text;
  }

  /** Takes the next token, which must not end the sentence. */
  take(what: string): Token {
    const token = this.peek();
    if (!token || token.kind === 'period') throw this.fault(`${what} is missing.`);
    this.at += 1;
    return token;
  }

  fault(message: string, code?: string): Fault {
    return new Fault(this.peek() ?? this.peek(-1) ?? this.start, message, code);
  }
}
