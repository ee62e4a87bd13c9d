import Ajv from 'ajv';
import fc from 'fast-check';
import { load } from 'js-yaml';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  assemble,
  compareCodes,
  Diagnostics,
  formatDiagnostic,
  lineId,
  readSource,
  sourceSchema,
  writeSource,
} from '../src';

const ROOT = join(__dirname, '../../..');

function read(...texts: string[]) {
  const diagnostics = new Diagnostics();
  const { lines } = readSource(
    texts.map((text, index) => ({ name: `${'ab'[index]}.yaml`, text })),
    diagnostics,
  );
  return { lines, dictionary: assemble(lines), problems: diagnostics.list().map(formatDiagnostic) };
}
const contents = (text: string) => new Map(read(text).lines.map((line) => [lineId(line), line.content]));
const EXAMPLES = ['cards/cards.yaml', 'orders/orders.yaml'].map((path) =>
  readFileSync(join(ROOT, 'examples', path), 'utf8'),
);

test('every scalar is text, and codes and words ignore case', () => {
  const { dictionary, problems } = read(
    'elements: { no: { name: NO, format: 999, default: 010, usage: PACKED }, 1e3: { name: null, usage: c } }',
  );
  expect(problems).toEqual([]);
  expect([...dictionary.elements.values()]).toMatchObject([
    { code: 'NO', name: 'NO', format: '999', default: '010', usage: 'packed' },
    { code: '1E3', name: 'null', usage: 'binary' },
  ]);
});

test("keys sort in Pacbase's order, letters before digits, whatever the file's", () => {
  const { dictionary } = read(
    'programs: { P: { procedure: { 2099: {}, 01: {}, 20AA: { lines: { 1000: GF, 20: GF, 110: GF } }, 0A: {} } } }',
  );
  const { procedure } = dictionary.programs.get('P');
  expect(procedure.map(({ code }) => code)).toEqual(['0A', '01', '20AA', '2099']);
  expect(procedure[2].lines.map(({ code }) => code)).toEqual(['020', '110', '1000']);
  expect(['9', 'Z', 'A1', 'A'].sort(compareCodes)).toEqual(['A', 'A1', 'Z', '9']);
});

test.each([
  [['elements: { A: { format: X, format: 9 } }'], /^a\.yaml:1:29: error: .*format/],
  [
    ['elements: { A: { format: X } }', '\nelements: { a: { format: 9 } }'],
    /^b\.yaml:2:13: error: .*a\.yaml:1/,
  ],
  [['elements:\n  A:\n    format:\u00a0X\n    name: B'], /error: .*Line 3 has a no-break space/],
  [['element: {}'], /^a\.yaml:1:1: error: .*Did you mean elements\?/],
  [['elements: { TOOLONG: {} }'], /^a\.yaml:1:13: error: .*1 to 6 letters/],
  [['programs: { P: { files: { AA: { usage: mastr } } } }'], /^a\.yaml:1:40: error: .*Did you mean master\?/],
  [['elements:\n  A: { format: X\n'], /^a\.yaml:\d+:\d+: error: /],
])('%j is reported with its place', (texts, message) => {
  expect(read(...texts).problems).toEqual([expect.stringMatching(message)]);
});

test('what is written reads back as the same lines, with words for letters', () => {
  for (const text of EXAMPLES) expect(contents(writeSource(read(text).lines))).toEqual(contents(text));
  expect(writeSource(read('programs: { P: { files: { AA: { usage: P } } } }').lines)).toContain(
    'usage: master',
  );
});

test('any text survives writing and reading', () => {
  const awkward = fc.constantFrom(
    ' ',
    '\n',
    '\r',
    '\t',
    '"',
    "'",
    ':',
    '#',
    '-',
    '{',
    ']',
    ',',
    '&',
    '*',
    '\\',
    '\u0085',
    'é',
    '😀',
    'a',
    '0',
  );
  fc.assert(
    fc.property(fc.string({ unit: awkward, minLength: 1 }), (name) => {
      const { lines } = read(JSON.stringify({ elements: { A: { name } } }));
      expect(read(writeSource(lines)).dictionary.elements.get('A').name).toBe(name);
    }),
    { seed: 1, numRuns: 500 },
  );
});

describe('the JSON Schema', () => {
  const validate = new Ajv({ strict: false }).compile(sourceSchema());

  test('is the one that is published', () => {
    expect(JSON.parse(readFileSync(join(ROOT, 'schema/source.schema.json'), 'utf8'))).toEqual(sourceSchema());
  });

  test('accepts the examples as an editor reads them, and refuses a wrong key or word', () => {
    for (const text of EXAMPLES) expect(validate(load(text)) || validate.errors).toBe(true);
    expect(validate({ elements: { A: { fromat: 'X' } } })).toBe(false);
    expect(validate({ programs: { P: { files: { AA: { usage: 'mastr' } } } } })).toBe(false);
  });
});
