import {
  ownLevel,
  Refusal,
  requireAccess,
  requireLevel,
  subjects,
  TOKEN_ISSUER,
  type AccessNeeded,
  type IssuedToken,
  type Rpc,
  type TokenClaims,
} from '#contracts';
import { createLocalJWKSet, decodeProtectedHeader, errors, jwtVerify, type JSONWebKeySet } from 'jose';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from './bus';

/** The verified holder of a token. */
export interface Caller {
  readonly user: string;
  readonly issuer?: string;
  /** Set when the caller is a service acting for itself. */
  readonly service?: string;
  readonly tokenId: string;
  readonly token: string;
}

/** A retired key stops verifying within this time. */
const KEYS_KEPT_MS = 1000;
/** An unknown key id fetches the keys again, but no more often than this. */
const KEYS_RETRY_MS = 100;
const MAX_VERIFIED = 10_000;

interface Keys {
  readonly ids: ReadonlySet<string | undefined>;
  readonly find: ReturnType<typeof createLocalJWKSet>;
  readonly fetchedAt: number;
}

interface Verified {
  readonly caller: Caller;
  readonly keyId: string | undefined;
  readonly expires: number;
}

/** Who is asking, and whether they may. Every decision is security's; if it cannot answer, the request is refused. */
export class Access {
  private keys?: Keys;
  private fetching?: Promise<Keys>;
  /** A signature takes far longer to check than a decision takes to make. */
  private readonly verified = new Map<string, Verified>();
  /** A service mostly uses a token once, so only its latest is remembered. */
  private readonly latest = new Map<string, string>();
  private fetchKeys = async (): Promise<JSONWebKeySet> =>
    (await this.bus.request(subjects.keys, {}, { callee: 'security' })) as JSONWebKeySet;

  constructor(private readonly bus: Bus) {}

  /** For security itself, which holds the keys. */
  useKeys(source: () => Promise<JSONWebKeySet>): void {
    this.fetchKeys = source;
  }

  /** Checks the signature and the expiry. Whether the user or the token is revoked comes with each decision. */
  async verify(token: string | undefined): Promise<Caller> {
    if (token === undefined) throw new Refusal('unauthenticated', 'This needs a token. Sign on first.');
    const known = this.verified.get(token);
    const keyId = known ? known.keyId : keyIdOf(token);
    const keys = this.freshKeys(keyId) ?? (await this.keysFor(keyId));
    if (known && known.expires > Date.now() && keys.ids.has(keyId)) return known.caller;
    try {
      const { payload } = await jwtVerify<TokenClaims>(token, keys.find, {
        issuer: TOKEN_ISSUER,
        algorithms: ['EdDSA'],
        requiredClaims: ['sub', 'jti', 'exp'],
      });
      const caller = {
        user: payload.sub,
        issuer: payload.act?.sub,
        service: payload.svc,
        tokenId: payload.jti,
        token,
      };
      if (this.verified.size >= MAX_VERIFIED) this.verified.clear();
      if (caller.service !== undefined) {
        this.verified.delete(this.latest.get(caller.service) ?? '');
        this.latest.set(caller.service, token);
      }
      this.verified.set(token, { caller, keyId, expires: (payload.exp ?? 0) * 1000 });
      return caller;
    } catch (error) {
      throw new Refusal(
        'unauthenticated',
        `The token ${error instanceof errors.JWTExpired ? 'has expired' : 'is not valid'}. Sign on again.`,
      );
    }
  }

  /** Without a library, asks for the general level. `action` names the attempt in the record of a refusal. */
  async requireLevel(
    caller: Caller,
    level: number,
    library: string | undefined,
    action: string,
  ): Promise<void> {
    await this.bus.call(requireLevel, { level, library, action }, { token: caller.token });
  }

  async require(caller: Caller, needed: AccessNeeded): Promise<void> {
    await this.bus.call(requireAccess, needed, { token: caller.token });
  }

  /** The caller's level, for choosing what to show. It refuses only a token that is no longer good. */
  async levelOf(caller: Caller, library?: string): Promise<number> {
    return (await this.bus.call(ownLevel, { library }, { token: caller.token })).level;
  }

  /** False when the security interface's ban on GPRT's `+AG` is on. */
  async allowsAg(caller: Caller): Promise<boolean> {
    return !(await this.bus.call(ownLevel, {}, { token: caller.token })).restricted;
  }

  /** This service's own token, for work that outlives the request that asked for it. Its key may be retired, so it is not kept. */
  async serviceToken(): Promise<string> {
    const issued = await this.bus.request(subjects.identity(this.bus.service), {}, { callee: 'security' });
    return (issued as IssuedToken).token;
  }

  /** Asks another service in this service's own name. */
  async ask<Request extends object, Reply extends object>(
    rpc: Rpc<Request, Reply>,
    request: Request,
  ): Promise<Reply> {
    return this.bus.call(rpc, request, { token: await this.serviceToken() });
  }

  private freshKeys(id: string | undefined): Keys | undefined {
    return this.keys?.ids.has(id) && Date.now() - this.keys.fetchedAt < KEYS_KEPT_MS ? this.keys : undefined;
  }

  /** A fetch that was under way may have missed a key just made, so an id that it lacks gets one more. */
  private async keysFor(id: string | undefined): Promise<Keys> {
    const shared = await this.fetching;
    if (shared?.ids.has(id)) return shared;
    return (this.fetching ??= this.refetch().finally(() => (this.fetching = undefined)));
  }

  private async refetch(): Promise<Keys> {
    const wait = (this.keys?.fetchedAt ?? 0) + KEYS_RETRY_MS - Date.now();
    if (wait > 0) await sleep(Math.min(wait, KEYS_RETRY_MS));
    const fetchedAt = Date.now();
    const set = await this.fetchKeys();
    return (this.keys = {
      ids: new Set(set.keys.map((key) => key.kid)),
      find: createLocalJWKSet(set),
      fetchedAt,
    });
  }
}

function keyIdOf(token: string): string | undefined {
  try {
    return decodeProtectedHeader(token).kid;
  } catch {
    throw new Refusal('unauthenticated', 'The token is not valid. Sign on again.');
  }
}

/** The members of an audit entry that say who acted. */
export function actor({ user, issuer }: Caller): { user: string; issuer?: string } {
  return { user, issuer };
}
