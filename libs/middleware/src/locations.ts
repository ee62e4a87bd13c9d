import { isIP } from 'node:net';
import { pageName, type CodePages } from './code-pages';
import { ConfigurationError } from './errors';
import type { Address } from './tcp';

export interface Location {
  readonly name: string;
  readonly type: string;
  readonly monitor: string;
  /** The largest piece of a message. */
  readonly messageLength: number;
  /** The characters of HOST_ENCODING, by byte. */
  readonly table?: string;
  readonly timeout: number;
  readonly persistent: boolean;
  /** Every parameter, with the defaults of its protocol. */
  readonly parameters: Readonly<Record<string, string>>;
}

export const MAX_MESSAGE = 16 * 1024 * 1024;
export const DEFAULT_PIECE = 32_000;
export const MONITOR_NAME = /^[A-Za-z][A-Za-z0-9]{0,29}$/;

export function checkSize(bytes: number): void {
  if (bytes > MAX_MESSAGE) throw new Error(`A message has at most ${MAX_MESSAGE} bytes.`);
}

const QUEUES = 'IXO_QUEUEMANAGER:48 IXO_REQUESTQUEUE:48 IXO_REPLYQUEUE:48';
const QUEUE_OPTIONS = 'IXO_TIMEOUT? IXO_DYNAMICREPLYQUEUE:48? IXO_REQUESTEXPIRY:9?';
const MQ = `${QUEUES} ${QUEUE_OPTIONS} HOST_ENCODING?`;
const MQ_IMS = `${QUEUES} ${QUEUE_OPTIONS} IXO_TRANSID:8 IXO_LOCALCCSID:9?`;
const MQ_CICS = `${MQ_IMS} IXO_HEADERVERSION:1?`;

/** Each protocol's parameters besides the general ones: a name, its longest value, and ? if it is optional. */
const PROTOCOLS: Readonly<Record<string, string>> = {
  SOCKET: 'IXO_ADDRESS:260 HOST_ENCODING? IXO_TIMEOUT? IXO_PERSISTENT?',
  LOCAL: 'IXO_DIRECTORY HOST_ENCODING? IXO_TIMEOUT?',
  NATS: 'IXO_ADDRESS:260 IXO_REQUESTQUEUE:48 IXO_REPLYQUEUE:48? IXO_USER? IXO_PASSWORDFILE? HOST_ENCODING? IXO_TIMEOUT? IXO_REQUESTEXPIRY:9?',
  TCPIMS:
    'IXO_TRANSID:8 IXO_ADDRESS:30 IXO_DATASTORE:8 IXO_RACFGROUP:8 HOST_ENCODING? IXO_TIMEOUT? IXO_PERSISTENT?',
  MQSERIES: MQ,
  MQSERVER: MQ,
  MQCICS: MQ_CICS,
  MQMCICS: MQ_CICS,
  MQIMS: MQ_IMS,
  MQMIMS: MQ_IMS,
  EXCI: 'IXO_NETNAME:8 IXO_CICSAPPLID:8 IXO_TRANSID:4',
  TCPMVS: 'MESSAGE_LENGTH? IXO_TRANSID:4 IXO_ADDRESS:30 IXO_TIMEOUT?',
  TCPTDS:
    'IXO_TRANSID:8 IXO_HOSTNAME:15 IXO_TDSNAME:4 HOST_ENCODING? IXO_PROJECT:12? IXO_BILLING:12? IXO_DATACONVERT?',
  CPIC: 'HOST_ENCODING?',
};

const DEFAULTS: Readonly<Record<string, string>> = {
  IXO_TIMEOUT: '30',
  IXO_PERSISTENT: 'Y',
  IXO_HEADERVERSION: '1',
  IXO_LOCALCCSID: '819',
  IXO_DATACONVERT: 'Y',
};
const SUBJECT = /^[\w-]+(\.[\w-]+)*$/;

/** `host port`, or `0x0002` with four hexadecimal digits of port and eight of IPv4 address. */
export function parseAddress(text: string): Address | undefined {
  const [, hexPort, hexHost = ''] = /^0x0002([0-9a-f]{4})([0-9a-f]{8})$/i.exec(text) ?? [];
  const [, host = '', port] = /^(\S+) (\d{1,5})$/.exec(text) ?? [];
  const address =
    hexPort === undefined
      ? { host, port: Number(port) }
      : { host: Buffer.from(hexHost, 'hex').join('.'), port: parseInt(hexPort, 16) };
  return address.port >= 1 && address.port <= 65_535 ? address : undefined;
}

