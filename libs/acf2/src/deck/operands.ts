import { CommandError, foldText } from '#racf';
import { foldName } from '#saf';

/** A word, with what follows it in parentheses. Blanks count in a UID mask, so a value is not split. */
export interface Operand {
  /** In upper case, without its apostrophes. */
  readonly name: string;
  readonly quoted: boolean;
  readonly value?: string;
}

const MAX_LENGTH = 32_767;
const WORD = /'([^']*)'|[^\s,()']+/y;
const QUOTED_VALUE = /\s*'((?:[^']|'')*)'\s*\)/y;

export function operandsOf(text: string): Operand[] {
  if (text.length > MAX_LENGTH)
    throw new CommandError(`PWF001E A command is limited to ${MAX_LENGTH} characters`);
  if (/[^\P{Cc}\t]|\p{Cs}/u.test(text)) throw new CommandError('PWF001E The line holds a control character');
  const operands: Operand[] = [];
  for (let at = 0; at < text.length;) {
    if (/[\s,]/.test(text.charAt(at))) {
      at += 1;
      continue;
    }
    WORD.lastIndex = at;
    const word = WORD.exec(text);
    if (!word) throw new CommandError(`PWF002E ${STRAY[text.charAt(at)] ?? ''}`);
    for (at = WORD.lastIndex; text[at] === ' ' || text[at] === '\t';) at += 1;
    const end = text[at] === '(' ? closing(text, at + 1) : at;
    const value = end > at ? text.slice(at + 1, end - 1) : undefined;
    operands.push({ name: foldName(word[1] ?? word[0]), quoted: word[1] !== undefined, value });
    at = end;
  }
  return operands;
}

const STRAY: Readonly<Record<string, string>> = {
  '(': 'A left parenthesis follows no keyword',
  ')': 'A right parenthesis has no left one',
  "'": 'An apostrophe is not closed',
};

/** The place after the parenthesis that closes a value. */
function closing(text: string, from: number): number {
  let depth = 1;
  for (let at = from; at < text.length; at += 1) {
    QUOTED_VALUE.lastIndex = at;
    if (text[at - 1] === '(' && QUOTED_VALUE.test(text)) at = QUOTED_VALUE.lastIndex - 1;
    if (text[at] === '(') depth += 1;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
  throw new CommandError('PWF002E A right parenthesis is missing');
}

export function isQuoted(value: string): boolean {
  return /^\s*'.*'\s*$/s.test(value);
}

/** A value as typed, without the apostrophes around it. */
export function unquoted(value: string): string {
  return isQuoted(value) ? value.trim().slice(1, -1).replaceAll("''", "'") : value;
}

export function plain(value: string): string {
  return foldText(unquoted(value)).trim();
}

/** An operand that reads back as the same value. */
export function written(name: string, value: string): string {
  return `${name}(${/[()']/.test(value) ? `'${value.replaceAll("'", "''")}'` : value})`;
}

/** The keyword that a word is, or is the only start of. */
export function keywordFor<T extends string>(word: string, keywords: readonly T[]): T | undefined {
  const starting = keywords.filter((each) => word !== '' && each.startsWith(word));
  return starting.find((each) => each === word) ?? (starting.length === 1 ? starting[0] : undefined);
}
