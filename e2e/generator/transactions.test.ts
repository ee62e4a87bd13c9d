import { linesOf } from '#testing';
import { block, compiled, numbered, problems, program, run, segment, structure, textFile } from './support';

const action = { element: 'ACTION', create: 'C', modify: 'M', delete: 'S' };
const SHOW = { 77: { condition: "MV-CF1 = '1'", ...block("MES EN-PRR ' ' GR-PRR") } };
const UPDATE_FILES = {
  MA: textFile('master', { match: 1, result: 'RE' }),
  MV: textFile('transaction', { break: 2, match: 1 }),
  RE: textFile('result'),
};
const blanks = (records: string[]) => records.map((record) => record.replaceAll('_', ' '));

const updating = (quantity: object = {}, own: object = {}) =>
  program(
    { files: UPDATE_FILES, procedure: SHOW, ...own },
    {
      structures: {
        MA: structure('KEY XX 1', 'NAME X(4)', 'QTY 999'),
        MV: {
          segments: {
            '00': {
              action,
              ...segment(
                { element: 'KEY', format: 'XX', key: 1, presence: 'required', update: { file: 'MA' } },
                { element: 'SEQ', format: 'X', key: 2, presence: 'required' },
                'ACTION X',
                {
                  element: 'NAME',
                  format: 'X(4)',
                  presence: { create: 'required', delete: 'forbidden' },
                  update: { file: 'MA' },
                },
                { element: 'QTY', format: '999', class: '9', update: { file: 'MA' }, ...quantity },
              ),
            },
          },
        },
      },
    },
  );
const MASTER = ['10ANNA100', '20BERT200'];

describe('updating one master', () => {
  let update: Awaited<ReturnType<typeof compiled>>;
  beforeAll(async () => (update = await compiled(updating())));

  test.each([
    [14, [], MASTER, []],
    [15, ['151CCARL050'], ['10ANNA100', '15CARL050', '20BERT200'], ['111110 11']],
    [16, ['101M____111'], ['10ANNA111', '20BERT200'], ['111010 11']],
    [17, ['201S_______'], ['10ANNA100'], ['111000 11']],
    [17, ['201SBERT___'], MASTER, ['111300 14']],
    [18, ['101CXXXX001'], MASTER, ['111110 88']],
    [18, ['301MZZZZ001'], MASTER, ['111110 99']],
    [19, ['151C____050'], MASTER, ['111210 14']],
    [20, ['101MNEW1___', '102M____1A1'], MASTER, ['111100 11', '111040 14']],
    [21, ['101XAAAA001'], MASTER, ['000006 16']],
    [22, ['101MAAAA___', '101MBBBB___'], MASTER, ['111100 77', '111100 77']],
    [23, ['151CCARL050', '152M____060'], ['10ANNA100', '15CARL060', '20BERT200'], ['111110 11', '111010 11']],
    [24, ['151CCARL___'], ['10ANNA100', '15CARL', '20BERT200'], ['111100 11']],
  ])('case %i: %j', (_, moves, result, vectors) => {
    const { out, files } = update({ MA: MASTER, MV: blanks(moves) });
    expect({ result: linesOf(files.RE), vectors: out }).toEqual({ result, vectors });
  });

  test('a number that a create may leave as spaces gets a warning, unless it is required or user code sets it', () => {
    expect(problems(updating())).toEqual([expect.stringMatching(/^warning unset-numeric: .* in QTY\./)]);
    expect(problems(updating({ presence: { create: 'required' } }))).toEqual([]);
    expect(problems(updating({}, { procedure: { 72: block('M 0 2-MA00-QTY') } }))).toEqual([]);
  });

  test.each([
    ['add', '101M____011', '10ANNA111'],
    ['subtract', '101M____011', '10ANNA089'],
    ['add', '101M_______', '10ANNA100'],
  ])('mode %s with %s', async (mode, move, result) => {
    const { files } = await run(updating({ update: { file: 'MA', mode } }), {
      MA: [MASTER[0]],
      MV: blanks([move]),
    });
    expect(linesOf(files.RE)).toEqual([result]);
  });

  test('mode always moves an absent element too', async () => {
    const { files } = await run(
      updating({ format: 'XXX', update: { file: 'MA', element: 'NAME', mode: 'always' } }),
      { MA: MASTER, MV: ['101M'] },
    );
    expect(linesOf(files.RE)[0]).toBe('10    100');
  });

  test('a user error undoes the group like any other', async () => {
    const procedure = {
      ...SHOW,
      50: { condition: "MV-CF1 = '1' AND 1-MV00-NAME = 'NONO'", ...block("E 2 That name isn't allowed") },
    };
    const { out, files } = await run(updating({}, { procedure }), {
      MA: MASTER,
      MV: ['101MNONO', '201MOKAY'],
    });
    expect(out).toEqual(['111100 14', '111100 11']);
    expect(linesOf(files.RE)).toEqual(['10ANNA100', '20OKAY200']);
  });

  test('an unchecked transaction updates without F42 or F45', async () => {
    const files = { ...UPDATE_FILES, MV: { ...UPDATE_FILES.MV, usage: 'N' } };
    const { files: written } = await run(updating({}, { files }), {
      MA: MASTER,
      MV: blanks(['151C____050', '201SBERT']),
    });
    expect(linesOf(written.RE)).toEqual(['10ANNA100', '15    050']);
  });

  test('one transaction updates two masters, and an error restores both', async () => {
    const files = {
      ...UPDATE_FILES,
      MB: textFile('master', { structure: 'MA', match: 1 }),
      RF: textFile('result', { master: 'MB' }),
    };
    const quantity = { update: [{ file: 'MA' }, { file: 'MB', mode: 'add' }] };
    const { files: written } = await run(updating(quantity, { files }), {
      MA: MASTER,
      MB: MASTER,
      MV: blanks(['101M____005', '201M____005', '202M____X']),
    });
    expect([written.RE, written.RF].map(linesOf)).toEqual([
      ['10ANNA005', MASTER[1]],
      ['10ANNA105', MASTER[1]],
    ]);
  });

  test.each([
    [{ update: { file: 'MA', element: 'NOPE' } }, {}, 'The master has no MA00-NOPE'],
    [{ update: { file: 'MA', element: 'NAME', mode: 'add' } }, {}, 'needs a number on both sides'],
    [
      {},
      { files: { ...UPDATE_FILES, MV: textFile('transaction', { match: 1 }) } },
      'needs match and break levels',
    ],
    [{ checks: { test: 'values' } }, {}, 'has no values in the dictionary'],
    [{ checks: { test: 'table', file: 'TB' } }, {}, 'has no table with QTY'],
    [{ checks: { value: 'ABC' } }, {}, 'it is not a number'],
  ])('%j %j is refused', (quantity, own, message) => {
    expect(problems(updating(quantity, own)).filter((each) => each.startsWith('error'))).toEqual([
      expect.stringContaining(message),
    ]);
  });
});

