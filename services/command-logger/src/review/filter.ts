import { Refusal, type CommandFilter } from '#contracts';
import { DAY_MS, readInstant } from '#log-records';
import { quote } from '#racf';

const MASKED = {
  user: 'USER',
  job: 'JOBNAME',
  system: 'SYSTEM',
  profile: 'PROFILE',
  class: 'CLASS',
  verb: 'COMMAND_VERB',
  component: 'COMPONENT',
  originUser: 'ORIGIN_USER',
} as const;
const CONTAINED = { ticket: 'TICKET_ID', description: 'TICKET_DESC' } as const;
const DAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'];

export interface Selection {
  /** What the log selects, in CARLa. */
  readonly where: string;
  /** Whether a time is within the hours and weekdays, which depend on the zone. */
  readonly isWithin: (time: string) => boolean;
}

export function selectionOf(filter: CommandFilter): Selection {
  const { rc, from, to, hours, weekdays, suppress } = filter;
  const wallClock = wallClockIn(filter.zone ?? 'UTC');
  const given = (
    fields: Readonly<Record<string, string>>,
    test: (field: string, value: string) => string,
  ): string[] =>
    Object.entries(fields).flatMap(([key, field]) => {
      const value = filter[key as keyof typeof MASKED];
      return value === undefined ? [] : test(field, quote(value));
    });
  const [first, last] = [from && momentOf(from, 0, wallClock), to && momentOf(to, unitOf(to) - 1, wallClock)];
  if (first && last && last < first) throw new Refusal('invalid-request', 'The range ends before it starts.');
  const tests = [
    ...given(MASKED, (field, value) => `${field}=${value}G`),
    ...given(CONTAINED, (field, value) => `${field}=:${value}`),
    rc && `COMMAND_RC${/^\d/.test(rc) ? '=' : ''}${rc}`,
    first && `DATETIME>=${first}`,
    last && `DATETIME<=${last}`,
    suppress && 'NOT (IN_C4R_SCOPE COMPONENT<>C4RMAIN)',
  ].filter(Boolean);
  const days = weekdays === undefined ? undefined : daysOf(weekdays);
  const isWithin = (time: string): boolean => {
    if (!days && hours === undefined) return true;
    const local = new Date(wallClock(Date.parse(time)));
    const [start = '00:00', end = '23:59'] = hours?.split('-') ?? [];
    const clock = local.toISOString().slice(11, 16);
    return (
      (days?.has(local.getUTCDay()) ?? true) &&
      (start <= end ? clock >= start && clock <= end : clock >= start || clock <= end)
    );
  };
  return { where: tests.join(' ') || 'NUMBER>0', isWithin };
}

/** Gives what clocks in a zone show at a time, as if that were UTC. */
function wallClockIn(timeZone: string): (time: number) => number {
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
    return (time) => {
      const [, sign = '+', hours, minutes] = /GMT([-+])(\d\d):(\d\d)/.exec(format.format(time)) ?? [];
      return time + Number(`${sign}1`) * (Number(hours ?? 0) * 60 + Number(minutes ?? 0)) * 60_000;
    };
  } catch {
    throw new Refusal('invalid-request', `There is no time zone ${timeZone}.`);
  }
}

/** The milliseconds of the last unit that a time is written with. */
function unitOf(text: string): number {
  return !text.includes('T') ? DAY_MS : text.includes('.') ? 1 : /T\d\d:\d\d:/.test(text) ? 1000 : 60_000;
}

function momentOf(text: string, later: number, wallClock: (time: number) => number): string {
  const read = readInstant(text);
  if (read === undefined) throw new Refusal('invalid-request', `There is no such time as ${text}.`);
  const time = read + later;
  const offsetAt = (guess: number): number => wallClock(guess) - guess;
  return new Date(/T.*[-+Z]/.test(text) ? time : time - offsetAt(time - offsetAt(time))).toISOString();
}

function daysOf(list: string): Set<number> {
  const days = new Set<number>();
  for (const range of list.split(',')) {
    const [first = 0, last = first] = range.split('-').map((name) => DAYS.indexOf(name));
    for (let day = first; day <= (last < first ? last + DAYS.length : last); day += 1)
      days.add(day % DAYS.length);
  }
  return days;
}
