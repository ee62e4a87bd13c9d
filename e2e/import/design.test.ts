import { significantTokens } from '#import';
import { assemble, Diagnostics, readSource, type Program } from '#model';
import { dictionaryOf, programOf, Random, randomDesign } from '#samples';
import { generate, ROOT } from '#testing';
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { roundTrip } from './support';

const EXAMPLES = join(ROOT, 'examples');
const DESIGNS = readFileSync(join(__dirname, 'designs.yaml'), 'utf8');

/** A converter's site.yaml is not in the source format. */
function sourcesIn(folder: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith('.yaml') && name !== 'site.yaml')
    .map((name) => readFileSync(join(folder, name), 'utf8'));
}

function filesOf(sources: string | string[]): Record<string, string> {
  const { artefacts, diagnostics } = generate(sources);
  expect(diagnostics.filter((each) => each.severity === 'error')).toEqual([]);
  return Object.fromEntries(artefacts.map(({ path, text }) => [path, text]));
}

const withoutTags = (text: string) => text.replace(/^(.{72}).+$/gm, '$1');
const examples = readdirSync(EXAMPLES, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && sourcesIn(join(EXAMPLES, entry.name)).length > 0)
  .map((entry) => entry.name);

it.each(examples)('gives the example %s back as the same COBOL', (name) => {
  const files = filesOf(sourcesIn(join(EXAMPLES, name)));
  const { built, outcome, diagnostics } = roundTrip(files);
  for (const [path, text] of Object.entries(files).filter(([each]) => /\.(?:cbl|cpy)$/.test(each))) {
    expect(withoutTags(built(path))).toBe(withoutTags(text));
    if (path.endsWith('.cbl') && outcome(path).as !== 'design')
      expect(diagnostics).toContainEqual(expect.objectContaining({ file: path, code: 'kept-as-source' }));
  }
});

it.each([1, 2, 3, 4, 5, 6, 7, 8, 9])(
  'finds the files, and no function too many, in random program %i with transactions and a report',
  (seed) => {
    const random = new Random(seed);
    const design = randomDesign(random);
    const source = JSON.stringify({
      ...dictionaryOf(design),
      programs: { TEST: programOf(design, random, seed % 3 === 0) },
    });
    const files = filesOf(source);
    const { built, lines } = roundTrip(files);
    expect(built('TEST.cbl')).toBe(files['TEST.cbl']);
    const [written, found] = [readSource([{ name: '', text: source }], new Diagnostics()).lines, lines].map(
      (each) => assemble(each).programs.get('TEST')!,
    );
    const calls = (program: Program) =>
      program.files.map((file) => [file.code, file.usage ?? 'output', file.break || 0, file.match || 0]);
    expect(calls(found)).toEqual(calls(written));
    expect(written.procedure.map((block) => block.code)).toEqual(
      expect.arrayContaining(found.procedure.map((block) => block.code)),
    );
  },
);

describe('a program in the skeleton', () => {
  const files = filesOf(DESIGNS);
  const program = files['MATCH.cbl'];

  it('gives back its files, work areas and own functions, and so the same bytes', () => {
    const { built, outcomes, lines } = roundTrip(files);
    expect(outcomes.filter(({ as }) => as === 'source')).toEqual([]);
    for (const [path, text] of Object.entries(files)) expect(built(path)).toBe(text);
    const { programs, structures } = assemble(lines);
    const match = programs.get('MATCH')!;
    expect(
      Object.fromEntries(
        match.files.map((file) => [
          file.code,
          [file.usage, file.break, file.match].filter(Boolean).join(' '),
        ]),
      ),
    ).toEqual({
      IX: 'input',
      MV: 'input 2 2',
      SE: 'selected',
      ST: 'master 1 2',
      SU: 'result',
      TB: 'table',
      TX: 'partial-table',
      VO: 'output',
    });
    expect(
      match.procedure
        .map((block) => `${block.code}${block.automatic ? ` ${block.automatic}` : ''}`)
        .join(', '),
    ).toBe(
      '01ST after, 05, 10MV restrict, 20SE suppress, 50, 50BA, 50BB, 50BC, 50CA, 50DA, 50EA, 50EB, 50EC, 50ED, 60, 90VO, 95AA',
    );
    expect(match.work.map((line) => `${line.prefix}${line.code}`)).toEqual([
      'WK100',
      'WK110',
      'WK120',
      'WK130',
      'WK140',
      '50100',
      '50110',
      '50120',
    ]);
    expect(structures.get('ST')!.segments[0].lines.map((line) => line.key)).toEqual([
      '1',
      '2',
      undefined,
      undefined,
    ]);
  });

  it('needs neither its copybooks nor its margins', () => {
    const bare = program.replace(/^.{6}(.{66}).*$/gm, '      $1');
    const { built, outcome } = roundTrip({ 'P.cbl': bare });
    const tokens = (text: string) => significantTokens({ name: '', text }).map((token) => token.text);
    expect([outcome('P.cbl').as, tokens(built('P.cbl'))]).toEqual(['design', tokens(program)]);
  });

  it('turns a patch of an automatic function into a function of its own', () => {
    const { lines, built } = roundTrip({
      'P.cbl': program.replace('CLOSE MV-FICHIER.          ', 'CLOSE MV-FICHIER WITH LOCK.'),
    });
    expect(lines.find((line) => line.key === '20MV.100')?.content).toEqual({
      do: 'COB CLOSE MV-FICHIER WITH LOCK',
    });
    expect(built('P.cbl')).toContain('WITH LOCK');
  });

  it.each([
    [
      'generated data',
      "PICTURE XX VALUE '20'",
      "PICTURE XX VALUE '19'",
      /would generate '20' here, not '19'/,
    ],
    ['a comment', '       01  DAT6.', '      * A note of ours\n       01  DAT6.', /no place for the comment/],
  ])('stays source, and says where, after a patch of %s', (_, from, to, reason) => {
    const patched = program
      .replace(/^.{6}(.{66}).*$/gm, '      $1')
      .replace(from, to)
      .replace(/ +$/gm, '');
    const { built, outcome, diagnostics } = roundTrip({ 'P.cbl': patched });
    const line = patched.split('\n').findIndex((each) => each.includes(to.split('\n').at(-1)!)) + 1;
    expect([outcome('P.cbl').as, built('P.cbl')]).toEqual(['source', patched]);
    expect(diagnostics).toMatchObject([
      { severity: 'warning', code: 'kept-as-source', line, message: expect.stringMatching(reason) },
    ]);
  });

  it('comes back token for token whichever lines are dropped, repeated or moved', () => {
    const tokens = (text: string) =>
      significantTokens({ name: '', text })
        .map((token) => token.text)
        .join(' ');
    const programs = Object.entries({ ...files, ...filesOf(sourcesIn(join(EXAMPLES, 'orders'))) }).flatMap(
      ([path, text]) => (path.endsWith('.cbl') ? text : []),
    );
    fc.assert(
      fc.property(
        fc.constantFrom(...programs),
        fc.nat(),
        fc.nat(2),
        fc.option(fc.nat()),
        (text, at, dropped, other) => {
          const lines = text.split('\n');
          lines.splice(
            2 + (at % (lines.length - 2)),
            dropped,
            ...(other === null ? [] : [lines[other % lines.length]]),
          );
          return tokens(roundTrip({ 'P.cbl': lines.join('\n') }).built('P.cbl')) === tokens(lines.join('\n'));
        },
      ),
      { seed: Number(process.env.FUZZ_SEED ?? 1983), numRuns: Number(process.env.FUZZ_RUNS ?? 1500) / 25 },
    );
  });
});
