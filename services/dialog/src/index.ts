import type { ServiceDefinition } from '#platform';
import { ConversationsController } from './conversations.controller';
import { Deployments } from './deployments';
import { DeploymentsController } from './deployments.controller';
import { FilesController } from './files.controller';
import { MIGRATIONS } from './migrations';
import { Replicas } from './replicas';
import { DialogSettings } from './settings';

export const service: ServiceDefinition = {
  name: 'dialog',
  settings: DialogSettings,
  storage: { entities: [], migrations: MIGRATIONS },
  controllers: [DeploymentsController, ConversationsController, FilesController],
  providers: [Replicas, Deployments],
};
