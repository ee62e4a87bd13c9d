import { LIBRARY, USER } from './common';
import { rpc } from './contract';
import { Empty, Flag, Nested, Text, Whole } from './message';

/** Pacbase's levels on a library. */
export const LEVEL = { none: 0, read: 1, update: 2, updateTestSessions: 3, administer: 4 } as const;

const PASSWORD = { maxLength: 100 };

export class SignOnRequest {
  @Text({ maxLength: 64 }) user!: string;
  @Text(PASSWORD) password!: string;
}

export class IssuedToken {
  @Text() token!: string;
  @Text() user!: string;
  @Text() expires!: string;
}

export const signOn = rpc('security', 'sign-on', {
  summary: 'Exchanges a password for a token.',
  http: { method: 'POST', path: '/v1/sign-on' },
  callers: 'anyone',
  secret: true,
  request: SignOnRequest,
  reply: IssuedToken,
});

export class TokenRequest {
  @Text(USER) user!: string;
  @Whole({ optional: true, minimum: 1, maximum: 366, description: 'Days until it expires; 30 by default.' })
  days?: number;
}

export const createToken = rpc('security', 'create-token', {
  summary: 'Issues a token for oneself or, with SPECIAL, for another user.',
  http: { method: 'POST', path: '/v1/security/tokens', status: 201 },
  secret: true,
  request: TokenRequest,
  reply: IssuedToken,
});

export class NewUser {
  @Text(USER) user!: string;
  @Text({ optional: true, maxLength: 100 }) name?: string;
  @Text({
    ...PASSWORD,
    optional: true,
    description: 'Without one the user is PROTECTED, and acts only through tokens.',
  })
  password?: string;
}

export class UserSummary {
  @Text() user!: string;
  @Flag() protected!: boolean;
}

export const createUser = rpc('security', 'create-user', {
  summary: 'Defines a user. Needs SPECIAL.',
  http: { method: 'POST', path: '/v1/security/users', status: 201 },
  secret: true,
  request: NewUser,
  reply: UserSummary,
});

export class LibraryLevel {
  @Text(USER) user!: string;
  @Text({ ...LIBRARY, optional: true, description: 'Without one, the general level.' }) library?: string;
  @Whole({ maximum: 4 }) level!: number;
}

export const setLevel = rpc('security', 'set-level', {
  summary: "Sets a user's level on a library, as permits in class PACB. Needs SPECIAL.",
  http: { method: 'PUT', path: '/v1/security/users/{user}/level' },
  request: LibraryLevel,
  reply: LibraryLevel,
});

export class LevelNeeded {
  @Text({ ...LIBRARY, optional: true }) library?: string;
  @Whole({ maximum: 4 }) level!: number;
  @Text({ maxLength: 40 }) action!: string;
}

export const requireLevel = rpc('security', 'require-level', {
  summary: "Refuses, and records the refusal, unless the token's user has that level on the library.",
  request: LevelNeeded,
  reply: Empty,
});

export class AccessNeeded {
  @Text({ maxLength: 8 }) class!: string;
  @Text({ maxLength: 246 }) resource!: string;
  @Text({ oneOf: ['EXECUTE', 'READ', 'UPDATE', 'CONTROL', 'ALTER'] }) access!:
    'EXECUTE' | 'READ' | 'UPDATE' | 'CONTROL' | 'ALTER';
  @Text({ maxLength: 40 }) action!: string;
}

export const requireAccess = rpc('security', 'require-access', {
  summary: "Refuses, and records the refusal, unless the token's user has that access to the resource.",
  request: AccessNeeded,
  reply: Empty,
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

export const MAX_DECK_USERS = 100;

export class LineCredentials {
  @Text({ raw: true, maxLength: 8 }) user!: string;
  @Text({ raw: true, maxLength: 8 }) password!: string;
}

export class LinesRequest {
  @Text({ oneOf: ['pacbase', 'pactable', 'dsms'] }) product!: 'pacbase' | 'pactable' | 'dsms';
  @Nested(LineCredentials, { list: true, maxItems: MAX_DECK_USERS }) lines!: LineCredentials[];
}

/** A token, or why there is none. The submitter's own lines have neither. */
export class LineSignOn {
  @Text({ optional: true }) token?: string;
  @Text({ optional: true }) message?: string;
  @Text({ optional: true, description: 'P or T.' }) errorType?: string;
  @Whole({ optional: true }) racf?: number;
}

export class LinesReply {
  @Nested(LineSignOn, { list: true }) lines!: LineSignOn[];
}

export const signOnLines = rpc('security', 'sign-on-lines', {
  summary: "Signs on the users that a deck's control lines name, as the interface's mode allows.",
  secret: true,
  timeoutMs: 60_000,
  request: LinesRequest,
  reply: LinesReply,
});

/** The member of a request in which the gateway puts the sign-ons of its decks, by `deck:line`. */
export const SIGN_ONS = '$signOns';
