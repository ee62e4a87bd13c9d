import { SourceIndex, referencesOfSource } from '#import';
import { assemble } from '#model';
import { cobolOf, compileCobol, generate, runProgram } from '#testing';
import { fixed, roundTrip, rowsOf } from './support';

const CUSTOMER = fixed(`
* The customer file
01 CUSTOMER.
   05 CUST-ID PIC 9(4) VALUE 12.
* Who it is
   05 CUST-NAME PIC X(70) VALUE 'A name that is long enough to go
-    ' on: {it''s} #1'.
   05 CUST-STATE PIC X VALUE X'41'.
      88 CUST-ACTIVE VALUE 'A' 'B'.
   05 FILLER PIC XX VALUE '<>'.
   05 CUST-RATE PIC 999V9999 VALUE 999.9999.
* The end`);

const elementsOf = (files: Record<string, string>, options = {}) =>
  Object.fromEntries(
    roundTrip(files, options)
      .lines.filter((line) => line.type === 'E')
      .map((line) => [line.entity, line.content]),
  );

it('keeps values, conditions and comments, so that a program sees the same record', async () => {
  const built = roundTrip({ 'CUSTOMER.cpy': CUSTOMER }).built('CUSTOMER.cpy');
  const shown = async (copybook: string) =>
    (
      await compileCobol(
        fixed('IDENTIFICATION DIVISION. PROGRAM-ID. T.\nDATA DIVISION. WORKING-STORAGE SECTION.') +
          copybook +
          fixed('PROCEDURE DIVISION.\n    IF CUST-ACTIVE DISPLAY CUSTOMER.'),
      )
    ).run().out;
  const expected = [`0012${"A name that is long enough to go on: {it's} #1".padEnd(70)}A<>9999999`];
  expect([await shown(CUSTOMER), await shown(built)]).toEqual([expected, expected]);
  expect(built).toMatch(
    /\* The customer file\n +01 {2}CUSTOMER\.[^]*\* Who it is\n +05 +CUST-NAME[^]*\* The end\n$/,
  );
});

it('shares an element between fields of one name and picture, however it is spelled', () => {
  const elements = elementsOf({
    'A.cpy': fixed('01 A.\n05 CITY PIC X(3).\n05 TOTAL-DUE PIC 9.'),
    'B.cpy': fixed('01 B.\n05 G. 10 CITY PIC XXX.\n05 H. 10 CITY PIC X(03).\n05 TOTAL-DUE PIC 9 COMP-3.'),
  });
  const named = (name: string) => Object.values(elements).filter((each) => each.cobolName === name);
  expect(named('TOTAL-DUE')).toHaveLength(2);
  expect(elements.CITY).toMatchObject({ format: 'X(3)' });
  expect(
    named('CITY')
      .map((each) => each.parent)
      .sort(),
  ).toEqual(['CITY', undefined]);
});

