import { cobolOf, compileCobol, generate, labelsOf, linesOf, temporaryFolder } from '#testing';
import {
  block,
  compiled,
  flat,
  numbered,
  problems,
  program,
  run,
  segment,
  structure,
  textFile,
} from './support';

const AR = { structures: { AR: structure('CODE XX 1') } };
const functionsOf = (cobol: string) => labelsOf(cobol).filter((label) => /^F\w\w$|ITER/.test(label));

describe('the loop', () => {
  test('case 1: one input gives an iteration a record, and an empty one gives none', async () => {
    const files = { AR: textFile('input') };
    expect(functionsOf(cobolOf(program({ files }, AR)))).toEqual(['F01', 'F05', 'F20', 'F9099-ITER-FN']);
    const procedure = { '20AA': block("MES 'READ ' 5-AR00-CPTENR"), 50: block('MES AR00-CODE') };
    const counting = await compiled(program({ files, procedure }, AR));
    expect(counting({ AR: ['A1', 'A2', 'A3'] }).out).toEqual(['A1', 'A2', 'A3', 'READ +000000003']);
    expect(counting({ AR: [] }).out).toEqual(['READ +000000000']);
  });

  test('case 2: nature T has no loop, and nature M or variant N gives no program', async () => {
    const once = program(
      {
        nature: 'T',
        files: { AR: textFile('input') },
        procedure: { 50: block('R AR', 'MES AR00', 'CLO AR') },
      },
      AR,
    );
    expect(functionsOf(cobolOf(once))).toEqual(['F01', 'F50']);
    expect((await run(once, { AR: ['A1', 'A2'] })).out).toEqual(['A1']);
    for (const own of [{ nature: 'M' }, { variant: 'N' }])
      expect(generate(program(own))).toEqual({ artefacts: [], diagnostics: [] });
  });

  test('case 3: numbering decides columns 1-6 and 73-80', () => {
    const lines = (numbering: string) =>
      linesOf(cobolOf(program({ numbering, procedure: { 50: block('GFT') } })));
    expect(lines('4').filter((line) => !line.startsWith('      ') || line.length > 72)).toEqual([]);
    expect(
      lines('3').filter(
        (line, index) => !line.startsWith(String(index * 10 + 10).padStart(6, '0')) || line.length > 72,
      ),
    ).toEqual([]);
    expect([...new Set(lines('full').map((line) => line.slice(72)))]).toEqual(['TEST', 'P000', 'P100']);
    expect(lines('5')[0]).toBe('IDENTIFICATION DIVISION.');
  });

  test.each([
    [{ AR: { usage: 'M' }, BR: { usage: 'M', structure: 'AR' } }, 'one transaction file at most'],
    [{ AR: { usage: 'C', open: 'O' } }, 'cannot be opened output'],
    [{ AR: { usage: 'C', access: 'D', organization: 'S' } }, 'Access dynamic needs an indexed file'],
  ])('case 4: %j is refused', (files, message) => {
    expect(problems(program({ files }, AR))).toEqual([expect.stringContaining(message)]);
  });

  test.each(['Q', 'D', 'G', 'Y'])('organization %s says that it is not generated', (organization) => {
    const { artefacts, diagnostics } = generate(program({ files: { AR: { usage: 'C', organization } } }, AR));
    expect(diagnostics).toMatchObject([{ severity: 'error', code: 'unsupported' }]);
    expect(artefacts.map(({ path }) => path)).toEqual(['copy/AR.cpy']);
  });
});

