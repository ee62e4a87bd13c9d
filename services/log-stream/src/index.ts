import type { ServiceDefinition } from '#platform';
import { CarlaController } from './carla/carla.controller';
import { Runs } from './carla/runs';
import { MIGRATIONS } from './migrations';
import { Pages } from './reading/pages';
import { RecordsController } from './reading/records.controller';
import { Rights } from './rights';
import { LogSettings } from './settings';
import { Checkpoints } from './tree/checkpoints';
import { ProofsController } from './tree/proofs.controller';
import { AppendsController } from './writing/appends.controller';
import { RetentionController } from './writing/retention.controller';

export const service: ServiceDefinition = {
  name: 'log-stream',
  settings: LogSettings,
  storage: { entities: [], migrations: MIGRATIONS },
  controllers: [AppendsController, RetentionController, RecordsController, ProofsController, CarlaController],
  providers: [Rights, Pages, Checkpoints, Runs],
};
