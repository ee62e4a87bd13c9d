import { TOKEN_ISSUER, type IssuedToken, type TokenClaims } from '#contracts';
import { Store, type Queries, type Transaction } from '#platform';
import { Injectable } from '@nestjs/common';
import { SignJWT, type JSONWebKeySet } from 'jose';
import { createPrivateKey, createPublicKey, generateKeyPairSync, randomUUID } from 'node:crypto';
import { SigningKey, Token } from './token.entity';

export const HOUR_MS = 60 * 60 * 1000;
export const DAY_MS = 24 * HOUR_MS;

@Injectable()
export class Tokens {
  constructor(private readonly store: Store) {}

  async addKey(tx: Transaction): Promise<void> {
    const privateKey = generateKeyPairSync('ed25519')
      .privateKey.export({ type: 'pkcs8', format: 'pem' })
      .toString();
    await tx.manager.insert(SigningKey, { id: randomUUID(), privateKey });
  }

  async publicKeys(): Promise<JSONWebKeySet> {
    const keys = await this.store.manager.find(SigningKey);
    return {
      keys: keys.map((key) => ({
        kty: 'OKP',
        ...createPublicKey(key.privateKey).export({ format: 'jwk' }),
        kid: key.id,
        alg: 'EdDSA',
      })),
    };
  }

  async issue(tx: Transaction, user: string, lifeMs: number, issuer?: string): Promise<IssuedToken> {
    const id = randomUUID();
    const issued = await this.sign(
      tx,
      { sub: user, jti: id, act: issuer === undefined ? undefined : { sub: issuer } },
      lifeMs,
    );
    await tx.manager.insert(Token, { id, user, issuer, expires: new Date(issued.expires) });
    return issued;
  }

  /** It has no row among users' tokens, so no decision made for a user can go its way. */
  issueToService(service: string): Promise<IssuedToken> {
    return this.sign(this.store, { sub: `service:${service}`, jti: randomUUID(), svc: service }, HOUR_MS);
  }

  private async sign({ manager }: Queries, claims: TokenClaims, lifeMs: number): Promise<IssuedToken> {
    const key = await manager.findOneOrFail(SigningKey, { where: {}, order: { created: 'DESC' } });
    const expires = new Date(Date.now() + lifeMs);
    const token = await new SignJWT({ ...claims })
      .setProtectedHeader({ alg: 'EdDSA', kid: key.id })
      .setIssuer(TOKEN_ISSUER)
      .setIssuedAt()
      .setExpirationTime(expires)
      .sign(createPrivateKey(key.privateKey));
    return { token, user: claims.sub, expires: expires.toISOString() };
  }
}
