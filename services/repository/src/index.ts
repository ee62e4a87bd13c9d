import type { ServiceDefinition } from '#platform';
import { LinesController } from './lines/lines.controller';
import { MIGRATIONS } from './migrations';
import { Library, Session } from './network/network.entity';
import { NetworkController } from './network/network.controller';
import { SourceController } from './source/source.controller';

export const service: ServiceDefinition = {
  name: 'repository',
  storage: { entities: [Library, Session], migrations: MIGRATIONS },
  controllers: [NetworkController, SourceController, LinesController],
};
