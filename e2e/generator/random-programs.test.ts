import { dictionaryOf, programOf, Random, randomDesign, randomInputs } from '#samples';
import { cobolOf, generate, linesOf } from '#testing';
import { compiled, hasGoTo } from './support';
import { expectedUpdate } from './update-model';

const COUNT = Number(process.env.RANDOM_PROGRAMS ?? 16);
const FIRST = Number(process.env.RANDOM_SEED ?? 1);
const DATA_SETS = 12;

/** A key that only wrong transactions or the extra file have prints totals of zero, which the model leaves out. */
const figures = (listing: string) =>
  listing
    .split(/[\n\f]/)
    .map((line) => line.trim().replace(/ +/g, ' '))
    .filter((line) => /^(DETAIL|TOTAL|GRAND)/.test(line) && !/^TOTAL\d( 0)+$/.test(line));

test.each(Array.from({ length: COUNT }, (_, index) => FIRST + index))(
  'random program %i writes the same files in both styles, and those that the model gives',
  async (seed) => {
    const random = new Random(seed);
    const design = randomDesign(random);
    const wild = seed % 3 === 0;
    const definitions = { ...dictionaryOf(design), programs: { TEST: programOf(design, random, wild) } };
    const run = await compiled(definitions);

    const warnings = generate(definitions, { style: 'structured' }).diagnostics;
    expect(warnings.filter(({ code }) => code !== 'unstructured-jump')).toEqual([]);
    expect(hasGoTo(cobolOf(definitions, { style: 'structured' }))).toBe(
      warnings.some(({ message }) => message.includes('GO TO')),
    );

    for (let set = 0; set < DATA_SETS; set += 1) {
      const inputs = randomInputs(design, random);
      const { files } = run(inputs);
      if (wild) continue;
      const actual = { inputs, result: linesOf(files.RESULT), report: figures(files.LISTING) };
      expect(actual).toEqual({ inputs, ...expectedUpdate(design, inputs) });
      expect(linesOf(files.CHECKED)).toHaveLength(inputs.MOVES.length);
    }
  },
);
