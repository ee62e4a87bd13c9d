import 'reflect-metadata';

export { Access, actor, type Caller } from './access';
export { Bus, isOutage, natsOptions, type Envelope } from './bus';
export type { Replayed } from './events/relay';
export { Consumes, Handles, type Call } from './handlers';
export { askHealth, type Health } from './health';
export { Log, messageOf } from './log';
export type { Metrics, Tally } from './metrics';
export { OPERATOR } from './operations';
export { runService, type ReadyMessage } from './run';
export { NEST_OPTIONS, startService, type RunningService, type ServiceDefinition } from './service';
export { LOOPBACK, readSettings, Settings, StartError, StorageSettings, type Environment } from './settings';
export { schemaOf } from './storage/database';
export { migration, type SqlMigration } from './storage/migration';
export { PLATFORM_MIGRATION } from './storage/platform-migration';
export { Queries, Store, Transaction } from './storage/store';
export { contextOf, currentTraceparent, Telemetry, traceIdOf, untraced } from './telemetry';
export { Worker } from './worker';
