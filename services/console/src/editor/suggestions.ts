import type { Position } from './position';

/** As much of JSON Schema as the source format's uses. */
export interface SourceSchema {
  readonly description?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly SourceSchema[];
  readonly items?: SourceSchema;
  readonly properties?: Readonly<Record<string, SourceSchema>>;
  readonly additionalProperties?: SourceSchema | boolean;
}

export interface Suggestion {
  readonly word: string;
  readonly about?: string;
}

/** The keys whose value is the code of an entity, with its type. */
const REFERENCES: Readonly<Record<string, string>> = {
  element: 'E',
  parent: 'E',
  dependingOn: 'E',
  redefines: 'E',
  recordKey: 'E',
  include: 'S',
  structure: 'D',
  macro: 'P',
};

export function typeNamedAt({ path, expects }: Position): string | undefined {
  const key = path.at(-1) ?? '';
  // A report's structures are its own.
  if (expects === 'key' || !Object.hasOwn(REFERENCES, key) || (key === 'structure' && path[0] === 'reports'))
    return undefined;
  return REFERENCES[key];
}

/** A list stands for its items, and alternatives for each of them. */
function forms(schema: SourceSchema): SourceSchema[] {
  return [schema, ...[...(schema.anyOf ?? []), ...(schema.items ? [schema.items] : [])].flatMap(forms)];
}

function under({ properties = {}, additionalProperties: other }: SourceSchema, key: string): SourceSchema[] {
  const inner = Object.hasOwn(properties, key) ? properties[key] : other;
  return typeof inner === 'object' ? forms(inner) : [];
}

/** The keys, or the fixed words, that the format allows at a position. */
export function suggestionsAt(root: SourceSchema, { path, expects }: Position): Suggestion[] {
  const here = path.reduce((schemas, key) => schemas.flatMap((schema) => under(schema, key)), [root]);
  const all = here.flatMap(({ properties = {}, type = [], enum: words = [] }): Suggestion[] => {
    if (expects === 'key')
      return Object.entries(properties).map(([word, { description }]) => ({ word, about: description }));
    const flags = type[0] === 'boolean' ? ['true', 'false'] : [];
    return [...words.filter((word) => typeof word === 'string'), ...flags].map((word) => ({ word }));
  });
  return [...new Map(all.map((each) => [each.word, each])).values()].filter(({ word }) => word !== '$schema');
}
