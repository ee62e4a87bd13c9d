import { sourceSchema } from '#model';
import { execFileSync } from 'node:child_process';
import { positionAt } from '../src/editor/position';
import { suggestionsAt, typeNamedAt } from '../src/editor/suggestions';
import { curlOf } from '../src/explorer/description';
import { runsOf } from '../src/repository/byte-rows';
import { stepsTo } from '../src/security/steps';

describe('completion', () => {
  const LINES = 'structures:\n  ST:\n    name: Stock\n    segments:\n      00:\n        lines:\n';
  const words = (text: string) => suggestionsAt(sourceSchema(), positionAt(text)!).map(({ word }) => word);

  it.each([
    ['', 'elements'],
    ['elements:\n  A:\n    name: x\n    for', 'format'],
    ['elements:\n  A: { name: "a, {b}: c", us', 'usage'],
    ['elements:\n  A: { usage: pa', 'packed'],
    ['elements:\n  A:\n    blankWhenZero: ', 'true'],
    [`${LINES}          100: { element: A }\n          110: { occ`, 'occurs'],
    [`${LINES}          100: { update: [{ file: CD }, { mo`, 'mode'],
    [`${LINES}          100: { element: A }\n    na`, 'name'],
  ])('after %j offers %s', (text, word) => expect(words(text)).toContain(word));

  it('offers no key of another level, and nothing in a text or a comment', () => {
    expect(words('elements:\n  A:\n    ')).not.toContain('segments');
    for (const text of [
      'elements:\n  A:\n    name: Two wo',
      'elements:\n  # for',
      'elements:\n  A: { name: "us',
    ])
      expect(positionAt(text)).toBeUndefined();
  });

  it.each([
    [`${LINES}          100: { element: QU`, 'E'],
    [`${LINES}          100: { include: `, 'S'],
    ['programs:\n  P:\n    files:\n      IN: { structure: ', 'D'],
    ['reports:\n  R:\n    categories:\n      AA: { lines: { 100: { structure: ', undefined],
  ])('after %j seeks entities of type %s', (text, type) => expect(typeNamedAt(positionAt(text)!)).toBe(type));
});

test('the picture of a record wraps a long item, repeats a table, and leaves out a redefinition', () => {
  const item = (code: string, depth: number, offset: number, length: number, more = {}) => ({
    ...{ segment: 'ST00', code, depth, offset, length, clauses: 'PICTURE X', ...more },
  });
  const items = [
    item('A', 0, 0, 6),
    item('B', 0, 0, 2, { redefines: 'A' }),
    item('G', 0, 6, 3, { occurs: 2, clauses: undefined }),
    item('C', 1, 6, 1),
    item('D', 1, 7, 2),
  ];
  const rows: string[] = [];
  for (const { item: at, row, column, length, repeated } of runsOf(items, 4, 11)) {
    expect(rows[row] ?? '').toHaveLength(column);
    rows[row] = (rows[row] ?? '') + (repeated ? items[at].code.toLowerCase() : items[at].code).repeat(length);
  }
  expect(rows).toEqual(['AAAA', 'AACD', 'Dcd']);
});

// From the order of a decision in docs/racf.md: - passed, ! decided, . not asked.
it.each([
  ['revoked', 8, '!............'],
  ['no-profile', 4, '----!........'],
  ['user', 0, '------!......'],
  ['user', 8, '------!....--'],
  ['everyone', 8, '--------!.---'],
  ['uacc', 8, '---------!---'],
  ['warning', 0, '------------!'],
  ['rule', 8, '!'],
])('a decision at step %s with code %i goes %s', (step, saf, expected) => {
  const signs = { passed: '-', decided: '!', skipped: '.' };
  const steps = stepsTo({ step, saf, why: '', profile: null });
  expect(steps.map(({ state }) => signs[state]).join('')).toBe(expected);
});

test("the explorer's curl line gives a shell the body as it is", () => {
  const body = `{"name": "it's $(echo no) \`echo no\` \\n"}`;
  const line = curlOf({ method: 'PUT', target: "/v1/a?b='&c=$d", headers: {}, body });
  const script = `PACWORKS_URL=u PACWORKS_TOKEN=t; curl() { printf '%s\\n' "$@"; }; ${line}`;
  expect(execFileSync('sh', ['-c', script], { encoding: 'utf8' }).trimEnd().split('\n')).toEqual([
    ...['-X', 'PUT', "u/v1/a?b='&c=$d", '-H', 'Authorization: Bearer t', '--data-raw', body],
  ]);
});
