import { StartError, type Environment } from '#platform';
import type { Recovered } from '#services/security';
import type { Progress } from '#toolchain';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { adminFiles, startInfrastructure } from './infrastructure';
import { recordedProcess } from './process-record';
import { Secrets, writePrivate } from './secrets';
import { recordFile } from './server';

/** Recovers an administrator of the system in a data folder, running or not; without one, of that at DATABASE_URL. */
export async function recoverAdministrator(
  user: string,
  folder: string | undefined,
  progress: Progress,
): Promise<Recovered> {
  const security = await import('#services/security');
  const recover = (servers: Environment = {}): Promise<Recovered> =>
    security.recoverAdministrator(user, {
      ...process.env,
      PACWORKS_LOG_LEVEL: 'warn',
      PACWORKS_HEALTH_PORT: undefined,
      ...servers,
    });
  if (folder === undefined) return recover();
  if (!existsSync(join(folder, 'secrets.json')))
    throw new StartError(`${folder} holds no Pacworks data that you can read.`);

  if (recordedProcess(recordFile(folder, 'up')) === undefined) {
    const infrastructure = await startInfrastructure(folder, progress);
    return recover(infrastructure.environmentFor('security')).finally(infrastructure.stop);
  }
  const recovered = await recover(runningServers(folder));
  const { summary } = adminFiles(folder);
  if (existsSync(summary)) {
    const { url } = JSON.parse(readFileSync(summary, 'utf8')) as { url: string };
    writePrivate(summary, `${JSON.stringify({ url, user, token: recovered.token }, null, 2)}\n`);
  }
  return recovered;
}

function runningServers(folder: string): Environment {
  const secrets = new Secrets(folder);
  const port = readFileSync(join(folder, 'postgres/data/postmaster.pid'), 'utf8').split('\n')[3] ?? '';
  const { listen } = JSON.parse(readFileSync(join(folder, 'nats.conf'), 'utf8')) as { listen: string };
  return {
    DATABASE_URL: `postgres://security:${secrets.of('postgres', 'security')}@127.0.0.1:${port}/postgres`,
    NATS_URL: `nats://security:${secrets.of('nats', 'security')}@${listen}`,
  };
}
