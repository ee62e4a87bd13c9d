import { cobolOf, codeOf, compileCobol, labelsOf, linesOf } from '#testing';
import { block, compiled, flat, numbered, problems, program, run, structure, textFile } from './support';

const structures = {
  AR: structure('K1 X 1', 'K2 X 2', 'AMOUNT 99', 'TEXT X(8)'),
  TB: structure('K1 X', 'NAME X(4)'),
};
const printing = (report: object, own: Record<string, object | string> = {}, more: object = {}) =>
  program(
    {
      ...own,
      files: { AR: textFile('input', { break: 2 }), ED: { usage: 'print' }, ...(own.files as object) },
    },
    { structures, reports: { EDA: { width: 30, ...report }, ...more } },
  );
const category = (condition: string | undefined, ...lines: object[]) => ({ condition, ...block(...lines) });
const FULL = '5-ED00-ACL NOT < 5-ED00-ACLM';

/** The lines of each page, with the blanks between fields squeezed. */
const pages = (listing: string) =>
  listing
    .split('\f')
    .filter((page) => page !== '')
    .map((page) => linesOf(page.replace(/^\n/, '')).map((line) => line.trim().replace(/ +/g, ' ')));

describe('pages', () => {
  const paged = {
    pageLines: 5,
    labels: { 1: 'PAGE' },
    structures: {
      1: { PAGE: { column: 6, format: 'Z9', source: '5-ED00-ACP' } },
      2: { K1: { column: 1, format: 'X', source: '1-AR00-K1' } },
    },
    categories: {
      BA: category(FULL, { label: 1, structure: 1, absolute: true }),
      DA: category(undefined, { structure: 2 }),
    },
  };

  test.each([100, 0])('case 28: a header starts each page, with a queue of %i', async (queueSize) => {
    const { out, files } = await run(
      printing({ ...paged, queueSize }, { procedure: { '20AA': block('MES 5-ED00-ACE') } }),
      { AR: [...'ABCDEF'] },
    );
    expect(pages(files.ED)).toEqual([
      ['PAGE 1', 'A', 'B', 'C', 'D'],
      ['PAGE 2', 'E', 'F'],
    ]);
    expect(Number(out[0])).toBe(8);
  });

  test('case 29: an absolute skip sets the line, and the others add to it', async () => {
    const lines = [{ skip: 1, absolute: true }, { skip: 1 }, { skip: 2 }, { skip: 1 }, { skip: 1 }].map(
      (line) => ({ ...line, label: 1 }),
    );
    const definitions = printing(
      { labels: { 1: 'X' }, categories: { BA: block(...lines) } },
      { procedure: { 89: block("MES A-BA-NL ' ' 5-ED00-ACL ' ' 5-ED00-ACL1") } },
    );
    const { out, files } = await run(definitions, { AR: ['A'] });
    expect(out[0].split(' ').map(Number)).toEqual([5, 6, 6]);
    expect(pages(files.ED)).toEqual([['X', 'X', '', 'X', 'X', 'X']]);
  });

  test('an absolute line further down is reached by blank lines', async () => {
    const categories = {
      BA: block({ label: 1, absolute: true }),
      CA: block({ label: 1, skip: 4, absolute: true }),
    };
    expect(pages((await run(printing({ labels: { 1: 'X' }, categories }), { AR: ['A'] })).files.ED)).toEqual([
      ['X', '', '', 'X'],
    ]);
  });

  test('case 40: an overprinted line starts no page, and there is no NOTE', async () => {
    const definitions = printing({
      labels: { 1: 'TITLE', 2: '_____' },
      categories: { BA: block({ label: 1 }, { label: 2, skip: 0 }) },
    });
    expect((await run(definitions, { AR: ['A'] })).files.ED).toBe('\nTITLE\r_____\n');
    expect(codeOf(cobolOf(definitions)).filter((line) => /\bNOTE\b/.test(line))).toEqual([]);
  });

  test('advancing before writes the line and then skips', async () => {
    const definitions = printing({
      advancing: 'before',
      labels: { 1: 'X' },
      categories: { BA: block({ label: 1, skip: 2 }) },
    });
    expect((await run(definitions, { AR: ['A', 'B'] })).files.ED).toBe('X\n\nX\n\n');
  });

  const repeating = (queueSize: number) =>
    printing({
      pageLines: 4,
      queueSize,
      labels: { 1: 'HEAD', 2: 'FOOT' },
      structures: {
        1: {
          RANK: { column: 1, format: '9', source: 'JEDADA' },
          LETTER: { column: 3, format: 'X', source: '1-AR00-TEXT (JEDADA:1)' },
        },
      },
      categories: {
        BA: category('RTP1 = 1', { label: 1, absolute: true, type: 'header' }),
        DA: { repeat: '1-AR00-AMOUNT', ...block({ structure: 1 }) },
        ZA: category('1 = 0', { label: 2, type: 'footer' }),
      },
    });

  test.each([100, 0])(
    'a repeated category prints the footer and header when it overflows, with a queue of %i',
    async (queueSize) => {
      const { files } = await run(repeating(queueSize), { AR: ['A105abcde', 'A200', 'A301z'] });
      expect(pages(files.ED)).toEqual([
        ['HEAD', '1 a', '2 b', '3 c', 'FOOT'],
        ['HEAD', '4 d', '5 e', '1 z'],
      ]);
    },
  );

  test('a queue that overflows stops the run instead of overwriting memory', async () => {
    expect((await compiled(repeating(4)))({ AR: ['A108abcdefgh'] }, 12).out).toEqual([
      'REPORT EDA : MORE THAN 4 CATEGORIES AT ONCE',
    ]);
  });
});

