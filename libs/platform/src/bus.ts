import {
  check,
  fromProblem,
  Refusal,
  subjects,
  toProblem,
  type Problem,
  type Rpc,
  type ServiceName,
} from '#contracts';
import {
  connect,
  headers,
  NoRespondersError,
  RequestError,
  type ConnectionOptions,
  type Msg,
  type MsgHdrs,
  type NatsConnection,
  type Subscription,
} from '@nats-io/transport-node';
import { SpanKind } from '@opentelemetry/api';
import { Bodies } from './bodies';
import { messageOf, type Log } from './log';
import { Receipts } from './receipts';
import { StartError } from './settings';
import { contextOf, currentTraceparent, type Telemetry } from './telemetry';

const DEFAULT_TIMEOUT_MS = 15_000;
/** After one replica has answered, how long the next may take. */
const OTHER_REPLICAS_MS = 200;
const SILENT_WAIT_MS = 30_000;
const ERROR = 'Pacworks-Error';

/** What travels beside a request. */
export interface Envelope {
  readonly token?: string;
  readonly idempotencyKey?: string;
  /** The address of the HTTP client. */
  readonly source?: string;
}

/** A request being served. Its body is read only when asked for, so that a caller can be refused first. */
export interface Incoming extends Envelope {
  readonly subject: string;
  readonly body: () => Promise<unknown>;
}

/** Several URLs are separated by commas. The first gives the user, and says whether TLS is a must. */
export function natsOptions(urls: string): ConnectionOptions {
  const servers = urls.split(',').map((url) => new URL(url));
  const [first] = servers;
  return {
    servers: servers.map((url) => url.host),
    user: first?.username ? decodeURIComponent(first.username) : undefined,
    pass: first?.password ? decodeURIComponent(first.password) : undefined,
    tls: first?.protocol === 'tls:' ? {} : undefined,
  };
}

/** One service's connection to NATS: requests, replies, and the trace that goes with them. */
export class Bus {
  readonly bodies: Bodies;
  private readonly receipts: Receipts;
  private readonly subscriptions = new Set<Subscription>();
  private readonly serving = new Set<Promise<void>>();
  private turn?: Promise<void>;

  private constructor(
    readonly service: ServiceName,
    readonly nats: NatsConnection,
    private readonly telemetry: Telemetry,
    private readonly log: Log,
  ) {
    this.bodies = new Bodies(nats, service);
    this.receipts = new Receipts(nats, service);
  }

  /** Waits for the server, so that things can start in any order. */
  static async connect(service: ServiceName, urls: string, telemetry: Telemetry, log: Log): Promise<Bus> {
    const waiting = setTimeout(
      () => log.warn(`Waiting for NATS. pacworks doctor --service ${service} says why`),
      SILENT_WAIT_MS,
    );
    try {
      const nats = await connect({
        ...natsOptions(urls),
        name: service,
        inboxPrefix: subjects.inbox(service),
        waitOnFirstConnect: true,
        maxReconnectAttempts: -1,
        reconnectTimeWait: 250,
        // A server that is frozen or cut off is left for another after two pings without an answer.
        pingInterval: 3000,
        noAsyncTraces: true,
      });
      return new Bus(service, nats, telemetry, log);
    } catch (error) {
      throw new StartError(`Cannot use NATS_URL: ${messageOf(error)}.`);
    } finally {
      clearTimeout(waiting);
    }
  }

  async call<Request extends object, Reply extends object>(
    rpc: Rpc<Request, Reply>,
    request: Request,
    envelope: Envelope = {},
  ): Promise<Reply> {
    const attributes = { 'messaging.system': 'nats', 'messaging.destination.name': rpc.subject };
    return this.telemetry.span(
      `call ${rpc.service}.${rpc.verb}`,
      { kind: SpanKind.CLIENT, attributes },
      async () => {
        const reply = await this.request(rpc.subject, request, {
          ...envelope,
          timeoutMs: rpc.timeoutMs,
          callee: rpc.service,
        });
        const { message, problems } = check(rpc.reply, reply, 'drop');
        if (problems.length > 0) throw new Error(`${rpc.subject} gave a wrong reply: ${problems.join('; ')}`);
        return message;
      },
    );
  }

  /** The answers of every replica that serves a request with `everyReplica`; none if the service is down. */
  async gather<Request extends object, Reply extends object>(
    rpc: Rpc<Request, Reply>,
    request: Request,
    envelope: Envelope,
  ): Promise<Reply[]> {
    const sent = headersOf(envelope);
    const replies: Reply[] = [];
    try {
      const messages = await this.nats.requestMany(rpc.subject, this.bodies.pack(request, sent), {
        ...{ headers: sent, maxWait: rpc.timeoutMs ?? DEFAULT_TIMEOUT_MS },
        ...{ strategy: 'stall', stall: OTHER_REPLICAS_MS },
      });
      for await (const message of messages)
        replies.push(check(rpc.reply, await this.answerIn(message), 'drop').message);
    } catch (error) {
      if (!(error instanceof NoRespondersError)) throw error;
    }
    return replies;
  }

