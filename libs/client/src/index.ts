import {
  fromProblem,
  isRecord,
  Refusal,
  type Page,
  type PageRequest,
  type Problem,
  type Route,
  type Rpc,
} from '#contracts';

export interface CallOptions {
  readonly idempotencyKey?: string;
  readonly traceparent?: string;
  readonly signal?: AbortSignal;
}

/** The HTTP API, typed by the contracts. A refused request throws the Refusal that the service gave. */
export class Client {
  constructor(
    readonly url: string,
    private readonly token?: string,
  ) {}

  async call<Request extends object, Reply extends object>(
    rpc: Rpc<Request, Reply>,
    request: Request,
    options: CallOptions = {},
  ): Promise<Reply> {
    if (!rpc.http) throw new Error(`${rpc.subject} is not offered over HTTP`);
    const { path, body } = encode(rpc.http, request);
    const headers = Object.entries({
      authorization: this.token && `Bearer ${this.token}`,
      'content-type': body && 'application/json',
      'idempotency-key': options.idempotencyKey,
      traceparent: options.traceparent,
    }).flatMap(([name, value]): [string, string][] => (value ? [[name, value]] : []));
    const response = await fetch(this.url.replace(/\/$/, '') + path, {
      method: rpc.http.method,
      headers,
      body,
      signal: options.signal,
    }).catch(() => {
      throw new Refusal('unavailable', `Nothing answers at ${this.url}. Is Pacworks running there?`);
    });
    const answer: unknown = await response.json().catch(() => undefined);
    if (response.ok && isRecord(answer)) return answer as Reply;
    if (isRecord(answer) && typeof answer.code === 'string') throw fromProblem(answer as Problem);
    throw new Refusal('unavailable', `${this.url} answered ${response.status}, and not as Pacworks does.`);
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
