import { codeSchema, objectSchema, type JsonSchema } from './fields';
import { KINDS } from './kinds';
import type { Collection, Collections, Shape } from './shape';

/** The source format for editors. It checks forms; what the codes refer to is checked by Pacworks. */
export function sourceSchema(): JsonSchema {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Pacworks source format',
    ...objectSchema({}, { $schema: { type: 'string' }, ...childSchemas(KINDS) }),
  };
}

function childSchemas(children: Collections): Record<string, JsonSchema> {
  return Object.fromEntries(Object.entries(children).map(([name, child]) => [name, collectionSchema(child)]));
}

function collectionSchema({ keys, of, description }: Collection): JsonSchema {
  const nested = keys.reduceRight(
    (inner, rule): JsonSchema => ({
      type: ['object', 'null'],
      propertyNames: codeSchema(rule),
      additionalProperties: inner,
    }),
    shapeSchema(of),
  );
  return { description, ...nested };
}

function shapeSchema(shape: Shape): JsonSchema {
  const long = { ...objectSchema(shape.fields, childSchemas(shape.children)), type: ['object', 'null'] };
  const short = shape.shorthand === undefined ? undefined : shape.fields[shape.shorthand];
  return short ? { anyOf: [short.schema, long] } : long;
}
