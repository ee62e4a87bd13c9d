// As much of OpenAPI as the gateway's description uses.

export interface Schema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly enum?: readonly string[];
  readonly items?: Schema;
  readonly required?: readonly string[];
  readonly properties?: Readonly<Record<string, Schema>>;
}

export interface Parameter {
  readonly $ref?: string;
  readonly name: string;
  readonly in: string;
  readonly required?: boolean;
  readonly description?: string;
  readonly schema?: Schema;
}

interface Body {
  readonly content?: Readonly<Record<string, { readonly schema?: Schema }>>;
}

interface Described {
  readonly operationId: string;
  readonly summary?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
  readonly parameters?: readonly Parameter[];
  readonly requestBody?: Body;
  readonly responses: Readonly<Record<string, Body>>;
}

export interface Operation extends Described {
  readonly method: string;
  readonly path: string;
}

export interface Member {
  readonly name: string;
  readonly type: string;
  readonly required: boolean;
  readonly description?: string;
}

const MAX_DEPTH = 4;

export class Description {
  readonly operations: readonly Operation[];

  constructor(private readonly document: { readonly paths: Record<string, Record<string, Described>> }) {
    this.operations = Object.entries(document.paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({
        ...operation,
        ...{
          method: method.toUpperCase(),
          path,
          parameters: operation.parameters?.map((each) => this.resolve(each)),
        },
      })),
    );
  }

  resolve<T extends { readonly $ref?: string }>(value: T): T {
    if (value.$ref === undefined) return value;
    const keys = value.$ref.split('/').slice(1);
    const target = keys.reduce<unknown>((node, key) => (node as Record<string, unknown>)[key], this.document);
    return { ...(target as T), ...value, $ref: undefined };
  }

  /** A schema's properties at every depth, named by their paths. */
  members(schema: Schema | undefined, prefix = '', depth = 0): Member[] {
    const { properties = {}, required = [] } = this.resolve(schema ?? {});
    return Object.entries(properties).flatMap(([key, property]) => {
      const outer = this.resolve(property);
      const inner = outer.items ? this.resolve(outer.items) : outer;
      const name = prefix + key + (outer.items ? '[]' : '');
      const type = inner.enum?.join(' | ') ?? [inner.type ?? 'any'].flat().join(' | ');
      const own = {
        name,
        type,
        required: required.includes(key),
        description: outer.description ?? inner.description,
      };
      return [own, ...(depth < MAX_DEPTH ? this.members(inner, `${name}.`, depth + 1) : [])];
    });
  }

  /** A value with all that is required, to be filled in. */
  outline(schema: Schema, except: readonly string[] = []): unknown {
    const { type, items, properties = {}, required = [], enum: words } = this.resolve(schema);
    if (items) return [this.outline(items)];
    if (type !== 'object') return words?.[0] ?? { integer: 0, boolean: false }[String(type)] ?? '';
    const wanted = Object.entries(properties).filter(
      ([name]) => required.includes(name) && !except.includes(name),
    );
    return Object.fromEntries(wanted.map(([name, property]) => [name, this.outline(property)]));
  }
}

export function jsonSchemaOf(body: Body | undefined): Schema | undefined {
  return body?.content?.['application/json']?.schema;
}

export interface HttpRequest {
  readonly method: string;
  readonly target: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
}

export function requestOf(
  { method, path, parameters = [] }: Operation,
  values: Readonly<Record<string, string | undefined>>,
  body?: string,
): HttpRequest {
  const given = (place: string): [string, string][] =>
    parameters.flatMap(({ name, in: where, schema }) => {
      const value = where === place ? values[name] : undefined;
      const all = schema?.type === 'array' ? value?.split(/[\s,]+/) : value;
      return [all ?? []].flat().map((each): [string, string] => [name, each]);
    });
  const query = new URLSearchParams(given('query')).toString();
  const filled = path.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(values[name] ?? ''));
  const headers = Object.fromEntries([
    ...given('header'),
    ...(body === undefined ? [] : [['Content-Type', 'application/json'] as const]),
  ]);
  return { method, target: query === '' ? filled : `${filled}?${query}`, headers, body };
}

export function curlOf({ method, target, headers, body }: HttpRequest): string {
  const quoted = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;
  return [
    `curl -X ${method} "$PACWORKS_URL"${quoted(target)}`,
    '-H "Authorization: Bearer $PACWORKS_TOKEN"',
    ...Object.entries(headers).map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`),
    ...(body === undefined ? [] : [`--data-raw ${quoted(body)}`]),
  ].join(' \\\n  ');
}
