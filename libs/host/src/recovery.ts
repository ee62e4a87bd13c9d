import type { Environment } from '#platform';
import type { Recovered } from '#services/security';
import type { Progress } from '#toolchain';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isRunning, requireData, runningDatabaseUrl } from './database';
import { adminFiles, startInfrastructure } from './infrastructure';
import { Secrets, writePrivate } from './secrets';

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
  requireData(folder);

  if (!isRunning(folder)) {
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
  const { listen } = JSON.parse(readFileSync(join(folder, 'nats.conf'), 'utf8')) as { listen: string };
  return {
    DATABASE_URL: runningDatabaseUrl(folder, 'security'),
    NATS_URL: `nats://security:${secrets.of('nats', 'security')}@${listen}`,
  };
}
