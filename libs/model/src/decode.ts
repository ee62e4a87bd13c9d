import { isUtf8 } from 'node:buffer';
import { charactersOf, decodePage, EBCDIC_PAGES, isEbcdic, type EbcdicPage } from './code-pages';
import type { Diagnostics } from './diagnostic';
import type { Place } from './line';

export * from './code-pages';

export const ENCODINGS = ['utf-8', 'utf-16le', 'utf-16be', 'windows-1252', ...EBCDIC_PAGES] as const;
export type Encoding = (typeof ENCODINGS)[number];

const CARD = 80;
const CTRL_Z = 0x1a;
/** How much of a file is looked at to tell EBCDIC from ASCII. */
const SAMPLE_BYTES = 4096;

/**
 * A user's text file as a string whose lines end in LF. What the file marks (a byte-order mark, the zero
 * bytes of UTF-16, the letters of EBCDIC) is followed. A code page is never guessed: without `given`,
 * EBCDIC is read only if all the pages agree on it.
 */
export function decodeText(
  name: string,
  bytes: Uint8Array,
  diagnostics: Diagnostics,
  given?: Encoding,
): string | undefined {
  const refuse = (text: string, offset: number, message: string): undefined => {
    diagnostics.at(placeOf(name, text, offset), 'encoding', message);
    return undefined;
  };
  const marked = markedEncoding(bytes);
  if (!marked && looksLikeEbcdic(bytes, isEbcdic(given))) return decodeEbcdic(bytes, given, refuse);

  // One folder may hold both members in a code page and files that were already converted.
  const converted = isEbcdic(given) || (given === 'windows-1252' && isUtf8(bytes));
  const encoding = marked ?? (given === undefined || converted ? 'utf-8' : given);
  const even = encoding.startsWith('utf-16') && bytes.length % 2 === 1 && bytes.at(-1) === CTRL_Z;
  const whole = even ? bytes.subarray(0, -1) : bytes;
  const decoded = encoding === 'windows-1252' ? decodePage(whole, encoding) : decodeUnicode(whole, encoding);
  if (decoded === undefined) {
    const lossy = cleanText(new TextDecoder(encoding).decode(whole));
    const advice = 'Save it as UTF-8, or name its encoding, as in --encoding windows-1252.';
    return refuse(lossy, lossy.indexOf('\uFFFD'), `This is not ${encoding.toUpperCase()} text. ${advice}`);
  }
  const text = cleanText(decoded);
  const zero = text.indexOf('\0');
  return zero < 0 ? text : refuse(text, zero, BINARY);
}

const BINARY =
  'This holds a zero byte, so it is not text, or not in this encoding. If it is text, name its encoding with --encoding.';

/** A file as a route receives it: already as text, or as its bytes. */
export interface Upload {
  readonly name: string;
  readonly text?: string;
  readonly base64?: string;
  readonly encoding?: Encoding;
}

export function decodeUpload(upload: Upload, diagnostics: Diagnostics): string | undefined {
  if (upload.base64 === undefined) return cleanText(upload.text ?? '');
  return decodeText(upload.name, Buffer.from(upload.base64, 'base64'), diagnostics, upload.encoding);
}

/** Text without its byte-order mark or final Ctrl-Z, with LF after each line or 80-byte record. */
export function cleanText(raw: string): string {
  const text = withoutEndMark(raw.replace(/^\uFEFF+/, '')).replace(/\r\r\n|\r\n?/g, '\n');
  const line = text.endsWith('\n') ? text.slice(0, -1) : text;
  if (line.length <= CARD || line.includes('\n')) return text;
  const cards = cardsOf(line) ?? utf8CardsOf(line);
  // One long line, such as compact JSON, can also be a multiple of 80. Cards show their padding.
  const padded = cards?.filter((card) => card.endsWith('  ') || card.slice(70, 72) === '  ').length ?? 0;
  return cards && padded * 4 >= cards.length ? joinCards(cards) : text;
}

