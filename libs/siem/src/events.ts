import type { Facts, Severity } from '#alerts';
import {
  eventName,
  qualifierName,
  readLine,
  SMF_TYPE,
  type CommandRecord,
  type EventRecord,
  type LogRecord,
} from '#log-records';
import { isIP } from 'node:net';
import type { SiemEvent } from './formats';
import type { Pairs } from './text';

const FACILITY = { audit: 13, alert: 14 };
const SEVERITY: Readonly<Record<Severity, number>> = {
  critical: 2,
  error: 3,
  warning: 4,
  notice: 5,
  info: 6,
};
const OF_OUTCOME: Readonly<Record<string, Severity>> = {
  violation: 'warning',
  failure: 'notice',
  warning: 'notice',
};

/** CEF and LEEF keep `src` for addresses. */
const address = (source?: string): string | undefined => (isIP(source ?? '') ? source : undefined);

/** CEF's custom strings, each with its label. */
function custom(pairs: Pairs): Pairs {
  return Object.fromEntries(
    Object.entries(pairs).flatMap(([label, value], at) =>
      value === undefined ? [] : [[`cs${at + 1}Label`, label] as const, [`cs${at + 1}`, value] as const],
    ),
  );
}

export function alertEvent(alert: Facts): SiemEvent {
  const { id, time, system, user, userName, target, action, text, job, terminal, source, identity } = alert;
  const { class: className, resource, ticket, record, count, traceId } = alert;
  return {
    time,
    host: system,
    app: 'C2POLICE',
    facility: FACILITY.alert,
    severity: SEVERITY[alert.severity],
    messageId: `C2P${id}`,
    eventId: `C2P${id}`,
    name: alert.title,
    text: alert.message,
    syslog: () => ({
      whoUSERID: user,
      whoNAME: userName,
      whatACTION: action,
      whatDESC: text,
      whatJOBNAME: job,
      whereSYSTEM: system,
      fromWhereTERMINAL: terminal,
      fromWhereSRCIP: source,
      fromWhereUSER: alert.originUser,
      fromWhereSYSTEM: alert.originNode,
      target,
      class: className,
      resource,
      ticket,
      seq: record,
      identity,
      traceId,
    }),
    cef: () => ({
      rt: Date.parse(time),
      externalId: identity,
      dvchost: system,
      suser: user,
      duser: target,
      act: action,
      fname: resource,
      src: address(source),
      cnt: count,
      ...custom({ class: className, ticket, job, traceId }),
      msg: text,
    }),
    leef: () => ({
      cat: alert.category,
      usrName: user,
      name: userName,
      target,
      class: className,
      res: resource,
      job,
      poe: terminal,
      src: address(source),
      ticket,
      seq: record,
      identity,
      traceId,
      sum: text,
    }),
    json: () => JSON.stringify(alert),
  };
}

/** What stands for a record that was tampered with, so that it neither stops a feed nor goes unseen. */
function unreadable(stored: string, system: string): LogRecord {
  return {
    ...{
      stream: '?',
      number: 0,
      etod: '',
      id: '',
      time: new Date().toISOString(),
      service: 'alert',
      system,
      user: '?',
    },
    ...{ type: SMF_TYPE, event: 0, qualifier: 0, action: 'unreadable', outcome: 'violation' },
    description: `A record cannot be read: ${stored.slice(0, 1000)}`,
  };
}

function isSound(record: LogRecord): boolean {
  const {
    time,
    system,
    description = '',
    command = '',
    verb = '',
  } = record as unknown as Record<string, unknown>;
  return (
    [time, system, description, command, verb].every((each) => typeof each === 'string') &&
    !Number.isNaN(Date.parse(record.time))
  );
}

/** `text` is a record as the log holds it. */
export function recordEvent(text: string, localSystem: string): SiemEvent {
  const read = /[\r\n]/.test(text) ? undefined : readLine(text);
  if (read && !('expired' in read) && isSound(read)) return eventOf(read, text);
  const record = unreadable(text, localSystem);
  return eventOf(record, JSON.stringify(record));
}

function eventOf(record: LogRecord, stored: string): SiemEvent {
  const all = record as Partial<Omit<EventRecord, 'type'> & Omit<CommandRecord, 'type'>>;
  const { time, system, user, job, ticket, stream, number, traceId } = record;
  const { class: className, resource, profile, outcome, command, source } = all;
  const text = all.description ?? command ?? '';
  const kind =
    record.type === SMF_TYPE
      ? {
          messageId: 'SMF80',
          eventId: `80 ${record.event}.${record.qualifier}`,
          name: `${eventName(record.event)} ${qualifierName(record.event, record.qualifier)}`,
        }
      : record.type === 'command'
        ? { messageId: 'CKXLOG', eventId: 'CKXLOG', name: record.verb }
        : { messageId: 'EXPIRY', eventId: 'EXPIRY', name: 'Records expired' };
  const attributes = (): Pairs => ({
    stream,
    seq: number,
    usrName: user,
    issuer: all.issuer,
    sender: all.sender,
    job,
    ticket,
    action: all.action ?? all.verb,
    desc: outcome,
    rc: all.rc,
    component: all.component,
    realm: all.realm,
    class: className,
    res: resource,
    dsn: className === 'DATASET' ? resource : undefined,
    prof: profile,
    intent: all.intent,
    allow: all.allowed,
    auth: all.authority,
    poe: all.terminal,
    src: address(source),
    cmd: command,
    traceId,
  });
  return {
    messageId: kind.messageId,
    eventId: kind.eventId,
    name: kind.name,
    time,
    host: system,
    app: 'PACWORKS',
    facility: FACILITY.audit,
    severity: SEVERITY[OF_OUTCOME[outcome ?? ''] ?? 'info'],
    text: `${stream} ${number} ${kind.name} ${user}: ${text}`,
    syslog: () => ({ event: kind.eventId, ...attributes() }),
    cef: () => ({
      rt: Date.parse(time),
      externalId: `${stream}/${number}`,
      dvchost: system,
      suser: user,
      duser: className === 'USER' ? (resource ?? profile) : undefined,
      act: all.action ?? all.verb,
      outcome,
      fname: resource ?? profile,
      src: address(source),
      ...custom({ class: className, ticket, job, traceId, intent: all.intent, realm: all.realm }),
      msg: text,
    }),
    leef: () => Object.assign(attributes(), { sum: text }),
    json: () => stored,
  };
}

export interface Checkpoint {
  readonly time: string;
  readonly stream: string;
  readonly size: number;
  readonly root: string;
  readonly note: string;
}

/** The signed note has line ends, and so travels in base64. */
export function checkpointEvent(checkpoint: Checkpoint, system: string): SiemEvent {
  const { time, stream, size, root } = checkpoint;
  const note = Buffer.from(checkpoint.note).toString('base64');
  return {
    time,
    host: system,
    app: 'PACWORKS',
    facility: FACILITY.audit,
    severity: SEVERITY.info,
    messageId: 'CHECKPOINT',
    eventId: 'CHECKPOINT',
    name: 'Checkpoint signed',
    text: `Checkpoint of ${stream} at ${size}: ${note}`,
    syslog: () => ({ stream, size, root, note }),
    cef: () => ({ rt: Date.parse(time), dvchost: system, cnt: size, ...custom({ stream, root, note }) }),
    leef: () => ({ stream, size, root, note }),
    json: () => JSON.stringify({ type: 'checkpoint', time, stream, size, root, note: checkpoint.note }),
  };
}
