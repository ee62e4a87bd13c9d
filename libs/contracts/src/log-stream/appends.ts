import { COMPONENTS, OUTCOMES, type Component, type Outcome } from '../audit';
import { rpc } from '../contract';
import { Flag, Nested, Opaque, Text, Whole } from '../message';
import { INSTANT } from './streams';

export const MAX_APPEND = 5000;
export const MAX_RECORD_BYTES = 256 * 1024;

const short = (maxLength: number): { optional: true; maxLength: number } => ({ optional: true, maxLength });
const NAME = short(8);

class Sent {
  @Text({
    pattern: /^[!-~]{1,100}$/,
    expected: '1 to 100 ASCII characters, without blanks',
    description: 'Unique for its sender. A repeat is not stored again.',
  })
  id!: string;
  @Text({ ...INSTANT, optional: true, description: 'When it happened; now by default.' }) time?: string;
  @Text({ pattern: /^\S{1,8}$/, expected: '1 to 8 characters, without blanks', description: 'Who acted.' })
  user!: string;
  @Text(NAME) job?: string;
  @Text(short(32)) ticket?: string;
}

export class SentEvent extends Sent {
  @Text({ maxLength: 40 }) action!: string;
  @Text({ oneOf: OUTCOMES }) outcome!: Outcome;
  @Text({ maxLength: 4000 }) description!: string;
  @Whole({ optional: true, maximum: 255, description: 'The SMF type 80 event; 2, an access, by default.' })
  event?: number;
  @Whole({
    optional: true,
    maximum: 255,
    description: 'By default 1 for a violation, 3 for a warning, else 0.',
  })
  qualifier?: number;
  @Text(NAME) class?: string;
  @Text(short(246)) resource?: string;
  @Text(short(246)) profile?: string;
  @Text(NAME) intent?: string;
  @Text(NAME) allowed?: string;
  @Text(NAME) group?: string;
  @Text(NAME) terminal?: string;
  @Text({ ...short(10), description: 'What allowed it, such as NORMAL or SPECIAL.' }) authority?: string;
  @Text({ ...short(64), description: "The user's address." }) source?: string;
  @Opaque({ optional: true }) details?: Readonly<Record<string, unknown>>;
}

export class SentCommand extends Sent {
  @Text({
    maxLength: 32_768,
    description: 'Mask its secrets before sending it. Those of RACF are masked again.',
  })
  command!: string;
  @Flag({ optional: true, description: 'It is a UNIX command.' }) unix?: boolean;
  @Text({ oneOf: COMPONENTS }) component!: Component;
  @Whole({ optional: true }) rc?: number;
  @Text(short(255)) ticketDescription?: string;
  @Text(NAME) originNode?: string;
  @Text(NAME) originUser?: string;
}

export class EventsToAppend {
  @Nested(SentEvent, { list: true, maxItems: MAX_APPEND }) records!: SentEvent[];
}

export class CommandsToAppend {
  @Nested(SentCommand, { list: true, maxItems: MAX_APPEND }) records!: SentCommand[];
}

export class Appended {
  @Whole({
    list: true,
    description: 'In the order of the request. A repeat has the number that it got first.',
  })
  numbers!: number[];
  @Whole({ description: 'How many were not repeats.' }) added!: number;
}

const APPEND_TIMEOUT_MS = 30_000;

export const appendEvents = rpc('log-stream', 'append-events', {
  summary:
    "Appends another system's events in the caller's name, all or none. The answer comes once they are durable.",
  http: { method: 'POST', path: '/v1/logs/events/appends', upload: true },
  timeoutMs: APPEND_TIMEOUT_MS,
  request: EventsToAppend,
  reply: Appended,
});

export const appendCommands = rpc('log-stream', 'append-commands', {
  summary:
    "Appends another system's commands in the caller's name, all or none. The answer comes once they are durable.",
  http: { method: 'POST', path: '/v1/logs/commands/appends', upload: true },
  secret: true,
  timeoutMs: APPEND_TIMEOUT_MS,
  request: CommandsToAppend,
  reply: Appended,
});

export class LoggedCommands {
  @Opaque({ list: true, maxItems: MAX_APPEND }) records!: object[];
}

export const writeCommands = rpc('log-stream', 'write-commands', {
  summary: 'Appends what the command logger has decided to keep.',
  callers: ['command-logger'],
  request: LoggedCommands,
  reply: Appended,
});
