import type { ServiceDefinition } from '#platform';

export const service: ServiceDefinition = {
  name: 'dialog',
  storage: { entities: [], migrations: [] },
  controllers: [],
};
