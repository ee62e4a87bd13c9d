import { charactersOf, decodePage, EBCDIC_PAGES, isEbcdic, shown, type CodePage } from '#model';
import { DataError, hex, type Coding } from './cell';

const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const bytesByPage = new Map<CodePage, ReadonlyMap<string, number>>();
const AMBIGUOUS = Array.from(
  { length: 256 },
  (_, byte) => new Set(EBCDIC_PAGES.map((page) => charactersOf(page)[byte])).size > 1,
);

export function onMainframe({ page }: Coding): boolean {
  return page === 'ebcdic' || isEbcdic(page);
}

export function blankOf(coding: Coding): number {
  return onMainframe(coding) ? 0x40 : 0x20;
}

/** Without the blanks or low-values that pad it. */
export function decodeCharacters(padded: Buffer, coding: Coding): string {
  const blank = blankOf(coding);
  let end = padded.length;
  while (end > 0 && (padded[end - 1] === blank || padded[end - 1] === 0)) end -= 1;
  const bytes = padded.subarray(0, end);
  const { page } = coding;
  if (page === 'utf-8') {
    try {
      return UTF8.decode(bytes);
    } catch {
      throw new DataError(
        `${hex(bytes)} is not UTF-8. Name the file's encoding, as in --encoding windows-1252 or ibm-037.`,
      );
    }
  }
  const unsure = page === 'ebcdic' ? bytes.find((byte) => AMBIGUOUS[byte] === true) : undefined;
  if (unsure !== undefined)
    throw new DataError(
      `EBCDIC code pages differ on the byte ${hex(Buffer.of(unsure))}. Name the file's, as in --encoding ibm-037.`,
    );
  return decodePage(bytes, page === 'ebcdic' ? 'ibm-037' : page);
}

export function encodeCharacters(text: string, coding: Coding): Buffer {
  if (coding.page === 'utf-8') return Buffer.from(text.normalize('NFC'));
  const page = coding.page === 'ebcdic' ? 'ibm-037' : coding.page;
  const table =
    bytesByPage.get(page) ?? new Map(Array.from(charactersOf(page), (character, byte) => [character, byte]));
  bytesByPage.set(page, table);
  return Buffer.from(
    Array.from(text.normalize('NFC'), (character) => {
      const byte = table.get(character);
      if (byte === undefined) throw new DataError(`${page} has no character ${shown(character)}.`);
      return byte;
    }),
  );
}