describe('several record types', () => {
  const required = (element: string) => ({ element, format: 'X', presence: 'required' });
  const typed = (files: object, procedure: object = SHOW, vectors: object[] = []) =>
    program(
      { files, procedure },
      {
        structures: {
          MA: structure('KEY XX 1', 'A1 X', 'B1 X'),
          MV: {
            segments: {
              '00': {
                recordType: 'TYPE',
                action,
                ...segment(
                  ...vectors,
                  { element: 'KEY', format: 'XX', key: 1, update: { file: 'MA' } },
                  'SEQ X 2',
                  'TYPE X 3',
                  'ACTION X',
                  'C5 X',
                  'C6 X',
                ),
              },
              '01': {
                recordType: 'A',
                action: { create: 'required', delete: 'forbidden' },
                ...segment({ ...required('A1'), update: { file: 'MA' } }, 'A2 X', 'A3 X'),
              },
              '02': {
                recordType: 'B',
                action: { create: 'required' },
                ...segment({ ...required('B1'), update: { file: 'MA' } }, 'B2 X'),
              },
            },
          },
        },
      },
    );
  const files = { ...UPDATE_FILES, MV: textFile('transaction', { break: 3, match: 1, transactionLevel: 2 }) };

  test('case 25: an unknown type, a missing segment and a forbidden one each reject their group', async () => {
    const { out, files: written } = await run(typed(files), {
      MA: ['10xy', '40xy'],
      MV: blanks(['101AM__a', '102ZM__a', '201AC__a', '301AC__a', '301BC__b', '401AS__a']),
    });
    expect(out).toEqual([
      '111100100000 101',
      '000000000005 005',
      '111100100000 122',
      '111100100000 101',
      '111100000100 111',
      '111100100000 303',
    ]);
    expect(linesOf(written.RE)).toEqual(['10xy', '30ab', '40xy']);
  });

  test.each([
    ['standard', ['111100110000101101AM  ab', '111100000210014102BM   c']],
    ['reduced', ['0111100110101101AM  ab', '011110021 014102BM   c']],
  ])(
    'case 27: a checked output has a record for each one read, after %s vectors',
    async (vectors, expected) => {
      const { files: written } = await run(typed({ ...files, VM: textFile('checked-output', { vectors }) }), {
        MA: ['10xy'],
        MV: blanks(['101AM__ab', '102BM___c']),
      });
      expect(linesOf(written.VM)).toEqual(expected);
    },
  );

  test.each(['all', 'reduced'])(
    'a later program takes up %s vectors, user errors included, without checking again',
    async (vectors) => {
      const user = [{ element: 'ERUT', group: 2 }, 'LATE X', 'RUDE X'];
      const raising = { 50: { condition: "1-MV00-C5 = '!'", ...block('E 2 Too loud') } };
      const checking = typed(
        {
          MV: textFile('transaction', { break: 3, transactionLevel: 2 }),
          VM: textFile('checked-output', { vectors }),
        },
        raising,
        user,
      );
      const { files: checked } = await run(checking, { MV: blanks(['101AM__a', '201BM___c', '301BM!_b']) });
      const showing = { 77: { condition: "MV-CF1 = '1'", ...block("MES EN-PRR ' ' UT-RUDE ' ' 1-MV00E") } };
      const later = typed({ ...files, MV: { ...files.MV, usage: 'N', vectors } }, showing, user);
      const { out, files: written } = await run(later, { MA: ['10xy', '20xy', '30xy'], MV: checked.VM });
      expect(out).toEqual(
        blanks(['111100100000 0 101AM__a__', '111100000210 0 201BM___c_', '111110000100 1 301BM!_b__']),
      );
      expect(linesOf(written.RE)).toEqual(['10ay', '20xy', '30xy']);
    },
  );
});

