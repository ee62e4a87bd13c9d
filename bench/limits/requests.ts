import {
  MAX_CHECKS,
  MAX_DECK_LINES,
  MAX_RECORD_BYTES,
  MAX_REQUEST_BYTES,
  MAX_UPLOAD_BYTES,
} from '#contracts';
import { range } from '../support/estate';
import { lines } from './lines';

/** A body is JSON, or a number of bytes that are only announced. The answer must match `says`. A path may start with PUT. */
export type Request = readonly [limit: string, path: string, body: () => object | number, says: RegExp];

const structure = (at: number): string => (at + 10 * 36).toString(36).toUpperCase();

function source(limit: string, text: () => string, says: RegExp): Request {
  return [limit, '/libraries/DEV/source', () => ({ files: [{ name: 'a.yaml', text: text() }] }), says];
}

function carla(limit: string, program: () => string, says: RegExp): Request {
  return [limit, '/carla/runs', () => ({ program: program() }), says];
}

function deck(limit: string, text: () => string, says: RegExp): Request {
  return [limit, '/security/commands', () => ({ deck: text() }), says];
}

function batch(limit: string, procedure: string, text: () => string, says: RegExp): Request {
  return [limit, `/batch/${procedure}`, () => ({ deck: { name: 'a', text: text() } }), says];
}

const RECORD = { user: 'A', action: 'a', outcome: 'success', description: 'd' };
const segment = (code: string, own: string): string =>
  `  ${code}: { segments: { 00: { lines: { ${own} } } } }`;
const macro = (at: number, calls: string): string => `  M${at}: { nature: macro, macros: { ${calls} } }`;
const USER = '  USER: { macros: { M0: A } }';
const LAST = (at: number): string =>
  `  M${at}: { nature: macro, procedure: { 50: { lines: { 100: COB CONTINUE } } } }`;

