import { DiagnosticMessage } from '../common';
import { ERROR_STATUS } from '../errors';
import { FEED_ID } from '../feed';
import type { Schema } from '../message';
import type { ServiceName } from '../services';
import { schemaRef, type Schemas } from './schemas';

// What many operations share: tags, headers and problems.

export const TAGS: Readonly<Record<ServiceName | 'events' | 'system', string>> = {
  security: 'Sign-on, tokens, access decisions, commands, realms, compliance and NATS credentials.',
  repository: 'Libraries, sessions, entities, cross-references and batch procedures.',
  generation: 'Jobs that generate COBOL, and what they made.',
  'change-control': 'DSMS: sites, events, changes, approvals, tables and queries.',
  'log-stream': 'The signed logs, their proofs, and CARLa queries.',
  'command-logger': 'The logged security commands, their review, and scripts.',
  alert: 'Alerts, their configuration and destinations, and SIEM feeds.',
  dialog: 'Deploying and running generated screens.',
  gateway: "The services' lag, set-aside messages and recent traces.",
  events: 'The event feed.',
  system: 'Probes and descriptions. They need no token.',
};

export function ref(kind: 'parameters' | 'headers' | 'responses', name: string): Schema {
  return { $ref: `#/components/${kind}/${name}` };
}

function header(description: string, schema: Schema = {}): Schema {
  return { description, schema: { type: 'string', ...schema } };
}

function sent(name: string, description: string, schema?: Schema): Schema {
  return { name, in: 'header', ...header(description, schema) };
}

export const PARAMETERS = {
  IdempotencyKey: sent(
    'Idempotency-Key',
    'For 7 days, a write that repeats the key gets the first reply and changes nothing.',
    { maxLength: 255 },
  ),
  IfMatch: sent('If-Match', 'The ETag that was read. If the thing has changed since, the answer is 412.'),
  LastEventId: sent('Last-Event-ID', 'The id of the last message that was handled.', {
    pattern: FEED_ID.pattern.source,
  }),
  Traceparent: sent('traceparent', 'A W3C trace context, which the request continues.'),
};

export const HEADERS = {
  TraceId: header("The request's trace, under which the logs and spans are found.", {
    pattern: '^[0-9a-f]{32}$',
  }),
  ETag: { ...header('For If-Match on a later edit.'), required: true },
  Location: { ...header('The path of what was made.'), required: true },
  RetryAfter: { ...header('Seconds to wait before trying again.', { pattern: '^\\d+$' }), required: true },
  WwwAuthenticate: { ...header('The scheme to use.', { const: 'Bearer' }), required: true },
};

/** By status: the response's name, and its meaning. */
export const REFUSALS = {
  400: ['InvalidRequest', 'The request does not fit its description.'],
  401: ['Unauthenticated', 'The token or the password is missing, wrong, expired or revoked.'],
  403: ['Forbidden', 'The user lacks a right, or no change allows the write.'],
  404: ['NotFound', 'Something that the request names does not exist.'],
  409: ['Conflict', 'The present state does not allow it.'],
  410: ['Gone', 'It is no longer kept.'],
  412: ['ChangedSince', 'It has changed since it was read.'],
  413: ['TooLarge', 'The request is past a limit.'],
  422: ['Unprocessable', 'The content is wrong.'],
  429: ['RateLimited', 'Too many attempts or connections.'],
  503: ['Unavailable', 'A service that must answer did not. Nothing is allowed by default.'],
} as const;
export type RefusalStatus = keyof typeof REFUSALS;

const REFUSAL_HEADERS: Readonly<Record<string, object>> = {
  401: { 'WWW-Authenticate': ref('headers', 'WwwAuthenticate') },
  429: { 'Retry-After': ref('headers', 'RetryAfter') },
  503: { 'Retry-After': ref('headers', 'RetryAfter') },
};

export function refusals(statuses: readonly (RefusalStatus | false | undefined)[]): Record<string, Schema> {
  const listed = statuses.flatMap((status): [number, Schema][] =>
    status ? [[status, ref('responses', REFUSALS[status][0])]] : [],
  );
  return { ...Object.fromEntries(listed), default: ref('responses', 'Refused') };
}

export function refusalResponses(schemas: Schemas): Record<string, object> {
  schemas.add('Problem', problemSchema(schemas));
  const response = (description: string, headers: object = {}): object => ({
    description,
    headers: { 'Trace-Id': ref('headers', 'TraceId'), ...headers },
    content: { 'application/problem+json': { schema: schemaRef('Problem') } },
  });
  const named = Object.entries(REFUSALS).map(([status, [name, meaning]]): [string, object] => {
    const codes = Object.entries(ERROR_STATUS).flatMap(([code, its]) =>
      String(its) === status ? `\`${code}\`` : [],
    );
    return [name, response(`${meaning} Codes: ${codes.join(', ')}.`, REFUSAL_HEADERS[status])];
  });
  return { ...Object.fromEntries(named), Refused: response('Any other refusal, or a failure.') };
}

function problemSchema(schemas: Schemas): Schema {
  const text = (description: string): Schema => ({ type: 'string', description });
  return {
    type: 'object',
    description: 'An RFC 9457 problem. Some codes bring further members.',
    required: ['type', 'title', 'status', 'detail', 'code'],
    properties: {
      type: text('`urn:pacworks:problem:` and the code.'),
      title: text('The code, in words.'),
      status: { type: 'integer', description: 'The HTTP status.' },
      detail: text('What was wrong, for a person. Its wording may change.'),
      code: {
        ...text('What was wrong, for a program. A code keeps its meaning, and later releases may add more.'),
        examples: Object.keys(ERROR_STATUS),
      },
      traceId: text("The request's trace."),
      record: text("The id of the refusal's record in the log."),
      diagnostics: {
        type: 'array',
        items: schemas.of(DiagnosticMessage),
        description: 'The mistakes in a source, each with its place.',
      },
    },
    additionalProperties: true,
  };
}
