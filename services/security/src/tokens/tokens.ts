import { TOKEN_ISSUER, type IssuedToken, type TokenClaims, type TokenSummary } from '#contracts';
import { Store, type Queries, type Transaction } from '#platform';
import { Injectable } from '@nestjs/common';
import { SignJWT, type JSONWebKeySet } from 'jose';
import {
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  randomUUID,
  type KeyObject,
} from 'node:crypto';

export const HOUR_MS = 60 * 60 * 1000;
export const DAY_MS = 24 * HOUR_MS;

/** How long another replica may go on accepting a token that was revoked. */
const LIVE_MS = 1000;
const MAX_LIVE = 10_000;

export interface TokenTerms {
  readonly kind: 'api' | 'sign-on' | 'deck' | 'local' | 'recovery';
  readonly lifeMs: number;
  readonly issuer?: string;
  readonly name?: string;
}

interface KeyRow {
  readonly id: string;
  readonly private_key: string;
}

interface TokenRow {
  readonly id: string;
  readonly position: number;
  readonly user_id: string;
  readonly issuer: string | null;
  readonly kind: string;
  readonly name: string | null;
  readonly created: Date;
  readonly expires: Date;
  readonly revoked: boolean;
}

@Injectable()
export class Tokens {
  private readonly live = new Map<string, { readonly until: number; readonly answer: Promise<boolean> }>();
  private readonly parsed = new Map<string, KeyObject>();

  constructor(private readonly store: Store) {}

  /** Makes the key that signs from now on. An earlier key stays while tokens need it, unless it is retired. */
  async rotate(tx: Transaction, retire: boolean): Promise<{ key: string; revoked: number }> {
    const key = randomUUID();
    const pem = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
    await tx.rows('LOCK TABLE signing_keys IN EXCLUSIVE MODE');
    // Services' own tokens have no row, so a key also stays for an hour after its successor is made.
    await tx.rows(
      `DELETE FROM signing_keys old WHERE $1 OR (
         EXISTS (SELECT FROM signing_keys WHERE position > old.position AND created < now() - interval '1 hour')
         AND NOT EXISTS (SELECT FROM tokens WHERE key_id = old.id AND expires > now() AND NOT revoked))`,
      [retire],
    );
    await tx.rows('INSERT INTO signing_keys (id, private_key) VALUES ($1, $2)', [key, pem]);
    const ended = await tx.rows(
      'UPDATE tokens SET revoked = true WHERE $1 AND NOT revoked AND expires > now() RETURNING id',
      [retire],
    );
    return { key, revoked: ended.length };
  }

  async publicKeys(): Promise<JSONWebKeySet> {
    const keys = await this.store.rows<KeyRow>(
      'SELECT id, private_key FROM signing_keys ORDER BY position DESC',
    );
    return {
      keys: keys.map((key) => ({
        kty: 'OKP',
        ...createPublicKey(this.keyOf(key)).export({ format: 'jwk' }),
        kid: key.id,
        alg: 'EdDSA',
      })),
    };
  }

  async issue(
    tx: Transaction,
    user: string,
    { kind, lifeMs, issuer, name }: TokenTerms,
  ): Promise<IssuedToken> {
    const claims = { sub: user, jti: randomUUID(), act: issuer === undefined ? undefined : { sub: issuer } };
    const { keyId, ...issued } = await this.sign(tx, claims, lifeMs);
    await tx.rows('DELETE FROM tokens WHERE user_id = $1 AND expires < now()', [user]);
    await tx.rows(
      'INSERT INTO tokens (id, user_id, issuer, kind, name, key_id, expires) VALUES ($1, $2, $3, $4, $5, $6, $7)',
      [issued.id, user, issuer, kind, name, keyId, issued.expires],
    );
    return issued;
  }

  /** It has no row among users' tokens, so no decision made for a user can go its way. */
  issueToService(service: string): Promise<IssuedToken> {
    return this.sign(this.store, { sub: `service:${service}`, jti: randomUUID(), svc: service }, HOUR_MS);
  }

  isLive(id: string): Promise<boolean> {
    const known = this.live.get(id);
    if (known && known.until > performance.now()) return known.answer;
    const answer = this.store
      .rows('SELECT FROM tokens WHERE id = $1 AND NOT revoked', [id])
      .then((rows) => rows.length > 0);
    if (this.live.size >= MAX_LIVE) this.live.clear();
    this.live.set(id, { until: performance.now() + LIVE_MS, answer });
    return answer;
  }

  /** After a revocation commits, so that this replica acts on it at once. */
  forget(): void {
    this.live.clear();
  }

  async find(id: string): Promise<TokenSummary | undefined> {
    return (await this.store.rows<TokenRow>('SELECT * FROM tokens WHERE id = $1', [id])).map(summaryOf)[0];
  }

  async list(
    user: string | undefined,
    after: number,
    limit: number,
  ): Promise<{ tokens: TokenSummary[]; next?: string }> {
    const rows = await this.store.rows<TokenRow>(
      `SELECT * FROM tokens WHERE ($1::text IS NULL OR user_id = $1) AND position > $2 AND expires > now()
       ORDER BY position LIMIT $3`,
      [user, after, limit + 1],
    );
    const page = rows.slice(0, limit);
    return {
      tokens: page.map(summaryOf),
      next: rows.length > limit ? String(page.at(-1)?.position) : undefined,
    };
  }

  async revoke(tx: Transaction, id: string): Promise<void> {
    await tx.rows('UPDATE tokens SET revoked = true WHERE id = $1', [id]);
  }

  /** Every token of some users, and the sign-ons of others but for one. */
  async revokeOf(
    tx: Transaction,
    wholly: readonly string[],
    signOns: readonly string[],
    spared?: string,
  ): Promise<void> {
    await tx.rows(
      `UPDATE tokens SET revoked = true
       WHERE user_id = ANY($1) OR (user_id = ANY($2) AND kind = 'sign-on' AND id IS DISTINCT FROM $3)`,
      // A queued deck runs without a token.
      [wholly, signOns, spared === '' ? undefined : spared],
    );
  }

  private async sign(
    queries: Queries,
    claims: TokenClaims,
    lifeMs: number,
  ): Promise<IssuedToken & { keyId: string }> {
    const key = await queries.one<KeyRow>(
      'SELECT id, private_key FROM signing_keys ORDER BY position DESC LIMIT 1',
    );
    const expires = new Date(Date.now() + lifeMs);
    const token = await new SignJWT({ ...claims })
      .setProtectedHeader({ alg: 'EdDSA', kid: key.id })
      .setIssuer(TOKEN_ISSUER)
      .setIssuedAt()
      .setExpirationTime(expires)
      .sign(this.keyOf(key));
    return { token, id: claims.jti, user: claims.sub, expires: expires.toISOString(), keyId: key.id };
  }

  /** Parsing a key takes longer than signing with it. The table still says which keys count. */
  private keyOf({ private_key: pem }: KeyRow): KeyObject {
    const key = this.parsed.get(pem) ?? createPrivateKey(pem);
    this.parsed.set(pem, key);
    return key;
  }
}

function summaryOf({
  id,
  user_id: user,
  issuer,
  kind,
  name,
  created,
  expires,
  revoked,
}: TokenRow): TokenSummary {
  const times = { created: created.toISOString(), expires: expires.toISOString() };
  return { id, user, issuer: issuer ?? undefined, kind, name: name ?? undefined, ...times, revoked };
}
