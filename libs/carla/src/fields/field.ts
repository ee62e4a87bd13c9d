export type Value = string | number | boolean;

/** A record as a program sees it. */
export interface Row {
  readonly record: object;
  /** As it was stored. */
  readonly text?: string;
  readonly ddname?: string;
  readonly recno?: number;
  readonly complex?: string;
  readonly version?: string;
}

/** What fields know beyond their record. Without it, those fields are missing. */
export interface World {
  /** The TYPE=RACF record of a user or a group. */
  readonly idNamed?: (id: string) => object | undefined;
  readonly isPrivileged?: (group: string) => boolean;
  readonly sensitivityOf?: (className: string, resource: string) => string | undefined;
}

/** The three kinds of time are numbers of milliseconds: since 1970, or since midnight for `time`. A level is its name. */
export type Kind = 'text' | 'number' | 'flag' | 'level' | 'event' | 'date' | 'time' | 'datetime';

export interface Field {
  readonly name: string;
  readonly kind: Kind;
  readonly width: number;
  /** Undefined when missing; a list for a repeated field. */
  readonly value: (row: Row, world: World) => Value | readonly Value[] | undefined;
  /** The same value in SQL, NULL when missing. */
  readonly sql?: string;
  /** An indexed column that holds the value in upper case. */
  readonly column?: string;
  /** Its text is no name, and has no qualifiers. */
  readonly prose?: boolean;
  /** It holds a number without the leading zeros with which other commands print it. */
  readonly unpadded?: boolean;
  /** It reads the security database. */
  readonly looksUp?: boolean;
}

export type Definition = Omit<Field, 'name'>;

/** A key may hold several names, which are then aliases. */
export function fieldsOf(definitions: Readonly<Record<string, Definition>>): ReadonlyMap<string, Field> {
  return new Map(
    Object.entries(definitions).flatMap(([names, definition]) =>
      names.split(' ').map((name) => [name, { ...definition, name }] as const),
    ),
  );
}

export function valuesOf(field: Field, row: Row, world: World): readonly Value[] {
  const value = field.value(row, world);
  return value === undefined ? [] : typeof value === 'object' ? value : [value];
}

/** Only a to z, as PostgreSQL's upper() does under the C collation. */
export function foldCase(text: string): string {
  return /[^\x20-\x7e]/.test(text)
    ? text.replace(/[a-z]+/g, (letters) => letters.toUpperCase())
    : text.toUpperCase();
}

/** A member of the record. Empty text is missing. */
export function member({ record }: Row, key: string): Value | readonly Value[] | undefined {
  const value = (record as Readonly<Record<string, Value | readonly Value[] | null | undefined>>)[key];
  return value === '' || value === null ? undefined : value;
}

export function textOf(row: Row, key: string): string | undefined {
  const value = member(row, key);
  return typeof value === 'string' ? value : undefined;
}

export const OF_INPUT: Readonly<Record<string, Definition>> = {
  DDNAME: { kind: 'text', width: 8, value: ({ ddname }) => ddname },
  RECNO: { kind: 'number', width: 10, value: ({ recno }) => recno },
  RECORD: {
    kind: 'text',
    width: 72,
    prose: true,
    value: ({ text, record }) => text ?? JSON.stringify(record),
  },
};
