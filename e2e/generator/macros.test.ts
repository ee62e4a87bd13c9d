import { cobolOf, generate } from '#testing';
import { block, numbered, problems, program, run, structure } from './support';

const work = { WK: numbered("01 A PIC X VALUE 'a'", "01 B PIC X VALUE 'b'", "01 X PIC X VALUE '-'") };
const calling = (macros: object, own: object, programs: object) =>
  program(
    {
      work,
      macros,
      ...own,
      procedure: { 89: block('MES X', 'GFT'), ...(own as { procedure?: object }).procedure },
    },
    { programs, structures: { AR: structure('K X') } },
  );
const macro = (own: object) => ({ nature: 'macro', ...own });
const MOVER = { MOVER: macro({ procedure: { 50: block('M $1 X') } }) };

test("case 39: a macro's line takes its parameter, unless the caller has a line with that key", async () => {
  expect((await run(calling({ MOVER: 'A' }, {}, MOVER))).out).toEqual(['a']);
  const overriding = calling({ MOVER: 'A' }, { procedure: { 50: block('M B X') } }, MOVER);
  expect((await run(overriding)).out).toEqual(['b']);
  expect(cobolOf(overriding)).not.toContain('MOVE A TO X');
});

test("case 39: a macro's files are not taken, and it is told so", () => {
  const definitions = calling(
    { MOVER: 'A' },
    {},
    { MOVER: { ...MOVER.MOVER, files: { AR: { usage: 'input' } } } },
  );
  expect(cobolOf(definitions, { path: 'TEST.cbl' })).not.toContain('AR-FICHIER');
  expect(problems(definitions)).toEqual([expect.stringMatching(/^warning ignored-line/)]);
});

test('parameters stand in keys, calls repeat and nest, and lines interleave by key', async () => {
  const programs = {
    SAY: macro({
      work: { WM: { $10: "01 W-$1 PIC $$9 VALUE '$$$2'" } },
      procedure: { '50$3': { title: 'Say $1', lines: { $10: 'MES W-$1' } } },
    }),
    BOTH: macro({ macros: { 'SAY-1': '10/$1/BA', 'SAY-2': '30/$2/BA' } }),
  };
  const definitions = calling(
    { BOTH: '1/2', SAY: ['05', '3', 'AA'] },
    { procedure: { '50BA': { lines: { 200: "MES 'OWN'" } } } },
    programs,
  );
  expect((await run(definitions)).out).toEqual(['$3', '$1', 'OWN', '$2', '-']);
  expect(cobolOf(definitions, { path: 'TEST.cbl' })).toContain('Say 10');
});

test('the source map leads to the line of the macro', () => {
  const [{ text, map }] = generate(calling({ MOVER: 'A' }, {}, MOVER)).artefacts;
  const line = text.split('\n').findIndex((each) => each.includes('MOVE A TO X'));
  expect(map.origins[map.lines[line]]).toMatchObject({
    type: 'P',
    entity: 'MOVER',
    kind: 'statement',
    key: '50.100',
  });
});

test.each([
  [{ MOVR: 'A' }, MOVER, 'error unknown-macro: There is no macro MOVR. Did you mean MOVER?'],
  [{ MOVER: {} }, MOVER, 'error missing-parameter'],
  [{ KEYED: 'WRONG' }, { KEYED: macro({ procedure: { '50$1': block('M A X') } }) }, 'error wrong-parameter'],
  [{ 'MOVER-1': 'A', 'MOVER-2': 'B' }, MOVER, 'warning macro-clash'],
  [{}, { LOOP: macro({ macros: { LOOP: {} } }) }, 'error circular-macro: LOOP calls itself: LOOP > LOOP.'],
])('%j is reported', (macros, programs, start) => {
  expect(problems(calling(macros, {}, programs)).map((each) => each.slice(0, start.length))).toEqual([start]);
});

test.each([
  [
    'calls',
    (next: string) => ({
      macros: Object.fromEntries([...'ABCDEFGHIJ'].map((suffix) => [`${next}-${suffix}`, 'A'])),
    }),
  ],
  ['text', (next: string) => ({ macros: { [next]: '$1'.repeat(10) } })],
])('macros that multiply their %s stop at a limit', (_, calls) => {
  const chain = Object.fromEntries(
    Array.from({ length: 20 }, (__, rank) => [`M${rank}`, macro(rank < 19 ? calls(`M${rank + 1}`) : {})]),
  );
  const { diagnostics } = generate(calling({ M0: 'A' }, {}, chain));
  expect(diagnostics[0]).toMatchObject({
    severity: 'error',
    code: 'limit',
    file: 'test.yaml',
    line: expect.any(Number),
  });
});
