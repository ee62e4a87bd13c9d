import { DAY_MS, ordinalDay } from '#log-records';

/** The milliseconds that a written value stands for: from the first up to, and without, the second. */
export type Interval = readonly [low: number, high: number];

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** Takes 2018-12-03, 3DEC2018, 2018/337, TODAY and TODAY-7. */
export function readDate(text: string, today: number): Interval | undefined {
  const start = dayOf(text, today);
  return start === undefined ? undefined : [start, start + DAY_MS];
}

function dayOf(text: string, today: number): number | undefined {
  const relative = /^TODAY([-+]\d{1,5})?$/.exec(text);
  if (relative) return today + Number(relative[1] ?? 0) * DAY_MS;
  const ordinal = /^(\d{4})\/(\d{3})$/.exec(text);
  if (ordinal) return ordinalDay(Number(ordinal[1]), Number(ordinal[2]));
  const iso = text.replace(/^(\d\d?)([A-Z]{3})(\d{4})$/, (_, day: string, name: string, year: string) => {
    const month = MONTHS.findIndex((each) => each.toUpperCase() === name) + 1;
    return `${year}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}`;
  });
  const time = /^[1-9]\d{3}-\d\d-\d\d$/.test(iso) ? Date.parse(iso) : Number.NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(iso) ? time : undefined;
}

/** Takes hhmm, hh:mm, hh:mm:ss and hh:mm:ss.cc. Each stands for the whole of its last unit. */
export function readTime(text: string): Interval | undefined {
  const found = /^([01]?\d|2[0-3]):?([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,3}))?)?$/.exec(text);
  if (!found) return undefined;
  const [, hours, minutes, seconds, fraction] = found;
  const unit = fraction ? 10 ** (3 - fraction.length) : seconds ? 1000 : 60_000;
  const start =
    ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds ?? 0)) * 1000 +
    Number(fraction ?? 0) * unit;
  return [start, start + unit];
}

/** A date, alone or with a time after a T or a blank. */
export function readDateTime(text: string, today: number): Interval | undefined {
  const [, date = text, time] = /^(.+)[T ](\d\d?:[\d:.]+)Z?$/.exec(text) ?? [];
  const day = readDate(date, today);
  if (!day || time === undefined) return day;
  const within = readTime(time);
  return within && [day[0] + within[0], day[0] + within[1]];
}

/** As ` 3Dec2018`. */
export function shownDate(time: number): string {
  const date = new Date(time);
  return `${String(date.getUTCDate()).padStart(2)}${MONTHS[date.getUTCMonth()] ?? ''}${date.getUTCFullYear()}`;
}

/** As `12:10:05.25`. */
export function shownTime(time: number): string {
  return new Date(time).toISOString().slice(11, 22);
}
