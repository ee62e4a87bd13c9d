import {
  OPERATIONS_STATE,
  OPERATIONS_TRACES,
  operationsOf,
  Refusal,
  SMF_EVENT,
  type AccessNeeded,
  type OutboxState,
  type PageRequest,
  type RecentSpans,
  type Retried,
  type Rpc,
  type ServiceState,
  type SetAsideMessage,
  type SetAsideName,
  type SetAsidePage,
  type SpansRequest,
} from '#contracts';
import type { ReadableSpan } from '@opentelemetry/sdk-trace-base';
import { actor, type Access, type Caller } from './access';
import type { Bus } from './bus';
import type { Follower } from './events/follower';
import { serveRpc, type Handle } from './handlers';
import { messageOf } from './log';
import type { Store } from './storage/store';
import { traceIdOf, type Telemetry } from './telemetry';

const PAGE = 100;
const SPANS_A_TRACE = 500;

const OWN = { class: 'PACWORKS', byAttribute: true } as const;

export const OPERATOR = {
  look: { ...OWN, resource: OPERATIONS_STATE, access: 'READ', action: 'read-operations' },
  retry: { ...OWN, resource: OPERATIONS_STATE, access: 'UPDATE', action: 'retry-message' },
  trace: { ...OWN, resource: OPERATIONS_TRACES, access: 'READ', action: 'read-traces' },
} as const satisfies Record<string, AccessNeeded>;

/** What every service tells an operator about itself. */
export class Operations {
  constructor(
    private readonly bus: Bus,
    private readonly access: Access,
    private readonly telemetry: Telemetry,
    private readonly store: Store | undefined,
    private readonly followers: readonly Follower[],
  ) {}

  start(): void {
    const { state, setAside, retry, spans } = operationsOf(this.bus.service);
    this.serve(spans, OPERATOR.trace, (request) => Promise.resolve(this.spans(request)), true);
    const { store } = this;
    if (!store) return;
    this.serve(state, OPERATOR.look, () => this.state(store));
    this.serve(setAside, OPERATOR.look, (request) => this.setAside(store, request));
    this.serve(retry, OPERATOR.retry, (request, caller) => this.retry(store, request, caller));
  }

  private serve<Request extends object, Reply extends object>(
    rpc: Rpc<Request, Reply>,
    needed: AccessNeeded,
    answer: (request: Request, caller: Caller) => Promise<Reply>,
    everyReplica = false,
  ): void {
    const handle: Handle = async (request, { caller }) => {
      await this.access.require(caller, needed);
      return answer(request as Request, caller);
    };
    this.bus.serve(
      rpc.subject,
      (incoming) => serveRpc(rpc, handle, incoming, this.access),
      `serve ${rpc.service}.${rpc.verb}`,
      everyReplica,
    );
  }

  private async state(store: Store): Promise<ServiceState> {
    const consumers = await Promise.all(this.followers.map((follower) => follower.state()));
    const outbox = await store.rows<OutboxState>(
      `SELECT channel, numbered, numbered - published
         + (SELECT count(*) FROM outbox WHERE outbox.channel = outbox_channels.channel AND sequence IS NULL) AS waiting
       FROM outbox_channels ORDER BY channel`,
    );
    const { count } = await store.one<{ count: number }>('SELECT count(*) FROM set_aside');
    return { service: this.bus.service, answers: true, outbox, consumers, setAside: count };
  }

  private async setAside(store: Store, { cursor = '0', limit = PAGE }: PageRequest): Promise<SetAsidePage> {
    const rows = await store.rows<Omit<SetAsideMessage, 'time'> & { time: Date; traceparent: string | null }>(
      `SELECT consumer, producer, sequence, error, time, event->>'id' AS id, event->>'type' AS subject,
         event->>'traceparent' AS traceparent
       FROM set_aside ORDER BY time, consumer, producer, sequence OFFSET $1 LIMIT $2`,
      [cursor, limit + 1],
    );
    return {
      messages: rows.slice(0, limit).map(({ time, traceparent, ...row }) => ({
        ...row,
        time: time.toISOString(),
        traceId: traceIdOf(traceparent ?? undefined),
      })),
      next: rows.length > limit ? String(Number(cursor) + limit) : undefined,
    };
  }

  private async retry(store: Store, name: SetAsideName, caller: Caller): Promise<Retried> {
    const { consumer, producer, sequence } = name;
    const follower = this.followers.find((each) => each.follows(consumer, producer));
    const outcome: Retried | undefined = await follower?.retry(sequence).then(
      (found) => (found ? { handled: true } : undefined),
      (error: unknown) => ({ handled: false, error: messageOf(error) }),
    );
    const message = `message ${sequence} of ${producer} for ${consumer}`;
    if (!outcome) throw new Refusal('not-found', `No ${message} is set aside.`);
    const { action, resource, access } = OPERATOR.retry;
    await store.audit({
      ...actor(caller),
      ...{ action, class: OPERATOR.retry.class, resource, intent: access },
      ...{ outcome: outcome.handled ? 'success' : 'failure', event: SMF_EVENT.access, qualifier: 0 },
      description: `Tried ${message} again`,
    });
    return outcome;
  }

  private spans({ trace, reads, limit = PAGE }: SpansRequest): RecentSpans {
    const { recent } = this.telemetry;
    if (trace !== undefined)
      return { spans: recent.find((span) => span.spanContext().traceId === trace, SPANS_A_TRACE) };
    const listed = ({ attributes }: ReadableSpan): boolean => {
      const method = attributes['http.request.method'];
      const failed = Number(attributes['http.response.status_code']) >= 400;
      return attributes['http.route'] !== undefined && (reads === true || method !== 'GET' || failed);
    };
    return { spans: recent.find(listed, limit) };
  }
}
