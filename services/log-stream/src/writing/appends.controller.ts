import {
  ALL_AUDIT,
  appendCommands,
  appendEvents,
  appendResource,
  MAX_RECORD_BYTES,
  writeCommands,
  type Appended,
  type AuditEntry,
  type CloudEvent,
  type CommandsToAppend,
  type EventsToAppend,
  type LoggedCommands,
  type LogStream,
} from '#contracts';
import type { CommandContent, Content } from '#log-records';
import {
  Access,
  Consumes,
  currentTraceparent,
  Handles,
  Store,
  type Call,
  type Caller,
  type Transaction,
} from '#platform';
import { Controller } from '@nestjs/common';
import { LOGSTRM } from '../rights';
import { LogSettings } from '../settings';
import { append } from './append';
import { fromSentCommand, fromSentEvent, fromService, traceOf } from './contents';

@Controller()
export class AppendsController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly settings: LogSettings,
  ) {}

  @Consumes('records', ALL_AUDIT)
  async record(events: readonly CloudEvent<AuditEntry>[], tx: Transaction): Promise<void> {
    await append(
      tx,
      'events',
      events.map((event) => fromService(event, this.settings.PACWORKS_SYSTEM)),
    );
  }

  @Handles(writeCommands)
  write({ records }: LoggedCommands): Promise<Appended> {
    const here = traceOf(currentTraceparent());
    const contents = (records as CommandContent[]).map((each) =>
      each.traceId === here.traceId ? { ...each, ...here } : each,
    );
    return this.store.transaction((tx) => append(tx, 'commands', contents));
  }

  @Handles(appendEvents)
  events({ records }: EventsToAppend, { caller }: Call): Promise<Appended> {
    return this.fromOutside(caller, 'events', (now) =>
      records.map((sent) => fromSentEvent(sent, caller, now)),
    );
  }

  @Handles(appendCommands)
  commands({ records }: CommandsToAppend, { caller }: Call): Promise<Appended> {
    return this.fromOutside(caller, 'commands', (now) =>
      records.map((sent) => fromSentCommand(sent, caller, now)),
    );
  }

  private async fromOutside(
    caller: Caller,
    stream: LogStream,
    contentsAt: (now: string) => Content[],
  ): Promise<Appended> {
    await this.access.require(caller, {
      class: LOGSTRM,
      resource: appendResource(stream),
      access: 'UPDATE',
      action: 'append-log',
    });
    const here = traceOf(currentTraceparent());
    const contents = contentsAt(new Date().toISOString()).map((each) => Object.assign(each, here));
    return this.store.transaction((tx) => append(tx, stream, contents, MAX_RECORD_BYTES));
  }
}
