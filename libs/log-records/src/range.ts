const SECOND = 1000;
export const HOUR_MS = 3600 * SECOND;
export const DAY_MS = 24 * HOUR_MS;

/** Times of arrival in milliseconds, from `from` up to, and without, `until`. */
export interface Range {
  readonly from?: number;
  readonly until?: number;
}

export class RangeOptionError extends Error {}

export function startOfDay(time: number): number {
  return Math.floor(time / DAY_MS) * DAY_MS;
}

/** The start of day `ddd` of a year, or undefined if that year has none. */
export function ordinalDay(year: number, day: number): number | undefined {
  const time = Date.UTC(year, 0, day);
  return new Date(time).getUTCFullYear() === year ? time : undefined;
}

/**
 * Reads the options of a LOGR subsystem input, such as `FROM=(2018/244,00:00),TO=YOUNGEST`. Records are written
 * in UTC, so LOCAL and GMT mean the same.
 */
export function readRange(options: string, now: number): Range {
  const given = new Map<string, string>();
  for (const option of options.toUpperCase().match(/(?:\([^)]*\)|[^,\s])+/g) ?? []) {
    const [, name, value = ''] = /^(FROM|TO|DURATION|VIEW|GMT|LOCAL)(?:=(.+))?$/.exec(option) ?? [];
    if (name === undefined || (value === '') !== (name === 'GMT' || name === 'LOCAL'))
      throw new RangeOptionError(`${option} is not a range option`);
    if (given.has(name)) throw new RangeOptionError(`${name} is given twice`);
    given.set(name, value);
  }
  if (!/^(ACTIVE|ALL|INACTIVE)$/.test(given.get('VIEW') ?? 'ALL'))
    throw new RangeOptionError('VIEW is ACTIVE, ALL or INACTIVE');
  const duration = given.get('DURATION');
  if (duration !== undefined) {
    if (given.has('FROM') || given.has('TO'))
      throw new RangeOptionError('DURATION cannot stand with FROM or TO');
    const hours = /^\((\d{1,4}),HOURS\)$/.exec(duration)?.[1];
    if (hours === undefined) throw new RangeOptionError('DURATION is (nnnn,HOURS)');
    return { from: now - Number(hours) * HOUR_MS };
  }
  const [first = 'OLDEST', last = 'YOUNGEST'] = [given.get('FROM'), given.get('TO')];
  const from = first === 'OLDEST' ? undefined : momentOf('FROM', first, now).from;
  const until = last === 'YOUNGEST' ? undefined : momentOf('TO', last, now).until;
  if (from !== undefined && until !== undefined && from >= until)
    throw new RangeOptionError('TO is earlier than FROM');
  return { from, until };
}

/** A whole day, or one second of it. */
function momentOf(name: string, text: string, now: number): Required<Range> {
  const found =
    /^\((?=.*\d)(?:(\d{4})\/(\d{3}))?(?:(?:,|(?<=\())([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?)?\)$/.exec(
      text.startsWith('(') ? text : `(${text})`,
    );
  if (!found) throw new RangeOptionError(`${name} is ([yyyy/ddd][,hh:mm[:ss]]), not ${text}`);
  const [, year, ordinal, hours, minutes, seconds = '0'] = found;
  const day = year === undefined ? startOfDay(now) : ordinalDay(Number(year), Number(ordinal));
  if (day === undefined) throw new RangeOptionError(`${year ?? ''} has no day ${ordinal ?? ''}`);
  if (hours === undefined) return { from: day, until: day + DAY_MS };
  const from = day + Number(hours) * HOUR_MS + (Number(minutes) * 60 + Number(seconds)) * SECOND;
  return { from, until: from + SECOND };
}
