import type { Hours, Revocable } from './model';

const DAY_MS = 24 * 60 * 60 * 1000;

const two = (value: number): string => String(value).padStart(2, '0');

/** The day in the local time zone, as YYYY-MM-DD. */
export function dayOf(time: Date): string {
  return `${time.getFullYear()}-${two(time.getMonth() + 1)}-${two(time.getDate())}`;
}

export function daysBetween(from: string, to: string): number {
  return Math.round((Date.parse(to) - Date.parse(from)) / DAY_MS);
}

/** yy.ddd, as listings show a date. */
export function julian(day: string): string {
  return `${day.slice(2, 4)}.${String(daysBetween(`${day.slice(0, 4)}-01-01`, day) + 1).padStart(3, '0')}`;
}

/** Of a revoke date and a resume date that have both come, the later one holds. */
export function isRevoked({ revoked, revokeDate, resumeDate }: Revocable, now: () => Date): boolean {
  if (revokeDate === undefined && resumeDate === undefined) return revoked ?? false;
  const today = dayOf(now());
  const [revoke = '', resume = ''] = [revokeDate, resumeDate].map((day) => (day && day <= today ? day : ''));
  return revoke || resume ? revoke > resume : (revoked ?? false);
}

/** Revokes or resumes at once. Dates that have come are dropped, since they would overrule it. */
export function withRevoked<T extends Revocable>(record: T, revoked: boolean, today: string): T {
  const coming = (day?: string): string | undefined => (day && day > today ? day : undefined);
  return { ...record, revoked, revokeDate: coming(record.revokeDate), resumeDate: coming(record.resumeDate) };
}

/** A time range may pass midnight. */
export function isWithin(hours: Hours | undefined, time: Date): boolean {
  if (hours?.days && !hours.days.includes(time.getDay())) return false;
  if (!hours?.time) return true;
  const [from = '', to = ''] = hours.time.split(':');
  const now = two(time.getHours()) + two(time.getMinutes());
  return from <= to ? from <= now && now <= to : from <= now || now <= to;
}
