import {
  fromProblem,
  getGeneration,
  isRecord,
  Refusal,
  type GenerationJob,
  type Page,
  type PageRequest,
  type Problem,
  type Route,
  type Rpc,
} from '#contracts';
import { follow, type FeedEntry, type FeedOptions } from './feed';
import { pause } from './pause';

export type { FeedEntry, FeedOptions };

const FIRST_POLL_MS = 20;
const LONGEST_POLL_MS = 500;

export interface CallOptions {
  readonly idempotencyKey?: string;
  readonly traceparent?: string;
  readonly signal?: AbortSignal;
}

export interface WaitOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (job: GenerationJob) => void;
}

export interface Outgoing {
  readonly method: string;
  readonly headers: Record<string, string>;
  readonly body?: string;
  readonly signal?: AbortSignal;
}

/** As much of `fetch` as a call needs. */
export type Exchange = (url: string, request: Outgoing) => Promise<Pick<Response, 'ok' | 'status' | 'json'>>;

/** The HTTP API, typed by the contracts. A refused request throws the Refusal that the service gave. */
export class Client {
  constructor(
    readonly url: string,
    private readonly token?: string,
    private readonly exchange: Exchange = (address, request) => fetch(address, request),
  ) {}

  async call<Request extends object, Reply extends object>(
    rpc: Rpc<Request, Reply>,
    request: Request,
    options: CallOptions = {},
  ): Promise<Reply> {
    if (!rpc.http) throw new Error(`${rpc.subject} is not offered over HTTP`);
    const { path, body } = encode(rpc.http, request);
    const response = await this.send(this.exchange, rpc.http.method, path, options, body);
    const answer: unknown = await response.json().catch(() => undefined);
    if (response.ok && isRecord(answer)) return answer as Reply;
    throw this.refusalIn(response, answer);
  }

  /** Every page of a listing. */
  async *pages<Request extends PageRequest, Reply extends Page>(
    rpc: Rpc<Request, Reply>,
    request: Request,
  ): AsyncGenerator<Reply> {
    let { cursor } = request;
    do {
      const page = await this.call(rpc, { ...request, cursor });
      yield page;
      cursor = page.next;
    } while (cursor !== undefined);
  }

  /** Gives a job once it has ended, whether it succeeded or failed. */
  async waitForJob(
    { id }: { readonly id: string },
    { signal, onProgress }: WaitOptions = {},
  ): Promise<GenerationJob> {
    for (let wait = FIRST_POLL_MS; ; wait = Math.min(wait * 1.5, LONGEST_POLL_MS)) {
      const job = await this.call(getGeneration, { id }, { signal }).finally(() => signal?.throwIfAborted());
      onProgress?.(job);
      if (job.state === 'succeeded' || job.state === 'failed') return job;
      await pause(wait, signal);
    }
  }

  /** Follows the events that the user may read, each once, and in order for each source. */
  events<Data extends object = object>(
    options: FeedOptions<Data> = {},
  ): AsyncGenerator<FeedEntry<Data>, void> {
    return follow(async (path, signal) => {
      const response = await this.send(fetch, 'GET', path, { signal });
      if (response.ok && response.headers.get('content-type')?.startsWith('text/event-stream'))
        return response;
      throw this.refusalIn(response, await response.json().catch(() => undefined));
    }, options);
  }

  private send<Answer>(
    by: (url: string, request: Outgoing) => Promise<Answer>,
    method: string,
    path: string,
    options: CallOptions,
    body?: string,
  ): Promise<Answer> {
    const headers = Object.fromEntries(
      Object.entries({
        authorization: this.token && `Bearer ${this.token}`,
        'content-type': body && 'application/json',
        'idempotency-key': options.idempotencyKey,
        traceparent: options.traceparent,
      }).flatMap(([name, value]): [string, string][] => (value ? [[name, value]] : [])),
    );
    return by(this.url.replace(/\/$/, '') + path, { method, headers, body, signal: options.signal }).catch(
      () => {
        throw new Refusal('unavailable', `Nothing answers at ${this.url}. Is Pacworks running there?`);
      },
    );
  }

  private refusalIn({ status }: Pick<Response, 'status'>, answer: unknown): Refusal {
    if (isRecord(answer) && typeof answer.code === 'string') return fromProblem(answer as Problem);
    return new Refusal('unavailable', `${this.url} answered ${status}, and not as Pacworks does.`);
  }
}

function encode(route: Route, request: object): { path: string; body?: string } {
  const rest = new Map<string, unknown>(Object.entries(request).filter(([, value]) => value !== undefined));
  const path = route.path.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = encodeURIComponent(String(rest.get(name)));
    rest.delete(name);
    return value;
  });
  if (route.method === 'POST' || route.method === 'PUT')
    return { path, body: JSON.stringify(Object.fromEntries(rest)) };
  const query = new URLSearchParams(
    [...rest].flatMap(([name, value]) =>
      [value].flat().map((each): [string, string] => [name, String(each)]),
    ),
  );
  return { path: query.size > 0 ? `${path}?${query.toString()}` : path };
}
