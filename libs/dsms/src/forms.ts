/** Every value is text, as DSMS keeps it. Numbers have their leading zeros, and dates are CCYYMMDD. */
export type Fields = Readonly<Record<string, string | readonly string[]>>;

export interface Field {
  readonly kind: 'code' | 'text' | 'number' | 'date' | 'moment';
  readonly length: number;
  readonly required?: boolean;
  /** It is a list of at most this many values. */
  readonly times?: number;
  /** The table that must hold the value, with the first part of its key if it has two: `TST/E`. */
  readonly table?: string;
  readonly oneOf?: readonly string[];
  readonly shape?: readonly [pattern: RegExp, expected: string];
  readonly preset?: string;
  /** Only the system writes it. */
  readonly kept?: boolean;
}

export interface Form {
  readonly key: readonly string[];
  readonly fields: Readonly<Record<string, Field>>;
}

/** Something that a user typed and can mend. */
export class Mistake extends Error {
  constructor(
    message: string,
    readonly column?: number,
  ) {
    super(message);
  }
}

type More = Omit<Field, 'kind' | 'length'>;
export const required = true;
export const kept = true;
export const code = (length: number, more?: More): Field => ({ kind: 'code', length, ...more });
export const text = (length: number, more?: More): Field => ({ kind: 'text', length, ...more });
export const digits = (length: number, more?: More): Field => ({ kind: 'number', length, ...more });
export const date = (more?: More): Field => ({ kind: 'date', length: 8, ...more });
export const moment = (more?: More): Field => ({ kind: 'moment', length: 24, ...more });

/** The member of a record that a user named, which is never one that all objects inherit. */
export function own<T>(record: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(record, name) ? record[name] : undefined;
}

export function one(fields: Fields | undefined, name: string): string {
  const value = fields?.[name];
  return (typeof value === 'string' ? value : value?.[0]) ?? '';
}

export function all(fields: Fields | undefined, name: string): readonly string[] {
  const value = fields?.[name] ?? [];
  return typeof value === 'string' ? [value] : value;
}

export function dayOf(time: Date): string {
  return time.toISOString().slice(0, 10).replaceAll('-', '');
}

export function keyOf({ key }: Form, fields: Fields): string {
  return key.map((name) => one(fields, name)).join('/');
}

/** A value as it is stored. */
export function normalize(name: string, field: Field, given: unknown): string {
  if (typeof given !== 'string' && typeof given !== 'number') throw new Mistake(`${name} must be text.`);
  const typed = field.kind === 'text' ? String(given).trimEnd() : String(given).trim().toUpperCase();
  if (typed === '') return '';
  if (/[\p{Cc}\p{Cs}]/u.test(typed)) throw new Mistake(`${name} holds a control character.`);
  if (field.kind === 'date') {
    const day = typed.replace(/^(\d{4})-(\d\d)-/, '$1$2');
    const time = new Date(day.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3T00:00:00Z'));
    if (!Number.isNaN(time.getTime()) && dayOf(time) === day) return day;
    throw new Mistake(`${name} must be a date such as 20260131.`);
  }
  if (field.kind === 'moment') {
    const time = new Date(typed.replace(/(T[\d:.]+)$/, '$1Z'));
    if (!Number.isNaN(time.getTime()) && time.toISOString().startsWith(typed.slice(0, 10)))
      return time.toISOString();
    throw new Mistake(`${name} must be a time in UTC such as 2026-01-31T18:00.`);
  }
  if (Array.from(typed).length > field.length)
    throw new Mistake(`${name} has at most ${field.length} character(s).`);
  if (field.kind === 'number' && !/^\d+$/.test(typed)) throw new Mistake(`${name} must be a number.`);
  if (field.kind === 'code' && typed.includes('/')) throw new Mistake(`${name} cannot hold a slash.`);
  if (field.oneOf && !field.oneOf.includes(typed))
    throw new Mistake(`${name} must be one of ${field.oneOf.join(', ')}.`);
  if (field.shape && !field.shape[0].test(typed)) throw new Mistake(`${name} must be ${field.shape[1]}.`);
  return field.kind === 'number' ? typed.padStart(field.length, '0') : typed;
}

/** The fields that were typed, as they are stored. Every mistake is reported at once. */
export function typedFields(form: Form, given: Readonly<Record<string, unknown>>): Fields {
  const fields: Record<string, Fields[string]> = {};
  const problems: string[] = [];
  for (const [name, value] of Object.entries(given)) {
    try {
      if (value !== undefined) fields[name] = typedValue(form, name, value ?? '');
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      problems.push(error.message);
    }
  }
  if (problems.length > 0) throw new Mistake(problems.join(' '));
  return fields;
}

function typedValue(form: Form, name: string, value: unknown): Fields[string] {
  const field = own(form.fields, name);
  if (!field)
    throw new Mistake(`${name} is not a field. The fields are ${Object.keys(form.fields).join(', ')}.`);
  if (field.kept) throw new Mistake(`${name} is kept by the system.`);
  if (!field.times) return normalize(name, field, value);
  const values = [value].flat().map((each) => normalize(name, field, each));
  if (values.length > field.times) throw new Mistake(`${name} has at most ${field.times} values.`);
  // The lines of an address or of keywords keep their places.
  return field.kind === 'text'
    ? values.slice(0, values.findLastIndex((each) => each !== '') + 1)
    : values.filter((each) => each !== '');
}

/** Every field of the form, from the last layer that has it. */
export function complete(form: Form, ...layers: readonly (Fields | undefined)[]): Fields {
  const blank = Object.entries(form.fields).map(
    ([name, { times, preset = '' }]): [string, Fields[string]] => [name, times ? [] : preset],
  );
  const fields = layers.reduce<Fields>((below, layer) => ({ ...below, ...layer }), Object.fromEntries(blank));
  const missing = Object.keys(form.fields).filter(
    (name) => form.fields[name]?.required && !one(fields, name),
  );
  if (missing.length > 0) throw new Mistake(`${missing.join(', ')} must be given.`);
  return fields;
}

export const VERSION_LEVELS = ['package', 'release', 'hardware', 'version', 'versionLanguage'] as const;

/** A value that a table must hold. */
export interface Reference {
  readonly table: string;
  readonly key: string;
}

export function referencesOf(form: Form, fields: Fields): Reference[] {
  return Object.entries(form.fields).flatMap(([name, { table: where }]) => {
    if (where === undefined) return [];
    const [table = '', ...prefix] = where.split('/');
    const values = all(fields, name).filter((value) => value !== '');
    if (table !== 'TVE') return values.map((value) => ({ table, key: [...prefix, value].join('/') }));
    if (values.length === 0) return [];
    const hardware = all(fields, 'hardware').map((each) => (each === '***' ? '' : each));
    return (hardware.length > 0 ? hardware : ['']).map((each) => ({
      table,
      key: VERSION_LEVELS.map((level) => (level === 'hardware' ? each : one(fields, level))).join('/'),
    }));
  });
}

/** Refuses some of those fields without the others. Gives whether they are there. */
export function together(fields: Fields, names: readonly string[]): boolean {
  const given = names.filter((name) => one(fields, name) !== '');
  if (given.length > 0 && given.length < names.length)
    throw new Mistake(`Give all of ${names.join(', ')}, or none.`);
  return given.length > 0;
}
