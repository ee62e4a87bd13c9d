import type { EventType } from './contract';
import { Opaque, Text, Whole } from './message';
import { PRODUCERS, subjects, type ServiceName } from './services';

/** Event numbers of SMF type 80. */
export const SMF_EVENT = {
  signOn: 1,
  access: 2,
  addUser: 10,
  alterUser: 13,
  permit: 19,
  setOptions: 24,
} as const;

export const OUTCOMES = ['success', 'warning', 'violation', 'failure'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** Who can offer a command to the command logger. */
export const COMPONENTS = ['CKRCARLA', 'CKXI', 'CKGRACF', 'C4RMAIN', 'CKXLOGID'] as const;
export type Component = (typeof COMPONENTS)[number];

/** What a service tells the log. The outbox adds the id, the time and the trace. */
export class AuditEntry {
  @Text({ description: 'What was done or tried, such as apply or sign-on.' }) action!: string;
  @Text({ oneOf: OUTCOMES }) outcome!: Outcome;
  @Whole({ description: 'The SMF type 80 event.' }) event!: number;
  @Whole({ description: "The event's qualifier." }) qualifier!: number;
  @Text({ description: 'Who acted, never the target.' }) user!: string;
  @Text({ optional: true, description: "Who issued the user's token, if another did." }) issuer?: string;
  @Text({ optional: true }) class?: string;
  @Text({ optional: true }) resource?: string;
  @Text({ optional: true, description: 'The access asked for.' }) intent?: string;
  @Text({ optional: true, description: 'The access held.' }) allowed?: string;
  @Text({ optional: true }) profile?: string;
  @Text({ optional: true, description: "The user's current group." }) group?: string;
  @Text({ optional: true, description: 'A study realm; absent for the one that guards Pacworks.' })
  realm?: string;
  @Text({ optional: true, description: 'A RACF command, with its secrets masked.' }) command?: string;
  @Text({ optional: true, description: 'The address of the HTTP client.' }) source?: string;
  @Text({ optional: true }) job?: string;
  @Text({ optional: true, description: 'NORMAL, SPECIAL, OPERATIONS, AUDITOR or TRUSTED: what allowed it.' })
  authority?: string;
  @Text({
    optional: true,
    description: 'The id of the ticket in force. A `change` in the details stands for one.',
  })
  ticket?: string;
  @Text() description!: string;
  @Opaque({ optional: true }) details?: Readonly<Record<string, unknown>>;
}

export function auditRecorded(service: ServiceName): EventType<AuditEntry> {
  const subject = subjects.channel('audit', `${service}.record.written`);
  return {
    kind: 'event',
    channel: 'audit',
    service,
    subject,
    data: AuditEntry,
    summary: 'Something that the log must keep.',
  };
}

export const ALL_AUDIT: readonly EventType<AuditEntry>[] = PRODUCERS.map(auditRecorded);