/** What a value must be, if it is not. */
function expected(name: string, value: string, type: string, pages: CodePages): string | false {
  const count = (most: number): string | false =>
    !(/^\d+$/.test(value) && Number(value) >= 1 && Number(value) <= most) && `a number from 1 to ${most}`;
  switch (name) {
    case 'MONITOR':
      return (
        ['SOCKET', 'LOCAL', 'NATS'].includes(type) &&
        !MONITOR_NAME.test(value) &&
        'up to 30 letters and digits'
      );
    case 'MESSAGE_LENGTH':
      return count(type === 'TCPTDS' ? 32_000 : type === 'NATS' ? 1_000_000 : MAX_MESSAGE);
    case 'IXO_TIMEOUT':
      return count(86_400);
    case 'IXO_REQUESTEXPIRY':
    case 'IXO_LOCALCCSID':
      return count(999_999_999);
    case 'IXO_HEADERVERSION':
      return count(2);
    case 'IXO_PERSISTENT':
    case 'IXO_DATACONVERT':
      return !/^[YN]$/i.test(value) && 'Y or N';
    case 'IXO_ADDRESS':
      return (
        (!parseAddress(value) || (type !== 'TCPMVS' && !value.includes(' '))) &&
        'a host, one blank and a port'
      );
    case 'IXO_HOSTNAME':
      return isIP(value) !== 0 && 'a name, not an IP address';
    case 'IXO_REQUESTQUEUE':
    case 'IXO_REPLYQUEUE':
      return type === 'NATS' && !SUBJECT.test(value) && 'a NATS subject without wildcards';
    case 'HOST_ENCODING':
      return !pages.has(pageName(value)) && `one of ${[...pages.keys()].join(', ')}`;
    default:
      return false;
  }
}

interface Section {
  readonly name: string;
  readonly line: number;
  readonly values: Map<string, { readonly value: string; readonly line: number }>;
}

type Report = (line: number, message: string) => void;

/** Reads a locations file. Every mistake is reported at once, each with its line. */
export function parseLocations(text: string, pages: CodePages, file = 'vaplocat.ini'): Map<string, Location> {
  const mistakes: string[] = [];
  const report: Report = (line, message) => mistakes.push(`${file}:${line}: ${message}`);
  const sections: Section[] = [];
  text.split(/\r\n?|\n/).forEach((written, at) => {
    const [line, content, section] = [at + 1, written.replace(/\s[;#].*/, '').trim(), sections.at(-1)];
    const [, name] = /^<\s*([\w.-]{1,64})\s*>$/.exec(content) ?? [];
    const [, key, value = ''] = /^(\w+)\s*=\s*(.*)$/.exec(content) ?? [];
    if (content === '' || /^[;#]/.test(content)) return;
    if (name !== undefined) {
      if (sections.some((each) => each.name === name)) report(line, `Location ${name} is defined twice.`);
      sections.push({ name, line, values: new Map() });
    } else if (key === undefined || !section)
      report(line, section ? 'This is neither <location> nor NAME=value.' : 'A location starts with <name>.');
    else if (section.values.has(key.toUpperCase()))
      report(line, `Location ${section.name} has ${key} twice.`);
    else if (value !== '') section.values.set(key.toUpperCase(), { value, line });
  });
  if (sections.length === 0 && mistakes.length === 0) report(1, 'The file has no location.');
  const locations = sections.flatMap((section) => locationOf(section, pages, report) ?? []);
  if (mistakes.length > 0) throw new ConfigurationError(mistakes.slice(0, 50).join('\n'));
  return new Map(locations.map((location) => [location.name, location]));
}

function locationOf({ name, line, values }: Section, pages: CodePages, report: Report): Location | undefined {
  const wrong = (key: string, problem: string): void =>
    report(values.get(key)?.line ?? line, `Location ${name}: ${key} ${problem}.`);
  const type = values.get('COMM_TYPE')?.value.toUpperCase() ?? '';
  const protocol = PROTOCOLS[type];
  if (protocol === undefined) {
    wrong(
      'COMM_TYPE',
      `is ${type.slice(0, 40) || 'missing'}, and must be one of ${Object.keys(PROTOCOLS).join(', ')}`,
    );
    return undefined;
  }
  const rules = new Map(
    `COMM_TYPE MONITOR MESSAGE_LENGTH ${protocol}`.split(' ').map((rule) => {
      const [key = '', longest = 'Infinity'] = rule.replace('?', '').split(':');
      return [key, { longest: Number(longest), optional: rule.endsWith('?') }];
    }),
  );
  const parameters: Record<string, string> = {};
  for (const [key, { longest, optional }] of rules) {
    const value = values.get(key)?.value ?? DEFAULTS[key];
    const form = value !== undefined && expected(key, value, type, pages);
    if (value === undefined && !optional) wrong(key, `is required for ${type}`);
    else if (value !== undefined && value.length > longest) wrong(key, `has at most ${longest} characters`);
    else if (form) wrong(key, `must be ${form}`);
    if (value !== undefined) parameters[key] = value;
  }
  for (const key of values.keys()) if (!rules.has(key)) wrong(key, `is not a parameter of ${type}`);
  const { MONITOR: monitor = '', HOST_ENCODING: encoding, IXO_DATACONVERT: converts } = parameters;
  if (encoding !== undefined && converts?.toUpperCase() === 'Y')
    wrong('HOST_ENCODING', 'needs IXO_DATACONVERT=N, or messages would be converted twice');
  return {
    name,
    type,
    monitor,
    parameters,
    messageLength: Number(parameters.MESSAGE_LENGTH ?? DEFAULT_PIECE),
    table: encoding === undefined ? undefined : pages.get(pageName(encoding)),
    timeout: Number(parameters.IXO_TIMEOUT ?? DEFAULTS.IXO_TIMEOUT),
    persistent: parameters.IXO_PERSISTENT?.toUpperCase() !== 'N',
  };
}