export const REQUESTS: readonly Request[] = [
  ['A request of 1 MB', '/libraries', () => MAX_REQUEST_BYTES + 1, /too-large/],
  ['An upload of 128 MB', '/libraries/DEV/source', () => MAX_UPLOAD_BYTES + 1, /too-large/],
  source('YAML nested 40 deep', () => `elements: ${'['.repeat(100_000)}`, /invalid-source/),
  source(
    'Aliases for 200,000 values',
    () => `a0: &a0 [x, x]\n${lines(30, (at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`)}`,
    /alias/i,
  ),
  source(
    'Segments included 32 deep',
    () =>
      `structures:\n${lines(40, (at) => segment(structure(at), `100: { include: ${structure(at + 1)}00 }`))}`,
    /deep/,
  ),
  source(
    '100,000 items in a segment',
    () =>
      `structures:\n${lines(25, (at) =>
        segment(
          structure(at),
          range(1, 3)
            .map((line) => `${line}00: { include: ${structure(at + 1)}00 }`)
            .join(', '),
        ),
      )}\n${segment(structure(25), '100: { element: FILLER, format: X }')}`,
    /100,?000/,
  ),
  source(
    'Macros called 32 deep',
    () => `programs:\n${USER}\n${lines(40, (at) => macro(at, `M${at + 1}: A`))}\n${LAST(40)}`,
    /deep/,
  ),
  source(
    'Macros that expand to 100,000 lines',
    () =>
      `programs:\n${USER}\n${lines(25, (at) => macro(at, `M${at + 1}-1: A, M${at + 1}-2: B`))}\n${LAST(25)}`,
    /100,?000/,
  ),
  [
    '5,000 checks',
    '/security/checks',
    () => ({
      checks: range(0, MAX_CHECKS + 1).map(() => ({ user: 'A', class: 'B', resource: 'C', access: 'READ' })),
    }),
    /invalid-request/,
  ],
  deck('A deck of 200,000 commands', () => lines(200_001, () => 'LISTGRP SYS1'), /200,?000/),
  deck('A command of 32,767 characters', () => `ADDGROUP G DATA('${'A'.repeat(40_000)}')`, /32,?767/),
  deck('5,000 secrets in a deck', () => lines(5001, (at) => `ADDUSER U${at} PASSWORD(P${at})`), /5,?000/),
  [
    '5,000 appended records',
    '/logs/events/appends',
    () => ({
      records: range(0, 5001).map((at) => ({ ...RECORD, id: String(at) })),
    }),
    /invalid-request/,
  ],
  carla('100 CARLa reports', () => lines(101, () => 'n type=smf; list user'), /100/),
  carla(
    'CARLa nested 50 deep',
    () => `n type=smf; s ${'('.repeat(5000)}user=a${')'.repeat(5000)}; list user`,
    /50/,
  ),
  carla('5,000 CARLa comparisons', () => `n type=smf; s ${'user=a '.repeat(5001)}; list user`, /5,?000/),
  [
    '1,000 selections in a DSMS query',
    '/dsms/query-runs',
    () => ({ type: 'E', criteria: { name: 'a', text: lines(1001, () => 'status =PP') } }),
    /1,?000/,
  ],
  [
    'A DSMS deck of 20,000 lines',
    '/dsms/procedures/DUPD',
    () => ({ deck: { name: 'a', text: ` *ADMIN\n${lines(20_000, () => 'CTST')}` } }),
    /20,?000/,
  ],
  [
    'A standard of 2,000 tests',
    '/compliance/runs',
    () => {
      const tests = lines(2001, (at) => `TEST T${at} RACF(UACC=NONE)`);
      return {
        file: {
          name: 'a',
          text: `STANDARD S VERSION(1)\nDOMAIN D SELECT(RACF)\nRULE R DOMAIN(D)\n${tests}\nENDRULE\nENDSTANDARD`,
        },
      };
    },
    /2,?000/,
  ],
  source(
    "A macro's line of 10,000 characters",
    () =>
      `programs:\n  USER: { macros: { M0: ${'A'.repeat(50)} } }\n  M0: { nature: macro, procedure: { 50: { lines: { 100: COB ${'$1 '.repeat(300)} } } } }`,
    /10,?000/,
  ),
  deck('A RACF deck of 2,000,000 lines', () => 'A\n'.repeat(MAX_DECK_LINES + 1), /2,?000,?000/),
  deck('Ten times its 200,000 commands', () => 'A\n'.repeat(MAX_DECK_LINES), /200,?000 commands/),
  deck(
    '8 secrets in PASSWORD commands',
    () => lines(9, (at) => `PASSWORD PASSWORD(OLD${at} NEW${at})`),
    /8 different/,
  ),
  [
    'An ACF2 rule set of 10,000 lines',
    '/security/commands',
    () => ({
      realm: 'acf',
      product: 'acf2',
      deck: `$KEY(A)\n${lines(10_001, (at) => ` B${at} UID(*) R(A)`)}`,
    }),
    /10,?000/,
  ],
  [
    "SMU's input of 2,000,000 lines",
    'PUT /security/ims-systems/IMSA',
    () => ({ parameters: 'RCF=A', smu: 'A\n'.repeat(MAX_DECK_LINES + 1) }),
    /2,?000,?000/,
  ],
  [
    "5,000 of SMU's passwords",
    'PUT /security/ims-systems/IMSA',
    () => ({ parameters: 'RCF=A', smu: lines(5001, (at) => `)( PASSWORD P${at}\n   TRANSACT T${at}`) }),
    /5,?000/,
  ],
  ['A secret of 100 characters', '/security/users', () => ({ user: 'A', password: 'a1 '.repeat(34) }), /100/],
  ['A token of 366 days', '/security/tokens', () => ({ user: 'ADMIN', days: 367 }), /366/],
  batch('A Pacbase deck of 2,000,000 lines', 'UPDT', () => 'A\n'.repeat(MAX_DECK_LINES + 1), /2,?000,?000/),
  batch('100 users on control lines', 'UPDT', () => lines(101, (at) => ` *U${at}`), /100 users/),
  batch('99 * lines in PACX', 'PACX', () => lines(100, () => ` *${'ADMIN'.padEnd(16)}DEV       EXLI`), /99/),
  [
    'An appended record of 256 KB',
    '/logs/events/appends',
    () => ({ records: [{ ...RECORD, id: '1', details: { large: 'x'.repeat(MAX_RECORD_BYTES) } }] }),
    /too-large/,
  ],
  carla('200 items in a CARLa report', () => `n type=smf; list ${'user '.repeat(201)}`, /200/),
  [
    '40 keywords',
    '/dsms/searches',
    () => ({
      thesaurus: 'T',
      keywords: range(0, 41)
        .map((at) => `K${at}`)
        .join(' '),
    }),
    /40/,
  ],
  [
    '2,000 labels',
    'PUT /compliance/realms/local/members/CLASSIFY',
    () => ({
      text: lines(
        2001,
        (at) => `SIMULATE CLASS=DATASET ACCESS=READ SENSITIVITY=PCI-PAN RESOURCE=PAY${at}.**`,
      ),
    }),
    /2,?000/,
  ],
  [
    'A member of 1 MB',
    'PUT /compliance/realms/local/members/CLASSIFY',
    () => ({ text: ' '.repeat(1_000_001) }),
    /1,?000,?000/,
  ],
  [
    "A dialog's load of 96 MB",
    'PUT /libraries/DEV/dialog-files/DOCD00/records',
    () => ({ format: 'lines', content: Buffer.from('A\n'.repeat(4_000_000)).toString('base64') }),
    /One load/,
  ],
];