describe('records', () => {
  test('case 5: a group counts its elementary items', async () => {
    const lines = [
      { element: 'ALL', group: 4 },
      { element: 'TWICE', format: 'XX', occurs: 2 },
      'NAME X(6)',
      'AGE 99',
      'FILLER X',
      'RANK 9(3)',
      'TEXT X(30)',
    ];
    const shown = ['TWICE (1)', 'NAME', 'AGE (1:1)', 'FILLER', 'RANK (1:1)', 'TEXT'];
    const procedure = {
      50: block('MES LENGTH OF AR00', ...shown.flatMap((name) => [`M AR00-${name} W-FIRST`, 'MES W-FIRST'])),
    };
    const definitions = program(
      { files: { AR: textFile('input') }, work: { WK: numbered('01 W-FIRST PIC X') }, procedure },
      { structures: { AR: structure(...lines) } },
    );
    const record = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRST';
    expect((await run(definitions, { AR: [record] })).out).toEqual([
      '46',
      ...[1, 5, 11, 13, 14, 17].map((position) => record[position - 1]),
    ]);
    expect(flat(cobolOf(definitions)).filter((entry) => entry.startsWith('11 '))).toHaveLength(4);
  });

  test('case 6: fixed records are all as long as the longest', async () => {
    const segments = { '00': segment('KEY X(8)'), '01': segment('LONG X(72)'), '02': segment('SHORT X(10)') };
    const procedure = {
      50: { condition: '5-AR00-CPTENR > 0', ...block('GFT') },
      60: block('M SPACE AR00', "MA 'S' AR02-SHORT"),
    };
    const definitions = program(
      { files: { AR: { usage: 'output' } }, procedure },
      { structures: { AR: { segments } } },
    );
    expect((await run(definitions)).files.AR).toBe(' '.repeat(8) + 'S'.repeat(10) + ' '.repeat(62));
    expect(flat(cobolOf(definitions)).join('\n')).toContain(
      [
        '01 AR02.',
        '10 FILLER PICTURE X(8).',
        '10 AR02-SHORT PICTURE X(10).',
        '10 FILLER PICTURE X(62).',
      ].join('\n'),
    );
  });

  test('case 7: an input has the internal format, and a transaction the input one with a twin', async () => {
    const others = {
      elements: { PRICE: { format: 'S9(5)V99', usage: 'packed', input: '9(5)V99' } },
      structures: { AR: structure({ element: 'PRICE' }) },
    };
    const files = { AR: { usage: 'C' }, MV: { usage: 'M', structure: 'AR' } };
    const procedure = {
      '20AA': block("MES LENGTH OF AR00 ' ' LENGTH OF MV00-PRICE ' ' LENGTH OF MV00-PRICEX"),
    };
    expect((await run(program({ files, procedure }, others), { AR: '', MV: '' })).out).toEqual(['4 7 7']);
  });

  test('case 8: an initialized work file starts as zeros and spaces, ahead of the generated data', async () => {
    const others = {
      structures: { WA: structure('COUNT 99', 'NAME XXX', { element: 'UNIT', format: 'XX', value: "d'" }) },
    };
    const definitions = program(
      { files: { WA: { organization: 'W', description: '2' } }, procedure: { 50: block('MES WA00', 'GFT') } },
      others,
    );
    expect((await run(definitions)).out).toEqual(["00   d'"]);
    const entries = flat(cobolOf(definitions));
    expect(
      entries.slice(entries.indexOf('WORKING-STORAGE SECTION.') + 1, entries.indexOf('01 DEBUT-WSS.')),
    ).toHaveLength(4);
  });

  test('a copybook with groups, tables, redefinitions and an included segment has the lengths of its definition', async () => {
    const others = {
      elements: {
        AMOUNT: { format: 'S9(7)V99', usage: 'packed' },
        BORN: { format: 'M' },
        RANK: { format: '9(4)', usage: 'binary' },
      },
      structures: {
        AD: structure('STREET X(20)', 'TOWN X(10)'),
        CU: structure(
          { element: 'BORN' },
          { element: 'YEAR', format: 'X(4)', redefines: true },
          { include: 'AD00' },
          'USED 9',
          { element: 'ENTRY', group: 2, occurs: 5, dependingOn: 'USED' },
          { element: 'AMOUNT' },
          { element: 'RANK' },
        ),
      },
    };
    const main = [
      'IDENTIFICATION DIVISION.',
      'PROGRAM-ID. T.',
      'DATA DIVISION.',
      'WORKING-STORAGE SECTION.',
      '@',
      'PROCEDURE DIVISION.',
      '    MOVE 3 TO CU00-USED',
      '    DISPLAY FUNCTION LENGTH (CU00) STOP RUN.',
    ];
    const source = main
      .map((line) => (line === '@' ? cobolOf(others, { path: 'copy/CU.cpy' }) : `       ${line}\n`))
      .join('');
    expect(Number((await compileCobol(source)).run().out[0])).toBe(10 + 30 + 1 + 3 * (5 + 2));
  });

  test('a master with a varying table keeps each record at its own length', async () => {
    const others = {
      structures: {
        MA: structure('KEY X 1', 'USED 9', { element: 'PART', format: 'XX', occurs: 4, dependingOn: 'USED' }),
      },
    };
    const files = { MA: textFile('master', { match: 1 }), RE: textFile('output', { master: 'MA' }) };
    const procedure = {
      50: { condition: "2-MA00-KEY = 'B'", ...block('A 1 2-MA00-USED', "M 'zz' 2-MA00-PART (2-MA00-USED)") },
    };
    const { files: written } = await run(program({ files, procedure }, others), {
      MA: ['A3aabbcc', 'B1aa', 'C0'],
    });
    expect(linesOf(written.RE)).toEqual(['A3aabbcc', 'B2aazz', 'C0']);
  });

  test('BREAKDATE splits a date, with the century and year as one number', async () => {
    const others = {
      elements: { BORN: { format: 'M' } },
      structures: { AR: structure({ element: 'BORN' }) },
    };
    const own = {
      breakDate: true,
      files: { AR: textFile('input') },
      procedure: { 50: block('MES AR00-BORN-AA AR00-BORN-S1 AR00-BORN-MM AR00-BORN-JJX') },
    };
    expect((await run(program(own, others), { AR: ['31/12/1999'] })).out).toEqual(['1999/1231']);
  });

  test("a status field is the user's to declare, and the default description may be written out", async () => {
    const files = {
      AR: textFile('input', { status: 'WK00STAT', optional: 'true', description: 'redefined' }),
    };
    expect(problems(program({ files }, AR))).toEqual([
      expect.stringContaining('Nothing in the program declares 1-WK00-STAT'),
    ]);
    const own = {
      files,
      work: { WK: numbered('01 1-WK00-STAT PIC XX') },
      procedure: { '02': block('MES 1-WK00-STAT') },
    };
    expect((await run(program(own, AR))).out).toEqual(['05']);
  });

  test('a selected output takes each record of its source', async () => {
    const files = { AR: textFile('input'), SE: textFile('selected', { source: 'AR' }) };
    const procedure = { '90SE': { automatic: 'restrict', condition: "AR00-CODE NOT = 'B1'" } };
    expect(
      linesOf((await run(program({ files, procedure }, AR), { AR: ['A1', 'B1', 'C1'] })).files.SE),
    ).toEqual(['A1', 'C1']);
  });
});

