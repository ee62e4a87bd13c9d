import { cutTo, oneLine, present, type Pairs } from './text';

export type Format = 'rfc5424' | 'rfc3164' | 'cef' | 'leef' | 'leef2' | 'json';

export interface Product {
  readonly vendor: string;
  readonly product: string;
  readonly version: string;
  readonly enterprise: number;
}

/** An alert, a record or a checkpoint, ready for any format. */
export interface SiemEvent {
  readonly time: string;
  readonly host: string;
  readonly app: string;
  readonly facility: number;
  /** Syslog's, from 0 for the gravest to 7. */
  readonly severity: number;
  /** Syslog's MSGID, which also names its structured data. */
  readonly messageId: string;
  /** The event id in CEF and LEEF. */
  readonly eventId: string;
  readonly name: string;
  readonly text: string;
  readonly syslog: () => Pairs;
  readonly cef: () => Pairs;
  readonly leef: () => Pairs;
  readonly json: () => string;
}

const BSD_BYTES = 1024;
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
/** By syslog's severity, that of CEF and LEEF, where 10 is the gravest. */
const SCORES = [10, 10, 9, 7, 5, 3, 1, 1];

const word = (text: string, length: number): string =>
  text.replace(/[^\w@#$.-]/g, '_').slice(0, length) || '-';
const priority = ({ facility, severity }: SiemEvent): string => `<${facility * 8 + severity}>`;

function header5424(event: SiemEvent): string {
  const { time, host, app, messageId } = event;
  return `${priority(event)}1 ${new Date(time).toISOString()} ${word(host, 255)} ${word(app, 48)} - ${word(messageId, 32)}`;
}

function header3164(event: SiemEvent): string {
  const date = new Date(event.time);
  const day = `${MONTHS[date.getUTCMonth()] ?? ''} ${String(date.getUTCDate()).padStart(2)}`;
  return `${priority(event)}${day} ${date.toISOString().slice(11, 19)} ${word(event.host, 255)}`;
}

function rfc5424(event: SiemEvent, { enterprise }: Product): string {
  const parameters = present(event.syslog()).map(
    ([key, value]) => ` ${key}="${oneLine(value).replace(/["\\\]]/g, '\\$&')}"`,
  );
  return `${header5424(event)} [${event.messageId}@${enterprise}${parameters.join('')}] ${oneLine(event.text)}`;
}

function cefValue(value: string): string {
  const escaped = value.replace(/[\\=]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r');
  return escaped.split('\t').map(oneLine).join('\t');
}

export function cef(event: SiemEvent, { vendor, product, version }: Product): string {
  const header = [vendor, product, version, event.eventId, event.name].map((each) =>
    oneLine(each).replace(/[\\|]/g, '\\$&'),
  );
  const extension = present(event.cef()).map(([key, value]) => `${key}=${cefValue(value)}`);
  return ['CEF:0', ...header, SCORES[event.severity], extension.join(' ')].join('|');
}

/** LEEF has no escapes. Its second version parts attributes by a caret, for relays that rewrite tabs. */
export function leef(event: SiemEvent, { vendor, product, version }: Product, second: boolean): string {
  const header = [vendor, product, version, event.eventId].map((each) => oneLine(each).replaceAll('|', ' '));
  const delimiter = second ? '^' : '\t';
  const attributes = present({
    devTime: new Date(event.time).toISOString(),
    devTimeFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSX",
    sev: SCORES[event.severity],
    ...event.leef(),
  }).map(([key, value]) => `${key}=${oneLine(value).replaceAll(delimiter, ' ')}`);
  return [
    second ? 'LEEF:2.0' : 'LEEF:1.0',
    ...header,
    ...(second ? [delimiter] : []),
    attributes.join(delimiter),
  ].join('|');
}

/** One syslog message, which holds no line end. */
export function syslogLine(format: Format, event: SiemEvent, product: Product): string {
  switch (format) {
    case 'rfc5424':
      return rfc5424(event, product);
    case 'json':
      return `${header5424(event)} - ${event.json()}`;
    case 'rfc3164':
      return cutTo(`${header3164(event)} ${event.app}: ${oneLine(event.text)}`, BSD_BYTES);
    case 'cef':
      return `${header3164(event)} ${cef(event, product)}`;
    case 'leef':
    case 'leef2':
      return `${header3164(event)} ${leef(event, product, format === 'leef2')}`;
  }
}

/** As RFC 6587 frames a message on a stream. */
export function framed(line: string, framing: 'octets' | 'newline' = 'octets'): string {
  return framing === 'octets' ? `${Buffer.byteLength(line)} ${line}` : `${line}\n`;
}
