import { printable, type Loaded, type Printable, type Surroundings } from './fields';
import { all, Mistake, one, type Fields } from './forms';
import type { Selected } from './objects';

const WIDTH = 132;
type Category = 'A' | 'R' | 'Z';

interface Place {
  readonly category: Category;
  readonly line: number;
  readonly column: number;
}

export interface Placed {
  readonly field: Printable;
  readonly language?: string;
  readonly places: readonly Place[];
  /** Beside the page number, the rank of the key that restarts it. */
  readonly rank?: number;
  readonly descending: boolean;
}

export interface Report {
  readonly pageLines: number;
  readonly layout: readonly Fields[];
  readonly contents: readonly Placed[];
}

/** Reads and checks one line of a report's contents. */
export function readPlaced(kind: Selected, line: Fields): Placed {
  const field = printable(kind, one(line, 'field'));
  const places = all(line, 'places').map((place) => ({
    category: place.charAt(0) as Category,
    line: Number(place.slice(1, 3)),
    column: Number(place.slice(4)),
  }));
  const sort = one(line, 'sort');
  if (places.some(({ column }) => column < 1 || column > WIDTH))
    throw new Mistake(`A column is from 1 to ${WIDTH}.`);
  if (field.repeats && (sort !== '' || places.some(({ category }) => category !== 'R')))
    throw new Mistake(
      `${field.name} repeats, so it can be neither a sort key nor in the heading or the foot.`,
    );
  const rank = sort === '' ? undefined : Number(sort.charAt(0));
  return {
    field,
    language: one(line, 'language') || undefined,
    places,
    rank,
    descending: sort.endsWith('D'),
  };
}

/** An object in its turn, with the counters as they then stand. */
interface Row {
  readonly object: Loaded;
  readonly counters: Fields;
  /** The rank of the first key that differs from the row before; 0 on the first row. */
  readonly broken: number;
}

function sortKeys({ contents }: Report): Placed[] {
  return contents
    .filter(({ rank, field }) => rank !== undefined && field.name !== 'page')
    .sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0));
}

function rowsOf(report: Report, objects: readonly Loaded[], around: Surroundings): Row[] {
  const keys = sortKeys(report);
  const keyed = objects.map((object) => ({
    object,
    values: keys.map(({ field }) => field.read(object, around)[0] ?? ''),
  }));
  const differing = (a: readonly string[], b: readonly string[]): number =>
    a.findIndex((value, at) => value !== b[at]);
  keyed.sort((a, b) => {
    const at = differing(a.values, b.values);
    if (at < 0) return 0;
    return (a.values[at] ?? '') < (b.values[at] ?? '') === keys[at]?.descending ? 1 : -1;
  });
  let counts = Array<number>(9).fill(1);
  return keyed.map(({ object, values }, index) => {
    const before = keyed[index - 1];
    const broken = before ? (keys[differing(before.values, values)]?.rank ?? Infinity) : 0;
    counts = counts.map((count, at) => (at + 1 < broken ? count : at + 1 === broken ? count + 1 : 1));
    const counters = Object.fromEntries(counts.map((count, at) => [`counter${at + 1}`, four(count)]));
    return { object, counters, broken };
  });
}

function four(count: number): string {
  return String(count).padStart(4, '0');
}

function withConstants(around: Surroundings, more: Fields): Surroundings {
  return { ...around, constants: { ...around.constants, ...more } };
}

/** A line with repeating fields is followed by one more for each further occurrence, without its fixed text. */
function linesOf(
  report: Report,
  category: Category,
  object: Loaded | undefined,
  around: Surroundings,
): string[] {
  const fixed = report.layout.filter((line) => one(line, 'line').startsWith(category));
  const lines = new Map(fixed.map((line) => [Number(one(line, 'line').slice(1)), [one(line, 'text')]]));
  for (const { field, language, places } of report.contents) {
    for (const { line, column } of places.filter((place) => place.category === category)) {
      const texts = lines.get(line) ?? [''];
      lines.set(line, texts);
      for (const [at, value] of field.read(object, around, language).entries()) {
        const under = (texts[at] ?? '').padEnd(column - 1);
        texts[at] = under.slice(0, column - 1) + value + under.slice(column - 1 + value.length);
      }
    }
  }
  return Array.from({ length: Math.max(0, ...lines.keys()) }, (_, at) => lines.get(at + 1) ?? [''])
    .flat()
    .map((line) => line.slice(0, WIDTH).trimEnd());
}

