import { Signer } from '#merkle';
import { Store, type ServiceDefinition } from '#platform';
import { CarlaController } from './carla/carla.controller';
import { Runs } from './carla/runs';
import { MIGRATIONS } from './migrations';
import { Pages } from './reading/pages';
import { RecordsController } from './reading/records.controller';
import { Rights } from './rights';
import { LogSettings } from './settings';
import { Checkpoints } from './tree/checkpoints';
import { loadSigner } from './tree/key';
import { ProofsController } from './tree/proofs.controller';
import { AppendsController } from './writing/appends.controller';
import { RetentionController } from './writing/retention.controller';

const SIGNER = {
  provide: Signer,
  inject: [Store, LogSettings],
  useFactory: (store: Store, settings: LogSettings) => store.transaction((tx) => loadSigner(tx, settings)),
};

export const service: ServiceDefinition = {
  name: 'log-stream',
  settings: LogSettings,
  storage: { entities: [], migrations: MIGRATIONS },
  controllers: [AppendsController, RetentionController, RecordsController, ProofsController, CarlaController],
  providers: [Rights, Pages, Checkpoints, Runs, SIGNER],
};
