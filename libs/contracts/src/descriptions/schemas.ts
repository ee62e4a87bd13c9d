import type { EventType } from '../contract';
import { propertiesOf, type MessageClass, type Property, type Schema } from '../message';

/** For the members that mean the same everywhere, and so are not described in each contract. */
const GLOSSARY: Readonly<Record<string, string>> = {
  cursor: 'The `next` of the page before; absent for the first page.',
  limit: 'The most rows that the page may hold.',
  library: "A library's code.",
  revision: 'A revision of the repository, which each write raises.',
  entity: "An entity, as its type's letter and its code.",
  user: "A user's id.",
  realm: 'A security database; `local` is the one that guards Pacworks.',
  diagnostics: 'Errors and warnings, each with its place.',
  traceId: 'The id of an OpenTelemetry trace.',
};

export function schemaRef(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

/** `generation.job.finished` gives GenerationJobFinished. */
export function pascal(text: string): string {
  return text.replace(/(?:^|[.-])(\w)/g, (_, letter: string) => letter.toUpperCase());
}

export function eventName({ subject }: EventType): string {
  return pascal(subject.split('.').slice(3).join('.'));
}

export function descriptionOf(name: string, { schema, expected }: Property): string | undefined {
  const meaning = (schema.description as string | undefined) ?? GLOSSARY[name];
  return [meaning, expected && `Form: ${expected}.`].filter(Boolean).join(' ') || undefined;
}

/** The named JSON Schemas of one description, gathered as they are referred to. */
export class Schemas {
  private readonly named = new Map<string, Schema>();
  private readonly names = new Map<MessageClass, string>();

  all(): Record<string, Schema> {
    return Object.fromEntries([...this.named].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  add(name: string, schema: Schema): Schema {
    this.named.set(name, schema);
    return schemaRef(name);
  }

  of(type: MessageClass): Schema {
    const known = this.names.get(type);
    if (known !== undefined) return schemaRef(known);
    // A test keeps the names of classes apart. Should two still meet, neither may hide the other.
    let { name } = type;
    while (this.named.has(name)) name += '_';
    this.names.set(type, name);
    this.named.set(name, {});
    return this.add(name, this.object([...propertiesOf(type)]));
  }

  object(properties: readonly (readonly [string, Property])[]): Schema {
    const required = properties.filter(([, { optional }]) => !optional).map(([name]) => name);
    const described = properties.map(([name, property]): [string, Schema] => [
      name,
      { ...this.value(property), description: descriptionOf(name, property) },
    ]);
    return {
      type: 'object',
      required: required.length > 0 ? required : undefined,
      properties: Object.fromEntries(described),
    };
  }

  value(property: Property): Schema {
    const { list, maxItems, nullable } = property;
    const one = this.single(property);
    const whole: Schema = list ? { type: 'array', items: one, maxItems } : one;
    if (!nullable) return whole;
    return (whole.$ref ?? whole.enum)
      ? { anyOf: [whole, { type: 'null' }] }
      : { ...whole, type: [whole.type, 'null'] };
  }

  /** An event with its CloudEvents attributes. */
  event(type: EventType): Schema {
    const text = (description: string, more: Schema = {}): Schema => ({
      type: 'string',
      ...more,
      description,
    });
    return this.add(`${eventName(type)}Event`, {
      type: 'object',
      description: type.summary,
      required: ['specversion', 'id', 'source', 'type', 'time', 'datacontenttype', 'sequence', 'data'],
      properties: {
        specversion: text('The version of CloudEvents.', { const: '1.0' }),
        id: text('The same each time that the event is delivered.', { format: 'uuid' }),
        source: text('The service that produced it.', { const: `/pacworks/${type.service}` }),
        type: text('Also its NATS subject.', { const: type.subject }),
        time: text('When it was written.', { format: 'date-time' }),
        datacontenttype: text('The form of `data`.', { const: 'application/json' }),
        traceparent: text('The W3C trace context of its cause.'),
        sequence: text("Its number among its source's events, from 1 and with no gap.", {
          pattern: '^\\d{16}$',
        }),
        data: this.of(type.data),
      },
    });
  }

  private single({ type, nested, schema }: Property): Schema {
    if (nested) return this.of(nested);
    const format = type === 'integer' && !(Number(schema.maximum) < 2 ** 31) ? 'int64' : undefined;
    const open = type === 'object' ? true : undefined;
    return { type, format, ...schema, description: undefined, additionalProperties: open };
  }
}
