import { shapeOf } from '#model';
import { FAILSAFE_SCHEMA, load, YAMLException } from 'js-yaml';
import { Fault } from './card';
import { DEFAULT_LAYOUT } from './default-layout';

export interface Span {
  readonly first: number;
  readonly length: number;
}

export interface LineLayout {
  readonly code: string;
  readonly type: string | Span;
  readonly kind: string | Span;
  readonly entity?: Span;
  readonly key: readonly Span[];
  readonly fields: ReadonlyMap<string, Span>;
  readonly partial: boolean;
}

/** The entity lines of UPDT, or the records of UPDP. */
export interface Format {
  readonly name: 'UPDT' | 'UPDP';
  readonly width: number;
  readonly lines: readonly LineLayout[];
}

export type Layout = Readonly<Record<Format['name'], Format>>;

export const LOCK = 'lock';
export const CONTINUATION = 'continuation';

const ROW_SHIFT = 9;
const KEYS = ['code', 'table', 'type', 'kind', 'entity', 'key', 'fields', 'partial', 'row'];

type Entry = Readonly<Record<string, unknown>>;

let ours: Layout | undefined;

/** Throws a Fault that names the first mistake. */
export function readLayout(text?: string): Layout {
  if (text === undefined) return (ours ??= readLayout(DEFAULT_LAYOUT));
  const { lines } = asEntry(parse(text), 'A layout');
  if (!Array.isArray(lines)) throw new Fault('A layout has a list under lines.');
  const both = lines.map((each: unknown, index) => {
    try {
      return readEntry(asEntry(each, 'It'));
    } catch (error) {
      throw error instanceof Fault ? new Fault(`Entry ${index + 1} of the layout: ${error.message}`) : error;
    }
  });
  const format = (name: Format['name'], width: number, all: LineLayout[]): Format => {
    const repeated = all.find(({ code }, index) => all.findIndex((other) => other.code === code) < index);
    if (repeated) throw new Fault(`The layout gives the code ${repeated.code} twice.`);
    return { name, width, lines: all };
  };
  return {
    UPDT: format(
      'UPDT',
      80,
      both.map(([line]) => line),
    ),
    UPDP: format(
      'UPDP',
      310,
      both.flatMap(([, row]) => row ?? []),
    ),
  };
}

function parse(text: string): unknown {
  try {
    return load(text, { schema: FAILSAFE_SCHEMA });
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    throw new Fault(`Line ${(error.mark?.line ?? 0) + 1} of the layout is not valid YAML: ${error.reason}.`);
  }
}

function asEntry(value: unknown, what: string): Entry {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Entry;
  throw new Fault(`${what} must be a map.`);
}

function readEntry(entry: Entry): [LineLayout, LineLayout?] {
  const unknown = Object.keys(entry).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) throw new Fault(`${unknown} is not a key. They are ${KEYS.join(', ')}.`);
  const { code, table } = entry;
  if (typeof code !== 'string' || !/^[A-Z0-9+]{1,3}$/.test(code))
    throw new Fault('code must be 1 to 3 capitals or digits.');
  const line = readColumns(entry, code, 0, 80, 2 + code.length);
  if (table === undefined) return [line];
  if (typeof table !== 'string' || !/^[A-Z0-9]{1,10}$/.test(table))
    throw new Fault('table must be 1 to 10 capitals or digits.');
  const { type, kind, partial } = entry;
  const row = entry.row === undefined ? undefined : { type, kind, partial, ...asEntry(entry.row, 'row') };
  return [line, readColumns(row ?? entry, table, row ? 0 : ROW_SHIFT, 310, 12)];
}

function readColumns(entry: Entry, code: string, shift: number, width: number, start: number): LineLayout {
  const taken: Span[] = [];
  const span = (value: unknown, name: string): Span => {
    const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(typeof value === 'string' ? value : '') ?? [];
    const [first, last] = [Number(from) + shift, Number(to) + shift];
    if (!(first >= start && first <= last && last <= width))
      throw new Fault(`${name} must be a column or a range such as 9-44, from ${start} to ${width}.`);
    if (taken.some((other) => first < other.first + other.length && other.first <= last))
      throw new Fault(`The columns of ${name} overlap others.`);
    taken.push({ first, length: last - first + 1 });
    return { first, length: last - first + 1 };
  };
  const either = (name: string): string | Span => {
    const value = entry[name] ?? '';
    return typeof value === 'string' && !/^\d/.test(value) ? value : span(value, name);
  };
  const [type, kind] = [either('type'), either('kind')];
  const given = Object.entries(asEntry(entry.fields ?? {}, 'fields'));
  if (typeof type === 'string' && typeof kind === 'string' && kind !== CONTINUATION && kind !== LOCK) {
    const shape = shapeOf({ type, kind });
    if (!shape) throw new Fault(`Type ${type || '(none)'} has no line of kind ${kind || '(none)'}.`);
    const [wrong] = given.find(([key]) => !Object.hasOwn(shape.fields, key)) ?? [];
    if (wrong !== undefined)
      throw new Fault(
        `${wrong} is not a key of that line. They are ${Object.keys(shape.fields).join(', ')}.`,
      );
  }
  if (kind === CONTINUATION && given[0]?.[0] !== 'text')
    throw new Fault('A continuation has the one field text.');
  return {
    code,
    type,
    kind,
    entity: entry.entity === undefined ? undefined : span(entry.entity, 'entity'),
    key: [entry.key ?? []].flat().map((part) => span(part, 'key')),
    fields: new Map(given.map(([key, value]) => [key, span(value, key)])),
    partial: entry.partial === 'true',
  };
}
