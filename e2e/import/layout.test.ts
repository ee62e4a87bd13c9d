import fc from 'fast-check';
import { join } from 'node:path';
import { fixed, folderWith, measure, recordsOf, roundTrip, rowsOf } from './support';

const figures = (text: string, others?: Record<string, string>) =>
  rowsOf(text, others).map(({ name, offset, length }) => `${name} ${offset} ${length}`);

/** Everything on which GnuCOBOL and IBM agree. */
const AGREED = fixed(`
* Usages, signs and scaling
01 USAGES.
   05 U-TEXT PIC X(3) JUST RIGHT.
   05 U-ALPHA PICTURE IS A(2)BX.
   05 U-FRACTION PIC SV9(5).
   05 U-PACKED-FRACTION PIC SV9(5) COMP-3.
   05 U-THOUSANDS PIC S9(7)PPPV.
   05 U-PACKED-THOUSANDS PIC S9(7)PPPV PACKED-DECIMAL.
   05 U-SMALL PIC VPP99.
   05 U-RATE PIC 999V9999 VALUE 999.9999.
   05 U-EDITED PIC $$,$$9.99CR BLANK WHEN ZERO.
   05 U-LEADING PIC S9(3) SIGN IS LEADING SEPARATE CHARACTER.
   05 U-PUNCHED PIC S9(3) LEADING.
   05 U-HALF COMP PIC S9(4).
   05 U-FULL PIC 9(5) USAGE IS BINARY.
   05 U-DOUBLE PIC S9(16)V99 COMP-4.
   05 U-NATIVE PIC S9(9) COMP-5.
   05 U-FLOAT COMP-1.
   05 U-LONG-FLOAT COMPUTATIONAL-2.
   05 U-INDEX USAGE INDEX.
   05 U-LONG PIC S9(29)V99 COMP-3.
   05 U-NATIONAL PIC N(4).
   05 U-GROUP COMP-3.
      10 U-INHERITED PIC S9(4).
      10. 15 U-DEEPER PIC 9.
   05 U-SIGNS SIGN TRAILING SEPARATE.
      10 U-SIGNED PIC S99.
      10 U-UNSIGNED PIC 99.
   05 U-ODD PIC X.
   05 U-ALIGNED PIC S9(9) COMP SYNC.
01 SHARED-AREA IS EXTERNAL.
   05 S-KIND PIC X.
      88 S-OPEN VALUES ARE 'A' THRU 'F', "it's".
   05 S-BODY PIC X(12).
   05 S-DATE REDEFINES S-BODY.
      10 S-YEAR PIC 9(4).
      10 S-YEAR-X REDEFINES S-YEAR PIC X(4).
      10 FILLER PIC XX.
   05 S-GRID REDEFINES S-BODY.
      10 S-ROW OCCURS 2 TIMES INDEXED BY S-I S-J.
         15 S-CELL PIC 9(3) COMP-3 OCCURS 3.
   05 S-SENDER. 10 CITY PIC X(4).
   05 S-RECEIVER. 10 CITY PIC X(4).
66 S-CITIES RENAMES CITY OF S-SENDER THRU CITY IN S-RECEIVER.
01 FIRST-VIEW PIC X(10) VALUE ALL '*'.
01 SECOND-VIEW REDEFINES FIRST-VIEW.
   05 V-LEFT PIC X(4).
   05 V-RIGHT PIC X(6).
01 VARYING-RECORD.
   05 V-COUNT PIC 99.
   05 V-LINE OCCURS 1 TO 5 DEPENDING ON V-COUNT
         ASCENDING KEY IS V-KEY.
      10 V-KEY PIC X(3).
      10 V-AMOUNT PIC S9(5) COMP-3.
77 ALONE PIC S9(4) COMP VALUE -1.
`);

it('agrees with GnuCOBOL, before and after import and build', async () => {
  const { built, outcome } = roundTrip({ 'BOOK.cpy': AGREED });
  expect(outcome('BOOK.cpy').as).toBe('segments');
  const folder = folderWith({ 'a.cpy': AGREED, 'b.cpy': built('BOOK.cpy') });
  for (const name of ['a.cpy', 'b.cpy']) {
    const measured = await measure(join(folder, name), recordsOf(AGREED));
    if (typeof measured === 'string') throw new Error(measured);
    expect(measured.ours).toHaveLength(53);
    expect(measured.ours).toEqual(measured.theirs);
  }
  expect(rowsOf(built('BOOK.cpy'))).toEqual(rowsOf(AGREED));
});

