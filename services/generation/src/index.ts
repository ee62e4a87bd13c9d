import type { ServiceDefinition } from '#platform';
import { Job } from './job.entity';
import { JobsController } from './jobs.controller';
import { MIGRATIONS } from './migrations';
import { Runner } from './runner';

export const service: ServiceDefinition = {
  name: 'generation',
  storage: { entities: [Job], migrations: MIGRATIONS },
  controllers: [JobsController],
  providers: [Runner],
};
