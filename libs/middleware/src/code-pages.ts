import { charactersOf, EBCDIC_PAGES } from '#model';
import { ConfigurationError } from './errors';

/** The 256 characters of each code page, by its number without leading zeros. */
export type CodePages = ReadonlyMap<string, string>;

export function pageName(written: string): string {
  return written.toUpperCase().replace(/^(?:IBM-?|CP)?0*/, '');
}

/** The built-in tables, and those of a code-page file: `<name>`, then 256 code points in hexadecimal. */
export function readCodePages(text = '', file = 'charconv.txt'): CodePages {
  const pages = new Map(EBCDIC_PAGES.map((page) => [pageName(page), charactersOf(page)]));
  const [before = '', ...sections] = text.replace(/[;#].*/g, '').split('<');
  if (before.trim() !== '') throw new ConfigurationError(`${file}: a table starts with <name>.`);
  for (const section of sections) {
    const [name = '', body = ''] = section.split('>');
    const words = body.trim().split(/\s+/);
    const table = words.map((word) => String.fromCharCode(parseInt(word, 16))).join('');
    if (
      words.length !== 256 ||
      words.some((word) => !/^[0-9a-f]{2,4}$/i.test(word)) ||
      new Set(table).size !== 256
    )
      throw new ConfigurationError(`${file}: <${name}> needs 256 different code points in hexadecimal.`);
    pages.set(pageName(name), table);
  }
  return pages;
}

/** From UTF-8. A character that the page lacks is an error, never a substitute. */
export function toHost(message: Buffer, table: string): Buffer {
  const bytes = new Map(Array.from(table, (character, byte) => [character.charCodeAt(0), byte]));
  const text = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(message);
  const converted = Buffer.allocUnsafe(text.length);
  for (let at = 0; at < text.length; at += 1) {
    const byte = bytes.get(text.charCodeAt(at));
    if (byte === undefined)
      throw new Error(`Character ${at + 1} of the message is not in the host's code page.`);
    converted[at] = byte;
  }
  return converted;
}

export function fromHost(message: Buffer, table: string): Buffer {
  const units = Buffer.allocUnsafe(message.length * 2);
  message.forEach((byte, at) => units.writeUInt16LE(table.charCodeAt(byte), at * 2));
  return Buffer.from(units.toString('utf16le'));
}
