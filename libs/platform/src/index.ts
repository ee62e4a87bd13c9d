import 'reflect-metadata';

export { Access, actor, type Caller } from './access';
export { Bus, isOutage, type Envelope } from './bus';
export { Consumes, Handles, type Call } from './handlers';
export { askHealth, type Health } from './health';
export { Log, messageOf } from './log';
export { OPERATOR } from './operations';
export { runService, type ReadyMessage } from './run';
export { NEST_OPTIONS, startService, type RunningService, type ServiceDefinition } from './service';
export { LOOPBACK, Settings, StartError, StorageSettings, type Environment } from './settings';
export { schemaOf } from './storage/database';
export { migration } from './storage/migration';
export { Queries, Store, Transaction } from './storage/store';
export { contextOf, currentTraceparent, Telemetry, traceIdOf } from './telemetry';
export { Worker } from './worker';
