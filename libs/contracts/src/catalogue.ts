import * as alert from './alert';
import * as changeControl from './change-control';
import * as commandLogger from './command-logger';
import type { EventType, Rpc } from './contract';
import * as dialog from './dialog';
import * as generation from './generation';
import * as logStream from './log-stream';
import { isRecord } from './message';
import * as operations from './operations';
import * as repository from './repository';
import * as security from './security';
import { PRODUCERS } from './services';
import * as sight from './sight';

const exported: unknown[] = [
  security,
  repository,
  generation,
  changeControl,
  logStream,
  commandLogger,
  dialog,
  alert,
  operations,
  sight,
  ...PRODUCERS.map((service) => ({ ...operations.operationsOf(service) })),
  { spans: operations.operationsOf('gateway').spans },
].flatMap((module): unknown[] => Object.values(module));

export const ALL_RPCS = exported.filter((each): each is Rpc => isRecord(each) && each.kind === 'rpc');
export const ALL_EVENTS = exported.filter(
  (each): each is EventType => isRecord(each) && each.kind === 'event',
);