describe('totals', () => {
  const records = { AR: ['A110', 'A105', 'A207', 'B101'] };
  const labels = { 1: 'L2', 2: 'L1', 3: 'ALL' };
  const totalLines = (more: object = {}) => ({
    FA: category("RTD2 = '1'", { label: 1, structure: 1, total: 2, ...more }),
    GA: category("RTD1 = '1'", { label: 2, structure: 1, total: 1, ...more }),
    HA: category("AR-FI = '1'", { label: 3, structure: 1, total: 'grand', ...more }),
  });
  const amount = (more: object = {}) => ({
    1: { AMOUNT: { column: 9, format: 'ZZ9', source: '1-AR00-AMOUNT', operation: 'total', ...more } },
  });
  const TOTALS = ['L2 15', 'L2 7', 'L1 22', 'L2 1', 'L1 1', 'ALL 23'];

  test('case 30: each level adds up the one below, whether or not the detail is printed', async () => {
    const listing = async (type: string) =>
      pages(
        (
          await run(
            printing({
              labels,
              structures: amount(),
              categories: { DA: block({ structure: 1, type }), ...totalLines() },
            }),
            records,
          )
        ).files.ED,
      )[0];
    expect(await listing('detail')).toEqual([
      '10',
      '5',
      'L2 15',
      '7',
      'L2 7',
      'L1 22',
      '1',
      'L2 1',
      'L1 1',
      'ALL 23',
    ]);
    expect(await listing('T')).toEqual(TOTALS);
  });

  test("a field's condition limits what is totalled, and a total may be of an expression", async () => {
    const field = { condition: '1-AR00-AMOUNT > 5', then: { operation: 'multiply', source: 2 } };
    const categories = { DA: block({ structure: 1, type: 'hidden-detail' }), ...totalLines() };
    const { files } = await run(printing({ labels, structures: amount(field), categories }), records);
    expect(pages(files.ED)[0]).toEqual(['L2 20', 'L2 14', 'L1 34', 'L2 0', 'L1 0', 'ALL 34']);
  });

  test('another report prints the totals of a detail, on another file', async () => {
    const summary = { SUB: { width: 30, labels, categories: totalLines({ totalReport: 'A' }) } };
    const definitions = printing(
      { structures: amount(), categories: { DA: block({ structure: 1, type: 'detail' }) } },
      { files: { SU: { usage: 'print' } } },
      summary,
    );
    const { files } = await run(definitions, records);
    expect([pages(files.ED)[0], pages(files.SU)[0]]).toEqual([['10', '5', '7', '1'], TOTALS]);
  });

  test('one category can print several levels', async () => {
    const categories = {
      DA: block({ structure: 1, type: 'T' }),
      HA: category("AR-FI = '1'", { structure: 1, total: 1 }, { structure: 1, total: 'grand' }),
    };
    expect(pages((await run(printing({ structures: amount(), categories }), records)).files.ED)[0]).toEqual([
      '1',
      '23',
    ]);
  });

  test('nine levels', async () => {
    const levels = [9, 8, 7, 6, 5, 4, 3, 2, 1];
    const categories = Object.fromEntries(
      levels.map((level, index) => [
        `F${'ABCDEFGHI'[index]}`,
        category(`RTD${level} = '1'`, { structure: 1, total: level }),
      ]),
    );
    const definitions = program(
      { files: { AR: textFile('input', { break: 9 }), ED: { usage: 'print' } } },
      {
        structures: {
          AR: structure(...levels.map((level) => `K${10 - level} X ${10 - level}`), 'AMOUNT 99'),
        },
        reports: {
          EDA: {
            structures: amount(),
            categories: { DA: block({ structure: 1, type: 'T' }), ...categories },
          },
        },
      },
    );
    // Each record differs from the one before at one level higher, so that level n holds 10 - n of them.
    const keys = levels.map(
      (level, index) => `${(index === 0 ? '' : `${'A'.repeat(level)}B`).padEnd(9, 'A')}01`,
    );
    const [printed] = pages((await run(definitions, { AR: keys })).files.ED);
    expect(printed.join('')).toBe(levels.map((_, index) => `${'1'.repeat(index)}${index + 1}`).join(''));
  });
});

