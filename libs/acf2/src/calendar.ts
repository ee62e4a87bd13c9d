import { CommandError, dayOf } from '#racf';
import type { Acf2Database } from './database';
import { listOf, textOf, type Fields } from './model';

/** From Sunday. */
export const WEEKDAYS = ['SU', 'MO', 'TU', 'WE', 'TH', 'FR', 'SA'];
export const TIME_RANGE = /^(?:[01]\d|2[0-3])[0-5]\d-(?:(?:[01]\d|2[0-3])[0-5]\d|2400)$/;

export function daysAfter(day: string, days: number): string {
  return new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);
}

/** Reads a date in the order that OPTS DATE gives, or as YYYY-MM-DD. Two digits stand for 1970 to 2069. */
export function readDate(db: Acf2Database, keyword: string, text: string): string {
  const order = textOf(db.option('OPTS'), 'DATE') ?? 'MDY';
  const parts = text.split('/');
  const [year = '', month = '', day = ''] = ['Y', 'M', 'D'].map((part) =>
    parts[order.indexOf(part)]?.padStart(2, '0'),
  );
  const century = year.length > 2 ? '' : year < '70' ? '20' : '19';
  const date = parts.length === 3 ? `${century}${year}-${month}-${day}` : text;
  if (/^\d{4}-\d\d-\d\d$/.test(date) && !Number.isNaN(Date.parse(date)) && daysAfter(date, 0) === date)
    return date;
  const form = Array.from(order, (part) => part + part).join('/');
  throw new CommandError(`PWF010E ${keyword}(${text}) is not a date such as ${form}`);
}

/** A shift that has no record holds no time. A range includes its last minute, and may pass midnight. */
export function isInShift(shift: Fields | undefined, time: Date): boolean {
  if (!shift) return false;
  const now = String(time.getHours() * 100 + time.getMinutes()).padStart(4, '0');
  const holds = (range: string): boolean => {
    const [from = '', to = ''] = range.split('-');
    return from <= to ? from <= now && now <= to : from <= now || now <= to;
  };
  const isToday = (day: string): boolean => day === WEEKDAYS[time.getDay()] || day === dayOf(time);
  const [days, times] = [listOf(shift, 'DAYS'), listOf(shift, 'TIME')];
  return (
    (days.length === 0 || days.some(isToday)) &&
    (times.length === 0 || times.some(holds)) &&
    !listOf(shift, 'NDAYS').some(isToday) &&
    !listOf(shift, 'NTIME').some(holds)
  );
}
