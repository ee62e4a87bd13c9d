import type { ServiceDefinition } from '#platform';
import { MIGRATIONS } from './migrations';
import { RecordsController } from './records.controller';
import { Streams } from './streams';

export const service: ServiceDefinition = {
  name: 'log-stream',
  storage: { entities: [], migrations: MIGRATIONS },
  controllers: [RecordsController],
  providers: [Streams],
};
