import { cobolOf, compileCobol, labelsOf, linesOf } from '#testing';
import { block, compiled, hasGoTo, numbered, problems, program, run, structure, textFile } from './support';

const AR = { structures: { AR: structure('CODE 9 1') } };
const WORK = { WK: numbered('01 W-N PIC 99 VALUE 0', '01 W-M PIC 99 VALUE 0', '01 W-T PIC X(10)') };
const onFile = (procedure: object, own: object = {}) =>
  program({ files: { AR: textFile('input') }, work: WORK, procedure, ...own }, AR);
const once = (procedure: object, own: object = {}) =>
  program({ work: WORK, procedure: { ...procedure, 89: block('GFT') }, ...own });
const shown = async (procedure: object, own: object = {}) => (await run(once(procedure, own))).out;
const typed = (type: string, condition: string | undefined, level: number, ...lines: unknown[]) => ({
  type,
  condition,
  level,
  ...block(...lines),
});

describe('where user code goes', () => {
  test('case 35: blocks merge with the automatic ones by code, letters before digits', async () => {
    const procedure = Object.fromEntries(
      ['91', '03', '20AA', '0B'].map((code) => [code, block(`MES '${code}'`)]),
    );
    const labels = labelsOf(cobolOf(onFile(procedure))).filter(
      (label) => !/-FN$|-10$/.test(label) || label.includes('ITER'),
    );
    expect(labels).toEqual([
      'F0B',
      'F01',
      'F01AR',
      'F03',
      'F05',
      'F05AR',
      'F20',
      'F20AA',
      'F20AR',
      'F2099',
      'F9099-ITER-FN',
      'F91',
    ]);
    expect((await run(onFile(procedure), { AR: ['1', '2'] })).out).toEqual(['0B', '03', '20AA']);
  });

  test('case 38: GFT ends the run through F20, and a user 2099 replaces the stop', async () => {
    expect(
      (await run(program({ procedure: { 50: block("MES 'ONCE'", 'GFT'), '20AA': block("MES 'END'") } }))).out,
    ).toEqual(['ONCE', 'END']);
    const own = program({ procedure: { 50: block('GFT'), 2099: block('M 3 RETURN-CODE', 'COB GOBACK') } });
    expect(cobolOf(own)).not.toContain('STOP RUN');
    (await compiled(own))({}, 3);
  });

  test('user lines go before or after an automatic block, or suppress it', async () => {
    const procedure = {
      '01AR': { automatic: 'before', ...block("MES 'OPENING'") },
      '05AR': { automatic: 'after', condition: 'AR00-CODE > 1', ...block('MES AR00-CODE') },
      '90OU': block('SUP'),
    };
    const { out, files } = await run(
      onFile(procedure, { files: { AR: textFile('input'), OU: textFile('output', { structure: 'AR' }) } }),
      { AR: ['1', '2'] },
    );
    expect({ out, written: files.OU }).toEqual({ out: ['OPENING', '2'], written: '' });
  });

  test('replacing a whole automatic function gets a warning, and F26 cannot be altered in part', () => {
    expect(problems(onFile({ '01': block('OPE AR') }))).toEqual([
      expect.stringMatching(/^warning replaced-function/),
    ]);
    const files = { AR: textFile('input', { break: 1, match: 1 }) };
    expect(problems(onFile({ 26: { automatic: 'before', ...block('A 1 W-N') } }, { files }))).toEqual([
      expect.stringMatching(/^error indivisible-function/),
    ]);
  });
});

