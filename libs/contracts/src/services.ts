export const SERVICE_NAMES = [
  'security',
  'repository',
  'generation',
  'change-control',
  'log-stream',
  'command-logger',
  'alert',
  'dialog',
  'gateway',
] as const;
export type ServiceName = (typeof SERVICE_NAMES)[number];

/** The services that have a schema, and so an outbox. */
export const PRODUCERS: readonly ServiceName[] = SERVICE_NAMES.filter((name) => name !== 'gateway');

/** Public events and audit records are numbered, kept and carried apart. */
export const CHANNELS = { event: 'PACWORKS_EVENTS', audit: 'PACWORKS_AUDIT' } as const;
export type Channel = keyof typeof CHANNELS;

interface Reach {
  readonly calls: readonly ServiceName[];
  readonly follows: readonly Channel[];
}

const REACH: Record<ServiceName, Reach> = {
  security: { calls: ['security', 'command-logger'], follows: [] },
  repository: { calls: ['security', 'change-control'], follows: [] },
  'change-control': { calls: ['security', 'repository'], follows: ['event'] },
  generation: { calls: ['security', 'repository'], follows: ['event'] },
  'log-stream': { calls: ['security', 'command-logger'], follows: ['audit'] },
  'command-logger': { calls: ['security', 'log-stream', 'change-control'], follows: ['audit'] },
  alert: { calls: ['security', 'log-stream'], follows: ['event'] },
  dialog: { calls: ['security', 'repository', 'dialog'], follows: [] },
  gateway: { calls: SERVICE_NAMES, follows: [] },
};

export const subjects = {
  rpc: (service: string, verb: string): string => `pacworks.rpc.v1.${service}.${verb}`,
  channel: (channel: Channel, rest: string): string => `pacworks.${channel}.v1.${rest}`,
  /** A producer's outbox, read again from a position. */
  replay: (channel: Channel, producer: string): string => `pacworks.replay.v1.${channel}.${producer}`,
  /** The pieces of a body too large for one message. */
  body: (sender: string, id: string): string => `pacworks.body.v1.${sender}.${id}`,
  /** Only that service can publish here, which is how security knows whom it gives a token to. */
  identity: (service: string): string => `pacworks.identity.v1.${service}`,
  /** The public keys that verify tokens. */
  keys: 'pacworks.keys.v1',
  /** The public keys of the outside subscribers who may be connected. */
  roster: 'pacworks.roster.v1',
  health: (service: string): string => `pacworks.health.v1.${service}`,
  inbox: (service: string): string => `_INBOX_${service}`,
};

export interface BusPermissions {
  readonly publish: readonly string[];
  readonly subscribe: readonly string[];
}

/** What a service's NATS user may do, besides answering the requests that it receives. */
export function busPermissions(service: ServiceName): BusPermissions {
  const { calls, follows } = REACH[service];
  const produces = PRODUCERS.includes(service) ? (Object.keys(CHANNELS) as Channel[]) : [];
  const followed = (channel: Channel): string[] => [
    subjects.replay(channel, '*'),
    ...['CREATE', 'DURABLE.CREATE', 'INFO', 'MSG.NEXT'].map(
      (verb) => `$JS.API.CONSUMER.${verb}.${CHANNELS[channel]}.>`,
    ),
    `$JS.ACK.${CHANNELS[channel]}.>`,
  ];
  return {
    publish: [
      ...calls.map((callee) => subjects.rpc(callee, '>')),
      ...produces.flatMap((channel) => [
        subjects.channel(channel, `${service}.>`),
        `$JS.API.STREAM.CREATE.${CHANNELS[channel]}`,
      ]),
      ...follows.flatMap(followed),
      subjects.body('*', '*'),
      subjects.identity(service),
      subjects.keys,
      subjects.health('*'),
      ...(service === 'gateway' ? [subjects.replay('event', '*'), subjects.roster] : []),
    ],
    subscribe: [
      `${subjects.inbox(service)}.>`,
      subjects.rpc(service, '>'),
      subjects.body(service, '*'),
      subjects.health(service),
      ...produces.map((channel) => subjects.replay(channel, service)),
      ...(service === 'security' ? [subjects.identity('*'), subjects.keys, subjects.roster] : []),
      ...(service === 'gateway' ? [subjects.channel('event', '>')] : []),
    ],
  };
}
