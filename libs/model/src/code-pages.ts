/** Code page 037, by byte. */
const BASE = [
  '\x00\x01\x02\x03\x9c\x09\x86\x7f\x97\x8d\x8e\x0b\x0c\x0d\x0e\x0f',
  '\x10\x11\x12\x13\x9d\x85\x08\x87\x18\x19\x92\x8f\x1c\x1d\x1e\x1f',
  '\x80\x81\x82\x83\x84\x0a\x17\x1b\x88\x89\x8a\x8b\x8c\x05\x06\x07',
  '\x90\x91\x16\x93\x94\x95\x96\x04\x98\x99\x9a\x9b\x14\x15\x9e\x1a',
  ' \xa0âäàáãåçñ¢.<(+|&éêëèíîïìß!$*);¬-/ÂÄÀÁÃÅÇÑ¦,%_>?øÉÊËÈÍÎÏÌ`:#@\'="',
  'Øabcdefghi«»ðýþ±°jklmnopqrªºæ¸Æ¤µ~stuvwxyz¡¿ÐÝÞ®^£¥·©§¶¼½¾[]¯¨´×',
  '{ABCDEFGHI\xadôöòóõ}JKLMNOPQR¹ûüùúÿ\\÷STUVWXYZ²ÔÖÒÓÕ0123456789³ÛÜÙÚ\x9f',
].join('');

/** For each EBCDIC code page, the bytes where it differs from 037, and their characters. */
const CHANGES = {
  'ibm-037': ['', ''],
  'ibm-297': ['44484a4f51545a5f6a797b7c90a0a1b0b1b5babbbdc0d0dde0', '@\\°!{}§^ùµ£à[`¨¢#]¬|~éè¦ç'],
  'ibm-500': ['4a4f5a5fb0babb', '[!]^¢¬|'],
  'ibm-1047': ['5fadb0babbbd', '^[¬Ý¨]'],
  'ibm-1140': ['9f', '€'],
  'ibm-1147': ['44484a4f51545a5f6a797b7c909fa0a1b0b1b5babbbdc0d0dde0', '@\\°!{}§^ùµ£à[€`¨¢#]¬|~éè¦ç'],
} as const;

export type EbcdicPage = keyof typeof CHANGES;
export type CodePage = EbcdicPage | 'windows-1252';

export const EBCDIC_PAGES = Object.keys(CHANGES) as readonly EbcdicPage[];

/** Bytes 80 to 9F of Windows-1252, which some releases of Node decode as Latin-1. */
const WINDOWS_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const tables = new Map<CodePage, string>();

export function isEbcdic(encoding: string | undefined): encoding is EbcdicPage {
  return encoding !== undefined && Object.hasOwn(CHANGES, encoding);
}

/** The 256 characters of a code page, by byte. */
export function charactersOf(page: CodePage): string {
  const table = tables.get(page) ?? buildTable(page);
  tables.set(page, table);
  return table;
}

function buildTable(page: CodePage): string {
  if (page === 'windows-1252') {
    const latin = String.fromCharCode(...Array(256).keys());
    return latin.slice(0, 0x80) + WINDOWS_HIGH + latin.slice(0xa0);
  }
  const [bytes, characters] = CHANGES[page];
  const table = Array.from(BASE);
  Buffer.from(bytes, 'hex').forEach((byte, index) => (table[byte] = characters.charAt(index)));
  return table.join('');
}

export function decodePage(bytes: Uint8Array, page: CodePage): string {
  const table = charactersOf(page);
  const units = Buffer.allocUnsafe(bytes.length * 2);
  for (let at = 0; at < bytes.length; at += 1) {
    const unit = table.charCodeAt(bytes[at] ?? 0);
    units[at * 2] = unit & 0xff;
    units[at * 2 + 1] = unit >> 8;
  }
  return units.toString('utf16le');
}