it('agrees with GnuCOBOL on random records', async () => {
  const digits = fc.integer({ min: 3, max: 16 });
  const storage = fc.oneof(
    digits.map((n) => `PIC X(${n})`),
    fc
      .tuple(
        digits,
        fc.constantFrom('', 'V99', 'PP'),
        fc.constantFrom('', 'COMP-3', 'COMP', 'COMP-5', 'LEADING SEPARATE'),
      )
      .map(([n, rest, usage]) => `PIC S9(${n})${rest} ${usage}`),
    fc.constantFrom('COMP-1', 'COMP-2', 'PIC ZZ,ZZ9.99-'),
  );
  const { item } = fc.letrec((tie) => ({
    item: fc.record({
      occurs: fc.constantFrom(0, 0, 0, 3),
      redefined: fc.boolean(),
      body: fc.oneof({ maxDepth: 3 }, storage, fc.array(tie('item'), { minLength: 1, maxLength: 4 })),
    }),
  }));
  let count = 0;
  const write = ({ occurs, redefined, body }, level: number): string => {
    const name = `F${(count += 1)}`;
    const group = Array.isArray(body);
    const table = occurs > 0 && level > 1;
    const entry = `${level} ${name} ${table ? `OCCURS ${occurs}` : ''} ${group ? '' : body}.\n`;
    const members = group ? body.map((each) => write(each, level + 2)).join('') : '';
    return entry + members + (redefined && !table ? `${level} R${name} REDEFINES ${name} PIC X.\n` : '');
  };
  const text = fixed(
    fc
      .sample(item, { seed: 1985, numRuns: 80 })
      .map((each) => write(each as never, 1))
      .join(''),
  );
  const measured = await measure(join(folderWith({ 'a.cpy': text }), 'a.cpy'), recordsOf(text));
  if (typeof measured === 'string') throw new Error(measured);
  expect(measured.ours.length).toBeGreaterThan(200);
  expect(measured.ours).toEqual(measured.theirs);
  expect(rowsOf(roundTrip({ 'T.cpy': text }).built('T.cpy'))).toEqual(rowsOf(text));
});

