import { DAY_MS, EVENTS, qualifierName, startOfDay, type Content, type EventRecord } from '#log-records';
import {
  fieldsOf,
  foldCase,
  member,
  OF_INPUT,
  textOf,
  type Definition,
  type Kind,
  type Row,
  type World,
} from './field';

/** The text columns of the `records` table that selections search, and what each holds. */
export const LOG_COLUMNS = {
  user_id: (content: Content): string | undefined => content.user,
  resource: (content: Content): string | undefined =>
    'event' in content ? content.resource : content.profile,
  ticket: (content: Content): string | undefined => content.ticket,
} as const;

/** A value as its column holds it. */
export function searchText(value: string | undefined): string | undefined {
  return value ? foldCase(value).replaceAll('\0', '\ufffd') : undefined;
}

const MAX_GROUPS = 4000;
const WEEKDAYS = ['SUNDAY', 'MONDAY', 'TUESDAY', 'WEDNESDAY', 'THURSDAY', 'FRIDAY', 'SATURDAY'];
const MILLISECONDS = '(extract(epoch FROM time) * 1000)::bigint';

const json = (key: string): string => `nullif(body::json ->> '${key}', '')`;

function stored(key: string, width: number, more: Partial<Definition> = {}): Definition {
  const casts: Partial<Record<Kind, string>> = { number: '::bigint', flag: '::boolean' };
  const { kind = 'text' } = more;
  return { kind, width, value: (row) => member(row, key), sql: json(key) + (casts[kind] ?? ''), ...more };
}

/** The record's resource, when its class is that one. */
function resourceOf(className: string, width: number): Definition {
  return {
    kind: 'text',
    width,
    value: (row) => (textOf(row, 'class') === className ? textOf(row, 'resource') : undefined),
    sql: `CASE WHEN ${json('class')} = '${className}' THEN ${json('resource')} END`,
  };
}

const timeOf = (row: Row): number => Date.parse(textOf(row, 'time') ?? '');

const COMMON: Readonly<Record<string, Definition>> = {
  ...OF_INPUT,
  'USER USERID': stored('user', 8, { column: 'user_id' }),
  ISSUER: stored('issuer', 8),
  JOBNAME: stored('job', 8),
  'SYSTEM SYSNAME': stored('system', 8),
  'CLASS C': stored('class', 8),
  TICKET_ID: stored('ticket', 32, { column: 'ticket', prose: true }),
  CHANGE: stored('change', 6, { unpadded: true }),
  SERVICE: stored('service', 14),
  SENDER: stored('sender', 8),
  ID: stored('id', 36),
  TRACE_ID: stored('traceId', 32),
  NUMBER: stored('number', 10, { kind: 'number', sql: 'number' }),
  ETOD: stored('etod', 32),
  TOD: { kind: 'text', width: 13, value: (row) => textOf(row, 'etod')?.slice(2, 15) },
  'DATETIME DATETIME_RUNTZ': { kind: 'datetime', width: 15, value: timeOf, sql: 'time' },
  DATE: { kind: 'date', width: 9, value: (row) => startOfDay(timeOf(row)), sql: 'time' },
  TIME: { kind: 'time', width: 11, value: (row) => timeOf(row) % DAY_MS, sql: `${MILLISECONDS} % ${DAY_MS}` },
  WEEKDAY: {
    kind: 'text',
    width: 9,
    value: (row) => WEEKDAYS[new Date(timeOf(row)).getUTCDay()],
    sql: "to_char(time AT TIME ZONE 'UTC', 'FMDAY')",
  },
  COMPLEX: {
    kind: 'text',
    width: 8,
    value: (row) => row.complex ?? textOf(row, 'sysplex') ?? textOf(row, 'system'),
  },
};

