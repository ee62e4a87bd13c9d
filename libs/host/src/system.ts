import { SERVICE_NAMES, type ServiceName } from '#contracts';
import { startService, type RunningService } from '#platform';
import type { Progress } from '#toolchain';
import { readFileSync, rmSync } from 'node:fs';
import { withClient } from './database';
import { forkService } from './forked';
import { adminFiles, startInfrastructure, type Infrastructure } from './infrastructure';
import { appliedMigrations, refuseIfLater } from './migrations';
import { writePrivate } from './secrets';
import { LOADERS } from './services';
import { addressText, DEFAULT_SUBSCRIBER_PORT, subscriberAddress } from './subscriber-server';
import { SubscriberRelay } from './subscribers';

/** These stop last, since the others wait for their answers while they finish their work. */
const CALLED: readonly ServiceName[] = ['security', 'repository', 'change-control', 'log-stream'];

export interface SystemOptions {
  readonly folder: string;
  readonly port?: number;
  /** For outside subscribers. The folder keeps it for later starts. */
  readonly subscriberPort?: number;
  /** Each service gets a process of its own. */
  readonly processes?: boolean;
  /** Only these do. */
  readonly apart?: readonly ServiceName[];
  readonly progress: Progress;
}

export interface System {
  readonly url: string;
  /** ADMIN's token. */
  readonly token: string;
  readonly infrastructure: Infrastructure;
  readonly stop: () => Promise<void>;
}

/** The whole of Pacworks from one data folder. Wherever the services run, they talk only over NATS. */
export async function startSystem(options: SystemOptions): Promise<System> {
  const { folder, port, subscriberPort, processes, apart = [], progress } = options;
  const infrastructure = await startInfrastructure(folder, progress);
  try {
    await refuseIfLater(await withClient(infrastructure.postgres.superuserUrl, appliedMigrations), folder);
  } catch (error) {
    await infrastructure.stop();
    throw error;
  }
  // A system on another HTTP port may well be a second one on this machine.
  const address = await subscriberAddress(
    folder,
    subscriberPort,
    port === undefined ? DEFAULT_SUBSCRIBER_PORT : 0,
  );
  const start = async (name: ServiceName): Promise<RunningService> => {
    const environment = {
      PACWORKS_LOG_LEVEL: 'warn',
      PACWORKS_SUBSCRIBER_URL: `nats://${addressText(address)}`,
      ...process.env,
      PACWORKS_HEALTH_PORT: undefined,
      ...infrastructure.environmentFor(name),
      ...(port === undefined ? {} : { PACWORKS_PORT: String(port) }),
    };
    return processes === true || apart.includes(name)
      ? forkService(name, environment, progress)
      : startService((await LOADERS[name]()).service, environment);
  };
  const outcomes = await Promise.allSettled(SERVICE_NAMES.map(start));
  const running = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
  const gateway = running.find((service) => service.url !== undefined);
  const admin = adminFiles(folder);
  const stop = async (): Promise<void> => {
    rmSync(admin.summary, { force: true });
    // Requests in hand finish while the services behind the gateway still answer.
    await gateway?.stop();
    const started = SERVICE_NAMES.flatMap((name, index) => {
      const outcome = outcomes[index];
      return outcome?.status === 'fulfilled' && outcome.value !== gateway
        ? [{ name, service: outcome.value }]
        : [];
    });
    for (const called of [false, true])
      await Promise.all(
        started.filter(({ name }) => CALLED.includes(name) === called).map(({ service }) => service.stop()),
      );
    await infrastructure.stop();
  };
  if (gateway?.url === undefined || running.length < outcomes.length) {
    await stop();
    throw outcomes.find((outcome) => outcome.status === 'rejected')?.reason;
  }
  const natsUrl = infrastructure.nats.urlFor('gateway');
  const relay = await SubscriberRelay.start({ folder, natsUrl, address, progress });
  const token = readFileSync(admin.token, 'utf8');
  rmSync(admin.token);
  writePrivate(admin.summary, `${JSON.stringify({ url: gateway.url, user: 'ADMIN', token }, null, 2)}\n`);
  return { url: gateway.url, token, infrastructure, stop: () => relay.stop().finally(stop) };
}
