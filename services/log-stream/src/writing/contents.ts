import { describeCommand } from '#ckxlog';
import {
  isRecord,
  SMF_EVENT,
  type AuditEntry,
  type CloudEvent,
  type SentCommand,
  type SentEvent,
} from '#contracts';
import { changeOf, SMF_TYPE, ticketOf, type CommandContent, type EventContent } from '#log-records';
import { contextOf, type Caller } from '#platform';
import { trace, TraceFlags } from '@opentelemetry/api';
import { instantOf } from '../state';

/** A name that is longer came from a command in error, and would not fit an index. */
const MAX_NAME = 246;
const HIGHEST_RC = 254;
const QUALIFIERS = { success: 0, failure: 0, violation: 1, warning: 3 };

function word(value: unknown): string | undefined {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

export function traceOf(traceparent: string | undefined): Pick<EventContent, 'traceId' | 'spanId'> {
  const span = trace.getSpanContext(contextOf(traceparent));
  return {
    traceId: span?.traceId,
    spanId: span && span.traceFlags & TraceFlags.SAMPLED ? span.spanId : undefined,
  };
}

/** A service's audit entry as a record of type 80. */
export function fromService(
  { id, time, type, traceparent, data }: CloudEvent<AuditEntry>,
  system: string,
): EventContent {
  // The subject names the producer, and NATS lets no other service publish on it.
  const service = type.split('.')[3] ?? '';
  const details = isRecord(data.details) ? data.details : {};
  const named = changeOf(`DSMS:${word(details.change) ?? ''}`);
  const ticket = data.ticket ?? (named && ticketOf(named));
  return {
    ...{ id, time, type: SMF_TYPE, service, system },
    ...data,
    user: data.user.slice(0, MAX_NAME),
    resource: data.resource?.slice(0, MAX_NAME),
    terminal: word(details.terminal),
    ticket,
    change: (named ?? changeOf(ticket))?.change,
    ...traceOf(traceparent),
  };
}

/** What another system cannot choose: its records bear its user's id as their system, and its ids are its own. */
function stamped(
  { id, time }: SentEvent | SentCommand,
  { user, issuer }: Caller,
  now: string,
): Pick<EventContent, 'id' | 'time' | 'service' | 'sender' | 'system' | 'issuer'> {
  const when = time === undefined ? now : new Date(instantOf(time)).toISOString();
  return { id: `${user}:${id}`, time: when, service: 'external', sender: user, system: user, issuer };
}

export function fromSentEvent(sent: SentEvent, caller: Caller, now: string): EventContent {
  const { event = SMF_EVENT.access, qualifier = QUALIFIERS[sent.outcome] } = sent;
  return Object.assign({ type: SMF_TYPE, event, qualifier } as const, sent, stamped(sent, caller, now));
}

export function fromSentCommand({ unix, ...sent }: SentCommand, caller: Caller, now: string): CommandContent {
  const rc = sent.rc === undefined ? undefined : Math.min(sent.rc, HIGHEST_RC);
  return {
    type: 'command',
    ...sent,
    ...stamped(sent, caller, now),
    ...describeCommand(sent.command, unix),
    rc,
  };
}
