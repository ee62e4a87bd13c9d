import type { ServiceDefinition } from '#platform';

export const service: ServiceDefinition = {
  name: 'command-logger',
  storage: { entities: [], migrations: [] },
  controllers: [],
};
