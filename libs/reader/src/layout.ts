import { alignmentOf, byteLength, placeItems, type Placeable, type Placed } from '#cobol';
import type { Diagnostics } from '#model';
import type { Copybook, Entry, Renaming } from './entry';

export type Field = Placed<Entry>;

export interface LayoutRow {
  readonly level: number;
  readonly name: string;
  /** From 0 in its record, in the first occurrence of every table. */
  readonly offset: number;
  /** Of one occurrence. */
  readonly length: number;
}

export interface RecordLayout {
  readonly fields: readonly Field[];
  readonly renames: readonly LayoutRow[];
  /** With every table at its largest. */
  readonly length: number;
}

/** The largest record that IBM's compiler accepts. */
const MAX_RECORD_BYTES = 999_999_999;

function view(entry: Entry): Placeable<Entry> {
  const { picture, usage = 'display', children, occurs } = entry;
  return {
    bytes: picture && byteLength(picture, usage, entry.sign),
    alignment: picture && entry.synchronized ? alignmentOf(picture, usage) : 1,
    redefines: entry.redefines !== undefined,
    occurs,
    children,
  };
}

/** Where every item is, by IBM's rules. Nothing if a record cannot be laid out. */
export function layOut(copybook: Copybook, diagnostics: Diagnostics): RecordLayout[] | undefined {
  const errorsBefore = diagnostics.errorsRaised;
  const records = copybook.records.map(({ entries, renames }) => {
    const { placed, length } = placeItems(entries, view);
    if (!(length <= MAX_RECORD_BYTES) && entries[0])
      diagnostics.at(
        entries[0].place,
        'limit',
        `This record is longer than the ${MAX_RECORD_BYTES} bytes that COBOL allows.`,
      );
    const paths = renames.length > 0 ? pathsOf(placed) : new Map<string, Field[][]>();
    return {
      fields: placed,
      length,
      renames: renames.flatMap((each) => renamed(each, paths, diagnostics) ?? []),
    };
  });
  return diagnostics.errorsRaised > errorsBefore ? undefined : records;
}

/** For each name, every field that has it, followed by the groups around that field. */
export function pathsOf(
  fields: readonly Field[],
  around: readonly Field[] = [],
  into = new Map<string, Field[][]>(),
): Map<string, Field[][]> {
  for (const field of fields) {
    const path = [field, ...around];
    const same = into.get(field.item.name);
    if (same) same.push(path);
    else into.set(field.item.name, [path]);
    pathsOf(field.children, path, into);
  }
  return into;
}

/** The fields that a name such as `A OF B` may stand for. */
export function fieldsNamed(qualified: string, paths: ReadonlyMap<string, Field[][]>): Field[] {
  const names = qualified.split(' OF ');
  const fits = (path: readonly Field[]): boolean =>
    path.reduce((found, field) => found + (field.item.name === names[found] ? 1 : 0), 0) === names.length;
  return (paths.get(names[0] ?? '') ?? []).filter(fits).flatMap((path) => path.slice(0, 1));
}

function renamed(
  renaming: Renaming,
  paths: ReadonlyMap<string, Field[][]>,
  diagnostics: Diagnostics,
): LayoutRow | undefined {
  const { name, place } = renaming;
  const [first, last] = [renaming.from, renaming.through ?? renaming.from].map((target) => {
    const found = fieldsNamed(target, paths);
    if (found.length !== 1)
      diagnostics.at(
        place,
        'wrong-cobol',
        `${name} renames ${target}, which ${found.length === 0 ? 'is not in its record' : 'needs a qualifier'}.`,
      );
    return found[0];
  });
  if (!first || !last) return undefined;
  const length = last.offset + last.length - first.offset;
  if (last.offset < first.offset || length < first.length)
    diagnostics.at(
      place,
      'wrong-cobol',
      `${last.item.name} must come after ${first.item.name} for ${name} to rename them.`,
    );
  return { level: 66, name, offset: first.offset, length };
}

/** Every field at any depth, each group before its members. */
export function allFields(fields: readonly Field[], into: Field[] = []): Field[] {
  for (const field of fields) {
    into.push(field);
    allFields(field.children, into);
  }
  return into;
}

export function layoutRows(records: readonly RecordLayout[]): LayoutRow[] {
  return records.flatMap(({ fields, renames }) => [
    ...allFields(fields).map(({ item: { level, name }, offset, length }) => ({
      level,
      name,
      offset,
      length,
    })),
    ...renames,
  ]);
}