describe('codes', () => {
  const many = Object.fromEntries(
    Array.from({ length: 600 }, (_, n) => [
      `CUST${n}.cpy`,
      fixed(`01 REC-${n}.\n05 CUSTOMER-FIELD-${n} PIC X(${n + 1}).\n05 CUSTOMER-ID PIC 9(${(n % 9) + 1}).`),
    ]),
  );

  it('do not clash among hundreds of copybooks, nor depend on their order', () => {
    const { yaml, built, outcomes } = roundTrip(many);
    expect(new Set(outcomes.map((each) => each.code)).size).toBe(600);
    for (const [name, text] of Object.entries(many)) expect(rowsOf(built(name))).toEqual(rowsOf(text));
    expect(roundTrip(Object.fromEntries(Object.entries(many).reverse())).yaml).toBe(yaml);
  });

  it('are the same in every release', () => {
    const { outcome, lines } = roundTrip({ 'CUSTOMER.cpy': CUSTOMER });
    expect([
      outcome('CUSTOMER.cpy').code,
      ...lines.filter((line) => line.type === 'E').map((line) => line.entity),
    ]).toEqual(['CZ', 'CIDTJV', 'CNAL4A', 'CRAMDX', 'CSTH3O']);
  });

  it('are kept, and not given again, when more is imported against a library', () => {
    const entries = Object.entries(many);
    const first = roundTrip(Object.fromEntries(entries.slice(0, 300)));
    const second = roundTrip(Object.fromEntries(entries.slice(299)), { known: first.lines }, first.lines);
    const earlier = new Set(first.outcomes.map((each) => each.code));
    expect(second.outcomes.filter((each) => earlier.has(each.code))).toEqual([first.outcome('CUST299.cpy')]);
    expect(second.yaml).not.toContain('cobolName: CUSTOMER-ID');
    for (const [name, text] of entries.slice(299)) expect(rowsOf(second.built(name))).toEqual(rowsOf(text));
  });

  it('run out with a refusal for each copybook left', () => {
    const { outcomes, diagnostics } = roundTrip(
      Object.fromEntries(Array.from({ length: 938 }, (_, n) => [`M${n}X.cpy`, fixed('01 R PIC X.')])),
    );
    expect([
      outcomes.filter((each) => each.as === 'refused').length,
      diagnostics.map((each) => each.code),
    ]).toEqual([2, ['limit', 'limit']]);
  });

  it("are those of Pacbase's names, with the common part taken apart again", () => {
    const copybook = cobolOf(
      {
        structures: {
          MV: {
            name: 'Movements',
            segments: {
              '00': { lines: { 100: { element: 'KEY', format: 'X(4)' } } },
              10: { lines: { 100: { element: 'QTY', format: 'S9(5)', usage: 'packed' } } },
              20: { lines: { 100: { element: 'LABEL', format: 'X(9)' } } },
            },
          },
        },
      },
      { path: 'copy/MV.cpy' },
    );
    const { lines, built } = roundTrip({ 'MV.cpy': copybook });
    expect(
      lines.filter((line) => line.kind === 'element').map((line) => [line.entity, line.content]),
    ).toEqual([
      ['MV00', { element: 'KEY' }],
      ['MV10', { element: 'QTY' }],
      ['MV20', { element: 'LABEL' }],
    ]);
    expect(built('MV.cpy')).toBe(copybook);
  });

  it("stay Pacbase's when one code has two pictures, or the levels are the shop's own", () => {
    const files = {
      'x.cpy': fixed('01 ST10.\n03 ST10-QTY PIC 9.\n03 ST10-FILLER PIC X.'),
      'y.cpy': fixed('01 MV00.\n10 MV00-QTY PIC 99.'),
    };
    const { lines, built } = roundTrip(files);
    expect(
      lines
        .filter((line) => line.kind === 'element')
        .map((line) => `${line.entity} ${line.content.element}`)
        .sort(),
    ).toEqual(['MV00 QTY', 'ST10 FILLER', 'ST10 QTY']);
    for (const [name, text] of Object.entries(files)) expect(rowsOf(built(name))).toEqual(rowsOf(text));
  });
});

it('tells how far it has come', () => {
  const steps: string[] = [];
  const large = fixed('* A comment that fills some of a line\n'.repeat(50)) + CUSTOMER;
  roundTrip(
    { 'A.cpy': large, 'B.cpy': large },
    { progress: (step, done, total) => steps.push(`${step} ${done}/${total}`) },
  );
  expect(steps).toEqual([
    'Reading KiB 2/5',
    'Reading KiB 5/5',
    'Choosing codes 0/2',
    'Checking 1/2',
    'Checking 2/2',
  ]);
});

it('keeps accents in a literal that is continued', () => {
  for (let blank = 20; blank < 40; blank += 1) {
    const value = `'${'é'.repeat(blank)} ${'à '.repeat(10)}z'`;
    const { outcome, lines } = roundTrip({ 'A.cpy': `01 A PIC X(200) VALUE ${value}.` });
    expect([outcome('A.cpy').as, lines.find((line) => line.kind === 'element')?.content.literal]).toEqual([
      'segments',
      value,
    ]);
  }
});

it('describes a copybook of more than 99 records', () => {
  const text = fixed(
    Array.from({ length: 120 }, (_, n) => (n % 2 ? `77 W-${n} PIC X.` : `01 W-${n}. 05 F-${n} PIC 9.`)).join(
      '\n',
    ),
  );
  const { built, outcome } = roundTrip({ 'WORK.cpy': text });
  expect([outcome('WORK.cpy').as, rowsOf(built('WORK.cpy'))]).toEqual(['segments', rowsOf(text)]);
});