// The expected figures are worked out from IBM's language reference.
describe.each([
  [
    'a level-01 REDEFINES starts again at 0',
    '01 A PIC X(8).\n01 B REDEFINES A.\n05 C PIC X(3).\n05 D PIC X(5).',
    ['A 0 8', 'B 0 8', 'C 0 3', 'D 3 5'],
  ],
  [
    'packed fields follow a DEPENDING ON table at its largest',
    '01 R.\n05 N PIC 9.\n05 T PIC XX OCCURS 0 TO 4 DEPENDING N.\n05 P PIC S9(5) COMP-3.\n05 Q PIC 9(2) COMP-3.',
    ['R 0 14', 'N 0 1', 'T 1 2', 'P 9 3', 'Q 12 2'],
  ],
  [
    'varying tables nest',
    '01 R.\n05 N PIC 9.\n05 T OCCURS 2 DEPENDING ON N.\n10 M PIC 9.\n10 U PIC X OCCURS 3 DEPENDING ON M.',
    ['R 0 9', 'N 0 1', 'T 1 4', 'M 1 1', 'U 2 1'],
  ],
  [
    'each occurrence is padded after slack bytes',
    '01 R.\n05 C PIC X.\n05 T OCCURS 10.\n10 K PIC X.\n10 PAY PIC S9(4)V99 COMP SYNC.\n10 HRS PIC S9(3) COMP SYNC.\n10 NM PIC X(5).\n05 Z PIC X.',
    ['R 0 162', 'C 0 1', 'T 1 16', 'K 1 1', 'PAY 4 4', 'HRS 8 2', 'NM 10 5', 'Z 161 1'],
  ],
  [
    'slack bytes go with the elementary item before them',
    '01 R.\n05 G. 10 A PIC X(7).\n05 H. 10 B PIC S9(6) COMP SYNC.',
    ['R 0 12', 'G 0 8', 'A 0 7', 'H 8 4', 'B 8 4'],
  ],
  [
    'eight-byte binary is aligned on four, COMP-2 on eight',
    '01 R SYNC.\n05 A PIC X.\n05 B PIC 9(18) COMP.\n05 C COMP-2.\n05 D PIC 9(3) COMP-3.',
    ['R 0 26', 'A 0 1', 'B 4 8', 'C 16 8', 'D 24 2'],
  ],
  [
    'the sizes that GnuCOBOL has otherwise',
    '01 R.\n05 A PIC 99 COMP-5.\n05 B POINTER.\n05 C PROCEDURE-POINTER.\n05 D PIC G(2) DISPLAY-1.\n05 E PIC S9(3) NATIONAL LEADING SEPARATE.\n05 F PIC +9.9E+99.',
    ['R 0 34', 'A 0 2', 'B 2 4', 'C 6 8', 'D 14 4', 'E 18 8', 'F 26 8'],
  ],
  [
    'a fragment runs on from 0',
    '10 A PIC X.\n05 B.\n10 PIC XX.\n05 C PIC X.\n01 D PIC X.',
    ['A 0 1', 'B 1 2', 'FILLER 1 2', 'C 3 1', 'D 0 1'],
  ],
  [
    'a longer redefinition widens the area',
    '01 R.\n05 A PIC X.\n05 B REDEFINES A PIC X(3).\n05 C PIC X.',
    ['R 0 4', 'A 0 1', 'B 0 3', 'C 3 1'],
  ],
  ['level 78 sizes a table', '78 MOST VALUE 3.\n01 R.\n05 A PIC X(MOST) OCCURS MOST.', ['R 0 9', 'A 0 3']],
])('%s', (_, text, expected) => {
  it('in the layout', () => expect(figures(fixed(text))).toEqual(expected));
  it('after import and build', () => {
    const { built, outcome } = roundTrip({ 'T.cpy': fixed(text) });
    expect([outcome('T.cpy').as, figures(built('T.cpy'))]).toEqual(['segments', expected]);
  });
});

