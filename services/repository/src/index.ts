import type { ServiceDefinition } from '#platform';
import { setFlagsFromString } from 'node:v8';
import { BatchController } from './batch/batch.controller';
import { ChangesController } from './changes/changes.controller';
import { EntitiesController } from './entities/entities.controller';
import { LocksController } from './entities/locks.controller';
import { PreviewsController } from './entities/previews.controller';
import { JournalController } from './journal/journal.controller';
import { LinesController } from './lines/lines.controller';
import { Reader } from './lines/reader';
import { Reindexer } from './lines/reindexer';
import { MIGRATIONS } from './migrations';
import { NetworkController } from './network/network.controller';
import { Library, Session } from './network/network.entity';
import { ExtractionsController } from './procedures/extractions.controller';
import { ProceduresController } from './procedures/procedures.controller';
import { PromotionsController } from './promotions/promotions.controller';
import { SourceController } from './source/source.controller';
import { UsesController } from './uses/uses.controller';
import { Writer } from './writes/writer';

// By default V8 lets a heap reach four times what is live, which a large load or export would take past 1 GB.
setFlagsFromString('--heap-growing-percent=100');

export const service: ServiceDefinition = {
  name: 'repository',
  storage: { entities: [Library, Session], migrations: MIGRATIONS },
  controllers: [
    NetworkController,
    SourceController,
    LinesController,
    EntitiesController,
    LocksController,
    PreviewsController,
    UsesController,
    JournalController,
    ChangesController,
    PromotionsController,
    ProceduresController,
    ExtractionsController,
    BatchController,
  ],
  providers: [Reader, Writer, Reindexer],
};
