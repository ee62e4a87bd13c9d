import {
  ALL_RPCS,
  ERROR_STATUS,
  propertiesOf,
  type MessageClass,
  type Property,
  type Route,
  type Rpc,
  type Schema,
} from '#contracts';

const PROBLEM: Schema = {
  type: 'object',
  required: ['type', 'title', 'status', 'detail', 'code'],
  properties: {
    type: { type: 'string' },
    title: { type: 'string' },
    status: { type: 'integer' },
    detail: { type: 'string' },
    code: { type: 'string', examples: Object.keys(ERROR_STATUS) },
    traceId: { type: 'string' },
  },
};

/** The HTTP API, described from the contracts that serve it. */
export function openApi(): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const rpc of ALL_RPCS) {
    if (rpc.http) (paths[rpc.http.path] ??= {})[rpc.http.method.toLowerCase()] = operation(rpc, rpc.http);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Pacworks', version: '1' },
    security: [{ token: [] }],
    paths,
    components: {
      schemas: { Problem: PROBLEM },
      securitySchemes: { token: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
    },
  };
}

function operation(rpc: Rpc, route: Route): object {
  const inPath = (name: string): boolean => route.path.includes(`{${name}}`);
  const hasBody = route.method === 'POST' || route.method === 'PUT';
  const all = [...propertiesOf(rpc.request)];
  const headers = [
    route.method !== 'GET' && !rpc.secret && 'Idempotency-Key',
    route.ifMatch && 'If-Match',
  ].filter(Boolean);
  const json = (schema: Schema): object => ({ 'application/json': { schema } });
  return {
    operationId: `${rpc.service}-${rpc.verb}`,
    tags: [rpc.service],
    summary: rpc.summary,
    security: rpc.callers === 'anyone' ? [] : undefined,
    parameters: [
      ...all
        .filter(([name]) => inPath(name) || !hasBody)
        .map(([name, property]) => ({
          name,
          in: inPath(name) ? 'path' : 'query',
          required: !property.optional,
          schema: propertySchema(property),
        })),
      ...headers.map((name) => ({ name, in: 'header', schema: { type: 'string' } })),
    ],
    requestBody: hasBody ? { content: json(objectSchema(all.filter(([name]) => !inPath(name)))) } : undefined,
    responses: {
      [route.status ?? 200]: { description: 'Done.', content: json(classSchema(rpc.reply)) },
      default: {
        description: 'Refused.',
        content: { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } },
      },
    },
  };
}

function classSchema(type: MessageClass): Schema {
  return objectSchema([...propertiesOf(type)]);
}

function objectSchema(properties: readonly (readonly [string, Property])[]): Schema {
  return {
    type: 'object',
    required: properties.filter(([, property]) => !property.optional).map(([name]) => name),
    properties: Object.fromEntries(properties.map(([name, property]) => [name, propertySchema(property)])),
  };
}

function propertySchema({ type, nullable, list, nested, schema }: Property): Schema {
  const one = { ...schema, ...(nested ? classSchema(nested) : { type: nullable ? [type, 'null'] : type }) };
  return list ? { type: 'array', items: one } : one;
}
