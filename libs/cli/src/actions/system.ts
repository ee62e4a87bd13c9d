import { SERVICE_NAMES } from '#contracts';
import { adminFiles, serve as serveOne, startSystem } from '#host';
import { resolve } from 'node:path';
import { defaultDataFolder, forget, recall, remember } from '../home';
import { Failure, note, wrongUsage } from '../outcome';

interface UpOptions {
  readonly data?: string;
  readonly port?: number;
  readonly processes?: boolean;
}

export async function up({ data, port, processes }: UpOptions): Promise<void> {
  const folder = resolve(data ?? defaultDataFolder());
  // A signal during the start is acted on once the start is over, so that nothing is left half up.
  const interrupted = new Promise<undefined>((done) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => done(undefined));
  });
  process.stderr.on('error', () => undefined);
  const system = await startSystem({ folder, port, processes, progress: note });
  try {
    remember('local', { folder });
  } catch {
    note(
      'Other commands cannot be told of this system. Give them PACWORKS_URL and PACWORKS_TOKEN from admin.json.',
    );
  }
  process.stdout.write(
    `Pacworks is ready at ${system.url}\nData is in ${folder}; ADMIN's first password is in ${adminFiles(folder).secret}\nCtrl-C stops it.\n`,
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

export async function serve(name: string): Promise<void> {
  const service = SERVICE_NAMES.find((each) => each === name);
  if (!service)
    throw wrongUsage(`There is no service ${name}. The services are ${SERVICE_NAMES.join(', ')}.`);
  await serveOne(service);
}
