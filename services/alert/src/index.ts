import type { ServiceDefinition } from '#platform';

export const service: ServiceDefinition = {
  name: 'alert',
  storage: { entities: [], migrations: [] },
  controllers: [],
};
