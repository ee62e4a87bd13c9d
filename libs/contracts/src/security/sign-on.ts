import { PRODUCTS, type Product } from '#saf';
import { rpc } from '../contract';
import { Empty, Nested, Text, Whole } from '../message';
import { NAME, SECRET, SOME_REALM } from './common';
import { IssuedToken } from './tokens';

export class SignOnRequest {
  @Text({ maxLength: 64 }) user!: string;
  @Text({ ...SECRET, description: 'A password, or from 9 characters a phrase.' }) password!: string;
  @Text({ ...SECRET, optional: true, description: 'Replaces it; needed once it has expired.' })
  newPassword?: string;
}

export class SignedOn extends IssuedToken {
  @Whole({ optional: true, description: 'Days until the password expires, once it is near.' })
  daysLeft?: number;
}

export const signOn = rpc('security', 'sign-on', {
  summary: 'Exchanges a password for a token.',
  http: { method: 'POST', path: '/v1/sign-on' },
  callers: 'anyone',
  secret: true,
  request: SignOnRequest,
  reply: SignedOn,
});

export const signOff = rpc('security', 'sign-off', {
  summary: 'Revokes the token that it is asked with.',
  http: { method: 'POST', path: '/v1/sign-off' },
  request: Empty,
  reply: Empty,
});

export class VerifyRequest extends SignOnRequest {
  @Text(SOME_REALM) realm?: string;
  @Text({ ...NAME, optional: true }) group?: string;
  @Text({ ...NAME, optional: true }) terminal?: string;
  @Text({ ...NAME, optional: true }) application?: string;
}

export class VerifyReply {
  @Whole() saf!: number;
  @Text({ description: 'The SAF, RACF and reason codes in hexadecimal, such as 8/08/00.' }) codes!: string;
  @Text() outcome!: string;
  @Text() why!: string;
  @Whole({ optional: true }) daysLeft?: number;
  @Text() record!: string;
}

export const verifyUser = rpc('security', 'verify', {
  summary: "VERIFY for another system: checks a user's password and gives RACF's codes, but no token.",
  http: { method: 'POST', path: '/v1/security/verifications' },
  secret: true,
  request: VerifyRequest,
  reply: VerifyReply,
});

export const MAX_DECK_USERS = 100;

export class LineCredentials {
  @Text({ raw: true, maxLength: 8 }) user!: string;
  @Text({ raw: true, maxLength: 8 }) password!: string;
}

export class LinesRequest {
  @Text({ oneOf: PRODUCTS }) product!: Product;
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
