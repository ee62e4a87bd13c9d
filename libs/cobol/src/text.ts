const LITERAL = String.raw`'(?:[^']|'')*'|"(?:[^"]|"")*"`;
const WORD = new RegExp(String.raw`(?:${LITERAL}|[^\s'"])+`, 'g');
const LITERALS = new RegExp(LITERAL, 'g');
/** Most text: short, with no literal, comment or unusual character. */
const PLAIN = /^[\w ()<=>+,./-]{0,60}$/;
const CONTROL = /[\p{Cc}\u2028\u2029]/u;
const CONTROLS = /[\p{Cc}\u2028\u2029]+/gu;

/** The longest word that fits between the start of area B and column 72, with a period after it. */
export const MAX_WORD_BYTES = 60;

/** Splits COBOL text at blanks, keeping each literal whole. */
export function splitWords(text: string): string[] {
  return text.match(WORD) ?? [];
}

/** The text with each literal emptied, so that a search sees only code. */
export function withoutLiterals(text: string): string {
  return hasQuote(text) ? text.replace(LITERALS, "''") : text;
}

function hasQuote(text: string): boolean {
  return text.includes("'") || text.includes('"');
}

/** Rewrites the code between literals, and leaves the literals alone. */
export function mapCode(text: string, rewrite: (code: string) => string): string {
  let result = '';
  let from = 0;
  for (const match of text.matchAll(LITERALS)) {
    result += rewrite(text.slice(from, match.index)) + match[0];
    from = match.index + match[0].length;
  }
  return result + rewrite(text.slice(from));
}

export function literalsOf(text: string): string[] {
  return (hasQuote(text) && text.match(LITERALS)) || [];
}

/** The data and procedure names, keywords and numbers in a text, in upper case. */
export function namesIn(text: string): string[] {
  const code = hasQuote(text) ? withoutLiterals(text).replace(/\b[XNZGxnzg]''/g, ' ') : text;
  return code.toUpperCase().match(/[A-Z0-9](?:[A-Z0-9_-]*[A-Z0-9])?/g) ?? [];
}

/** Why a text cannot be laid out as COBOL, if it cannot. */
export function faultIn(text: string): string | undefined {
  if (PLAIN.test(text)) return undefined;
  const code = text.replace(LITERALS, ' ');
  if (/['"]/.test(code)) return 'a literal is not closed';
  if (literalsOf(text).some(hasControlCharacter)) {
    return "a literal holds a line end or another control character; write it as X'..'";
  }
  if (/[^\x20-\x7e\t\r\n]/.test(code)) return 'it holds a character that COBOL allows only inside a literal';
  if (code.includes('*>')) return 'an in-line comment (*>) would hide what follows it; use a comment line';
  const long =
    code.length > MAX_WORD_BYTES && code.split(/[\s()]+/).some((word) => word.length > MAX_WORD_BYTES);
  return long ? `a word is longer than the ${MAX_WORD_BYTES} characters that fit on a line` : undefined;
}

export function hasControlCharacter(text: string): boolean {
  return CONTROL.test(text);
}

/** Free text made fit for a comment: line ends and other control characters become blanks. */
export function oneLine(text: string): string {
  return text.replace(CONTROLS, ' ');
}

export function quote(text: string, mark = "'"): string {
  return mark + (text === '' ? ' ' : text.replaceAll(mark, mark + mark)) + mark;
}

/** Compilers count columns, and pictures count characters, in bytes. */
export function byteWidth(text: string): number {
  return Buffer.byteLength(text);
}

/** The longest start of a text that fits in that many bytes without cutting a character. */
export function takeBytes(text: string, bytes: number): string {
  if (byteWidth(text) === text.length) return text.slice(0, bytes);
  let taken = '';
  let width = 0;
  for (const character of text) {
    width += byteWidth(character);
    if (width > bytes) break;
    taken += character;
  }
  return taken;
}
