import type { ServiceName } from '#contracts';
import { runService } from '#platform';
import { LOADERS } from './services';

export { messageOf, schemaOf, StartError } from '#platform';
export { backUp, restoreBackup, type BackupSummary, type StorePlace } from './backup';
export { isRunning, runningDatabaseUrl, withClient } from './database';
export { adminFiles, startInfrastructure, type Infrastructure } from './infrastructure';
export { natsUsers } from './nats';
export { startPostgres, type Postgres } from './postgres';
export { postgresBinaries } from './postgres-binaries';
export { probeDatabase, probeNats, serviceSettings } from './probes';
export { recoverAdministrator } from './recovery';
export { Secrets, writePrivate } from './secrets';
export { freePort, launch } from './server';
export { entryPoint } from './services';
export { addressText, DEFAULT_SUBSCRIBER_PORT, subscriberAddress } from './subscriber-server';
export { SubscriberRelay } from './subscribers';
export { startSystem, type System, type SystemOptions } from './system';

/** Runs one service as this process's whole job. */
export async function serve(name: ServiceName): Promise<void> {
  runService((await LOADERS[name]()).service);
}
