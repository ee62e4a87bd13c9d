import type { MessageClass } from './message';
import { subjects, type Channel, type ServiceName } from './services';

/** How the gateway offers a request over HTTP. Path parameters, query and body together make the request. */
export interface Route {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Such as `/v1/libraries/{library}/source`. */
  readonly path: string;
  readonly status?: 200 | 201 | 202;
  /** The property of the reply that is also its ETag, and that of the request which If-Match fills. */
  readonly etag?: string;
  readonly ifMatch?: string;
  /** The path in the Location header, with properties of the reply in braces. */
  readonly location?: string;
  /** It takes files, so that its body may reach the upload limit. */
  readonly upload?: boolean;
  /**
   * Properties that hold batch decks: each a string, a SourceText, or a list of either. The gateway blanks the
   * passwords on their control lines and signs those users on; the service asks `lineCaller` who a line is.
   */
  readonly decks?: readonly string[];
}

interface RpcDetails<Request extends object, Reply extends object> {
  readonly summary: string;
  readonly request: MessageClass<Request>;
  readonly reply: MessageClass<Reply>;
  readonly http?: Route;
  /** Who may ask: the holder of a user's token, by default; anyone; or those services, with their own token. */
  readonly callers?: 'anyone' | readonly ServiceName[];
  /** The request or its reply holds a secret, so neither is ever stored or hashed. */
  readonly secret?: boolean;
  readonly timeoutMs?: number;
}

export interface Rpc<Request extends object = object, Reply extends object = object> extends RpcDetails<
  Request,
  Reply
> {
  readonly kind: 'rpc';
  readonly service: ServiceName;
  readonly verb: string;
  readonly subject: string;
}

export function rpc<Request extends object, Reply extends object>(
  service: ServiceName,
  verb: string,
  details: RpcDetails<Request, Reply>,
): Rpc<Request, Reply> {
  return { kind: 'rpc', service, verb, subject: subjects.rpc(service, verb), ...details };
}

export interface EventType<Data extends object = object> {
  readonly kind: 'event';
  readonly channel: Channel;
  readonly service: ServiceName;
  readonly subject: string;
  readonly summary: string;
  readonly data: MessageClass<Data>;
}

/** `name` is the thing and what happened to it, such as `library.created`. */
export function event<Data extends object>(
  service: ServiceName,
  name: string,
  data: MessageClass<Data>,
  summary: string,
): EventType<Data> {
  return {
    kind: 'event',
    channel: 'event',
    service,
    subject: subjects.channel('event', `${service}.${name}`),
    data,
    summary,
  };
}

/** CloudEvents 1.0, in its JSON form. */
export interface CloudEvent<Data = unknown> {
  readonly specversion: '1.0';
  readonly id: string;
  readonly source: string;
  /** The subject on which it is published. */
  readonly type: string;
  readonly time: string;
  readonly datacontenttype: 'application/json';
  readonly traceparent?: string;
  /** Its gap-free number among the producer's messages on that channel, from 1, padded to sort as text. */
  readonly sequence: string;
  readonly data: Data;
}

/** The largest request body that a route taking files accepts, and that any other does. */
export const MAX_UPLOAD_BYTES = 128 * 1024 * 1024;
export const MAX_REQUEST_BYTES = 1024 * 1024;

/** For requests that read or write a whole library. */
export const LONG_TIMEOUT_MS = 280_000;