describe('reference formats', () => {
  const numbered = (text: string, tag: (index: number) => string) =>
    fixed(text)
      .trimEnd()
      .split('\n')
      .map((line, index) => `${String(index + 1).padStart(6, '0')}${line.slice(6)}`.padEnd(72) + tag(index))
      .join('\n');
  const CLEAN = '01 REC.\n   05 CODE-A PIC X(10).\n   05 AMOUNT PIC S9(5) COMP-3.';

  it.each([
    ['sequence numbers and tags', numbered(CLEAN, () => 'PIC X(9)')],
    ['lower case', fixed(CLEAN.toLowerCase())],
    ['free form', `*> A record\n${CLEAN} *> 05 NOT-THIS PIC X.`],
    ['free form, indented', `  ${CLEAN.replaceAll('\n', '\n  ')}`],
    ['free form after a directive', `       >>SOURCE FORMAT IS FREE\n${CLEAN}`],
    ['code past column 80', fixed(CLEAN.replaceAll(' PIC', `${' '.repeat(60)}PIC`))],
    ['tabs for the margin', `\t${CLEAN.replaceAll('\n', '\n\t')}`],
    ['tabs that push the picture past column 72', fixed(CLEAN.replaceAll(' PIC', '\t\t\t\t\t\tPIC'))],
    [
      'tabs before a tag',
      `000100\t01 REC.\n000200\t05 CODE-A PIC X(10).${'\t'.repeat(6)}CHG00001\n000300\t05 AMOUNT PIC S9(5) COMP-3.`,
    ],
    ['a continued word', fixed(CLEAN.replace('CODE-A', 'CO\n* between\n-    DE-A'))],
    [
      'debugging lines, page ejects and listing control',
      `${fixed(CLEAN)}      D    05 X PIC X.\n      /\n       EJECT\n       SKIP2.\n`,
    ],
    ['commas and semicolons', fixed(CLEAN.replace(' PIC S', ', PIC S').replace(' COMP', '; COMP'))],
    [
      'accents counted in characters',
      numbered(CLEAN.replace('(10)', "(10) VALUE 'éééééééé'"), (index) => `TAG0000${index}`),
    ],
    [
      'accents counted in bytes',
      numbered(CLEAN.replace('(10)', "(10) VALUE 'ééééé'"), (index) => `TAG0000${index}`).replace(
        "'.     ",
        "'.",
      ),
    ],
    [
      'an EXEC block',
      fixed(`EXEC SQL DECLARE T TABLE -- it's 05 here.\n ( A.B CHAR(1) ) END-EXEC.\n${CLEAN}`),
    ],
  ])('%s', (_, text) => expect(figures(text)).toEqual(['REC 0 13', 'CODE-A 0 10', 'AMOUNT 10 3']));

  it('takes a continued literal up to column 72', () => {
    const [{ fields }] = recordsOf(fixed("01 A PIC X(70) VALUE 'ONE\n-    'TWO''S'."));
    expect(fields[0].item.value).toBe(`'${'ONE'.padEnd(65 - 22)}TWO''S'`);
  });

  it('replaces over several lines without the text in columns 73-80', () => {
    const outer = numbered(
      '01 REC.\nCOPY INNER REPLACING ==:P:== BY ==WS==\n  ==PIC X(2)\n    OCCURS 2== BY\n  ==PIC\n    X(7)==\n  LEADING ==OLD== BY ==NEW== SIZED BY LAST-ONE.',
      (index) => `== BY ${index}.`,
    );
    const inner = numbered(
      '05 :P:-A PIC\n X(2) OCCURS\n* comment\n 2.\n05 OLD-B PIC X(2).\n05 SIZED PIC 9.',
      () => '00000010',
    );
    expect(figures(outer, { 'inner.cpy': inner })).toEqual([
      'REC 0 10',
      'WS-A 0 7',
      'NEW-B 7 2',
      'LAST-ONE 9 1',
    ]);
  });

  it('follows REPLACE until it is turned off', () => {
    expect(figures(fixed('REPLACE ==X== BY ==X(2)==.\n01 A PIC X.\nREPLACE OFF.\n01 B PIC X.'))).toEqual([
      'A 0 2',
      'B 0 1',
    ]);
  });
});

it.each([
  ['01 R.\n05 A PIC X(3.', /:2:.*not a picture/],
  ['01 R.\n05 A PIC X\n05 B PIC X.', /:2:.*period is missing/],
  ['01 R.\n05 A PIC X.\n88 Y VALUE 1\n05 B PIC X.', /:3:.*period is missing/],
  ['01 R.\n05 A.\n05 B PIC X.', /:2:.*no picture/],
  ['01 R PIC X.\n05 A PIC X.', /:1:.*has a picture/],
  ['01 R.\n05 A PIC X.\n05 B PIC X.\n05 C REDEFINES A PIC X.', /:4:.*cannot redefine A/],
  ['01 R.\n05 A PIC X COMP-3.', /:2:.*numeric/],
  ['01 R.\n05 A PIC 9(19) COMP.', /:2:.*18 digits/],
  ['01 R TYPEDEF.\n05 A PIC X.', /:1:.*TYPEDEF.*unsupported/],
  ['01 R.\n50 A PIC X.', /:2:.*not a level number/],
  ['01 R.\n05 A PIC X.\n66 B RENAMES C.', /:3:.*not in its record/],
  ['01 R.\n05 A OCCURS 99999.\n10 B PIC X(99999).', /:1:.*longer than/],
  ['01 R.\nCOPY NOWHERE.', /:2:.*NOWHERE was not found.*-I/],
  ['01 R.\nCOPY LOOP.', /LOOP copies itself/],
  [`01 R.\n05 A PIC S9(5)${' '.repeat(47)}COMP-3.`, /:2:.*column 73/],
])('refuses %j with its line and reason', (text, message) => {
  expect(() => rowsOf(fixed(text), { 'LOOP.cpy': fixed('COPY LOOP.') })).toThrow(message);
});
