import { Generator } from '#generator';
import { Diagnostics, formatDiagnostic } from '#model';
import { readEstate } from '../src/estate';

const FILES = [
  'programs: { FIRST: { macros: { SAY: FIRST } }, SECOND: { files: { AR: { usage: input } } } }',
  'programs: { SPLIT: { macros: { SAY: SPLIT } } }',
  'structures: { AR: { segments: { 00: { lines: { 100: { element: K, format: X } } } } } }\nprograms: { MIXED: {} }',
  'programs: { SPLIT: { procedure: { 60: { lines: { 100: GFT } } } } }',
  "programs: { SAY: { nature: macro, procedure: { 50: { lines: { 100: MES '$1' } } } } }",
];

function build(texts: string[], held: number) {
  const diagnostics = new Diagnostics();
  const estate = readEstate(
    texts.map((text, index) => ({ name: `${index}.yaml`, text })),
    diagnostics,
    held,
  );
  const generator = new Generator(estate.dictionary, diagnostics);
  const artefacts = [
    ...generator.targets(),
    ...estate.unlisted.map((code) => ({ type: 'P' as const, code })),
  ].flatMap((target) => {
    estate.turnTo(target.code);
    return generator.generate(target) ?? [];
  });
  return {
    unlisted: estate.unlisted,
    artefacts: new Map(artefacts.map((each) => [each.path, each])),
    problems: diagnostics.list().map(formatDiagnostic),
  };
}

test('programs that are read again in their turn give what they give when all are held', () => {
  const [large, small] = [build(FILES, 0), build(FILES, Infinity)];
  expect([large.unlisted, small.unlisted]).toEqual([['FIRST', 'SECOND', 'SAY'], []]);
  expect(large.artefacts.size).toBe(5);
  expect(large.artefacts).toEqual(small.artefacts);
});

test('and the same mistakes', () => {
  const files = [
    ...FILES,
    'programs: { SECOND: { files: { AR: { usage: output } } } }',
    'programs: { WRONG: { nmae: x } }',
  ];
  expect(build(files, 0).problems).toHaveLength(2);
  expect(build(files, 0).problems).toEqual(build(files, Infinity).problems);
});
