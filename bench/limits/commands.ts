import { range } from '../support/estate';
import { lines } from './lines';

/** A file is its text, or a number of bytes that are only reserved. What the command prints must match `says`. */
export type Command = readonly [
  limit: string,
  words: string,
  files: () => Readonly<Record<string, string | number>>,
  says: RegExp,
];

const code = (text: string): string => `       ${text}\n`;

/** Copybooks of which each copies the next, `times` over. */
function copying(depth: number, times: number): Record<string, string> {
  const books = range(0, depth).map((at) => [`B${at}.cpy`, code(`COPY B${at + 1}.`).repeat(times)] as const);
  return {
    'A.cpy': code('01 A.') + code('COPY B0.'),
    ...Object.fromEntries(books),
    [`B${depth}.cpy`]: code('05 FILLER PIC X.'),
  };
}

const stars = (at: number): string => `${'*'.repeat(at)}A${'*'.repeat(7 - at)}`;

export const COMMANDS: readonly Command[] = [
  [
    'A COBOL file of 256 MiB',
    'import A.cpy --out o.yaml',
    () => ({ 'A.cpy': 256 * 1024 * 1024 + 1 }),
    /256 MiB/,
  ],
  ['COPY nested 32 deep', 'layout A.cpy', () => copying(40, 1), /32 deep/],
  ['COPY adding 2,000,000 words', 'layout A.cpy', () => copying(20, 2), /2,?000,?000/],
  [
    '25 NEXTKEYs',
    'acf2 convert a.acf --out deck',
    () => ({
      'a.acf': lines(27, (at) => `$KEY(K${at}) $PREFIX(K0)\n - ${at < 26 ? `NEXTKEY(K${at + 1})` : 'R(A)'}`),
    }),
    /25/,
  ],
  [
    '1,000 profiles for a rule set',
    'acf2 convert a.acf --out deck',
    () => ({
      'a.acf': `$KEY(K)\n${lines(16, (at) => ` ${at < 8 ? `${stars(at)}.********` : `********.${stars(at - 8)}`} UID(U${at}) R(A)`)}`,
    }),
    /overlap/,
  ],
  [
    '936 copybooks in a library',
    'import . --out o.yaml',
    () => Object.fromEntries(range(0, 937).map((at) => [`B${at}.cpy`, code(`01 B${at} PIC X.`)])),
    /936/,
  ],
  [
    'An SMU comparison of 20,000,000',
    'smu convert smu.txt --site site.json --out deck',
    () => ({
      'smu.txt': `)( AGN G\n AGTRAN ALL\n)( TERMINAL L\n${lines(4500, (at) => ` TRANSACT T${at}`)}`,
      'site.json': JSON.stringify({ regions: { G: range(0, 4500).map((at) => `U${at}`) } }),
    }),
    /20,?000,?000/,
  ],
  [
    'A middleware message of 16 MB',
    'middleware call A message',
    () => ({
      'vaplocat.ini': '<A>\nCOMM_TYPE=LOCAL\nMONITOR=A\nMESSAGE_LENGTH=100\nIXO_DIRECTORY=.\n',
      message: 16 * 1024 * 1024 + 1,
    }),
    /16777216 bytes/,
  ],
];