export const CKXLOG_FIELDS = fieldsOf({
  ...COMMON,
  PROFILE: stored('profile', 44, { column: 'resource' }),
  COMMAND: stored('command', 64, { prose: true }),
  COMMAND_VERB: stored('verb', 8),
  COMMAND_RC: stored('rc', 3, { kind: 'number' }),
  COMPONENT: stored('component', 8),
  IN_C4R_SCOPE: stored('inScope', 3, { kind: 'flag' }),
  ORIGIN_NODE: stored('originNode', 8),
  ORIGIN_USER: stored('originUser', 8),
  TICKET_DESC: stored('ticketDescription', 64, { prose: true }),
  LOGSTREAM: stored('logstream', 26),
});

function groupsOf(row: Row, { idNamed }: World): string[] {
  const user = idNamed?.(textOf(row, 'user') ?? '') as
    { readonly connectGroups?: readonly string[] } | undefined;
  return [...(user?.connectGroups ?? [])].sort();
}

/** These belong to FTP, TLS and UNIX records, which are never written here. */
const NEVER_WRITTEN =
  'DSTIP DSTPORT SRCPORT APPLDATA BYTES_IN BYTES_OUT CIPHER FIPS140 PACKETS_IN PACKETS_OUT R_USER UNIX_ACCESS_INTENT';
export const ALWAYS_MISSING: Definition = {
  kind: 'text',
  width: 8,
  value: () => undefined,
  sql: 'NULL::text',
};
export const ALWAYS_MISSING_FAMILIES = /^(FTP|TLS|UNIX|PACKETS|BYTES|R)_\w+$/;

export const SMF_FIELDS = fieldsOf({
  ...COMMON,
  [NEVER_WRITTEN]: ALWAYS_MISSING,
  TYPE: stored('type', 4, { kind: 'number', sql: 'CASE WHEN event IS NOT NULL THEN 80 END' }),
  EVENT: stored('event', 8, { kind: 'event', sql: 'event' }),
  EVENTQUAL: stored('qualifier', 3, { kind: 'number' }),
  EVENTQUAL_NAME: {
    kind: 'text',
    width: 8,
    value: ({ record }) => qualifierName((record as EventRecord).event, (record as EventRecord).qualifier),
  },
  EVENTDESC: stored('description', 64, { prose: true }),
  DESC: stored('outcome', 9),
  ACTION: stored('action', 16),
  RESOURCE: stored('resource', 44, { column: 'resource' }),
  PROFILE: stored('profile', 44),
  DSNAME: resourceOf('DATASET', 44),
  RACFCMD: stored('command', 64, { prose: true }),
  RACFCMD_USER: {
    kind: 'text',
    width: 8,
    value: (row) => {
      const { event, class: className, resource, details } = row.record as EventRecord;
      if (event < EVENTS.FIRST_COMMAND) return undefined;
      const users = className === 'USER' ? (details?.targets ?? resource) : undefined;
      return [users].flat().filter((user) => typeof user === 'string');
    },
  },
  INTENT: stored('intent', 7, { kind: 'level' }),
  ACCESS: stored('allowed', 7, { kind: 'level' }),
  AUTHORITY: stored('authority', 10),
  GROUP: stored('group', 8),
  TERMINAL: stored('terminal', 8),
  SRCIP: stored('source', 15),
  REALM: stored('realm', 8),
  USER_GROUPS: {
    kind: 'text',
    width: 8,
    looksUp: true,
    value: (row, world) => groupsOf(row, world).slice(0, MAX_GROUPS),
  },
  PRIV_USER_GROUPS: {
    kind: 'text',
    width: 8,
    looksUp: true,
    value: (row, world) =>
      groupsOf(row, world)
        .filter((group) => world.isPrivileged?.(group))
        .slice(0, MAX_GROUPS),
  },
  'SENSTYPE SENSITIVITY': {
    kind: 'text',
    width: 11,
    value: (row, { sensitivityOf }) =>
      sensitivityOf?.(textOf(row, 'class') ?? '', textOf(row, 'resource') ?? ''),
  },
});
