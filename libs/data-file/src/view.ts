import { didYouMean } from '#model';
import { allFields, fieldsNamed, pathsOf, type Entry, type Field, type RecordLayout } from '#reader';
import { DataError } from './cell';

/** One occurrence of an elementary item. */
export interface Column {
  /** Such as `AMOUNT`, `AMOUNT(3)` or `CITY OF SENDER`. */
  readonly name: string;
  readonly index: number;
  readonly entry: Entry;
  /** With every table at its largest. */
  readonly offset: number;
  readonly length: number;
}

export interface VaryingTable {
  readonly entry: Entry;
  readonly counter: Column;
  readonly unit: number;
  readonly occurrences: readonly (readonly Step[])[];
}

export type Step = Column | VaryingTable;

/** One way of reading a record: a choice among its redefinitions, with its tables spread out. */
export interface View {
  readonly columns: readonly Column[];
  readonly steps: readonly Step[];
  readonly length: number;
  /** It has a table with DEPENDING ON. */
  readonly varies: boolean;
}

export interface ViewOptions {
  /** The items to read in place of those that they redefine. */
  readonly redefines?: readonly string[];
  /** What follows a table with DEPENDING ON stays where the largest table would put it. */
  readonly fixedTables?: boolean;
}

const MAX_COLUMNS = 100_000;

export function viewOf(
  { fields, length }: Pick<RecordLayout, 'fields' | 'length'>,
  options: ViewOptions = {},
): View {
  const paths = pathsOf(fields);
  const chosen = new Set(
    (options.redefines ?? []).flatMap((name) => {
      const found = paths.get(name.toUpperCase());
      if (!found) throw new DataError(`The record has no item ${name}.${didYouMean(name, paths.keys())}`);
      return found.flat();
    }),
  );
  const spread: (Omit<Column, 'name'> & {
    name: string;
    readonly around: readonly string[];
    readonly suffix: string;
  })[] = [];
  const latest = new Map<Field, Column>();
  let varies = false;
  let visited = 0;

  const stepsOf = (
    members: readonly Field[],
    shift: number,
    subscripts: readonly number[],
    around: readonly string[],
  ): Step[] =>
    alternativesOf(members, chosen).flatMap((field): readonly Step[] => {
      const entry = field.item;
      const one = (at: number, indexes: readonly number[]): Step[] => {
        visited += 1;
        if (visited > MAX_COLUMNS)
          throw new DataError(`With its tables spread out, the record has more than ${MAX_COLUMNS} fields.`);
        if (entry.children.length > 0)
          return stepsOf(
            field.children,
            at,
            indexes,
            entry.name === 'FILLER' ? around : [entry.name, ...around],
          );
        if (entry.name === 'FILLER') return [];
        const suffix = indexes.length > 0 ? `(${indexes.join(',')})` : '';
        const column = {
          name: entry.name + suffix,
          index: spread.length,
          entry,
          offset: field.offset + at,
          length: field.length,
          around,
          suffix,
        };
        spread.push(column);
        latest.set(field, column);
        return [column];
      };
      if (entry.occurs === undefined) return one(shift, subscripts);
      const counter = fieldsNamed(entry.dependingOn ?? '', paths)
        .map((each) => latest.get(each))
        .findLast(Boolean);
      const occurrences = Array.from({ length: entry.occurs }, (_, at) =>
        one(shift + at * field.length, [...subscripts, at + 1]),
      );
      if (entry.dependingOn === undefined || (!counter && options.fixedTables)) return occurrences.flat();
      if (!counter)
        throw new DataError(
          `${entry.dependingOn}, which counts ${entry.name}, is not in the record before it. Give --fixed-tables to read every occurrence.`,
        );
      varies = true;
      return [{ entry, counter, unit: options.fixedTables ? 0 : field.length, occurrences }];
    });

  const steps = stepsOf(fields, 0, [], []);
  if (spread.length === 0) throw new DataError('The record has no named field.');
  // Names that repeat take qualifiers until they differ, and at last a number.
  for (
    let depth = 1, clashing = clashes(spread);
    clashing.length > 0;
    depth += 1, clashing = clashes(spread)
  ) {
    for (const column of clashing) {
      const { entry, around, suffix, index } = column;
      column.name =
        depth > around.length
          ? `${entry.name}#${index + 1}${suffix}`
          : [entry.name, ...around.slice(0, depth)].join(' OF ') + suffix;
    }
  }
  return { columns: spread, steps, length, varies };
}

function clashes<T extends { readonly name: string }>(columns: readonly T[]): T[] {
  const counts = new Map<string, number>();
  for (const { name } of columns) counts.set(name, (counts.get(name) ?? 0) + 1);
  return columns.filter(({ name }) => counts.get(name) !== 1);
}

/** Of the items that share an area, the one chosen, or else the first that names anything. */
function alternativesOf(members: readonly Field[], chosen: ReadonlySet<Field>): Field[] {
  const areas: Field[][] = [];
  for (const field of members) {
    const area = field.item.redefines === undefined ? undefined : areas.at(-1);
    if (area) area.push(field);
    else areas.push([field]);
  }
  const named = (field: Field): boolean =>
    allFields([field]).some(({ item }) => item.name !== 'FILLER' && item.children.length === 0);
  return areas.flatMap(
    (area) =>
      area.find((field) => chosen.has(field)) ??
      (area.length > 1 ? area.find(named) : undefined) ??
      area.slice(0, 1),
  );
}

/**
 * Visits the fields that one record has, at their offsets in it, and gives its length. `countOf` gives the
 * value of a counter that was already visited; without one the rest cannot be found, and there is no length.
 */
export function walk(
  view: View,
  visit: (column: Column, offset: number) => void,
  countOf: (table: VaryingTable) => number | undefined,
): number | undefined {
  let shrunk = 0;
  const take = (step: Step): boolean => {
    if (!('counter' in step)) {
      visit(step, step.offset - shrunk);
      return true;
    }
    const count = countOf(step);
    if (count === undefined || !step.occurrences.slice(0, count).every((steps) => steps.every(take)))
      return false;
    shrunk += (step.occurrences.length - count) * step.unit;
    return true;
  };
  return view.steps.every(take) ? view.length - shrunk : undefined;
}

/** A counter's value, or why it cannot be one. */
export function countIn(text: string | undefined, { entry, occurrences }: VaryingTable): number | string {
  const count = /^\d+$/.test(text ?? '') ? Number(text) : NaN;
  return count <= occurrences.length
    ? count
    : `It counts ${entry.name}, so it must be from 0 to ${occurrences.length}, and it is ${text || 'empty'}.`;
}

export function columnNamed(view: View, name: string): Column {
  const wanted = name.trim().toUpperCase();
  const loose = (text: string): string => text.replace(/[ _]/g, '-');
  // Pacbase's names start with the segment's code, which may be left out.
  const matching = [
    view.columns.filter((each) => each.name === wanted),
    view.columns.filter((each) =>
      [each.name, each.name.replace(/^[A-Z][A-Z0-9]\d\d-/, '')].map(loose).includes(loose(wanted)),
    ),
  ];
  const column = matching.find((each) => each.length === 1)?.[0];
  if (!column)
    throw new DataError(
      `The record has no field ${JSON.stringify(name)}.${didYouMean(
        wanted,
        view.columns.map((each) => each.name),
      )}`,
    );
  return column;
}