/** The pages, each as its lines. An object that fits on a page is never split. */
export function printReport(report: Report, objects: readonly Loaded[], around: Surroundings): string[][] {
  const inHeading = sortKeys(report).filter(({ places }) => places.some(({ category }) => category === 'A'));
  const pageRank = inHeading.at(-1)?.rank ?? 0;
  const restartRank = report.contents.find(({ field }) => field.name === 'page')?.rank ?? 0;
  const margins =
    linesOf(report, 'A', undefined, around).length + linesOf(report, 'Z', undefined, around).length;
  const room = Math.max(1, report.pageLines - margins);

  const pages: { number: number; first?: Row; last?: Row; body: string[] }[] = [];
  const at = (row: Row | undefined, page: number): Surroundings =>
    withConstants(around, { ...row?.counters, page: four(page) });
  for (const row of rowsOf(report, objects, around)) {
    let page = pages.at(-1);
    const turn = (restart: boolean): (typeof pages)[number] => {
      const next = { number: restart ? 1 : (page?.number ?? 0) + 1, first: row, last: row, body: [] };
      pages.push(next);
      return next;
    };
    const height = linesOf(report, 'R', row.object, at(row, 0)).length;
    if (!page || row.broken <= Math.max(pageRank, restartRank) || page.body.length + height > room)
      page = turn(row.broken <= restartRank);
    for (const line of linesOf(report, 'R', row.object, at(row, page.number))) {
      if (page.body.length === room) page = turn(false);
      page.body.push(line);
    }
    page.last = row;
  }
  if (pages.length === 0) pages.push({ number: 1, body: [] });
  return pages.map(({ number, first, last, body }) => {
    const foot = linesOf(report, 'Z', last?.object, at(last, number));
    const padding = Array<string>(foot.length > 0 ? room - body.length : 0).fill('');
    return [...linesOf(report, 'A', first?.object, at(first, number)), ...body, ...padding, ...foot];
  });
}

/** The same report as data: a row an object, in the report's order, with a list for a repeating field. */
export function tabulate(
  report: Report,
  objects: readonly Loaded[],
  around: Surroundings,
): { columns: string[]; rows: Fields[] } {
  const first = ({ places: [place] }: Placed): number =>
    place ? 'ARZ'.indexOf(place.category) * 1e6 + place.line * 1e3 + place.column : 1e7;
  const contents = report.contents
    .filter(({ field }) => field.name !== 'page')
    .sort((a, b) => first(a) - first(b));
  const nameOf = ({ field, language }: Placed): string =>
    language ? `${field.name}:${language}` : field.name;
  const rows = rowsOf(report, objects, around).map(({ object, counters }) =>
    Object.fromEntries(
      contents.map((placed) => {
        const values = placed.field.read(object, withConstants(around, counters), placed.language);
        return [nameOf(placed), placed.field.repeats ? values : (values[0] ?? '')];
      }),
    ),
  );
  return { columns: contents.map(nameOf), rows };
}

const PLAIN_COLUMNS: Readonly<Record<Selected, readonly string[]>> = {
  S: ['code', 'subCode', 'status', 'region', 'name'],
  E: ['number', 'type', 'status', 'gravity', 'entered', 'site', 'change', 'title'],
  C: ['number', 'type', 'status', 'gravity', 'entered', 'supervisor', 'title'],
};

/** What is printed when no report is named: some fields side by side, under their names. */
export function plainReport(kind: Selected, names: readonly string[] = PLAIN_COLUMNS[kind]): Report {
  let heading = '';
  const contents = names.map((name): Placed => {
    const field = printable(kind, name);
    const places = [{ category: 'R', line: 1, column: heading.length + 1 } as const];
    heading += `${field.name.toUpperCase().padEnd(field.length)}  `;
    return { field, places, descending: false };
  });
  return { pageLines: Infinity, layout: [{ line: 'A01', text: heading }], contents };
}
