import { ALL_EVENTS } from '../catalogue';
import type { EventType } from '../contract';
import { FEED_PATH } from '../feed';
import { subjects } from '../services';
import { VISIBILITY } from '../visibility';
import { LICENCE } from './openapi';
import { eventName, Schemas } from './schemas';

const INTRODUCTION = [
  "Pacworks' public events, as CloudEvents 1.0 in JSON. They hold no secret and no source text.",
  'On NATS, `pacworks subscriber create` gives credentials that reach all of them. Delivery there is at most ' +
    "once: a gap in a source's `sequence` shows a loss, and the replay channel fills it.",
  'The HTTP feed shows a user only what that user may read, and resumes by itself.',
].join('\n\n');

const to = (path: string): object => ({ $ref: `#/${path}` });

/** The events, described from their contracts. Audit records are not public, and so are not here. */
export function asyncApi(): object {
  const schemas = new Schemas();
  const byName = <T>(make: (type: EventType, name: string) => T, prefix = ''): Record<string, T> =>
    Object.fromEntries(ALL_EVENTS.map((type) => [prefix + eventName(type), make(type, eventName(type))]));
  const messages = byName((type, name) => ({
    name: type.subject,
    title: name,
    summary: type.summary,
    description: `The feed shows it to ${audienceOf(type)}.`,
    payload: schemas.event(type),
  }));
  const nats = [to('servers/nats')];
  return {
    asyncapi: '3.0.0',
    id: 'urn:pacworks:events',
    info: { title: 'Pacworks events', version: '1', description: INTRODUCTION, license: LICENCE },
    defaultContentType: 'application/cloudevents+json',
    servers: {
      nats: server('nats', '7422', "The subscribers' NATS server.", 'nkey'),
      gateway: server('http', '7420', 'The gateway.', 'token'),
    },
    channels: {
      ...byName((type, name) => ({
        address: type.subject,
        servers: nats,
        messages: { [name]: to(`components/messages/${name}`) },
      })),
      feed: {
        address: FEED_PATH,
        description: 'Server-sent events. /openapi.json gives the parameters.',
        servers: [to('servers/gateway')],
        messages: byName((_, name) => to(`components/messages/${name}`)),
      },
      replay: {
        address: subjects.replay('event', '{service}'),
        parameters: { service: { enum: [...new Set(ALL_EVENTS.map(({ service }) => service))] } },
        servers: nats,
        messages: { ReplayRequest: to('components/messages/ReplayRequest') },
      },
      inbox: {
        address: null,
        description: 'A reply subject under the `inboxPrefix` of the credentials.',
        servers: nats,
        messages: { Replayed: to('components/messages/Replayed') },
      },
    },
    operations: {
      ...byName(
        (type, name) => ({ action: 'send', summary: type.summary, channel: to(`channels/${name}`) }),
        'send',
      ),
      sendFeed: { action: 'send', summary: 'The events that a user may read.', channel: to('channels/feed') },
      replay: {
        action: 'receive',
        summary: "A service's events again, from any point in its history.",
        channel: to('channels/replay'),
        reply: { channel: to('channels/inbox') },
      },
    },
    components: {
      messages: { ...messages, ...replayMessages(Object.values(messages).map(({ payload }) => payload)) },
      schemas: schemas.all(),
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
        nkey: {
          type: 'asymmetricEncryption',
          description: "A NATS NKey, whose seed signs the server's nonce.",
        },
      },
    },
  };
}

function audienceOf({ subject }: EventType): string {
  const rule = VISIBILITY.get(subject);
  return rule ? `whoever has ${rule.words}` : 'nobody';
}

function server(protocol: string, port: string, description: string, scheme: string): object {
  return {
    host: '{host}:{port}',
    protocol,
    description,
    variables: { host: { default: '127.0.0.1' }, port: { default: port } },
    security: [to(`components/securitySchemes/${scheme}`)],
  };
}

function replayMessages(events: readonly object[]): object {
  const number = (description: string): object => ({ type: 'integer', minimum: 0, description });
  const message = (summary: string, properties: object): object => ({
    summary,
    contentType: 'application/json',
    payload: { type: 'object', required: Object.keys(properties), properties },
  });
  return {
    ReplayRequest: message('Asks for events.', { after: number('The last `sequence` that is not wanted.') }),
    Replayed: message('Up to 500 events. With the header Pacworks-Error, the body is a problem instead.', {
      events: { type: 'array', items: { oneOf: events } },
      end: number("The service's last `sequence`. Ask again until it is reached."),
    }),
  };
}
