import { createHash } from 'node:crypto';
import type { Finding, Settings } from './model';

export interface Counted {
  readonly finding: Omit<Finding, 'text'>;
  /** The pieces of the text between which the count goes. */
  readonly around: readonly string[];
}

/** The records of one alert and key in one interval. */
export interface Bucket {
  readonly series: string;
  /** The end of the interval, in milliseconds. */
  readonly end: number;
  count: number;
  /** The last of its records. */
  last: Counted;
  /** It has records that have not been judged. */
  open: boolean;
  fired: boolean;
  /** When it last got a record, by the real clock. */
  touched: number;
}

type Window = Pick<Settings, 'intervalSeconds' | 'averageSeconds'>;

const LONG_KEY = 200;

/** The counting windows, by record time. Whoever keeps them stores `takeChanges`, and gives the buckets back. */
export class Counts {
  private readonly series = new Map<string, Map<number, Bucket>>();
  private changed = new Set<Bucket>();
  private dropped: Bucket[] = [];
  /** No interval that waits ends before this, and no bucket is spent before that. */
  private firstEnd = -Infinity;
  private nextSweep = -Infinity;

  constructor(buckets: Iterable<Bucket> = []) {
    for (const bucket of buckets) this.bucketsOf(bucket.series).set(bucket.end, bucket);
  }

  add(counted: Counted, { intervalSeconds }: Window, now: number): void {
    const { id, key, time } = counted.finding;
    const series = `${id} ${key.length > LONG_KEY ? createHash('sha256').update(key).digest('hex') : key}`;
    const interval = intervalSeconds * 1000;
    const end = (Math.floor(Date.parse(time) / interval) + 1) * interval;
    const buckets = this.bucketsOf(series);
    const bucket = buckets.get(end) ?? {
      series,
      end,
      count: 0,
      last: counted,
      open: true,
      fired: false,
      touched: now,
    };
    buckets.set(
      end,
      Object.assign(bucket, { count: bucket.count + 1, last: counted, open: true, touched: now }),
    );
    this.changed.add(bucket);
    this.firstEnd = Math.min(this.firstEnd, end);
  }

  /** Judges the intervals that had ended by `through`, and lets go of those that no window can need any more. */
  close(limits: ReadonlyMap<string, number>, window: Window, through: number, now: number): Finding[] {
    if (through < this.firstEnd && now < this.nextSweep) return [];
    const [interval, average] = [window.intervalSeconds * 1000, window.averageSeconds * 1000];
    const findings: Finding[] = [];
    [this.firstEnd, this.nextSweep] = [Infinity, now + interval];
    for (const [series, buckets] of this.series) {
      const all = [...buckets.values()];
      if (all.some(({ open, end }) => open && end <= through)) {
        all.sort((a, b) => a.end - b.end);
        findings.push(
          ...this.judge(all, limits.get(series.slice(0, 4)) ?? Infinity, interval, average, through),
        );
      }
      for (const bucket of all) {
        if (bucket.open) this.firstEnd = Math.min(this.firstEnd, bucket.end);
        else if (Math.max(bucket.end, bucket.touched) + average + interval < now) this.drop(bucket);
      }
    }
    return findings.sort((a, b) => a.time.localeCompare(b.time));
  }

  clear(): void {
    for (const buckets of this.series.values()) for (const bucket of buckets.values()) this.drop(bucket);
  }

  /** Delete those dropped before storing those changed. */
  takeChanges(): { readonly changed: Bucket[]; readonly dropped: Bucket[] } {
    const changes = { changed: [...this.changed], dropped: this.dropped };
    [this.changed, this.dropped] = [new Set(), []];
    return changes;
  }

  /** A record that comes late changes the windows after its own too, so those are judged again. */
  private judge(
    sorted: readonly Bucket[],
    limit: number,
    interval: number,
    average: number,
    through: number,
  ): Finding[] {
    const totals = [0];
    for (const { count } of sorted) totals.push((totals.at(-1) ?? 0) + count);
    const windowAt = (end: number): number =>
      (totals[endedBy(sorted, end)] ?? 0) - (totals[endedBy(sorted, end - average)] ?? 0);
    let lastOpen = -Infinity;
    return sorted.flatMap((bucket, at) => {
      if (bucket.end > through) return [];
      if (bucket.open) {
        lastOpen = bucket.end;
        bucket.open = false;
        this.changed.add(bucket);
      }
      const count = bucket.end - lastOpen < average ? windowAt(bucket.end) : 0;
      if (count < limit || windowAt(bucket.end - interval) >= limit) return [];
      // Late records can show that a burst which has had its alert began earlier.
      if (sorted.slice(at, endedBy(sorted, bucket.end + average - 1)).some(({ fired }) => fired)) return [];
      bucket.fired = true;
      this.changed.add(bucket);
      const { finding, around } = bucket.last;
      return {
        ...finding,
        count,
        text: around.join(String(count)),
        time: new Date(bucket.end).toISOString(),
      };
    });
  }

  private drop(bucket: Bucket): void {
    const buckets = this.bucketsOf(bucket.series);
    buckets.delete(bucket.end);
    if (buckets.size === 0) this.series.delete(bucket.series);
    this.changed.delete(bucket);
    this.dropped.push(bucket);
  }

  private bucketsOf(series: string): Map<number, Bucket> {
    const buckets = this.series.get(series) ?? new Map<number, Bucket>();
    this.series.set(series, buckets);
    return buckets;
  }
}

/** How many of the buckets end at that time or before. */
function endedBy(sorted: readonly Bucket[], time: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle]?.end ?? Infinity) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}
