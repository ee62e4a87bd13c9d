import { ALL_EVENTS, ALL_RPCS } from '../catalogue';
import { MAX_REQUEST_BYTES, MAX_UPLOAD_BYTES, type Route, type Rpc } from '../contract';
import { FEED_PATH, FEED_POSITION, FEED_PROBLEM, EventFeedRequest } from '../feed';
import { propertiesOf, type Property, type Schema } from '../message';
import { HEADERS, PARAMETERS, ref, refusalResponses, refusals, TAGS } from './http-parts';
import { descriptionOf, pascal, Schemas } from './schemas';

const MB = 1024 * 1024;

export const LICENCE = { name: 'Apache-2.0', url: 'https://www.apache.org/licenses/LICENSE-2.0' };

const INTRODUCTION = [
  'A repository that generates COBOL, with change control, access decisions and a verifiable log.',
  'Get a token from `POST /v1/sign-on` or `pacworks token create`, and send it as a bearer token.',
  'A refusal is an RFC 9457 problem with a stable `code`. A request may hold no member that is not described, ' +
    'but later releases may add members to a reply.',
  '`/asyncapi.json` describes the events.',
].join('\n\n');

/** The HTTP API, described from the contracts that serve it. */
export function openApi(): object {
  const schemas = new Schemas();
  const responses = refusalResponses(schemas);
  const paths: Record<string, Record<string, object>> = {};
  for (const rpc of ALL_RPCS) {
    if (rpc.http)
      (paths[rpc.http.path] ??= {})[rpc.http.method.toLowerCase()] = operation(rpc, rpc.http, schemas);
  }
  Object.assign(paths, { [FEED_PATH]: { get: feed(schemas) } }, openRoutes(schemas));
  return {
    openapi: '3.1.0',
    info: { title: 'Pacworks', version: '1', description: INTRODUCTION, license: LICENCE },
    servers: [{ url: '/', description: 'The gateway that serves this description.' }],
    tags: Object.entries(TAGS).map(([name, description]) => ({ name, description })),
    security: [{ token: [] }],
    paths,
    components: {
      schemas: schemas.all(),
      parameters: PARAMETERS,
      headers: HEADERS,
      responses,
      securitySchemes: { token: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } },
    },
  };
}

function json(schema: Schema): object {
  return { 'application/json': { schema } };
}

function parameter(name: string, property: Property, inPath: boolean, schemas: Schemas): object {
  return {
    name,
    in: inPath ? 'path' : 'query',
    required: inPath || !property.optional,
    description: descriptionOf(name, property),
    schema: schemas.value(property),
  };
}

function operation(rpc: Rpc, route: Route, schemas: Schemas): object {
  const operationId = `${rpc.service}-${rpc.verb}`;
  const inPath = (name: string): boolean => route.path.includes(`{${name}}`);
  const hasBody = route.method === 'POST' || route.method === 'PUT';
  const writes = route.method !== 'GET';
  const open = rpc.callers === 'anyone';
  const all = [...propertiesOf(rpc.request)];
  const members = hasBody ? all.filter(([name]) => !inPath(name)) : [];
  const body = (): Schema =>
    members.length === all.length
      ? schemas.of(rpc.request)
      : schemas.add(`${pascal(operationId)}Body`, schemas.object(members));
  const status = route.status ?? 200;
  return {
    operationId,
    tags: [rpc.service],
    summary: rpc.summary,
    description: notesOn(rpc, route).join(' ') || undefined,
    security: open ? [] : undefined,
    parameters: [
      ...all
        .filter(([name]) => inPath(name) || !hasBody)
        .map(([name, property]) => parameter(name, property, inPath(name), schemas)),
      ...[writes && !rpc.secret && 'IdempotencyKey', route.ifMatch && 'IfMatch', 'Traceparent'].flatMap(
        (name) => (name ? [ref('parameters', name)] : []),
      ),
    ],
    requestBody: hasBody
      ? { required: members.some(([, { optional }]) => !optional), content: json(body()) }
      : undefined,
    responses: {
      [status]: {
        description: { 200: 'Done.', 201: 'Made.', 202: 'Accepted.' }[status],
        headers: {
          'Trace-Id': ref('headers', 'TraceId'),
          ETag: route.etag && ref('headers', 'ETag'),
          Location: route.location && ref('headers', 'Location'),
        },
        content: json(schemas.of(rpc.reply)),
      },
      ...refusals([
        ...([400, 401, 403, 503] as const),
        route.path.includes('{') && 404,
        writes && 409,
        route.ifMatch !== undefined && 412,
        hasBody && 413,
        writes && 422,
        open && 429,
      ]),
    },
  };
}

