import { Random } from '#samples';
import { block, compiled, problems, program, run, structure, textFile } from './support';

const keyed = (levels: number) =>
  structure(...Array.from({ length: levels }, (_, index) => `K${index + 1} X ${index + 1}`));
const showing = (files: object, shown: string, levels = 2, more = {}) =>
  program(
    { files, procedure: { 50: block(`MES ${shown}`) }, ...more },
    { structures: { AA: keyed(levels) } },
  );
const input = (more: object) => textFile('input', { structure: 'AA', ...more });

describe('control breaks', () => {
  const records = { AA: ['A1', 'A1', 'A2', 'B1'] };

  test('case 9: the flags say which levels each record opens and closes', async () => {
    const { out } = await run(showing({ AA: input({ break: 2 }) }, "RTP ' ' RTD ' ' NRP ' ' NRD"), records);
    expect(out).toEqual(['11 00 1 0', '00 01 0 2', '01 11 2 1', '11 11 1 1']);
  });

  test('case 10: the file area holds the next record', async () => {
    const { out } = await run(
      showing({ AA: input({ break: 2 }) }, "1-AA00 ' ' AA-FI AA-FT ' ' AA00"),
      records,
    );
    expect(out[2]).toBe('A2 00 B1');
    expect(out[3]).toMatch(/^B1 10/);
  });

  test('the English skeleton has the same flags under its own names', async () => {
    const { out } = await run(
      showing({ AA: input({ break: 2 }) }, "ITB FTB IBL FBL AA-IB AA-FB ' ' 5-AA00-RECCNT", 2, {
        skeleton: 'english',
      }),
      records,
    );
    expect(out[2]).toBe('0111210111 +000000003');
  });
});

describe('matching', () => {
  test('case 11: each file takes part when it has the lowest key', async () => {
    const { out } = await run(
      showing({ AA: input({ match: 1 }), BB: input({ match: 1 }) }, 'AA-CF1 BB-CF1', 1),
      { AA: ['1', '2', '4'], BB: ['2', '3', '4'] },
    );
    expect(out).toEqual(['10', '11', '01', '11']);
  });

  test('case 12: a file waits for the duplicates of one that has a break', async () => {
    const records = { AA: ['1', '1'], BB: ['1'] };
    expect(
      (await run(showing({ AA: input({ match: 1 }), BB: input({ match: 1 }) }, 'AA-CF1 BB-CF1', 1), records))
        .out,
    ).toEqual(['11', '10']);
    expect(
      (
        await run(
          showing(
            { AA: input({ match: 1, break: 1 }), BB: input({ match: 1 }) },
            "AA-CF1 BB-CF1 ' ' RTD1",
            1,
          ),
          records,
        )
      ).out,
    ).toEqual(['11 0', '11 1']);
  });

  test('the EBCDIC option matches files sorted with letters before digits', async () => {
    const files = { AA: input({ match: 1 }), BB: input({ match: 1 }) };
    const { out } = await run(showing(files, 'IND AA-CF1 BB-CF1', 1, { collation: 'ebcdic' }), {
      AA: ['a', 'Z', '1', '9'],
      BB: ['1'],
    });
    expect(out).toEqual(['a10', 'Z10', '111', '910']);
  });

  test('keys of unequal length get a warning', () => {
    const definitions = program(
      { files: { AA: textFile('input', { match: 1 }), BB: textFile('input', { match: 1 }) } },
      { structures: { AA: keyed(1), BB: structure('K1 XX 1') } },
    );
    expect(problems(definitions)).toEqual([expect.stringMatching(/^warning unequal-matching-keys/)]);
  });
});

describe('against a model, on random files', () => {
  /** Empty, one record, or up to ten with duplicates. */
  function randomFile(random: Random, levels: number, unique: boolean) {
    const most = random.pick([0, 1, 10, 10]);
    const keys = random.several(Math.min(most, 1), most, () =>
      random.several(levels, levels, () => (random.chance(levels > 3 ? 0.85 : 0.5) ? 'A' : 'B')).join(''),
    );
    return [...(unique ? new Set(keys) : keys)].sort();
  }

  /** A flag a level: whether two keys differ down to it. */
  const differences = (key: string, other: string | undefined, levels: number) =>
    Array.from({ length: levels }, (_, level) => (other?.startsWith(key.slice(0, level + 1)) ? 0 : 1)).join(
      '',
    );

  const breaksOf = (keys: string[], levels: number) =>
    keys.map((key, index) => {
      const [opens, closes] = [keys[index - 1], keys[index + 1]].map((other) =>
        differences(key, other, levels),
      );
      return `${opens} ${closes} ${opens.indexOf('1') + 1}${closes.indexOf('1') + 1}`;
    });

  test.each([1, 3, 9])('breaks on %i level(s)', async (levels) => {
    const random = new Random(levels);
    const execute = await compiled(
      showing({ AA: input({ break: levels }) }, "1-AA00 ' ' RTP ' ' RTD ' ' NRP NRD", levels),
    );
    for (let turn = 0; turn < 40; turn += 1) {
      const keys = randomFile(random, levels, false);
      expect(execute({ AA: keys }).out).toEqual(
        breaksOf(keys, levels).map((flags, index) => `${keys[index]} ${flags}`),
      );
    }
  });

  test.each([1, 2, 4, 9])('three files matched on %i level(s), one with duplicates', async (levels) => {
    const random = new Random(100 + levels);
    const files = {
      AA: input({ match: levels, break: levels }),
      BB: input({ match: levels, break: levels - 1 }),
      CC: input({ match: levels, break: levels - 1 }),
    };
    const execute = await compiled(
      showing(
        files,
        `IND ' ' AA-CF${levels} BB-CF${levels} CC-CF${levels} ' ' RTP ' ' RTD ' ' NRP NRD`,
        levels,
      ),
    );
    for (let turn = 0; turn < 40; turn += 1) {
      const inputs = {
        AA: randomFile(random, levels, false),
        BB: randomFile(random, levels, true),
        CC: randomFile(random, levels, true),
      };
      const iterations = [
        ...inputs.AA,
        ...new Set([...inputs.BB, ...inputs.CC].filter((key) => !inputs.AA.includes(key))),
      ].sort();
      const expected = breaksOf(iterations, levels).map((flags, index) => {
        const key = iterations[index];
        return `${key} ${Object.values(inputs)
          .map((keys) => Number(keys.includes(key)))
          .join('')} ${flags}`;
      });
      expect({ inputs, out: execute(inputs).out }).toEqual({ inputs, out: expected });
    }
  });
});
