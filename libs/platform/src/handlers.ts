import { check, Refusal, type EventType, type Rpc } from '#contracts';
import { createHash } from 'node:crypto';
import type { Access, Caller } from './access';
import type { Incoming } from './bus';
import type { Consume } from './events/follower';

/** What a handler knows besides the request. */
export interface Call {
  readonly caller: Caller;
  readonly idempotency?: { readonly key: string; readonly requestHash: string };
}

export type Handle<Request = object, Reply = object> = (request: Request, call: Call) => Promise<Reply>;

export type Binding =
  | { readonly rpc: Rpc; readonly handle: Handle }
  | { readonly consumer: string; readonly types: readonly EventType[]; readonly consume: Consume<object> };

type Bind = (instance: object) => Binding;
type Decorator<Method> = <M extends Method>(
  target: object,
  key: string,
  descriptor: TypedPropertyDescriptor<M>,
) => void;

const binders = new WeakMap<object, Bind[]>();

function register(target: object, bind: Bind): void {
  binders.set(target.constructor, [...(binders.get(target.constructor) ?? []), bind]);
}

/** Makes a method answer a request. The caller's token is verified and the request validated before it runs. */
export function Handles<Request extends object, Reply extends object>(
  rpc: Rpc<Request, Reply>,
): Decorator<Handle<Request, Reply>> {
  return (target, _key, { value }) =>
    register(target, (instance) => ({ rpc, handle: (value as unknown as Handle).bind(instance) }));
}

/** Makes a method a durable consumer. Its name keys its position, so it must never change. */
export function Consumes<Data extends object>(
  consumer: string,
  types: readonly EventType<Data>[],
): Decorator<Consume<Data>> {
  return (target, _key, { value }) =>
    register(target, (instance) => ({
      consumer,
      types,
      consume: (value as unknown as Consume<object>).bind(instance),
    }));
}

export function bindingsOf(instance: object): Binding[] {
  return (binders.get(instance.constructor) ?? []).map((bind) => bind(instance));
}

const NOBODY: Caller = { user: '', tokenId: '', token: '' };
const MAX_KEY_LENGTH = 255;

export async function serveRpc(
  rpc: Rpc,
  handle: Handle,
  incoming: Incoming,
  access: Access,
): Promise<object> {
  const caller = rpc.callers === 'anyone' ? NOBODY : await access.verify(incoming.token);
  if (typeof rpc.callers === 'object' && !rpc.callers.some((service) => service === caller.service)) {
    throw new Refusal('forbidden', `Only the ${rpc.callers.join(' or ')} service may ask this.`);
  }
  const { message, problems } = check(rpc.request, await incoming.body(), 'refuse');
  const key = rpc.secret ? undefined : incoming.idempotencyKey;
  if (problems.length > 0)
    throw new Refusal('invalid-request', `The request is wrong: ${problems.slice(0, 20).join('; ')}.`);
  if (key !== undefined && key.length > MAX_KEY_LENGTH)
    throw new Refusal('invalid-request', `An Idempotency-Key has at most ${MAX_KEY_LENGTH} characters.`);
  const idempotency =
    key === undefined
      ? undefined
      : {
          key,
          requestHash: createHash('sha256').update(rpc.subject).update(JSON.stringify(message)).digest('hex'),
        };
  return handle(message, { caller, idempotency });
}