function notesOn({ request, reply, secret }: Rpc, route: Route): string[] {
  const paged = propertiesOf(request).has('cursor') && propertiesOf(reply).has('next');
  return [
    paged && "It is paged: send the reply's `next` as `cursor` until there is none.",
    route.etag && `The ETag is the reply's \`${route.etag}\`.`,
    route.ifMatch && `If-Match stands for \`${route.ifMatch}\`.`,
    route.status === 202 && route.location && 'The work goes on: ask the Location for its progress.',
    route.upload &&
      `The body may reach ${MAX_UPLOAD_BYTES / MB} MB, in place of ${MAX_REQUEST_BYTES / MB} MB.`,
    route.decks && "The passwords on a deck's control lines are taken off before it goes any further.",
    secret && 'It carries a secret, so neither the request nor the reply is kept.',
  ].flatMap((note) => (note ? [note] : []));
}

function feed(schemas: Schemas): object {
  const events = ALL_EVENTS.map((type) => [type.subject, schemas.event(type)] as const);
  const event = schemas.add('FeedEvent', {
    description: 'A CloudEvent. Later releases may add types.',
    oneOf: events.map(([, schema]) => schema),
    discriminator: {
      propertyName: 'type',
      mapping: Object.fromEntries(events.map(([type, { $ref }]) => [type, $ref])),
    },
  });
  return {
    operationId: 'events-follow',
    tags: ['events'],
    summary: 'Follows the events that the user may read, as server-sent events.',
    description:
      "A message with no name holds an event. Each message's id resumes the feed after it, on any gateway. " +
      `A \`${FEED_POSITION}\` message only gives an id; it comes first, and at least every 15 seconds. ` +
      `A \`${FEED_PROBLEM}\` message holds the problem that ends the feed, such as a revoked token.`,
    parameters: [
      ...[...propertiesOf(EventFeedRequest)].map(([name, property]) =>
        parameter(name, property, false, schemas),
      ),
      ref('parameters', 'LastEventId'),
    ],
    responses: {
      200: {
        description: 'The feed, which stays open.',
        content: { 'text/event-stream': { schema: event } },
      },
      ...refusals([400, 401, 410, 429, 503]),
    },
  };
}

function openRoutes(schemas: Schemas): object {
  const object = (properties: Record<string, Schema>, required = Object.keys(properties)): Schema => ({
    type: 'object',
    required,
    properties,
  });
  const ready = { type: 'boolean' };
  const setAside = { type: 'integer', description: 'Messages that it failed to handle, and keeps.' };
  const service = schemas.add('ServiceReadiness', object({ ready, setAside }, ['ready']));
  const readiness = json(
    schemas.add('Readiness', object({ ready, services: { type: 'object', additionalProperties: service } })),
  );
  const alive = json(schemas.add('Liveness', object({ alive: { type: 'boolean' } })));
  const described = { description: 'The description.', content: json({ type: 'object' }) };
  const get = (name: string, summary: string, responses: object): object => ({
    get: { operationId: `system-${name}`, tags: ['system'], summary, security: [], responses },
  });
  return {
    '/healthz': get('alive', 'Whether this gateway runs.', {
      200: { description: 'It does.', content: alive },
    }),
    '/readyz': get('ready', 'Whether every service answers.', {
      200: { description: 'Every one does.', content: readiness },
      503: { description: 'At least one does not.', content: readiness },
    }),
    '/openapi.json': get('openapi', 'This description.', { 200: described }),
    '/asyncapi.json': get('asyncapi', 'The AsyncAPI description of the events.', { 200: described }),
  };
}