it('gives a generated program the bytes of an imported record, slack bytes included', async () => {
  const { yaml, outcome } = roundTrip({
    'R.cpy': fixed(
      '01 R.\n05 A PIC X.\n05 T OCCURS 2.\n10 B PIC S9(9) COMP SYNC.\n10 C PIC S9 LEADING SEPARATE.\n05 D COMP-2.',
    ),
  });
  const program = {
    work: { WK: { 100: { structure: outcome('R.cpy').code, as: 'RR' } } },
    procedure: { 50: { lines: { 100: 'COB DISPLAY LENGTH OF RR00', 110: 'COB STOP RUN' } } },
  };
  expect((await runProgram([yaml, { programs: { SIZES: program } }])).out.map(Number)).toEqual([
    4 + 2 * 8 + 8,
  ]);
});

it('takes a line added by hand at the level of its neighbours, and refuses a level that would regroup them', () => {
  const structure = (lines: object) => ({
    structures: { CU: { segments: { '00': { cobolName: 'REC', lines } } } },
  });
  const first = { element: 'A', format: 'X', level: 3, cobolName: 'ONE' };
  expect(
    cobolOf(structure({ 100: first, 110: { element: 'B', format: '99', value: '7' } }), {
      path: 'copy/CU.cpy',
    }),
  ).toMatch(/03 {2}CU00-B +PIC 99 VALUE 7\./);
  expect(
    generate(structure({ 100: first, 110: { element: 'B', format: 'X', level: 7 } })).diagnostics,
  ).toMatchObject([{ code: 'wrong-level' }]);
});

describe('programs kept as source', () => {
  const MAIN = `000100 IDENTIFICATION DIVISION.                                         CHG00001
000200 PROGRAM-ID. BILLING1.
000300 AUTHOR. O'Neil, who would COPY NOTHING.
${fixed(`ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL.
    SELECT BILLS ASSIGN TO UT-S-BILLOUT.
DATA DIVISION. WORKING-STORAGE SECTION.
COPY CUSTOMER REPLACING LEADING ==CUST-== BY ==W-==.
01 NEXT-ONE PIC X(8) VALUE 'PRINTER1'.
PROCEDURE DIVISION.
* MOVE 1 TO W-RATE
    IF W-ACTIVE display "W-NAME" CALL NEXT-ONE.
    EXEC CICS READ FILE('ACCOUNTS') INTO(CUSTOMER) END-EXEC
    COPY STEPS.`)}\t\tGOBACK.\n`;
  const files = {
    'BILLING1.cbl': MAIN,
    'CUSTOMER.cpy': CUSTOMER,
    'STEPS.cpy': fixed('    ADD 1 TO W-ID.'),
    'PRINTER1.cbl': 'identification division.\nprogram-id. printer1.\n',
  };

  it('regenerate as they were, in either format', () => {
    const { built, diagnostics } = roundTrip(files);
    expect([built('BILLING1.cbl'), built('PRINTER1.cbl'), diagnostics]).toEqual([
      MAIN,
      files['PRINTER1.cbl'],
      [],
    ]);
  });

  it('refer to their copybooks, fields, calls and files', () => {
    const { lines, outcome } = roundTrip(files);
    const dictionary = assemble(lines);
    const program = dictionary.programs.get(outcome('BILLING1.cbl').code!)!;
    const uses = new SourceIndex(dictionary).usesOf(program);
    expect(
      uses
        .map(
          ({ type, code, how }) => `${how} ${type === 'E' ? dictionary.elements.get(code)!.cobolName : code}`,
        )
        .sort(),
    ).toEqual(
      [
        `call ${outcome('PRINTER1.cbl').code}`,
        `copy ${outcome('CUSTOMER.cpy').code}`,
        `copy ${outcome('STEPS.cpy').code}`,
        'field CUST-ID',
        'field CUST-STATE',
      ].sort(),
    );
    expect(referencesOfSource(program).files.map((file) => file.name)).toEqual(['BILLOUT', 'ACCOUNTS']);
  });

  it('keep what they copy, even if it is only part of an entry', () => {
    const { outcome, diagnostics } = roundTrip({
      'P.cbl': fixed('PROGRAM-ID. P.\nDATA DIVISION.\n01 A COPY HALF. .'),
      'HALF.cpy': fixed('PIC X'),
    });
    expect([outcome('HALF.cpy').as, diagnostics.map((each) => each.severity)]).toEqual([
      'source',
      ['warning'],
    ]);
  });
});
