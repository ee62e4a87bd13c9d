import { rpc } from '../contract';
import { Flag, Nested, Opaque, Text, Whole } from '../message';

export class TicketMessage {
  @Text() id!: string;
  @Text({ optional: true }) description?: string;
}

/** With the system, they are a ticket's key. */
class Job {
  @Text() user!: string;
  @Text() job!: string;
}

export class LoggingRequest extends Job {
  @Text({
    list: true,
    maxItems: 100,
    description: 'Ticket ids that name a change, and that the deck will set.',
  })
  changes!: string[];
}

export class RefusedTicket {
  @Text() id!: string;
  @Text() why!: string;
}

export class Logging {
  @Flag() active!: boolean;
  @Text({ optional: true }) logstream?: string;
  @Nested(TicketMessage, { optional: true }) ticket?: TicketMessage;
  @Nested(RefusedTicket, {
    list: true,
    description: 'Of the ids asked about and the ticket in force, those whose change is not open.',
  })
  refused!: RefusedTicket[];
}

export const openLogging = rpc('command-logger', 'open', {
  summary: 'Before a deck: whether the logger is active, and the ticket in force.',
  callers: ['security'],
  timeoutMs: 8000,
  request: LoggingRequest,
  reply: Logging,
});

export class OfferedCommands extends Job {
  @Text({ description: 'When the deck ran.' }) time!: string;
  @Text({ optional: true }) issuer?: string;
  @Text({ optional: true }) traceId?: string;
  @Nested(TicketMessage, {
    optional: true,
    description: 'What the deck left in force, if it set, cleared or showed one. An empty id clears.',
  })
  ticket?: TicketMessage;
  @Opaque({ list: true }) offers!: object[];
}

export class Stored {
  @Whole() stored!: number;
}

export const offerCommands = rpc('command-logger', 'offer', {
  summary:
    'After a deck: its commands, of which the logger stores those that the switch profiles allow. It may be repeated.',
  callers: ['security'],
  timeoutMs: 20_000,
  request: OfferedCommands,
  reply: Stored,
});
