import type { ServiceDefinition } from '#platform';
import { Job } from './jobs/job.entity';
import { JobsController } from './jobs/jobs.controller';
import { GenerationMetrics } from './jobs/metrics';
import { Runner } from './jobs/runner';
import { KeptController } from './kept/kept.controller';
import { MIGRATIONS } from './migrations';
import { Repository } from './repository';

export const service: ServiceDefinition = {
  name: 'generation',
  storage: { entities: [Job], migrations: MIGRATIONS },
  controllers: [JobsController, KeptController],
  providers: [GenerationMetrics, Runner, Repository],
};
