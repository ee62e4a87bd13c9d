import { Page, PageRequest, USER, UUID } from '../common';
import { rpc } from '../contract';
import { Empty, Flag, Nested, Opaque, Text, Whole } from '../message';

export class IssuedToken {
  @Text() token!: string;
  @Text() id!: string;
  @Text() user!: string;
  @Text() expires!: string;
}

export class TokenRequest {
  @Text(USER) user!: string;
  @Whole({ optional: true, minimum: 1, maximum: 366, description: 'Days until it expires; 30 by default.' })
  days?: number;
  @Text({ optional: true, maxLength: 100, description: 'What it is for.' }) name?: string;
}

export const createToken = rpc('security', 'create-token', {
  summary: 'Issues a token for oneself or, with SPECIAL or a SURROGAT permit, for another user.',
  http: { method: 'POST', path: '/v1/security/tokens', status: 201 },
  secret: true,
  request: TokenRequest,
  reply: IssuedToken,
});

export class TokenListRequest extends PageRequest {
  @Text({ ...USER, optional: true, description: "One's own by default." }) user?: string;
  @Flag({ optional: true, description: "Every user's." }) all?: boolean;
}

export class TokenSummary {
  @Text() id!: string;
  @Text() user!: string;
  @Text({ optional: true }) issuer?: string;
  @Text({ description: 'api, sign-on, deck, local or recovery.' }) kind!: string;
  @Text({ optional: true }) name?: string;
  @Text() created!: string;
  @Text() expires!: string;
  @Flag() revoked!: boolean;
}

export class TokenPage extends Page {
  @Nested(TokenSummary, { list: true }) tokens!: TokenSummary[];
}

export const listTokens = rpc('security', 'list-tokens', {
  summary: 'The tokens that have not expired, oldest first.',
  http: { method: 'GET', path: '/v1/security/tokens' },
  request: TokenListRequest,
  reply: TokenPage,
});

export class TokenName {
  @Text(UUID) id!: string;
}

export const revokeToken = rpc('security', 'revoke-token', {
  summary: 'Revokes a token, on every replica within 2 seconds.',
  http: { method: 'DELETE', path: '/v1/security/tokens/{id}' },
  request: TokenName,
  reply: TokenSummary,
});

export class SigningKeySet {
  @Opaque({ list: true, description: 'JSON Web Keys; the first one signs.' }) keys!: object[];
}

export const listSigningKeys = rpc('security', 'list-keys', {
  summary: 'The public keys that verify tokens.',
  http: { method: 'GET', path: '/v1/security/keys' },
  request: Empty,
  reply: SigningKeySet,
});

export class KeyRotation {
  @Flag({ optional: true, description: 'Also destroys the earlier keys, which ends every token.' })
  retire?: boolean;
}

export class KeyRotated {
  @Text() key!: string;
  @Whole({ description: 'How many tokens it ended.' }) revoked!: number;
}

export const rotateSigningKey = rpc('security', 'rotate-key', {
  summary: 'Signs tokens with a new key from now on.',
  http: { method: 'POST', path: '/v1/security/keys', status: 201 },
  request: KeyRotation,
  reply: KeyRotated,
});

/** The claims of a token, which is a JWT signed with Ed25519. */
export interface TokenClaims {
  readonly sub: string;
  readonly jti: string;
  /** Who issued it, if not its user (RFC 8693). */
  readonly act?: { readonly sub: string };
  /** Set when the holder is one of the services. */
  readonly svc?: string;
}

export const TOKEN_ISSUER = 'pacworks';
