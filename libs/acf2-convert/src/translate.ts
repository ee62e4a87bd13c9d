// The rule sets as far as RACF can express them. Whatever is changed on the way is reported.
import {
  Acf2Database,
  DATA_SETS,
  entryText,
  isMasked,
  ruleKey,
  setTitle,
  wholeMask,
  type Entry,
  type RuleSet,
} from '#acf2';
import { firstQualifier } from '#racf';
import type { Finding, Place } from '#saf';
import type { Population } from './population';

export interface Choices {
  /** Give less wherever RACF cannot give the same. */
  readonly strict?: boolean;
  /** Carry modes other than ABORT over. */
  readonly keepModes?: boolean;
}

export interface Translation {
  /** It is always in mode ABORT. */
  readonly db: Acf2Database;
  /** The source's entry for each one here. */
  readonly origins: ReadonlyMap<Entry, Entry>;
  /** The first qualifiers whose rule set, in the source, nothing leads to. */
  readonly adopted: ReadonlySet<string>;
}

type Report = (place: Place | undefined, code: string, message: string) => void;

const INNER_DASH = /(?<=^|\.)-(?=\.)/g;

export function translate(
  source: Acf2Database,
  people: Population,
  choices: Choices,
  findings: Finding[],
): Translation {
  const db = new Acf2Database(source.now);
  for (const kind of ['shift', 'scope'] as const)
    for (const [key, record] of source.all(kind)) db.set(kind, key, record);
  const report: Report = (place, code, message) => findings.push({ ...place, code, message });
  const origins = new Map<Entry, Entry>();
  const adopted = new Set<string>();
  const sets = [...source.all('rule').values()];
  const followed = new Set(
    sets.flatMap(({ type, entries }) =>
      entries.flatMap(({ nextKey: key }) => (key === undefined ? [] : ruleKey({ type, key }))),
    ),
  );
  for (const set of sets) {
    reportOnSet(set, choices, report);
    const entries = set.entries.map((entry) => {
      reportOnEntry(source, people, set, entry, report);
      const translated = translateEntry(set, entry, choices, report);
      origins.set(translated, entry);
      return translated;
    });
    db.set('rule', ruleKey(set), { ...set, entries });

    const key = firstQualifier(set.prefix ?? set.key);
    if (
      set.type !== DATA_SETS ||
      key === set.key ||
      key === '' ||
      isMasked(key) ||
      followed.has(ruleKey(set))
    )
      continue;
    // Without logonids the input is a fragment, and the NEXTKEY may be in the rest.
    const free = !source.ruleSet(DATA_SETS, key) && !adopted.has(key);
    const grants = free && !choices.strict && (people.size === 0 || choices.keepModes === true);
    if (free)
      db.set('rule', ruleKey({ ...set, key }), {
        ...set,
        key,
        entries: grants ? entries : [],
        mode: grants ? set.mode : undefined,
      });
    if (free) adopted.add(key);
    report(
      set.place,
      'unreached',
      `No NEXTKEY leads to ${setTitle(set)}, so ACF2 never uses it for ${key}. ${grants ? 'It is converted as if one did' : 'Its entries are left out'}.`,
    );
  }
  return { db, origins, adopted };
}

function reportOnSet(set: RuleSet, { keepModes }: Choices, report: Report): void {
  const { place, change = [], rchange = [], noSort, mode = 'ABORT', owner } = set;
  if (change.length + rchange.length > 0)
    report(
      place,
      'change',
      `%CHANGE and %RCHANGE have no equivalent: ${[...change, ...rchange].join(', ')} can no longer change ${setTitle(set)}.`,
    );
  if (noSort)
    report(place, 'nosort', '$NOSORT has no equivalent. The access lists give what this order gives today.');
  if (mode !== 'ABORT' && !keepModes) report(place, 'mode', `$MODE(${mode}) is converted as ABORT.`);
  if (owner) report(place, 'data', `$OWNER(${owner}) is left out.`);
  if (
    set.type === DATA_SETS &&
    (set.key === 'VOLUME' || set.entries.some(({ mask }) => mask === 'VOLUME' && set.key.startsWith('@')))
  )
    report(
      place,
      'volume-rule',
      'RACF has no rules for volumes. This set becomes profiles that no check of a data set on that volume will use.',
    );
}

function reportOnEntry(
  db: Acf2Database,
  people: Population,
  set: RuleSet,
  entry: Entry,
  report: Report,
): void {
  const { place, read, write, alloc, services, grant, nextKey, until, data } = entry;
  const text = entryText(set.type, entry);
  if ((write && !read) ?? (alloc && !(read && write)))
    report(
      place,
      'hierarchy',
      `"${text}" gives ${write && !read ? 'WRITE without READ' : 'ALLOC without WRITE'}, and each of RACF's levels includes those below it.`,
    );
  const updates = services?.filter((service) => service !== 'READ' && service !== 'EXECUTE') ?? [];
  if (grant && updates.length > 0 && !(services?.includes('READ') && updates.includes('UPDATE')))
    report(
      place,
      'hierarchy',
      `"${text}" gives ${updates.join(' and ')} alone, and RACF's UPDATE includes both READ and UPDATE.`,
    );
  if (data) report(place, 'data', `DATA(${data}) is left out: an access list entry holds no text.`);
  if (nextKey !== undefined && !db.ruleSet(set.type, nextKey))
    report(place, 'nextkey', `There is no rule set ${nextKey}, so this NEXTKEY prevents.`);
  if (until !== undefined && until < db.today)
    report(place, 'expired', `The entry ended on ${until}, and is left out.`);
  if (people.size > 0 && people.of(entry) === 0n)
    report(place, 'nobody', `"${text}" is for no logonid, and is left out.`);
}

function translateEntry(set: RuleSet, entry: Entry, { strict }: Choices, report: Report): Entry {
  const { place, mask, program, library, volume } = entry;
  const exact = (value: string | undefined): boolean => value !== undefined && !isMasked(value);
  const lost = Object.entries({
    ddname: true,
    source: true,
    shift: true,
    program: !exact(program) || /^\d|-/.test(program ?? ''),
    library: !exact(program) || !exact(library),
    volume: !exact(volume) || !exact(wholeMask(set, entry)) || !/^[A-Z0-9@#$]{1,6}$/.test(volume ?? ''),
  }).flatMap(([name, is]) => (is && entry[name as keyof Entry] !== undefined ? name : []));
  const outcome = strict
    ? 'only what holds with and without it is given'
    : 'the entry is converted as if it always held';
  for (const name of lost)
    report(
      place,
      'condition',
      `The condition on the ${name} in "${entryText(set.type, entry)}" has no equivalent: ${outcome}.`,
    );
  // Dashes in a row are one dash, and at the end RACF has that.
  const short = mask?.replace(/(?<=^|\.)-(\.-(?=\.|$))+/g, '-');
  const narrowed = short?.replace(INNER_DASH, '*-');
  if (narrowed !== short)
    report(
      place,
      'inner-dash',
      `The inner dash of ${mask ?? ''} takes any number of qualifiers, and RACF's * takes one.`,
    );
  if (strict) return { ...entry, mask: short };
  return { ...entry, mask: narrowed, ...Object.fromEntries(lost.map((name) => [name, undefined])) };
}
