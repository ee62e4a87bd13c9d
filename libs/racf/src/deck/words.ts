import { opensQuote } from './statements';

export interface Word {
  /** Without its apostrophes. */
  readonly text: string;
  /** The pieces between slashes that are outside apostrophes, as in `'SYS1.**'/READ`. */
  readonly parts: readonly string[];
  readonly quoted: boolean;
  readonly raw: string;
}

/** A word, or what stands between two parentheses. */
export type Item = Word | readonly Item[];

export const MASK = '********';
const MAX_DEPTH = 8;
const MAX_LENGTH = 32_767;

/** A command cannot be done. Its message starts with an id, and quotes no secret. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly code: 4 | 8 | 12 = 8,
    /** It is the issuer's authority that is lacking. */
    readonly violation = false,
  ) {
    super(message);
  }
}

export function isWord(item: Item | undefined): item is Word {
  return item !== undefined && 'raw' in item;
}

export function itemsOf(text: string): Item[] {
  if (text.length > MAX_LENGTH)
    throw new CommandError(`PWS005I A COMMAND IS LIMITED TO ${MAX_LENGTH} CHARACTERS`);
  if (/[^\P{Cc}\t]|\p{Cs}/u.test(text))
    throw new CommandError('PWS001I THE COMMAND HOLDS A CONTROL CHARACTER');
  const outer: Item[][] = [];
  let items: Item[] = [];
  for (let at = 0; at < text.length;) {
    const character = text.charAt(at);
    if (character === '(') {
      if (outer.push(items) > MAX_DEPTH) throw new CommandError('PWS002I PARENTHESES ARE NESTED TOO DEEPLY');
      items.push((items = []));
    } else if (character === ')') {
      const parent = outer.pop();
      if (!parent) throw new CommandError('PWS002I A RIGHT PARENTHESIS HAS NO LEFT ONE');
      items = parent;
    } else if (!/[\s,]/.test(character)) {
      const word = wordAt(text, at);
      items.push(word);
      at += word.raw.length - 1;
    }
    at += 1;
  }
  if (outer.length > 0) throw new CommandError('PWS002I A RIGHT PARENTHESIS IS MISSING');
  return items;
}

function wordAt(text: string, start: number): Word {
  const parts: string[] = [];
  let part = '';
  let at = start;
  for (; at < text.length && !/[\s,()]/.test(text.charAt(at)); at += 1) {
    if (text[at] === '/') {
      parts.push(part);
      part = '';
    } else if (text[at] === "'" && opensQuote(text[at - 1])) {
      const close = text.indexOf("'", at + 1);
      if (close < 0) throw new CommandError('PWS003I AN APOSTROPHE IS NOT CLOSED');
      // The string has lost its own apostrophe, and would take in the operands up to the next: a password, perhaps.
      if (/[^\s,()'/]/.test(text.charAt(close + 1)))
        throw new CommandError('PWS003I AN APOSTROPHE IS NOT CLOSED, OR NOT DOUBLED');
      part += text.slice(text[at - 1] === "'" ? at : at + 1, close);
      at = close;
    } else part += text.charAt(at);
  }
  parts.push(part);
  return { text: parts.join('/'), parts, quoted: text[start] === "'", raw: text.slice(start, at) };
}

/** Upper case, but for letters such as ß whose capital is longer. */
export function foldText(text: string): string {
  return text.normalize().replace(/\p{Ll}/gu, (letter) => {
    const capital = letter.toUpperCase();
    return capital.length === letter.length ? capital : letter;
  });
}

export function quote(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