describe('operations', () => {
  async function printed(
    field: object,
    records: string[],
    own: Record<string, object | string> = {},
    inputs = {},
  ) {
    const definitions = printing(
      {
        labels: { 1: '>none' },
        structures: { 1: { NAME: { column: 2, ...field } } },
        categories: { BA: block({ label: 1, structure: 1 }) },
      },
      own,
    );
    return linesOf((await run(definitions, { AR: records, ...inputs })).files.ED)
      .slice(1)
      .map((line) => line.slice(1));
  }

  test.each([
    ['D', 'X(8)', '311299', '31/12/99'],
    ['I', 'X(8)', '311299', '99/12/31'],
    ['C', 'X(10)', '31121999', '31/12/1999'],
    ['E', 'X(10)', '31121999', '12/31/1999'],
  ])('case 31: operation %s', async (operation, format, date, expected) => {
    expect(await printed({ operation, format, source: '1-AR00-TEXT' }, [`A100${date}`])).toEqual([expected]);
  });

  test.each([
    ['2', ['31/12/2060', '31/12/1961']],
    ['1', ['31/12/1960', '31/12/2061']],
    ['0', ['31/12/1960', '31/12/1961']],
  ])('case 31: century rule %s', async (operation, expected) => {
    expect(
      await printed({ operation, formats: 'IM', format: 'X(10)', source: '1-AR00-TEXT' }, [
        'A100601231',
        'A100611231',
      ]),
    ).toEqual(expected);
  });

  test.each([
    ['R', ' 16,67'],
    ['+', ' 16,66'],
  ])('case 32: a calculation that starts with %s, with the decimal comma', async (operation, expected) => {
    const then = [
      { operation: '*', source: 1 },
      { operation: '/', source: 6 },
    ];
    expect(
      await printed({ operation, source: 100, then, format: 'ZZ9,99' }, ['A'], { decimalPoint: 'comma' }),
    ).toEqual([expected]);
  });

  test('a look-up prints the table element of the same name, and otherwise the label shows', async () => {
    const field = { operation: 'lookup', source: '1-TB00-K1', sought: '1-AR00-K1', format: 'X(4)' };
    expect(await printed(field, ['A', 'B'], { files: { TB: textFile('table') } }, { TB: ['BBERT'] })).toEqual(
      ['none', 'BERT'],
    );
  });

  test('later steps have conditions of their own, and a zero can print as blanks', async () => {
    const field = {
      source: '1-AR00-AMOUNT',
      format: '9(4)',
      blankWhenZero: true,
      then: { source: 1234, condition: "1-AR00-K1 = 'C'" },
    };
    expect(await printed(field, ['A107', 'B100', 'C100'])).toEqual(['0007', '', '1234']);
  });

  test('routines run before every line or before one structure, and fill the fields left to the user', async () => {
    const report = {
      structures: { 1: { RANK: { column: 1, format: '9', operation: 'user' } } },
      categories: { BA: block({ routine: '95AA' }, { structure: 1, routine: '95BA' }) },
    };
    const own = {
      work: { WK: numbered('01 W-N PIC 9 VALUE 0') },
      procedure: { '95AA': block('A 1 W-N'), '95BA': block('M W-N 6-EDA01-RANK') },
    };
    expect(pages((await run(printing(report, own), { AR: ['A', 'B'] })).files.ED)).toEqual([
      ['', '2', '', '4'],
    ]);
  });
});

