import fc from 'fast-check';
import { Counts, type Bucket, type Finding } from '../src';

const WINDOW = { intervalSeconds: 60, averageSeconds: 300 };
const START = Date.parse('2026-03-05T10:00:00Z');
const at = (seconds: number) => START + seconds * 1000;

/** Counts whose buckets go through storage at every step, as if the service were restarted each time. */
class Stored {
  private readonly rows = new Map<string, string>();

  constructor(private readonly limit: number) {}

  get size(): number {
    return this.rows.size;
  }

  step(records: number[], now: number): string[] {
    const counts = new Counts([...this.rows.values()].map((row) => JSON.parse(row)));
    for (const seconds of records) {
      const finding = { id: '1115', key: 'U1', time: new Date(at(seconds)).toISOString() } as Finding;
      counts.add({ finding, around: ['', ' violations'] }, WINDOW, at(now));
    }
    const found = counts.close(new Map([['1115', this.limit]]), WINDOW, at(now), at(now));
    const { changed, dropped } = counts.takeChanges();
    const key = ({ series, end }: Bucket) => `${series} ${end}`;
    for (const bucket of dropped) this.rows.delete(key(bucket));
    for (const bucket of changed) this.rows.set(key(bucket), JSON.stringify(bucket));
    return found.map(({ time, text }) => `${time.slice(11, 19)} ${text}`);
  }
}

it('36. fires once, at the end of the interval in which the limit is reached', () => {
  const counts = new Stored(5);
  expect([
    counts.step([10, 10, 10], 10),
    counts.step([70, 70], 70),
    counts.step([], 119),
    counts.step([], 120),
    counts.step([130], 130),
    counts.step([], 180),
  ]).toEqual([[], [], [], ['10:02:00 5 violations'], [], []]);
});

it('gives a burst one alert when its records come late, and in any order', () => {
  fc.assert(
    fc.property(fc.shuffledSubarray([10, 10, 10, 70, 70, 130], { minLength: 6 }), (order) => {
      const counts = new Stored(5);
      expect(order.flatMap((seconds) => counts.step([seconds], 86_400))).toHaveLength(1);
    }),
  );
});

it('agrees with the rule worked out from the records themselves, and then holds nothing', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(1799), { maxLength: 60, size: 'max' }),
      fc.integer({ min: 1, max: 8 }),
      (seconds, limit) => {
        const within = (end: number) => seconds.filter((each) => each >= end - 300 && each < end).length;
        const ends = Array.from({ length: 40 }, (_, index) => (index + 1) * 60);
        const expected = ends
          .filter((end) => within(end - 60) < limit && within(end) >= limit)
          .map((end) => `${new Date(at(end)).toISOString().slice(11, 19)} ${within(end)} violations`);
        const counts = new Stored(limit);
        expect(
          ends.flatMap((end) =>
            counts.step(
              seconds.filter((each) => each >= end - 60 && each < end),
              end,
            ),
          ),
        ).toEqual(expected);
        expect(counts.size).toBe(0);
        expect(new Stored(limit).step(seconds, 9999)).toEqual(expected);
      },
    ),
  );
});

it('lets no record of the far future push out those of today', () => {
  const counts = new Stored(2);
  expect([...counts.step([10, 999_999], 10), ...counts.step([70], 120)]).toEqual(['10:02:00 2 violations']);
});
