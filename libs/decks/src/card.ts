/** One line of a deck. */
export interface Card {
  /** From 1. */
  readonly line: number;
  readonly text: string;
}

/** A line that cannot be served, and why. */
export class Fault extends Error {}

/** The lines that are not blank, numbered as an editor numbers them. */
export function cardsOf(deck: string): Card[] {
  const text = deck.replace(/^\uFEFF/, '');
  const lines = (text.endsWith('\x1a') ? text.slice(0, -1) : text).split(/\r\n|\n|\r/);
  return lines.flatMap((each, index) =>
    each.trim() === '' ? [] : { line: index + 1, text: each.trimEnd() },
  );
}

/** Columns count from 1. A short line reads as padded with blanks. */
export function columns({ text }: Card, first: number, length: number): string {
  return text.slice(first - 1, first - 1 + length).padEnd(length);
}

/** A code or an option: without blanks around it, in upper case. */
export function word(card: Card, first: number, length = 1): string {
  return columns(card, first, length).trim().toUpperCase();
}

export function optional(card: Card, first: number, length = 1): string | undefined {
  return word(card, first, length) || undefined;
}

export function oneOf<const W extends string>(
  card: Card,
  first: number,
  length: number,
  what: string,
  words: readonly W[],
): W {
  const found = words.find((each) => each === word(card, first, length));
  if (found !== undefined) return found;
  const allowed = words.map((each) => each || 'blank').join(', ');
  throw new Fault(`${what}, in ${place(first, length)}, must be one of: ${allowed}.`);
}

/** Nothing if the columns are blank. */
export function matching(
  card: Card,
  first: number,
  length: number,
  pattern: RegExp,
  what: string,
): string | undefined {
  const found = optional(card, first, length);
  if (found === undefined || pattern.test(found)) return found;
  throw new Fault(`${capital(place(first, length))} must hold ${what}.`);
}

export function required(card: Card, first: number, length: number, what: string): string {
  const found = optional(card, first, length);
  if (found === undefined) throw new Fault(`${capital(place(first, length))} must hold ${what}.`);
  return found;
}

function place(first: number, length: number): string {
  return length === 1 ? `column ${first}` : `columns ${first}-${first + length - 1}`;
}

function capital(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function refuseIfMalformed({ text }: Card, width: number): void {
  if (text.length > width) throw new Fault(`The line is longer than ${width} columns.`);
  if (/[\p{Cc}\p{Cs}]/u.test(text))
    throw new Fault('The line holds a tab or another control character, so its columns are uncertain.');
}

/** A line fit to print: whole, but for a password, even on a `*` line that has slipped a column. */
export function shownCard({ text }: Card, width: number): string {
  const star = /^[ C]? ?\*/i.exec(text)?.[0].length ?? (text[1] === '*' ? 2 : undefined);
  const from = star === undefined ? (/^.?ASSIGN/i.test(text) ? 18 : undefined) : star + 8;
  const hidden =
    from === undefined
      ? text
      : text.slice(0, from) + ' '.repeat(star ? 8 : 9) + text.slice(from + (star ? 8 : 9));
  // Several records run together may hold further passwords.
  return (hidden.length >= 2 * width ? `${hidden.slice(0, width)}...` : hidden)
    .trimEnd()
    .replace(/[\p{Cc}\p{Cs}]/gu, '\uFFFD');
}

/** A line with each text from its column on. */
export function compose(parts: Iterable<readonly [column: number, text: string | undefined]>): string {
  let line = '';
  for (const [column, text = ''] of [...parts].sort(([a], [b]) => a - b))
    if (text !== '') line = line.padEnd(column - 1) + text;
  return line;
}