describe('tables', () => {
  const loading = (tableSize?: number) =>
    program(
      {
        files: { TB: textFile('table') },
        procedure: { 50: block("MES ITB00L ' ' ITB00R ' ' ITB00M ' ' 1-TB00-CODE (ITB00L)", 'GFT') },
      },
      { structures: { TB: { segments: { '00': { tableSize, ...segment('CODE XX') } } } } },
    );
  const records = (count: number) => Array.from({ length: count }, (_, index) => String(index + 11));

  test('case 13: a table keeps what fits, and says how many it read only when it overflows', async () => {
    const load = await compiled(loading(12));
    const shown = (count: number) =>
      load({ TB: records(count) })
        .out[0].split(' ')
        .map(Number);
    expect(shown(14)).toEqual([12, 14, 12, 22]);
    expect(shown(5)).toEqual([5, 0, 12, 15]);
    expect(flat(cobolOf(loading()))).toContain('05 1-TB00 OCCURS 100.');
  });

  test('a partial table routes by record type, drops the padding, and can be searched', async () => {
    const segments = {
      '00': { recordType: 'TYPE', ...segment('TYPE X') },
      '01': { recordType: 'D', ...segment('DEPT XX', 'FILLER X', 'NAME X(4)') },
      '02': { recordType: 'R', ...segment('REGION X') },
    };
    const procedure = { 50: block("SCH 1-TB01-DEPT '29'", "MES 1-TB01 (ITB01R) ' ' ITB02L", 'GFT') };
    const definitions = program(
      { files: { TB: textFile('partial-table') }, procedure },
      { structures: { TB: { segments } } },
    );
    expect((await run(definitions, { TB: ['D22-COTE', 'RW', '?', 'D29-FINI', 'RE'] })).out).toEqual([
      expect.stringMatching(/^29FINI \+0*2$/),
    ]);
  });
});

