import type { Diagnostics } from './diagnostic';
import type { Place } from './line';

export const ENCODINGS = ['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'] as const;
export type Encoding = (typeof ENCODINGS)[number];

/** Bytes 80 to 9F of Windows-1252, which some releases of Node decode as Latin-1. */
const WINDOWS_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/**
 * A user's text file as a string. What the file marks (a byte-order mark, the zero bytes of UTF-16) is
 * followed; a code page is never guessed.
 */
export function decodeText(
  name: string,
  bytes: Uint8Array,
  diagnostics: Diagnostics,
  given?: Encoding,
): string | undefined {
  const encoding = markedEncoding(bytes) ?? given ?? 'utf-8';
  const text = decode(bytes, encoding);
  if (text === undefined) {
    const lossy = new TextDecoder(encoding).decode(bytes);
    const advice = 'Save it as UTF-8, or name its encoding, as in --encoding windows-1252.';
    diagnostics.at(
      placeOf(name, lossy, lossy.indexOf('\uFFFD')),
      'encoding',
      `This is not ${encoding.toUpperCase()} text. ${advice}`,
    );
    return undefined;
  }
  // DOS tools end a file with Ctrl-Z.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

function decode(bytes: Uint8Array, encoding: Encoding): string | undefined {
  if (encoding === 'windows-1252') {
    return Buffer.from(bytes)
      .toString('latin1')
      .replace(/[\x80-\x9f]/g, (high) => WINDOWS_HIGH.charAt(high.charCodeAt(0) - 0x80));
  }
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function markedEncoding([first, second, third]: Uint8Array): Encoding | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

function placeOf(file: string, text: string, offset: number): Place {
  const before = text.slice(0, Math.max(0, offset)).split('\n');
  return { file, line: before.length, column: (before.at(-1)?.length ?? 0) + 1 };
}
