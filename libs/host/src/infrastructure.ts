import type { ServiceName } from '#contracts';
import { StartError } from '#platform';
import type { Progress } from '#toolchain';
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { startNats, type Nats } from './nats';
import { startPostgres, type Postgres } from './postgres';
import { recordedProcess, recordProcess } from './process-record';
import { Secrets, writePrivate } from './secrets';
import { recordFile } from './server';

/** PostgreSQL and NATS, running from one data folder. */
export interface Infrastructure {
  readonly postgres: Postgres;
  readonly nats: Nats;
  /** The variables with which a service finds both. */
  readonly environmentFor: (service: ServiceName) => Record<string, string>;
  readonly stop: () => Promise<void>;
}

export function adminFiles(folder: string): {
  readonly secret: string;
  readonly token: string;
  readonly summary: string;
} {
  return {
    secret: join(folder, 'admin.secret'),
    token: join(folder, 'admin.token'),
    summary: join(folder, 'admin.json'),
  };
}

export async function startInfrastructure(folder: string, progress: Progress): Promise<Infrastructure> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const release = claim(folder);
  const admin = adminFiles(folder);
  rmSync(admin.summary, { force: true });
  const secrets = new Secrets(folder);
  const started = await Promise.allSettled([
    startNats(folder, secrets, progress),
    startPostgres(folder, secrets),
  ]);
  const stop = async (): Promise<void> => {
    await Promise.all(started.flatMap((each) => (each.status === 'fulfilled' ? [each.value.stop()] : [])));
    release();
  };
  const [nats, postgres] = started;
  if (nats.status === 'rejected' || postgres.status === 'rejected') {
    await stop();
    throw started.find((each) => each.status === 'rejected')?.reason;
  }
  return {
    postgres: postgres.value,
    nats: nats.value,
    stop,
    environmentFor: (service) => ({
      NATS_URL: nats.value.urlFor(service),
      ...(service === 'gateway' ? {} : { DATABASE_URL: postgres.value.urlFor(service) }),
      ...(service === 'security'
        ? { PACWORKS_ADMIN_SECRET_FILE: admin.secret, PACWORKS_ADMIN_TOKEN_FILE: admin.token }
        : {}),
      ...(service === 'log-stream'
        ? { PACWORKS_LOG_KEY_FILE: process.env.PACWORKS_LOG_KEY_FILE ?? join(folder, 'log.key') }
        : {}),
      ...(service === 'command-logger'
        ? { PACWORKS_CKXPARM: process.env.PACWORKS_CKXPARM ?? parameterFile(folder) }
        : {}),
    }),
  };
}

/** The command logger's CKXPARM, which a first start fills with the defaults. */
function parameterFile(folder: string): string {
  const file = join(folder, 'ckxparm');
  const defaults = ['LSNAME(&SYSPLEX..CKXLOG)', 'LSMODEL(MODEL.CKXLOG)', 'TICKETEXPIRE(0100)'];
  if (!existsSync(file)) writePrivate(file, defaults.map((operand) => `SETUP ${operand}\n`).join(''));
  return file;
}

/** Keeps every other process off the folder, until the function that it gives is called. */
export function claim(folder: string): () => void {
  const file = recordFile(folder, 'up');
  const holder = recordedProcess(file);
  if (holder !== undefined)
    throw new StartError(`Pacworks is already running on ${folder}, as process ${holder}.`);
  rmSync(file, { force: true });
  recordProcess(file, process.pid, 'wx');
  return () => rmSync(file, { force: true });
}