describe('checks on content', () => {
  /** The element's state and content after the checks, for each record. */
  async function states(
    line: object,
    records: string[],
    own: object = {},
    others: object = {},
    inputs: object = {},
  ) {
    const { files = {}, procedure = {}, ...rest } = own as Record<string, object>;
    const definitions = program(
      {
        files: { MV: textFile('transaction'), ...files },
        procedure: { 77: block('MES EN-PR (1) MV00'), ...procedure },
        ...rest,
      },
      { ...others, structures: { MV: structure({ element: 'ITEM', ...line }), TB: structure('CODE X') } },
    );
    return (await run(definitions, { MV: blanks(records), ...inputs })).out.map((each) =>
      each.replaceAll(' ', '_'),
    );
  }

  test('case 26: AND binds tighter than OR, and a wrong class ends the checks', async () => {
    const checks = [
      { not: true, test: '<', value: '1' },
      { not: true, test: '>', value: '8' },
      { join: 'or', value: '9' },
    ];
    expect(await states({ format: 'X', class: '9', checks }, ['0', '9', 'A', '4'])).toEqual([
      '50',
      '19',
      '4A',
      '14',
    ]);
  });

  test('case 26: classes B and Z turn blanks into zeros', async () => {
    expect(await states({ format: '999', class: 'B' }, ['__5', '5__'])).toEqual(['1005', '45__']);
    expect(await states({ format: '999', class: 'Z' }, ['5__', '___'])).toEqual(['1500', '0___']);
  });

  test.each([
    ['alphabetic', ['1aB', '1ab', '1AB', '4a1']],
    ['lower', ['4aB', '1ab', '4AB', '4a1']],
    ['upper', ['4aB', '4ab', '1AB', '4a1']],
  ])('class %s', async (wanted, expected) => {
    expect(await states({ format: 'XX', class: wanted }, ['aB', 'ab', 'AB', 'a1'])).toEqual(expected);
  });

  test("the dictionary's values and ranges, quotes included", async () => {
    const elements = { ITEM: { format: 'X', values: ["'", { from: 'C', to: 'E' }] } };
    expect(await states({ checks: { test: 'values' } }, ["'", 'B', 'D', 'F'], {}, { elements })).toEqual([
      "1'",
      '5B',
      '1D',
      '5F',
    ]);
  });

  test('a table check leaves the index on the entry found', async () => {
    const own = {
      files: { TB: textFile('table') },
      procedure: { 78: { condition: "PR-00-ITEM = '1'", ...block('M ITB00R W-AT', 'MES W-AT') } },
      work: { WK: numbered('01 W-AT PIC 9') },
    };
    expect(
      await states(
        { format: 'X', checks: { test: 'table', file: 'TB', element: 'CODE' } },
        ['K', 'Z'],
        own,
        {},
        { TB: ['J', 'K'] },
      ),
    ).toEqual(['1K', '2', '5Z']);
  });

  test('a routine before the tests sees every valid element, and after them only a wrong one', async () => {
    const routine = { test: 'perform', routine: '95BA', field: 'W-ITEM' };
    const own = (...lines: unknown[]) => ({
      work: { WK: numbered('01 W-ITEM PIC X') },
      procedure: { '95BA': block(...lines) },
    });
    const upper = own('M FUNCTION UPPER-CASE (W-ITEM) W-ITEM', {
      condition: "W-ITEM = 'X'",
      do: "M '4' EN-PRE",
    });
    expect(
      await states({ format: 'X', checks: [routine, { value: 'A' }] }, ['a', 'b', 'x', '_'], upper),
    ).toEqual(['1A', '5B', '4X', '0_']);
    const mend = own({ condition: "W-ITEM = 'a'", do: "M '1' EN-PRE" }, "M '?' W-ITEM");
    expect(await states({ format: 'X', checks: [{ value: 'A' }, routine] }, ['A', 'a', 'b'], mend)).toEqual([
      '1A',
      '1?',
      '5b',
    ]);
  });

  test('each repetition that is filled in is checked', async () => {
    expect(
      await states({ format: '9', occurs: 3, class: '9', checks: { test: '<', value: 8 } }, [
        '___',
        '_1_',
        '1_A',
        '19_',
      ]),
    ).toEqual(['0___', '1_1_', '41_A', '519_']);
  });

  test('presenceTest zero takes a number of zeros as absent', async () => {
    expect(
      await states({ format: '99', presence: 'required' }, ['00', '07'], { presenceTest: 'zero' }),
    ).toEqual(['200', '107']);
  });
});
