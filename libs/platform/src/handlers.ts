import { check, isRecord, LineSignOn, Refusal, SIGN_ONS, type EventType, type Rpc } from '#contracts';
import { createHash } from 'node:crypto';
import type { Access, Caller } from './access';
import type { Incoming } from './bus';
import type { Consume } from './events/follower';

/** What a handler knows besides the request. */
export interface Call {
  readonly caller: Caller;
  readonly idempotency?: { readonly key: string; readonly requestHash: string };
  /** The address from which the gateway got the request. */
  readonly source?: string;
  /**
   * Who a control line of a deck runs as. `user` is the code on the line, `line` counts from 1, and `deck`
   * from 0 through the route's `decks`. Throws `sign-on-failed` if the line may not run as that user.
   */
  readonly lineCaller: (user: string, line: number, deck?: number) => Promise<Caller>;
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
  const body = await incoming.body();
  // They hold tokens, and so stay out of the request, which a service may store or hash.
  const signOns = rpc.http?.decks && isRecord(body) ? body[SIGN_ONS] : undefined;
  if (signOns !== undefined) Reflect.deleteProperty(body as object, SIGN_ONS);
  const { message, problems } = check(rpc.request, body, 'refuse');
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
  return handle(message, {
    caller,
    idempotency,
    source: incoming.source,
    lineCaller: async (user, line, deck = 0) => {
      const id = user.trim().toUpperCase();
      if (id === '' || id === caller.user) return caller;
      return signedOn(id, isRecord(signOns) ? signOns[`${deck}:${line}`] : undefined, access);
    },
  });
}

async function signedOn(user: string, signOn: unknown, access: Access): Promise<Caller> {
  const { token, message, errorType, racf } = check(LineSignOn, signOn, 'drop').message;
  const caller = token === undefined ? undefined : await access.verify(token);
  if (caller?.user === user) return caller;
  throw new Refusal('sign-on-failed', message ?? "The line's user was not signed on.", { errorType, racf });
}
