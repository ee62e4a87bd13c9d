import type { ServiceDefinition } from '#platform';
import { BatchController } from './batch/batch.controller';
import { ApprovalsController } from './control/approvals.controller';
import { CheckController } from './control/check.controller';
import { WritesController } from './control/writes.controller';
import { Desks } from './desk';
import { KeywordsController } from './keywords/keywords.controller';
import { MIGRATIONS } from './migrations';
import { ObjectsController } from './objects/objects.controller';
import { SightController } from './objects/sight.controller';
import { QueriesController } from './queries/queries.controller';
import { TablesController } from './tables/tables.controller';

export const service: ServiceDefinition = {
  name: 'change-control',
  storage: { entities: [], migrations: MIGRATIONS },
  controllers: [
    TablesController,
    ObjectsController,
    SightController,
    KeywordsController,
    QueriesController,
    BatchController,
    CheckController,
    ApprovalsController,
    WritesController,
  ],
  providers: [Desks],
};