describe('spooling', () => {
  const report = (envelope: object) => ({
    width: 4,
    labels: { 1: 'TEXT' },
    structures: { 0: envelope },
    categories: { BA: block({ label: 1, skip: 2 }) },
  });
  const spooled = { files: { ED: { usage: 'spool', reports: ['A=1'] } } };

  test('a spool record is its envelope around the line, written plainly', async () => {
    const envelope = {
      KIND: { column: 1, format: 'X', source: "'R'" },
      SAUT: { column: 2 },
      LIGNE: { column: 5 },
      COUNT: { column: 9, format: '9', source: '5-ED00-1CE' },
    };
    expect((await run(printing(report(envelope), spooled), { AR: ['A', 'B'] })).files.ED).toBe(
      'R02 TEXT0R02 TEXT1',
    );
  });

  test('an envelope that starts with the skip is written with it', async () => {
    expect(
      (await run(printing(report({ SAUT: { column: 1 }, LIGNE: { column: 3 } }), spooled), { AR: ['A'] }))
        .files.ED,
    ).toBe('\n\n02TEXT\n');
  });

  test('on z/OS a direct line has a carriage-control byte and skips by channel', async () => {
    const cobol = cobolOf(printing({ ...report({ LIGNE: { column: 1 } }) }, { variant: 'zos' }));
    expect(flat(cobol)).toEqual(
      expect.arrayContaining([
        '10 FILLER PICTURE X(5).',
        '10 6-EDA00-SAUT PICTURE X.',
        'C01 IS SAUTP CSP IS SAUT0.',
      ]),
    );
    await compileCobol(cobol);
  });
});

describe('what is refused', () => {
  const field = (column: number) => ({ column, format: 'X(5)', source: 'SPACE' });

  test.each([
    [{ labels: { 1: 'A', 3: 'C' } }, 'without a gap'],
    [{ labels: { '00': 'A' } }, 'a number from 01 to 99'],
    [{ categories: { ZZ: block({}) } }, 'other than ZZ'],
    [{ labels: { 1: 'X'.repeat(31) } }, 'a line has 30'],
    [{ labels: { 1: 'A\nB' } }, 'cannot hold a line end'],
    [{ structures: { 1: { A: field(1), B: field(5) } } }, 'B starts in column 5, and A ends in 5'],
    [{ structures: { 1: { A: field(27) } } }, 'A ends in column 31'],
    [{ categories: { BA: block({ label: 1 }) } }, 'no label 01'],
    [
      { structures: { 1: { A: field(1) } }, categories: { BA: block({ structure: 1, total: 1 }) } },
      'needs a detail line',
    ],
    [{ structures: { 1: { A: { ...field(1), operation: 'divide' } } } }, 'starts with add or round'],
    [{ printer: '3800-fonts' }, 'does not generate the fonts'],
  ])('case 33 and others: %j', (report, message) => {
    expect(problems(printing(report))).toEqual([expect.stringMatching(new RegExp(`^error .*${message}`))]);
  });

  test('case 33: a report with labels alone is a table and no function', async () => {
    const definitions = printing(
      { labels: { 1: 'ONE', 2: 'Été à côté de la rivière' } },
      { procedure: { 50: block('MES 1-LI00-A (2)') } },
    );
    expect(labelsOf(cobolOf(definitions)).filter((label) => label.startsWith('F8'))).toEqual([]);
    expect((await run(definitions, { AR: ['A'] })).out[0].trim()).toBe('Été à côté de la rivière');
  });

  test('likely mistakes get a warning', () => {
    const report = {
      labels: { 1: "L'AN" },
      structures: { 1: { A: { column: 1, format: 'Z9,99', source: '1-AR00-AMONT' } } },
    };
    expect(
      problems(printing(report))
        .map((each) => each.split(':')[0])
        .sort(),
    ).toEqual(['warning decimal-point', 'warning quote-in-label', 'warning undeclared-name']);
  });
});
