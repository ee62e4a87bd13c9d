import { didYouMean, shown } from './diagnostic';
import type { Place } from './line';
import type { Mapping, Scalar, YamlFile, YamlNode } from './yaml';

export type JsonSchema = Readonly<Record<string, unknown>>;

/** A value as it is written in a source file. Maps keep their order. */
export type Written = string | readonly Written[] | ReadonlyMap<string, Written>;

/** One key of the source format: how it is read, written and described. */
export interface Field<T> {
  readonly schema: JsonSchema;
  /** Gives nothing, after reporting why, for a wrong value. */
  read(node: YamlNode, file: YamlFile, key: string): T | undefined;
  write(value: T): Written;
  /** For an option, Pacbase's letters for each word, separated by blanks. */
  readonly letters?: Readonly<Record<string, string>>;
}

export type Fields = Readonly<Record<string, Field<unknown>>>;
export type ValuesOf<F extends Fields> = {
  readonly [K in keyof F]?: F[K] extends Field<infer T> ? T : never;
};

/** Editors type YAML scalars, although Pacworks reads them all as text. */
export const SCALAR_TYPES = ['string', 'number', 'boolean'];

/** What a parser gives for text that it refuses. */
export class Wrong {
  constructor(readonly reason: string) {}
}

export function scalar<T extends string | number | boolean>(
  schema: JsonSchema,
  parse: (text: string) => T | Wrong,
): Field<T> {
  return {
    schema: { type: SCALAR_TYPES, ...schema },
    write: String,
    read(node, file, key) {
      if (node.kind !== 'scalar')
        return file.refuse(node, 'wrong-value', `${key} takes one value, not a list or a map.`);
      if (node.absent)
        return file.refuse(node, 'wrong-value', `${key} has no value. Give it one, or remove it.`);
      // PostgreSQL cannot store either.
      if (/\0|\p{Cs}/u.test(node.text))
        return file.refuse(node, 'wrong-value', `${key} holds a character that is not text.`);
      const value = parse(node.text);
      return value instanceof Wrong
        ? file.refuse(node, 'wrong-value', `${key} cannot be ${shown(node.text)}: ${value.reason}`)
        : value;
    },
  };
}

export function text(description: string): Field<string> {
  return scalar({ description }, (value) => value);
}

/** What a code looks like. The pattern is for upper case; codes ignore case. */
export interface CodeRule {
  readonly pattern: string;
  readonly expected: string;
  /** Digits alone are padded with zeros to this width. */
  readonly width?: number;
  readonly compare?: (a: string, b: string) => number;
}

const matchers = new WeakMap<CodeRule, RegExp>();

export function parseCode(rule: CodeRule, source: string): string | Wrong {
  const upper = source.trim().toUpperCase();
  const matcher = matchers.get(rule) ?? new RegExp(`^(?:${rule.pattern})$`);
  matchers.set(rule, matcher);
  if (!matcher.test(upper)) return new Wrong(`it must be ${rule.expected}.`);
  return rule.width && /^\d+$/.test(upper) ? upper.padStart(rule.width, '0') : upper;
}

export function codeSchema(rule: CodeRule): JsonSchema {
  return { pattern: `^(?:${rule.pattern.replaceAll('A-Z', 'A-Za-z')})$` };
}

export function code(rule: CodeRule, description: string): Field<string> {
  return scalar({ description, ...codeSchema(rule) }, (source) => parseCode(rule, source));
}

export function integer(minimum: number, maximum: number, description: string): Field<number> {
  return scalar(
    { description, type: ['integer', 'string'], pattern: '^\\d+$', minimum, maximum },
    (source) =>
      /^\d+$/.test(source) && Number(source) >= minimum && Number(source) <= maximum
        ? Number(source)
        : new Wrong(`it must be a whole number from ${minimum} to ${maximum}.`),
  );
}

export function flag(description: string): Field<boolean> {
  return scalar(
    { description, type: ['boolean', 'string'], pattern: anyCase(['true', 'false', 'yes', 'no']) },
    (source) => {
      if (/^(true|yes)$/i.test(source)) return true;
      return /^(false|no)$/i.test(source) ? false : new Wrong('it must be true or false.');
    },
  );
}

/** One of some words, each with Pacbase's letters for it, separated by blanks. */
export function option<const W extends string>(
  words: Readonly<Record<W, string>>,
  description: string,
): Field<W> {
  const names = Object.keys(words) as W[];
  const spellings = new Map(
    names.flatMap((word) =>
      [word, ...words[word].split(' ').filter(Boolean)].map((s) => [s.toUpperCase(), word] as const),
    ),
  );
  const anyOf = [{ enum: names }, { pattern: anyCase([...spellings.keys()]), type: 'string' }];
  const digits = [...spellings.keys()].filter((spelling) => /^\d$/.test(spelling)).map(Number);
  const field = scalar<W>(
    { description, anyOf: digits.length > 0 ? [...anyOf, { enum: digits }] : anyOf },
    (source) =>
      spellings.get(source.trim().toUpperCase()) ??
      new Wrong(`it must be one of ${names.join(', ')}.${didYouMean(source, names)}`),
  );
  return { ...field, letters: words };
}

