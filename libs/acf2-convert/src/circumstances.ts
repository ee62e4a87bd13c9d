// The circumstances that some entries can tell apart, one of each kind.
import {
  daysAfter,
  isInShift,
  isMasked,
  listOf,
  MASKED_CONDITIONS,
  type Acf2Database,
  type Circumstances,
  type Entry,
} from '#acf2';
import { dayOf } from '#racf';
import { DATA_SET_LIMITS, ofMask } from './names/patterns';
import { regionsOf } from './names/regions';
import { refuse } from './refusal';

export interface Setting extends Circumstances {
  /** In words; empty if the entries ask nothing. */
  readonly text: string;
}

const MAX_SETTINGS = 10_000;
const WORD = { name: 8, qualifier: 8 };

export function hasConditions(entry: Entry): boolean {
  return (
    entry.until !== undefined ||
    entry.shift !== undefined ||
    MASKED_CONDITIONS.some((name) => entry[name] !== undefined)
  );
}

export function settingsFor(db: Acf2Database, all: readonly Entry[]): Setting[] {
  const entries = all.filter(hasConditions);
  if (entries.length === 0) return [{ time: db.now(), text: '' }];
  const check = (count: number): void => {
    if (count > MAX_SETTINGS)
      refuse(
        entries[0]?.place,
        'overlaps',
        `The conditions of this entry, and of those for the same names, combine in over ${MAX_SETTINGS} ways.`,
      );
  };
  let settings = timesFor(db, entries);
  for (const name of MASKED_CONDITIONS) {
    const masks = [...new Set(entries.flatMap((entry) => entry[name] ?? []))];
    if (masks.length === 0) continue;
    const limits = name === 'library' ? DATA_SET_LIMITS : WORD;
    let work = 0;
    const values =
      masks.some(isMasked) || masks.includes('X')
        ? regionsOf(
            masks.map((mask) => ofMask(mask, limits)),
            { limits, charge: () => check((work += 1) / 10) },
          )
        : [{ name: 'X', matched: [] }, ...masks.map((mask) => ({ name: mask, matched: [0] }))];
    check(settings.length * values.length);
    settings = settings.flatMap((setting) =>
      values.map(({ name: value, matched }) => {
        const text = matched.length > 0 ? `${name} ${value}` : `another ${name}`;
        return { ...setting, [name]: value, text: setting.text === '' ? text : `${setting.text}, ${text}` };
      }),
    );
  }
  return settings;
}

/** From today on: a moment for each combination of dates that have passed and shifts that hold. */
function timesFor(db: Acf2Database, entries: readonly Entry[]): Setting[] {
  const { today } = db;
  const dates = [
    ...new Set(entries.flatMap(({ until }) => (until !== undefined && until >= today ? until : []))),
  ].sort();
  const shifts = [...new Set(entries.flatMap(({ shift }) => shift ?? []))].map(
    (name) => db.get('shift', name)?.fields,
  );
  if (dates.length + shifts.length === 0) return [{ time: db.now(), text: '' }];
  const listed = (...names: string[]): string[] =>
    shifts.flatMap((shift) => names.flatMap((name) => listOf(shift, name)));
  const starts = [
    today,
    ...dates.map((date) => daysAfter(date, 1)),
    ...listed('DAYS', 'NDAYS').filter((day) => day.length > 2 && day > today),
  ];
  const days = starts.flatMap((start) =>
    Array.from({ length: shifts.length > 0 ? 8 : 1 }, (_, more) => daysAfter(start, more)),
  );
  const minuteOf = (time: string): number => Number(time.slice(0, 2)) * 60 + Number(time.slice(2, 4));
  const minutes = [
    12 * 60,
    0,
    ...listed('TIME', 'NTIME').flatMap((range) => [minuteOf(range), (minuteOf(range.slice(5)) + 1) % 1440]),
  ];
  const settings = new Map<string, Setting>();
  for (const day of days) {
    for (const minute of minutes) {
      const time = new Date(`${day}T00:00`);
      time.setHours(0, minute);
      const key = [
        ...dates.map((date) => day <= date),
        ...shifts.map((shift) => isInShift(shift, time)),
      ].join();
      const text =
        shifts.length > 0 ? `on ${dayOf(time)} at ${time.toTimeString().slice(0, 5)}` : `from ${day}`;
      if (!settings.has(key)) settings.set(key, { time, text });
    }
  }
  return [...settings.values()];
}
