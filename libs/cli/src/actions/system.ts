import { Client } from '#client';
import { SERVICE_NAMES, type ServiceName } from '#contracts';
import { adminFiles, serve as serveOne, startSystem } from '#host';
import { resolve } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { loadExamples } from '../examples';
import { defaultDataFolder, forget, recall, remember } from '../home';
import { Failure, note, wrongUsage } from '../outcome';

interface UpOptions {
  readonly data?: string;
  readonly port?: number;
  readonly subscriberPort?: number;
  readonly processes?: boolean;
  readonly apart?: readonly string[];
  readonly security?: string;
  readonly examples?: boolean;
  readonly offerExamples?: boolean;
}

export async function up({
  data,
  port,
  subscriberPort,
  processes,
  apart: named = [],
  examples,
  offerExamples,
  security,
}: UpOptions): Promise<void> {
  const apart = named.map(serviceNamed);
  if (security !== undefined) process.env.PACWORKS_SECURITY_PRODUCT = security;
  const folder = resolve(data ?? defaultDataFolder());
  // A signal during the start is acted on once the start is over, so that nothing is left half up.
  const interrupted = new Promise<undefined>((done) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => done(undefined));
  });
  const stopping = new AbortController();
  void interrupted.then(() => stopping.abort());
  process.stderr.on('error', () => undefined);
  const system = await startSystem({ folder, port, subscriberPort, processes, apart, progress: note });
  // With --processes no service starts here, and events for subscribers still pass through.
  setFlagsFromString('--opt');
  try {
    remember('local', { folder });
  } catch {
    note(
      'Other commands cannot be told of this system. Give them PACWORKS_URL and PACWORKS_TOKEN from admin.json.',
    );
  }
  if (examples ?? offerExamples) {
    const loading = loadExamples(
      new Client(system.url, system.token),
      examples ? 'load' : 'ask',
      stopping.signal,
    );
    process.stdout.write(
      await loading.catch((error: unknown) => `No example was loaded. ${(error as Error).message}\n`),
    );
  }
  process.stdout.write(
    [
      `Pacworks is ready at ${system.url}`,
      `Open that address, and sign in as ADMIN. The first password is in ${adminFiles(folder).secret}`,
      `Data is in ${folder}. Ctrl-C stops it.\n`,
    ].join('\n'),
  );

  const { postgres, nats } = system.infrastructure;
  const lost = await Promise.race([
    interrupted,
    postgres.ended.then(() => 'postgres'),
    nats.ended.then(() => 'nats'),
  ]);
  await system.stop();
  if (recall('local')?.folder === folder) forget('local');
  if (lost)
    throw new Failure('unavailable', `${lost} ended, so Pacworks has stopped. See ${lost}.log in ${folder}.`);
}

export function serve(name: string): Promise<void> {
  return serveOne(serviceNamed(name));
}

function serviceNamed(name: string): ServiceName {
  const service = SERVICE_NAMES.find((each) => each === name);
  if (!service)
    throw wrongUsage(`There is no service ${name}. The services are ${SERVICE_NAMES.join(', ')}.`);
  return service;
}
