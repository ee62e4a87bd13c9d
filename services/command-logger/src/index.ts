import type { ServiceDefinition } from '#platform';
import { Changes } from './changes';
import { LoggingController } from './logging.controller';
import { MIGRATIONS } from './migrations';
import { OperatorController } from './operator.controller';
import { ReviewController } from './review/review.controller';
import { ScriptsController } from './scripts.controller';
import { LoggerSettings } from './settings';
import { Task } from './task';

export const service: ServiceDefinition = {
  name: 'command-logger',
  settings: LoggerSettings,
  storage: { entities: [], migrations: MIGRATIONS },
  controllers: [LoggingController, OperatorController, ReviewController, ScriptsController],
  providers: [Task, Changes],
};
