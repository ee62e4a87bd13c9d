import type { ServiceName } from '#contracts';
import type { ServiceDefinition } from '#platform';

/** Loads only the service asked for. */
export const LOADERS: Record<ServiceName, () => Promise<{ readonly service: ServiceDefinition }>> = {
  security: () => import('#services/security'),
  repository: () => import('#services/repository'),
  generation: () => import('#services/generation'),
  'change-control': () => import('#services/change-control'),
  'log-stream': () => import('#services/log-stream'),
  'command-logger': () => import('#services/command-logger'),
  alert: () => import('#services/alert'),
  dialog: () => import('#services/dialog'),
  gateway: () => import('#services/gateway'),
};

/** The service's own entry point. */
export function entryPoint(name: ServiceName): string {
  return require.resolve(`#services/${name}`).replace(/index\.js$/, 'main.js');
}
