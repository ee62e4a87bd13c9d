import {
  charactersOf,
  cleanText,
  decodeText,
  decodeUpload,
  Diagnostics,
  EBCDIC_PAGES,
  type Encoding,
} from '../src';
import { execFileSync } from 'node:child_process';

const TEXT = '       01  CLIENT.\n           05  NAME PIC X(30).\n';
const FRENCH = '      * Numéro à créer [é]\n' + TEXT;

const iconv = (from: string, to: string, input: Uint8Array | string) =>
  execFileSync('iconv', ['-f', from, '-t', to], { input });
const cards = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => line.padEnd(80))
    .join('');
const glibcName = (page: string) => page.replace('ibm-', 'IBM');

function decode(bytes: Uint8Array | string, given?: Encoding) {
  const diagnostics = new Diagnostics();
  return decodeText('f', Buffer.from(bytes as string), diagnostics, given) ?? diagnostics.list()[0];
}

it.each(EBCDIC_PAGES)('has the table that iconv has for %s', (page) => {
  expect(charactersOf(page)).toBe(
    iconv(glibcName(page), 'UTF-8', Uint8Array.from(Array(256).keys())).toString(),
  );
});

it.each([
  ['a byte-order mark', `\uFEFF${FRENCH}`],
  ['CRLF', FRENCH.replaceAll('\n', '\r\n')],
  ['CR', FRENCH.replaceAll('\n', '\r')],
  ['Ctrl-Z', `${FRENCH}\x1a`],
  ['Ctrl-Z on a line of its own', `${FRENCH}\x1a\r\n`],
  ['UTF-16 with a mark', iconv('UTF-8', 'UTF-16', FRENCH)],
  ['UTF-16LE', iconv('UTF-8', 'UTF-16LE', FRENCH)],
  ['UTF-16BE', iconv('UTF-8', 'UTF-16BE', FRENCH)],
  ['80-column records', cards(FRENCH)],
])('reads %s as the clean file', (_, bytes) => {
  expect(decode(bytes)).toBe(FRENCH);
});

it.each(EBCDIC_PAGES)('reads %s with records, LF or NL', (page) => {
  for (const text of [
    cards(FRENCH),
    FRENCH,
    FRENCH.replaceAll('\n', '\x85'),
    `${FRENCH.replaceAll('\n', '\r\n')}\x1a`,
  ])
    expect(decode(iconv('UTF-8', glibcName(page), text), page)).toBe(FRENCH);
});

it('reads EBCDIC unasked when every page agrees on it', () => {
  expect(decode(iconv('UTF-8', 'IBM297', cards(TEXT)))).toBe(TEXT);
});

it('names the place and the flag when the code page matters', () => {
  expect(decode(iconv('UTF-8', 'IBM297', cards(TEXT + FRENCH)))).toMatchObject({
    line: 3,
    column: 12,
    message: expect.stringMatching(/é in ibm-297.*--encoding/),
  });
  const windows = iconv('UTF-8', 'CP1252', `${TEXT}€ é`);
  expect(decode(windows)).toMatchObject({
    line: 3,
    column: 1,
    message: expect.stringContaining('--encoding windows-1252'),
  });
  expect(decode(windows, 'windows-1252')).toBe(`${TEXT}€ é`);
});

it('leaves converted files alone in a folder read with a code page', () => {
  expect([decode(FRENCH, 'ibm-297'), decode(FRENCH, 'windows-1252')]).toEqual([FRENCH, FRENCH]);
});

it('does not cut one long line that happens to fill whole records', () => {
  const json = JSON.stringify({ name: 'a b'.repeat(49) + 'cd' });
  expect([json.length, decode(json)]).toEqual([160, json]);
});

it('refuses binary files, and EBCDIC records that are cut short', () => {
  expect(decode('text\0\0more')).toMatchObject({ message: expect.stringContaining('zero byte') });
  expect(decode(iconv('UTF-8', 'IBM037', cards(TEXT.repeat(3)).slice(0, -5)))).toMatchObject({
    message: expect.stringContaining('80-byte'),
  });
});

it('reads an upload like a file', () => {
  const base64 = iconv('UTF-8', 'IBM1147', cards(FRENCH)).toString('base64');
  expect(decodeUpload({ name: 'f', base64, encoding: 'ibm-1147' }, new Diagnostics())).toBe(FRENCH);
  expect(cleanText(`\uFEFF${cards(TEXT)}\x1a`)).toBe(TEXT);
});
