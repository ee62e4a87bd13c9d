export const SMF_TYPE = 80;

/** What the stream itself puts at the start of each record. */
export interface Place {
  readonly stream: string;
  /** From 1, without gaps. */
  readonly number: number;
  /** The leaf hash of the record before, in base64. It lets a verifier name a record that was changed. */
  readonly previous?: string;
  readonly etod: string;
}

interface Common {
  readonly id: string;
  /** When it happened, by its writer's clock. */
  readonly time: string;
  /** The service that wrote it, or `external`. */
  readonly service: string;
  /** The user under whose token another system appended it. */
  readonly sender?: string;
  readonly system: string;
  readonly user: string;
  readonly issuer?: string;
  readonly job?: string;
  readonly class?: string;
  readonly profile?: string;
  readonly ticket?: string;
  /** The number of a DSMS change. */
  readonly change?: string;
  readonly traceId?: string;
  /** The span in which it was written, if that trace is sampled. What follows from the record goes under it. */
  readonly spanId?: string;
}

export interface EventContent extends Common {
  readonly type: typeof SMF_TYPE;
  readonly action: string;
  readonly outcome: string;
  readonly event: number;
  readonly qualifier: number;
  readonly description: string;
  readonly resource?: string;
  readonly intent?: string;
  readonly allowed?: string;
  readonly authority?: string;
  readonly group?: string;
  readonly terminal?: string;
  readonly realm?: string;
  readonly command?: string;
  readonly source?: string;
  readonly details?: Readonly<Record<string, unknown>>;
}

export interface CommandContent extends Common {
  readonly type: 'command';
  readonly component: string;
  readonly verb: string;
  readonly command: string;
  readonly inScope: boolean;
  readonly rc?: number;
  readonly ticketDescription?: string;
  readonly originNode?: string;
  readonly originUser?: string;
  readonly sysplex?: string;
  readonly logstream?: string;
  /** The id of the event record of the same command. */
  readonly record?: string;
}

/** Retention says in the stream itself what it has removed. */
export interface ExpiryContent extends Common {
  readonly type: 'expiry';
  readonly through: number;
  readonly days: number;
  readonly description: string;
}

export type Content = EventContent | CommandContent | ExpiryContent;
export type EventRecord = Place & EventContent;
export type CommandRecord = Place & CommandContent;
export type LogRecord = Place & Content;

/** Stands in an unload for a record that has expired. */
export interface Stub {
  /** Its leaf hash, in base64. */
  readonly expired: string;
  readonly number: number;
}

export function stubText(number: number, leaf: Buffer): string {
  return JSON.stringify({ expired: leaf.toString('base64'), number } satisfies Stub);
}

/** Reads a line of an unload. Undefined if it is neither a record nor a stub. */
export function readLine(line: string): LogRecord | Stub | undefined {
  try {
    const value = JSON.parse(line) as Partial<Place & Stub> | null;
    if (!Number.isSafeInteger(value?.number)) return undefined;
    const known = value?.expired === undefined ? value?.etod : value.expired;
    return typeof known === 'string' ? (value as LogRecord | Stub) : undefined;
  } catch {
    return undefined;
  }
}

/** The bytes that are stored and hashed. NUL and half surrogates become U+FFFD, since PostgreSQL's JSON has neither. */
export function recordText(place: Place, content: Content): string {
  const text = `${JSON.stringify(place).slice(0, -1)},${JSON.stringify(content).slice(1)}`;
  if (!text.includes('\\u')) return text;
  return text.replace(/\\(?:u0000|ud[89a-f]..|.)/g, (escape) => (escape.length > 2 ? '\ufffd' : escape));
}
