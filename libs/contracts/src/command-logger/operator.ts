import { rpc } from '../contract';
import { Empty, Flag, Nested, Text, Whole } from '../message';

/** In class PACWORKS. READ shows the logger's state, and UPDATE gives it operator commands. */
export const LOGGER_OPERATOR = 'CKXLOG.OPERATOR';

export class ConsoleLine {
  @Text() time!: string;
  @Text() text!: string;
}

export class LoggerState {
  @Flag() active!: boolean;
  @Flag() debug!: boolean;
  @Text() system!: string;
  @Text({ optional: true }) logstream?: string;
  @Whole({ optional: true }) ticketExpiryMinutes?: number;
  @Nested(ConsoleLine, { list: true, description: 'The last 200, oldest first.' }) messages!: ConsoleLine[];
}

export const loggerState = rpc('command-logger', 'state', {
  summary: "The command logger's state, and its latest messages.",
  http: { method: 'GET', path: '/v1/command-logger' },
  request: Empty,
  reply: LoggerState,
});

export class OperatorCommand {
  @Text({ maxLength: 126, description: 'Such as S CKXLOG, P CKXLOG or F CKXLOG,DEBUG.' }) command!: string;
}

export class OperatorReply {
  @Flag() active!: boolean;
  @Whole({ description: '0, 4 after a warning, 8 after an error.' }) code!: number;
  @Text({ list: true }) messages!: string[];
}

export const operateLogger = rpc('command-logger', 'operate', {
  summary: 'Starts, stops or modifies the command logger, on all its replicas.',
  http: { method: 'POST', path: '/v1/command-logger/commands' },
  request: OperatorCommand,
  reply: OperatorReply,
});

export class LoggerStreams {
  @Flag() active!: boolean;
  @Text({ list: true, description: 'Every LSNAME that has been defined.' }) names!: string[];
}

export const loggerStreams = rpc('command-logger', 'streams', {
  summary: "What CARLa's ALLOC needs to know of the logger.",
  callers: ['log-stream'],
  request: Empty,
  reply: LoggerStreams,
});