describe('structure types', () => {
  const index = (name: string) => [`M ${name} W-N`, 'MES W-N'];

  test('case 36: DO counts in its index, which ends past the bound', async () => {
    const counting = (condition: string) =>
      shown({ '48BD': typed('DO', condition, 10, ...index('J48BDR')), 49: block(...index('J48BDR')) });
    expect(await counting('1 3')).toEqual(['01', '02', '03', '04']);
    expect(await counting('1 0')).toEqual(['01']);
    expect(await counting('7 3 -2')).toEqual(['07', '05', '03', '01']);
  });

  test('case 37: exactly one of IT and EL runs, and DW may never run', async () => {
    const procedure = {
      '50BA': typed('IT', 'AR00-CODE = 1', 10, "MES 'IT'"),
      '50CA': typed('EL', undefined, 10, "MES 'EL'"),
      '50DA': typed('DW', 'W-N > 0', 10, "MES 'DW'"),
    };
    expect((await run(onFile(procedure), { AR: ['1', '2'] })).out).toEqual(['IT', 'EL']);
  });

  test('DW tests first and DU last', async () => {
    expect(
      await shown({
        50: typed('DW', 'W-N < 2', 5, 'A 1 W-N', 'MES W-N'),
        51: typed('DU', 'W-N > 0', 5, "MES 'DU'"),
      }),
    ).toEqual(['01', '02', 'DU']);
  });

  test('CO runs the first child with the value, or else what follows', async () => {
    const procedure = {
      50: { type: 'CO', condition: 'AR00-CODE' },
      '50BA': typed('IT', '1', 10, "MES 'ONE'"),
      '50CA': typed('IT', '1 OR 2', 10, "MES 'TWO'"),
      '50DA': typed('EL', undefined, 10, "MES 'OTHER'"),
    };
    expect((await run(onFile(procedure), { AR: ['1', '2', '3'] })).out).toEqual(['ONE', 'TWO', 'OTHER']);
  });

  test('level 99 conditions lines, and AN and OR continue a condition', async () => {
    const lines = block(
      { type: '99IT', condition: 'AR00-CODE > 1', do: "MES 'A'" },
      { type: 'AN', condition: 'AR00-CODE < 3' },
      { type: 'OR', condition: 'AR00-CODE = 9', do: "MES 'B'" },
      { type: '99EL', do: "MES 'C'" },
      { type: '99BL', do: "MES '.'" },
    );
    expect((await run(onFile({ 50: lines }), { AR: ['1', '2', '9'] })).out.join('')).toBe('C.AB.AB.');
  });

  test('GT leaves a loop with its index as it was, GB takes the next turn, and GDI the next iteration', async () => {
    const procedure = {
      '50BA': typed('DO', '1 9', 10, { condition: 'J50BAR = 2', do: 'GB 10' }, ...index('J50BAR')),
      '50BB': typed('IT', 'J50BAR = AR00-CODE', 15, 'GT 10'),
      '50CA': block({ condition: 'J50BAR = 1', do: 'GDI' }, "MES 'AT'", ...index('J50BAR')),
    };
    expect((await run(onFile(procedure), { AR: ['1', '3'] })).out).toEqual(['01', '01', '03', 'AT', '03']);
    expect(hasGoTo(cobolOf(onFile(procedure), { style: 'structured' }))).toBe(false);
  });

  test('leaving an IT that has an EL reaches the EL, as in Pacbase', async () => {
    expect(
      await shown({
        '50BA': typed('IT', 'W-N = 0', 10, "MES 'IT'", 'GT 10'),
        '50CA': typed('EL', undefined, 10, "MES 'EL'"),
      }),
    ).toEqual(['IT', 'EL']);
  });
});

describe('operators', () => {
  test('arithmetic and moves read in the order of COBOL', async () => {
    const lines = [
      'M 7 W-N W-M',
      'A 5 W-N',
      'S 2 W-N',
      'MP 6 W-N',
      'DV 4 W-N',
      'MES W-N',
      'C W-M ROUNDED = W-N / 2',
      "MA '*-' W-T",
      'MES W-M',
      "... ' ' W-T",
    ];
    expect(await shown({ 50: block(...lines) })).toEqual(['15', '08 *-*-*-*-*-']);
  });

  test('dates', async () => {
    const conversions = [
      "ADF '991231' W-T",
      "ADS '19991231' W-T",
      "ADM '31121999' W-T",
      "AD IG '991231' W-T",
      "AD2 ES '31/12/05' W-T",
    ];
    const lines = conversions.flatMap((line) => [line, 'MES W-T']);
    const day = () => new Date().toLocaleDateString('sv').replaceAll('-', '');
    const before = day();
    const out = (await shown({ 50: block(...lines, 'ADC W-T', 'MES W-T') })).map((line) => line.trim());
    expect(out.slice(0, -1)).toEqual(['31/12/99', '31121999', '31/12/1999', '1999-12-31', '20051231']);
    expect([before, day()]).toContain(out.at(-1));
  });

  test('user lines take the place of the date routine only if an option says so', async () => {
    const procedure = { 50: block("AD IM '991231' W-T", 'MES W-T'), 9520: block("M 'MINE' DAT-OUT") };
    expect(problems(once(procedure))).toEqual([expect.stringMatching(/^error date-routine/)]);
    expect(await shown(procedure, { dateRoutine: '9530' })).toEqual(['31/12/1999']);
    expect(await shown(procedure, { replaceDateRoutine: true })).toEqual(['MINE      ']);
  });

  test('CAL passes parameters to a generated subprogram', async () => {
    const work = { 80: numbered('LINKAGE SECTION', '01 L-N PIC 99') };
    const called = {
      programs: {
        TWICE: {
          nature: 'procedure',
          using: 'L-N',
          work,
          procedure: { 50: block('MP 2 L-N', 'COB GOBACK') },
        },
      },
    };
    for (const style of ['classic', 'structured'] as const) {
      const execute = await compiled(
        once({ 50: block('M 21 W-N', "CAL 'TWICE' W-N", 'MES W-N') }),
        cobolOf(called, { style }),
      );
      expect(execute().out).toEqual(['42']);
    }
  });

  test('work lines take pictures from the dictionary, and a table gets its indexes', async () => {
    const work = {
      WK: numbered(
        { text: '01 W-PRICE VALUE 5', picture: 'internal' },
        { text: '01 W-SHOWN-PRICE', picture: 'output' },
        '01 W-TABLE',
        { text: '05 W-TB10 PIC X', occurs: 7 },
      ),
    };
    const lines = block(
      'M W-PRICE W-SHOWN-PRICE',
      "MES W-SHOWN-PRICE ' ' LENGTH OF W-PRICE ' ' ITB10M",
      'GFT',
    );
    const elements = { PRICE: { format: 'S9(5)V99', usage: 'packed', output: 'Z9.99' } };
    expect((await run(program({ work, procedure: { 50: lines } }, { elements }))).out).toEqual([
      expect.stringMatching(/^ 5\.00 4 \+0*7$/),
    ]);
  });

  test.each([
    ['MOV 1 W-N', 'error unknown-operator'],
    ['M 1', 'error wrong-operands'],
    ["MES 'open", 'error wrong-cobol'],
    ['M 1 W-N. STOP RUN', 'error wrong-cobol'],
    ['P F95', 'error unknown-label'],
    ['GT 15', 'error wrong-operands'],
    ['R ZZ', 'error wrong-operands'],
    ['M 1 W-NN', 'warning undeclared-name: Nothing in the program declares W-NN. Did you mean W-N?'],
  ])('%s is reported', (line, start) => {
    expect(problems(once({ 50: block(line) })).map((each) => each.slice(0, start.length))).toEqual([start]);
  });
});

