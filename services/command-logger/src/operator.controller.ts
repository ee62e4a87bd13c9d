import { codeOf, readOperatorCommand } from '#ckxlog';
import {
  LOGGER_OPERATOR,
  loggerState,
  loggerStreams,
  operateLogger,
  Refusal,
  SMF_EVENT,
  type Empty,
  type LoggerState,
  type LoggerStreams,
  type OperatorCommand,
  type OperatorReply,
} from '#contracts';
import { Access, actor, Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { LoggerSettings } from './settings';
import { Task } from './task';

const RIGHT = { class: 'PACWORKS', resource: LOGGER_OPERATOR } as const;
const SHOWN_LINES = 200;

@Controller()
export class OperatorController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly settings: LoggerSettings,
    private readonly task: Task,
  ) {}

  @Handles(loggerState)
  async state(_: Empty, { caller }: Call): Promise<LoggerState> {
    await this.access.require(caller, { ...RIGHT, access: 'READ', action: 'logger-state' });
    const { active, debug, logstream, expiryMinutes } = await this.task.state();
    const lines = await this.store.rows<{ time: Date; text: string }>(
      'SELECT time, text FROM console ORDER BY position DESC LIMIT $1',
      [SHOWN_LINES],
    );
    return {
      active,
      debug,
      system: this.settings.PACWORKS_SYSTEM,
      logstream: logstream ?? undefined,
      ticketExpiryMinutes: expiryMinutes ?? undefined,
      messages: lines.reverse().map(({ time, text }) => ({ time: time.toISOString(), text })),
    };
  }

  @Handles(operateLogger)
  async operate({ command }: OperatorCommand, { caller, source }: Call): Promise<OperatorReply> {
    const action = 'operate-logger';
    await this.access.require(caller, { ...RIGHT, access: 'UPDATE', action });
    const operation = readOperatorCommand(command);
    if (!operation)
      throw new Refusal(
        'invalid-request',
        'The commands are S CKXLOG[,,DEBUG|FORCE|DEBUG-FORCE], P CKXLOG and F CKXLOG,DEBUG|NODEBUG|STOP|SIPL.',
      );
    const messages = await this.task.operate(operation, (tx, said) =>
      tx.audit({
        ...actor(caller),
        ...RIGHT,
        ...{ action, source, intent: 'UPDATE', event: SMF_EVENT.access, qualifier: 0 },
        outcome: codeOf(said) === 8 ? 'failure' : 'success',
        description: command.trim().toUpperCase(),
        details: { messages: said },
      }),
    );
    return { active: (await this.task.state()).active, code: codeOf(messages), messages };
  }

  @Handles(loggerStreams)
  async streams(): Promise<LoggerStreams> {
    const { active } = await this.task.state();
    const rows = await this.store.rows<{ name: string }>(
      'SELECT name FROM logstreams WHERE model IS NOT NULL ORDER BY name',
    );
    return { active, names: rows.map(({ name }) => name) };
  }
}