function anyCase(words: readonly string[]): string {
  const either = (character: string): string =>
    /[a-z]/i.test(character)
      ? `[${character.toUpperCase()}${character.toLowerCase()}]`
      : character.replace(/[*+]/, '\\$&');
  return `^(?:${words.map((word) => Array.from(word, either).join('')).join('|')})$`;
}

/** A list, of which a single item may stand alone. `split` cuts such a lone text into several. */
export function list<T>(item: Field<T>, description: string, split?: RegExp): Field<readonly T[]> {
  return {
    schema: {
      description,
      anyOf: [{ type: 'array', items: item.schema }, split ? { type: SCALAR_TYPES } : item.schema],
    },
    write(values) {
      const written = values.map((value) => item.write(value));
      return written.length === 1 && written[0] instanceof Map ? written[0] : written;
    },
    read(node, file, key) {
      const lone =
        node.kind === 'scalar' && split && node.text !== ''
          ? node.text
              .trim()
              .split(split)
              .map((part) => ({ ...node, text: part }))
          : [node];
      const values = (node.kind === 'sequence' ? node.items : lone).map((each) => item.read(each, file, key));
      return values.includes(undefined) ? undefined : (values as T[]);
    },
  };
}

/** A value that may be one text or something longer. */
export function either<A, B>(short: Field<A>, long: Field<B>): Field<A | B> {
  return {
    schema: { description: long.schema.description, anyOf: [short.schema, long.schema] },
    read: (node, file, key) => (node.kind === 'scalar' ? short : long).read(node, file, key),
    write: (value) => (typeof value === 'object' ? long.write(value as B) : short.write(value as A)),
  };
}

export function record<F extends Fields>(fields: F, description: string): Field<ValuesOf<F>> {
  return {
    schema: { description, ...objectSchema(fields) },
    write: (values) => writeFields(fields, values),
    read(node, file, key) {
      if (node.kind !== 'mapping') {
        return file.refuse(
          node,
          'wrong-value',
          `${key} takes a map with the keys ${Object.keys(fields).join(', ')}.`,
        );
      }
      const read = readFields(fields, [], node, file);
      return read.refused.length > 0 ? undefined : (read.content as ValuesOf<F>);
    },
  };
}

export function objectSchema(fields: Fields, more: Readonly<Record<string, JsonSchema>> = {}): JsonSchema {
  const properties = Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, field.schema]));
  return { type: 'object', properties: { ...properties, ...more }, additionalProperties: false };
}

export function writeFields(fields: Fields, values: Readonly<Record<string, unknown>>): Map<string, Written> {
  const given = Object.entries(fields).filter(([key]) => values[key] !== undefined);
  return new Map(given.map(([key, field]) => [key, field.write(values[key])]));
}

export interface ReadFields {
  readonly content: Record<string, unknown>;
  readonly places: Record<string, Place>;
  readonly refused: string[];
  /** The entries under `otherKeys`, left to the caller. */
  readonly others: { readonly key: Scalar; readonly value: YamlNode }[];
}

export function readFields(
  fields: Fields,
  otherKeys: readonly string[],
  node: Mapping,
  file: YamlFile,
): ReadFields {
  const read: ReadFields = { content: {}, places: {}, refused: [], others: [] };
  for (const entry of node.entries) {
    const key = entry.key.text;
    const field = Object.hasOwn(fields, key) ? fields[key] : undefined;
    const first = read.places[key];
    if (!field && !otherKeys.includes(key)) {
      const known = [...Object.keys(fields), ...otherKeys];
      const hint = didYouMean(key, known);
      file.refuse(
        entry.key,
        'unknown-key',
        `${shown(key)} is not a key here.${hint || ` The keys are ${known.join(', ')}.`}`,
      );
      read.refused.push(/(\w+)\?$/.exec(hint)?.[1] ?? key);
    } else if (first) {
      file.refuse(
        entry.key,
        'repeated-key',
        `${key} is already given on line ${first.line}. Keep one of the two.`,
      );
    } else {
      read.places[key] = file.place(entry.value);
      const value = field?.read(entry.value, file, key);
      if (!field) read.others.push(entry);
      else if (value === undefined) read.refused.push(key);
      else read.content[key] = value;
    }
  }
  return read;
}
