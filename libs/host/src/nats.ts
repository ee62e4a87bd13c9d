import { busPermissions, SERVICE_NAMES, type ServiceName } from '#contracts';
import { findNatsServer, type Progress } from '#toolchain';
import { join } from 'node:path';
import { endLeftover } from './process-record';
import { writePrivate, type Secrets } from './secrets';
import { launch, onFreePort, recordFile, type Server } from './server';

export interface Nats extends Server {
  readonly urlFor: (service: ServiceName) => string;
}

/** A server's `authorization` block. A service that starts on a busy machine may take a while to give its password. */
export function natsUsers(secrets: Secrets): { readonly timeout: number; readonly users: readonly object[] } {
  const users = SERVICE_NAMES.map((service) => ({
    user: service,
    password: secrets.of('nats', service),
    permissions: { ...busPermissions(service), allow_responses: { max: 1, expires: '10m' } },
  }));
  return { timeout: 30, users };
}

export async function startNats(folder: string, secrets: Secrets, progress: Progress): Promise<Nats> {
  const command = await findNatsServer(progress);
  await endLeftover(recordFile(folder, 'nats'));
  const authorization = natsUsers(secrets);
  return onFreePort(async (port) => {
    const file = join(folder, 'nats.conf');
    writePrivate(file, JSON.stringify({ listen: `127.0.0.1:${port}`, authorization }, null, 2));
    const server = await launch({
      name: 'nats',
      folder,
      command,
      words: ['--config', file, '--jetstream', '--store_dir', join(folder, 'nats')],
      ready: /Server is ready/,
    });
    return {
      ...server,
      urlFor: (service) => `nats://${service}:${secrets.of('nats', service)}@127.0.0.1:${port}`,
    };
  });
}
