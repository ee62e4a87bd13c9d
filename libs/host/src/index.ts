import type { ServiceName } from '#contracts';
import { runService } from '#platform';
import { LOADERS } from './services';

export { StartError } from '#platform';
export { adminFiles, startInfrastructure, type Infrastructure } from './infrastructure';
export { postgresBinaries } from './postgres-binaries';
export { recoverAdministrator } from './recovery';
export { freePort } from './server';
export { startSystem, type System, type SystemOptions } from './system';

/** Runs one service as this process's whole job. */
export async function serve(name: ServiceName): Promise<void> {
  runService((await LOADERS[name]()).service);
}