  async request(
    subject: string,
    body: unknown,
    options: Envelope & {
      readonly callee: string;
      readonly timeoutMs?: number;
      readonly mayBeAbsent?: boolean;
    },
  ): Promise<unknown> {
    const sent = headersOf(options);
    const payload = this.bodies.pack(body, sent);
    await this.endOfTurn();
    const { timeoutMs: timeout = DEFAULT_TIMEOUT_MS } = options;
    const send = (): Promise<Msg> => this.nats.request(subject, payload, { headers: sent, timeout });
    const reply = await (timeout > DEFAULT_TIMEOUT_MS ? this.receipts.watch(sent, send) : send()).catch(
      (error: unknown) => {
        const absent = error instanceof RequestError && error.isNoResponders();
        if (absent && options.mayBeAbsent) return undefined;
        throw new Refusal(
          'unavailable',
          `The ${options.callee} service ${absent ? 'is not running' : 'did not answer'}.`,
        );
      },
    );
    return reply && this.answerIn(reply);
  }

  /**
   * Answers requests on a subject, sharing them with the service's other replicas, until the function that it gives is
   * called. Housekeeping has no span.
   */
  serve(
    subject: string,
    handle: (incoming: Incoming) => Promise<unknown>,
    spanName?: string,
    everyReplica = false,
  ): () => void {
    const callback = (error: Error | null, message: Msg): void => {
      if (error) {
        this.log.error(`Cannot serve ${subject}`, error);
        return;
      }
      // A reply goes out under this service's name, so the asker may not aim it at a subject of any meaning.
      if (!message.reply?.startsWith('_INBOX')) return;
      const release = this.receipts.hold(message);
      const served = this.answer(message, handle, spanName)
        .catch((failure: unknown) => this.log.warn(`Cannot reply on ${subject}`, failure))
        .finally(() => {
          release();
          this.serving.delete(served);
        });
      this.serving.add(served);
    };
    const subscription = this.nats.subscribe(subject, {
      queue: everyReplica ? undefined : this.service,
      callback,
    });
    this.subscriptions.add(subscription);
    return () => {
      subscription.unsubscribe();
      this.subscriptions.delete(subscription);
    };
  }

  /** Takes no more requests, and finishes those in hand. */
  async stopServing(): Promise<void> {
    for (const subscription of this.subscriptions) subscription.unsubscribe();
    await Promise.all(this.serving);
  }

  async isConnected(): Promise<boolean> {
    const late = new Promise<boolean>((resolve) => setTimeout(resolve, 1000, false).unref());
    return Promise.race([
      late,
      this.nats.flush().then(
        () => true,
        () => false,
      ),
    ]);
  }

  async close(): Promise<void> {
    this.bodies.close();
    await this.isConnected();
    await this.nats.close();
  }

  private async answerIn(reply: Msg): Promise<unknown> {
    const answer = await this.bodies.unpack(reply);
    if (reply.headers?.has(ERROR)) throw fromProblem(answer as Problem);
    return answer;
  }

  private async answer(
    message: Msg,
    handle: (incoming: Incoming) => Promise<unknown>,
    spanName: string | undefined,
  ): Promise<void> {
    const header = (name: string): string | undefined => message.headers?.get(name) || undefined;
    const incoming: Incoming = {
      subject: message.subject,
      token: header('Authorization')?.replace(/^Bearer /, ''),
      idempotencyKey: header('Idempotency-Key'),
      source: header('Pacworks-Source'),
      body: () => this.bodies.unpack(message),
    };
    const sent = headers();
    const work = async (): Promise<Uint8Array> => {
      try {
        return this.bodies.pack(await handle(incoming), sent);
      } catch (error) {
        throw this.asRefusal(error, message.subject);
      }
    };
    const attributes = { 'messaging.system': 'nats', 'messaging.destination.name': message.subject };
    const result = spanName
      ? this.telemetry.span(
          spanName,
          { kind: SpanKind.SERVER, attributes },
          work,
          contextOf(header('traceparent')),
        )
      : work();
    const payload = await result.catch((refusal: unknown) => {
      const problem = toProblem(this.asRefusal(refusal, message.subject));
      sent.set(ERROR, problem.code);
      return this.bodies.pack(problem, sent);
    });
    await this.endOfTurn();
    message.respond(payload, { headers: sent });
  }

  /** Messages that wait for this leave in one write, where each would otherwise cost a system call here and in the server. */
  private endOfTurn(): Promise<void> {
    return (this.turn ??= new Promise((resolve) => {
      setImmediate(() => {
        this.turn = undefined;
        resolve();
      });
    }));
  }

  private asRefusal(error: unknown, subject: string): Refusal {
    if (error instanceof Refusal) return error;
    if (isOutage(error))
      return new Refusal('unavailable', `The ${this.service} service cannot reach its database.`);
    this.log.error(`${subject} failed`, error);
    return new Refusal(
      'internal',
      `The ${this.service} service failed. Its log has the cause, under this request's trace id.`,
    );
  }
}

/** A failure that is nobody's mistake, and that passes: something needed is down. */
export function isOutage(error: unknown): boolean {
  if (error instanceof Refusal) return error.code === 'unavailable';
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  // A container that is down has no address, and no name either.
  return (
    /^(ECONN|ETIMEDOUT|EPIPE|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN|08|53|57P)/.test(code) ||
    /^(Connection terminated|timeout exceeded when trying to connect|Client has encountered a connection error|Query runner already released|Database connection provided by a query runner was already released)/.test(
      messageOf(error),
    )
  );
}

function headersOf({ token, idempotencyKey, source }: Envelope): MsgHdrs {
  const sent = headers();
  setIfGiven(sent, 'Authorization', token && `Bearer ${token}`);
  setIfGiven(sent, 'Idempotency-Key', idempotencyKey);
  setIfGiven(sent, 'Pacworks-Source', source);
  setIfGiven(sent, 'traceparent', currentTraceparent());
  return sent;
}

function setIfGiven(into: MsgHdrs, name: string, value: string | undefined): void {
  if (value) into.set(name, value);
}
