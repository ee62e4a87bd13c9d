import {
  arrivalOf,
  etodClock,
  etodOf,
  exportLine,
  readInstant,
  readRange,
  recordText,
  type EventRecord,
} from '../src';

const NOW = Date.parse('2026-03-05T10:00:00Z');
const EVENT: EventRecord = {
  ...{
    stream: 'events',
    number: 1,
    etod: '',
    id: 'a',
    time: '2026-03-05T10:00:07.250Z',
    type: 80,
    service: 'security',
    system: 'SYS1',
  },
  ...{ user: 'U1', action: 'check', outcome: 'violation', event: 2, qualifier: 1, description: '' },
  ...{ class: 'DATASET', resource: 'PAY.MASTER', intent: 'UPDATE', allowed: 'READ' },
};

test('an ETOD holds the arrival and the number', () => {
  const etod = etodOf(etodClock(NOW * 1000), 1);
  expect(etod).toBe('00E255448A1E80000000000000000001');
  expect(arrivalOf(etod)).toBe(NOW);
  expect(etodClock(Date.UTC(2043, 0) * 1000)).toMatch(/^01/);
});

test('a refused access has its fields in the columns of the export', () => {
  const columns = (line: string, from: number, to: number) => line.slice(from - 1, to);
  const line = exportLine(EVENT);
  expect(
    [
      [1, 6],
      [10, 16],
      [19, 26],
      [28, 37],
      [44, 46],
      [59, 60],
      [282, 291],
      [538, 543],
      [547, 550],
      [574, 580],
    ].map(([from, to]) => columns(line, from, to)),
  ).toEqual([
    'ACCESS',
    'INSAUTH',
    '10:00:07',
    '2026-03-05',
    'YES',
    'U1',
    'PAY.MASTER',
    'UPDATE',
    'READ',
    'DATASET',
  ]);
  expect(columns(exportLine({ ...EVENT, user: 'A\nVERY.LONG.NAME' }), 59, 67)).toBe('A VERY.L ');
});

test("a record's text is one line that PostgreSQL's JSON can read, and keeps a written backslash", () => {
  const { stream, number, etod, ...content } = EVENT;
  const text = recordText(
    { stream, number, etod },
    { ...content, description: 'a\0b\ud800c\n\\u0000 😀\x01' },
  );
  expect(text).not.toContain('\n');
  expect(JSON.parse(text).description).toBe('a\ufffdb\ufffdc\n\\u0000 😀\x01');
});

test.each([
  ['', undefined, undefined],
  ['FROM=OLDEST,TO=YOUNGEST,LOCAL,VIEW=ALL', undefined, undefined],
  ['FROM=(2020/366),TO=(2020/366)', '2020-12-31T00:00:00', '2021-01-01T00:00:00'],
  ['from=(,08:30) to=(09:15:20)', '2026-03-05T08:30:00', '2026-03-05T09:15:21'],
  ['DURATION=(48,HOURS)', '2026-03-03T10:00:00', undefined],
])('the range %j', (options, from, until) =>
  expect(readRange(options, NOW)).toEqual({
    from: from && Date.parse(`${from}Z`),
    until: until && Date.parse(`${until}Z`),
  }),
);

test.each([
  ['FROM=(2019/366)', '2019 has no day 366'],
  ['FROM=(2019/002),TO=(2019/001)', 'TO is earlier than FROM'],
  ['DURATION=(1,HOURS),TO=YOUNGEST', 'DURATION cannot stand'],
  ['FROM=(2019/001,24:00)', 'FROM is'],
  ['SINCE=X', 'not a range option'],
])('the range %s is an error', (options, why) => expect(() => readRange(options, NOW)).toThrow(why));

test('a time without an offset is UTC, and a day must exist', () => {
  expect(
    ['2026-03-05T10:00', '2026-03-05T11:00+01:00', '2026-02-30', '2026-03-05T25:00'].map(readInstant),
  ).toEqual([NOW, NOW, undefined, undefined]);
});
