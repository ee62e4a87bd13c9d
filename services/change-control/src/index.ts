import type { ServiceDefinition } from '#platform';
import { TicketsController } from './tickets.controller';

export const service: ServiceDefinition = {
  name: 'change-control',
  storage: { entities: [], migrations: [] },
  controllers: [TicketsController],
};
