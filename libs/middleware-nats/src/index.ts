import {
  addressOf,
  asFailure,
  Channel,
  LEVEL,
  type Answer,
  type Driver,
  type Location,
  type Serving,
  type Trace,
  type Wire,
} from '#middleware';
import { connect, headers, type Msg, type NatsConnection } from '@nats-io/transport-node';
import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';

const CORRELATION = 'Correlation-Id';
const EXPIRES = 'Expires';
const NO_RESPONDERS = 503;

async function connectFor(location: Location, reconnect: boolean): Promise<NatsConnection> {
  const { host, port } = addressOf(location);
  const { IXO_USER: user, IXO_PASSWORDFILE: file } = location.parameters;
  const pass = file === undefined ? undefined : (await readFile(file, 'utf8')).trim();
  return connect({
    servers: `${host}:${port}`,
    user,
    pass,
    reconnect,
    maxReconnectAttempts: -1,
    timeout: location.timeout * 1000,
  });
}

function isExpired(message: Msg): boolean {
  return Number(message.headers?.get(EXPIRES) || Infinity) < Date.now();
}

/**
 * One call's frames. Each side has a subject of its own for them, and sends to the one that the other named
 * last, so that only the first frame goes to the shared request subject.
 */
async function exchange<T>(
  nats: NatsConnection,
  { parameters, timeout }: Location,
  first: Msg | undefined,
  work: (wire: Wire) => Promise<T>,
): Promise<T> {
  const {
    IXO_REQUESTQUEUE: requests = '',
    IXO_REPLYQUEUE: replies = '_INBOX',
    IXO_REQUESTEXPIRY: expiry,
  } = parameters;
  const id = first?.headers?.get(CORRELATION) ?? randomUUID();
  const marks = headers();
  marks.set(CORRELATION, id);
  const expires = first ? first.headers?.get(EXPIRES) : expiry && String(Date.now() + Number(expiry) * 1000);
  if (expires) marks.set(EXPIRES, expires);
  const reply = `${replies}.${randomUUID()}`;
  const subscription = nats.subscribe(reply);
  const timer = setTimeout(() => subscription.unsubscribe(), (timeout + 1) * 1000);
  const incoming = subscription[Symbol.asyncIterator]();
  let [peer, held] = [requests, first];
  try {
    return await work({
      send: (frame) => nats.publish(peer, frame, { reply, headers: marks }),
      async receive() {
        for (;;) {
          const message = held ?? ((await incoming.next()).value as Msg | undefined);
          held = undefined;
          if (!message) return undefined;
          if (message.headers?.code === NO_RESPONDERS)
            throw asFailure(peer === requests ? 'Open' : 'Call', `No listener serves ${requests}.`);
          if (message.headers?.get(CORRELATION) !== id) continue;
          if (isExpired(message)) throw new Error('The message expired, and was discarded.');
          peer = message.reply ?? peer;
          return Buffer.from(message.data);
        }
      },
    });
  } finally {
    clearTimeout(timer);
    if (!nats.isClosed()) subscription.unsubscribe();
  }
}

export const natsDriver: Driver = async (location, trace) => {
  const nats = await connectFor(location, false);
  const { monitor: name, messageLength: pieceSize } = location;
  return {
    call: (payload) =>
      exchange(nats, location, undefined, (wire) =>
        new Channel(wire, trace).call({ name, pieceSize, payload }),
      ),
    isOpen: () => !nats.isClosed(),
    close: () => nats.close(),
  };
};

/** Serves a location's request subject. Listeners of one subject share its calls. */
export async function startNatsListener(location: Location, answer: Answer, trace: Trace): Promise<Serving> {
  const nats = await connectFor(location, true).catch((error: unknown) => {
    throw asFailure('Open', error);
  });
  const subject = location.parameters.IXO_REQUESTQUEUE ?? '';
  const serve = async (wire: Wire): Promise<void> => {
    const channel = new Channel(wire, trace);
    const request = await channel.receive();
    const reply =
      request &&
      (await answer(request, subject).catch((error: unknown) => channel.refuse(asFailure('Call', error))));
    if (request && reply) await channel.send({ ...request, payload: reply });
  };
  nats.subscribe(subject, {
    queue: 'listeners',
    callback(error, message) {
      const served = error ? Promise.reject(error) : exchange(nats, location, message, serve);
      served.catch((failure: unknown) =>
        trace.write(LEVEL.error, `A request was dropped: ${asFailure('Call', failure).reason}`),
      );
    },
  });
  await nats.flush();
  return { address: subject, stop: () => nats.close() };
}