describe('indexed and sort files', () => {
  const others = { structures: { IX: structure('KEY XX 1', 'NAME X(4)') } };
  const indexed = { organization: 'indexed', recordKey: 'KEY' };

  test.each(['classic', 'structured'] as const)(
    'an indexed file is written, changed by key and read back in the %s style',
    async (style) => {
      const folder = temporaryFolder();
      const step = async (own: object, inputs = {}) =>
        (await compileCobol(cobolOf(program(own, others), { style }))).run(inputs, folder);
      const reader = { files: { IX: { usage: 'input', ...indexed } }, procedure: { 50: block('MES IX00') } };
      expect(await step(reader)).toMatchObject({ status: 12, out: ['STATUS : IX = 35'] });

      await step(
        {
          files: { AR: textFile('input', { structure: 'IX' }), IX: indexed },
          procedure: { 50: block('M AR00 IX00') },
        },
        { AR: ['01ANNA', '02BERT', '03CARL'] },
      );
      const changes = block(
        ...["M '02' IX00-KEY", 'R IX', "M 'BOB' IX00-NAME", 'RW IX'],
        ...["M '09' IX00-KEY", 'R IX', 'MES IK'],
        ...["M '01' IX00-KEY", 'DEL IX', 'STA IX >', 'RN IX', 'MES IX00-KEY IK'],
        ...["M '03' IX00-KEY", 'W IX', 'MES IK', 'GFT'],
      );
      const changed = await step({
        files: { IX: { usage: 'input', ...indexed, access: 'dynamic', open: 'update' } },
        procedure: { 50: changes },
      });
      expect(changed.out).toEqual(['1', '020', '1']);
      expect((await step(reader)).out).toEqual(['02BOB ', '03CARL']);
    },
  );

  test('sortFrom sorts an input by key, keeping equal keys in order', async () => {
    const files = {
      AR: textFile('input', { structure: 'IX' }),
      IX: { usage: 'input', sortFrom: 'AR', break: 1 },
    };
    const procedure = { 50: block("MES 1-IX00 ' ' RTD1") };
    expect(
      (await run(program({ files, procedure }, others), { AR: ['02ZOE.', '01ANNA', '02BERT'] })).out,
    ).toEqual(['01ANNA 1', '02ZOE. 0', '02BERT 1']);
  });

  test('a sort file that nothing sorts is refused', () => {
    expect(problems(program({ files: { IX: { usage: 'input', open: 'sort' } } }, others))).toEqual([
      expect.stringMatching(/^error missing-sort/),
    ]);
  });

  test("a file in working storage is read through the user's F95dd", async () => {
    const procedure = {
      50: block('MES IX00-KEY'),
      '95IX': block('A 1 W-N', 'M W-N IX00-KEY', { condition: 'W-N > 2', do: "M '1' IX-FT" }),
    };
    const own = {
      files: { IX: { usage: 'input', organization: 'working' } },
      work: { WK: numbered('01 W-N PIC 99 VALUE 0') },
      procedure,
    };
    expect((await run(program(own, others))).out).toEqual(['01', '02']);
  });
});