/** DOS tools end a file with Ctrl-Z, which an editor may follow with a line end. */
function withoutEndMark(text: string): string {
  let end = text.length;
  for (let at = end - 1; at >= 0 && '\x1a\r\n'.includes(text.charAt(at)); at -= 1)
    if (text.charCodeAt(at) === CTRL_Z) end = at;
  return text.slice(0, end);
}

function cardsOf(text: string): string[] | undefined {
  if (text.length % CARD !== 0) return undefined;
  return Array.from({ length: text.length / CARD }, (_, card) => text.slice(card * CARD, (card + 1) * CARD));
}

function utf8CardsOf(text: string): string[] | undefined {
  return cardsOf(Buffer.from(text).toString('latin1'))?.map((card) => Buffer.from(card, 'latin1').toString());
}

function joinCards(cards: readonly string[]): string {
  return cards.map((card) => `${card.trimEnd()}\n`).join('');
}

function decodeEbcdic(
  marked: Uint8Array,
  given: Encoding | undefined,
  refuse: (text: string, offset: number, message: string) => undefined,
): string | undefined {
  const bytes = marked.at(-1) === CTRL_Z ? marked.subarray(0, -1) : marked;
  // z/OS ends a line with NL, which converts to U+0085.
  const raw = withoutEndMark(decodePage(bytes, isEbcdic(given) ? given : 'ibm-037')).replaceAll('\x85', '\n');
  const cards = /[\r\n]/.test(raw) ? undefined : cardsOf(raw);
  const text = cards ? joinCards(cards) : cleanText(raw);
  if (text.includes('\0')) return refuse(text, text.indexOf('\0'), BINARY);
  if (text.length > 4 * CARD && !text.includes('\n')) {
    const message = `This is EBCDIC with no line ends, and its ${raw.length} bytes are not whole 80-byte records. Transfer it again, in full or as text.`;
    return refuse(text, 0, message);
  }
  const unsure = isEbcdic(given) ? undefined : bytes.find((byte) => readingsOf(byte).size > 1);
  if (unsure === undefined) return text;
  const readings = [...readingsOf(unsure)].map(([character, pages]) => `${character} in ${pages.join(', ')}`);
  return refuse(
    text,
    text.indexOf(charactersOf('ibm-037').charAt(unsure)),
    `This is EBCDIC, and its byte X'${unsure.toString(16).toUpperCase()}' is ${readings.join('; ')}. Name the code page, as in --encoding ibm-037.`,
  );
}

const readings: Map<string, EbcdicPage[]>[] = [];

/** What a byte stands for, and in which pages. */
function readingsOf(byte: number): ReadonlyMap<string, readonly EbcdicPage[]> {
  return (readings[byte] ??= EBCDIC_PAGES.reduce((found, page) => {
    const character = charactersOf(page).charAt(byte);
    return found.set(character, [...(found.get(character) ?? []), page]);
  }, new Map<string, EbcdicPage[]>()));
}

const PLAIN = /[A-Za-z0-9 \n\x85]/;

/** Whether more of the bytes are blanks, letters, digits and line ends in EBCDIC than in ASCII. */
export function looksLikeEbcdic(bytes: Uint8Array, expected = false): boolean {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const table = charactersOf('ibm-037');
  let ebcdic = 0;
  let ascii = 0;
  for (const byte of sample) {
    if (PLAIN.test(table.charAt(byte))) ebcdic += 1;
    if (byte < 0x80 && PLAIN.test(String.fromCharCode(byte))) ascii += 1;
  }
  if (expected || ebcdic <= ascii) return ebcdic > ascii;
  // UTF-8 in another script also has many high bytes; the letters of EBCDIC are never valid UTF-8.
  return ebcdic * 2 > sample.length && ebcdic > ascii * 2 && !isUtf8(bytes);
}

function decodeUnicode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function markedEncoding([first, second, third]: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

function placeOf(file: string, text: string, offset: number): Place {
  const before = text.slice(0, Math.max(0, offset)).split('\n');
  return { file, line: before.length, column: (before.at(-1)?.length ?? 0) + 1 };
}
