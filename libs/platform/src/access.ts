import {
  Refusal,
  requireAccess,
  requireLevel,
  subjects,
  TOKEN_ISSUER,
  type AccessNeeded,
  type IssuedToken,
  type TokenClaims,
} from '#contracts';
import { createLocalJWKSet, decodeProtectedHeader, errors, jwtVerify, type JSONWebKeySet } from 'jose';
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

const KEYS_KEPT_MS = 60_000;
/** An unknown key id fetches the keys again, but no more often than this. */
const KEYS_RETRY_MS = 1000;
const RENEW_EARLY_MS = 5 * 60_000;

interface Keys {
  readonly ids: ReadonlySet<string | undefined>;
  readonly find: ReturnType<typeof createLocalJWKSet>;
  readonly fetchedAt: number;
}

/** Who is asking, and whether they may. Every decision is security's; if it cannot answer, the request is refused. */
export class Access {
  private keys?: Keys;
  private own?: IssuedToken;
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
    const { find } = await this.keysFor(keyIdOf(token));
    try {
      const { payload } = await jwtVerify<TokenClaims>(token, find, {
        issuer: TOKEN_ISSUER,
        algorithms: ['EdDSA'],
        requiredClaims: ['sub', 'jti', 'exp'],
      });
      return {
        user: payload.sub,
        issuer: payload.act?.sub,
        service: payload.svc,
        tokenId: payload.jti,
        token,
      };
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

  /** This service's own token, for work that outlives the request that asked for it. */
  async serviceToken(): Promise<string> {
    if (!this.own || Date.parse(this.own.expires) - Date.now() < RENEW_EARLY_MS) {
      this.own = (await this.bus.request(
        subjects.identity(this.bus.service),
        {},
        { callee: 'security' },
      )) as IssuedToken;
    }
    return this.own.token;
  }

  private async keysFor(id: string | undefined): Promise<Keys> {
    const age = Date.now() - (this.keys?.fetchedAt ?? 0);
    if (this.keys && age < (this.keys.ids.has(id) ? KEYS_KEPT_MS : KEYS_RETRY_MS)) return this.keys;
    const set = await this.fetchKeys();
    this.keys = {
      ids: new Set(set.keys.map((key) => key.kid)),
      find: createLocalJWKSet(set),
      fetchedAt: Date.now(),
    };
    return this.keys;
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
