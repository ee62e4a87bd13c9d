import { all, code, date, digits, Mistake, one, text, type Field, type Fields } from './forms';
import { OBJECTS, type Selected } from './objects';

/** A field that a query can select on and a report can print. */
export interface Selectable {
  /** As the documentation spells it, such as `status` or `elements.library`. */
  readonly name: string;
  readonly field: Field;
  /** The part whose lines hold it; none for the definition. */
  readonly part?: string;
  readonly member: string;
  /** Of a description, only its title lines, or only the others. */
  readonly lines?: 'title' | 'body';
  /** It exists once a language. */
  readonly translated?: boolean;
  readonly repeats: boolean;
}

function selectablesOf(kind: Selected): Selectable[] {
  const { fields, parts } = OBJECTS[kind];
  const defined = Object.entries(fields)
    .filter(([name]) => !name.startsWith('title'))
    .map(([name, field]) => ({ name, field, member: name, repeats: field.times !== undefined }));
  const dependent = Object.entries(parts).flatMap(([part, form]) => {
    const shared = { part, repeats: true, translated: form.key.includes('language') };
    const lines = /description/i.test(part) ? ('body' as const) : undefined;
    const [only] = Object.entries(form.fields).filter(([member]) => ['text', 'keywords'].includes(member));
    if (only) return [{ ...shared, name: part, member: only[0], field: only[1], lines }];
    return Object.entries(form.fields).map(([member, field]) => ({
      ...shared,
      name: `${part}.${member}`,
      member,
      field,
    }));
  });
  const title = (name: string, part: string): Selectable => ({
    ...{ name, part, member: 'text', field: text(50), lines: 'title', repeats: true },
    translated: kind === 'C',
  });
  const titles = {
    S: [],
    E: [title('title', 'nativeDescription'), title('technicalTitle', 'technicalDescription')],
    C: [title('title', 'description')],
  }[kind];
  return [...defined, ...titles, ...dependent];
}

export const SELECTABLE: Readonly<Record<Selected, readonly Selectable[]>> = {
  S: selectablesOf('S'),
  E: selectablesOf('E'),
  C: selectablesOf('C'),
};

function find(kind: Selected, name: string): Selectable | undefined {
  return SELECTABLE[kind].find((each) => each.name.toLowerCase() === name.toLowerCase());
}

export function selectable(kind: Selected, name: string): Selectable {
  const found = find(kind, name);
  if (!found)
    throw new Mistake(
      `${name} is not a field of this ${OBJECTS[kind].noun} query. dsms fields lists them.`,
      1,
    );
  return found;
}

/** An object with all its lines. An event also has its change and its site. */
export interface Loaded {
  readonly fields: Fields;
  readonly parts: Readonly<Record<string, readonly Fields[]>>;
  readonly change?: Loaded;
  readonly site?: Loaded;
}

/** What a report knows besides the object that it prints. */
export interface Surroundings {
  readonly language: string;
  /** The values of `today`, `product`, `author` and, but on sites and events, `subsidiary`. */
  readonly constants: Fields;
  /** A row of a table, with its labels in the report's language. */
  readonly row: (table: string, key: string) => Fields | undefined;
}

export interface Printable {
  readonly name: string;
  readonly length: number;
  readonly repeats: boolean;
  readonly read: (object: Loaded | undefined, around: Surroundings, language?: string) => readonly string[];
}

const CONSTANTS: Readonly<Record<string, Field>> = {
  today: date(),
  product: code(3, { table: 'TPR' }),
  subsidiary: code(2, { table: 'TSU' }),
  author: code(8, { table: 'TUD' }),
  page: digits(4),
  ...Object.fromEntries(Array.from({ length: 9 }, (_, at) => [`counter${at + 1}`, digits(4)])),
};
const DATE_PARTS: Readonly<Record<string, readonly [number, number]>> = {
  year: [0, 4],
  month: [4, 6],
  day: [6, 8],
};
const DETAILS = ['label', 'short', 'name', 'title', 'initial', 'function'];

function occurrences(
  { part, member, lines, translated }: Selectable,
  object: Loaded,
  language: string,
): readonly string[] {
  if (part === undefined) return all(object.fields, member);
  return (object.parts[part] ?? [])
    .filter((line) => !translated || one(line, 'language') === language)
    .filter((line) => !lines || one(line, 'line').startsWith('*') === (lines === 'title'))
    .flatMap((line) => all(line, member));
}

function plain(kind: Selected, name: string): (Printable & { readonly field: Field }) | undefined {
  const lower = name.toLowerCase();
  const constant = Object.hasOwn(CONSTANTS, lower) ? CONSTANTS[lower] : undefined;
  if (constant)
    return {
      ...{ name: lower, field: constant, length: constant.length, repeats: false },
      read: (object, { constants }) => all(object?.fields[lower] ? object.fields : constants, lower),
    };
  const found = find(kind, name);
  if (found)
    return {
      ...{ name: found.name, field: found.field, length: found.field.length, repeats: found.repeats },
      read: (object, around, language) =>
        object ? occurrences(found, object, language ?? around.language) : [],
    };
  const [, linked, rest = ''] = (kind === 'E' ? /^(change|site)\.(.+)$/.exec(lower) : null) ?? [];
  const inner = linked === undefined ? undefined : plain(linked === 'site' ? 'S' : 'C', rest);
  return (
    inner && {
      ...inner,
      name: `${linked ?? ''}.${inner.name}`,
      read: (object, ...more) => inner.read(linked === 'site' ? object?.site : object?.change, ...more),
    }
  );
}

/** Also `type.label`, `contact.name`, `entered.year`, and for an event `change.status` and `site.name`. */
export function printable(kind: Selected, name: string): Printable {
  const found = plain(kind, name);
  if (found) return found;
  const [, stem = '', suffix = ''] = /^(.+)\.(\w+)$/.exec(name.toLowerCase()) ?? [];
  const base = plain(kind, stem);
  const derived = (
    from: Printable,
    length: number,
    map: (value: string, around: Surroundings) => string,
  ): Printable => ({
    ...{ name: `${from.name}.${suffix}`, length, repeats: from.repeats },
    read: (object, around, language) =>
      from.read(object, around, language).map((value) => map(value, around)),
  });
  const span = Object.hasOwn(DATE_PARTS, suffix) ? DATE_PARTS[suffix] : undefined;
  if (base?.field.kind === 'date' && span)
    return derived(base, span[1] - span[0], (value) => value.slice(...span));
  if (base?.field.table !== undefined && DETAILS.includes(suffix)) {
    const [table = '', ...prefix] = base.field.table.split('/');
    const keyOf = (value: string): string =>
      table === 'TVE' ? `${value}////` : [...prefix, value].join('/');
    return derived(base, 50, (value, { row }) => one(row(table, keyOf(value)), suffix));
  }
  throw new Mistake(`${name} is not a field that a report on ${OBJECTS[kind].noun}s can print.`);
}
