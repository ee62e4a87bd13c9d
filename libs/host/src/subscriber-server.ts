import { subjects, subscriberInbox, type Roster } from '#contracts';
import { LOOPBACK } from '#platform';
import { findNatsServer, type Progress } from '#toolchain';
import { connect, type NatsConnection } from '@nats-io/transport-node';
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { endLeftover } from './process-record';
import { writePrivate } from './secrets';
import { freePort, launch, recordFile } from './server';

const NAME = 'subscribers';
const MAX_PAYLOAD = 8 * 1024 * 1024;
const MAX_CONNECTIONS = 1000;

export const DEFAULT_SUBSCRIBER_PORT = 7422;

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface SubscriberServer {
  /** The only connection that may publish events there. */
  readonly nats: NatsConnection;
  /** Lets in those of the roster, and drops the connections of any other. */
  readonly admit: (roster: Roster) => void;
  readonly stop: () => Promise<void>;
}

export function addressText({ host, port }: Address): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** On the port that was asked for, else the one that this folder had before, else `first`. 0 picks a free one. */
export async function subscriberAddress(
  folder: string,
  asked: number | undefined,
  first: number,
): Promise<Address> {
  const file = join(folder, `${NAME}.port`);
  const kept = existsSync(file) ? Number(readFileSync(file, 'utf8')) : 0;
  const port = (asked ?? (kept || first)) || (await freePort());
  if (port !== kept) writePrivate(file, `${port}\n`);
  return { host: process.env.PACWORKS_SUBSCRIBER_HOST || LOOPBACK, port };
}

/**
 * A NATS server apart from the services' own. Subscribers can then reach nothing else whatever their permissions,
 * and a change of roster does not reload the services' server, which would forget the replies that it owes.
 */
export async function startSubscriberServer(
  folder: string,
  address: Address,
  first: Roster,
  progress: Progress,
): Promise<SubscriberServer> {
  const command = await findNatsServer(progress);
  await endLeftover(recordFile(folder, NAME));
  const file = join(folder, `${NAME}.conf`);
  const relay = { user: 'relay', password: randomBytes(24).toString('hex') };
  const configuration = ({ subscribers }: Roster): string => {
    const users = subscribers.map(({ name, key }) => ({
      nkey: key,
      permissions: {
        publish: [subjects.replay('event', '*')],
        subscribe: [subjects.channel('event', '>'), `${subscriberInbox(name)}.>`],
      },
    }));
    const limits = { max_payload: MAX_PAYLOAD, max_connections: MAX_CONNECTIONS };
    const authorization = { users: [relay, ...users] };
    return JSON.stringify({ listen: addressText(address), ...limits, authorization }, null, 2);
  };
  let written = configuration(first);
  writePrivate(file, written);
  const server = await launch({
    name: NAME,
    folder,
    command,
    words: ['--config', file],
    ready: /Server is ready/,
  });
  const own = { ...address, host: { '0.0.0.0': '127.0.0.1', '::': '::1' }[address.host] ?? address.host };
  const nats = await connect({
    ...{ servers: addressText(own), user: relay.user, pass: relay.password },
    reconnect: false,
  }).catch(async (error: unknown) => {
    await server.stop();
    throw error;
  });
  return {
    nats,
    admit(roster) {
      const wanted = configuration(roster);
      if (wanted === written) return;
      writePrivate(file, wanted);
      process.kill(server.pid, 'SIGHUP');
      written = wanted;
    },
    async stop() {
      await nats.close();
      await server.stop();
    },
  };
}