describe('text stays text', () => {
  const beyond72 = (cobol: string) => linesOf(cobol).filter((line) => Buffer.byteLength(line) > 72);

  test('long literals, names and conditions stay within column 72', async () => {
    const names = ['A', 'B', 'C'].map((letter) => `W-${letter.repeat(28)}`);
    const literals = [
      ...Array.from({ length: 12 }, (_, extra) => `${'x'.repeat(52 + extra)}'é"${"'".repeat(extra)} end.`),
      "'".repeat(70),
      'é'.repeat(70),
    ];
    const deep = Object.fromEntries(
      [...'ABCDEFGHIJKL'].map((letter, index) => [
        `50B${letter}`,
        { level: 10 + index * 5, condition: names.map((name) => `${name} (1:1) = SPACE`).join(' AND ') },
      ]),
    );
    const definitions = once(
      {
        ...deep,
        '50BZ': {
          level: 90,
          ...block(
            { condition: `${names[0]} = SPACE` },
            ...literals.map((text) => `MES '${text.replaceAll("'", "''")}'`),
          ),
        },
      },
      {
        numbering: 'numbers',
        work: { WK: numbered(...names.map((name) => `01 ${name} PIC X(5) VALUE SPACE`)) },
      },
    );
    for (const style of ['classic', 'structured'] as const)
      expect(beyond72(cobolOf(definitions, { style }))).toEqual([]);
    expect((await run(definitions)).out).toEqual(literals);
  });

  test.each([
    'O\'Neil\'s "best". STOP RUN.',
    "first\n           DISPLAY 'INJECTED'.\r\n\ttab",
    `${'long '.repeat(40)}é. COPY X. EXEC SQL`,
    "'",
    '*> x',
  ])('%j as a name, a title and a comment', async (text) => {
    const definitions = program(
      {
        name: text,
        numbering: 'none',
        beginning: { installation: numbered(text, text) },
        files: { AR: textFile('input') },
        procedure: { 50: { title: text, ...block(`* ${text}`, 'MES AR00-CODE') } },
      },
      { structures: { AR: { name: text, ...structure('CODE 9') } } },
    );
    expect((await run(definitions, { AR: ['7'] })).out).toEqual(['7']);
    expect(beyond72(cobolOf(definitions) + cobolOf(definitions, { path: 'copy/AR.cpy' }))).toEqual([]);
    expect(
      linesOf(cobolOf(definitions, { path: 'copy/AR.cpy' })).filter((line) => line[6] !== '*'),
    ).toHaveLength(2);
  });

  test('a program whose code is a reserved word compiles', async () => {
    await compileCobol(cobolOf({ programs: { REPORT: { procedure: { 50: block('GFT') } } } }));
  });
});
