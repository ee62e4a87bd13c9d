import type { AccessLevel } from '#saf';
import { Page, PageRequest } from '../common';
import { rpc } from '../contract';
import { Empty, Flag, Nested, Text, Whole } from '../message';
import { NAME, RESOURCE, SOME_REALM, WANTED } from './common';

export const MAX_CHECKS = 5000;

const SOME_NAME = { ...NAME, optional: true };

/** What conditional permits ask about. */
export class Circumstances {
  @Text(SOME_NAME) program?: string;
  @Text({ ...RESOURCE, optional: true, description: 'The data set that the program was loaded from.' })
  library?: string;
  @Text({ ...SOME_NAME, description: 'Only ACF2 asks.' }) ddname?: string;
  @Text(SOME_NAME) terminal?: string;
  @Text(SOME_NAME) console?: string;
  @Text(SOME_NAME) jesinput?: string;
  @Text(SOME_NAME) sysid?: string;
  @Text({ ...RESOURCE, optional: true }) appcport?: string;
  @Text({ ...RESOURCE, optional: true }) servauth?: string;
  @Text({ optional: true, maxLength: 255, description: 'Such as SQLROLE=TELLER.' }) criteria?: string;
}

export class AccessCheck {
  @Text(NAME) user!: string;
  @Text(NAME) class!: string;
  @Text(RESOURCE) resource!: string;
  @Text({
    pattern: /^(EXECUTE|READ|UPDATE|CONTROL|ALTER|execute|read|update|control|alter)$/,
    expected: 'EXECUTE, READ, UPDATE, CONTROL or ALTER',
  })
  access!: string;
  @Text({ ...SOME_NAME, description: "The current group; the user's default group by default." })
  group?: string;
  @Text(SOME_NAME) volume?: string;
  @Nested(Circumstances, { optional: true }) when?: Circumstances;
  @Text({
    ...RESOURCE,
    optional: true,
    description: 'A procedure, or procedure.job, whose identity replaces the user.',
  })
  started?: string;
  @Flag({ optional: true, description: 'FASTAUTH: grouping profiles count, and the global table does not.' })
  fast?: boolean;
}

export class ChecksRequest {
  @Text(SOME_REALM) realm?: string;
  @Nested(AccessCheck, { list: true, maxItems: MAX_CHECKS }) checks!: AccessCheck[];
  @Flag({ optional: true, description: 'False for a question that is no attempt, and leaves no record.' })
  log?: boolean;
}

export class AccessResult {
  @Whole({ description: '0 allowed, 4 no decision, 8 denied.' }) saf!: number;
  @Text({ description: 'The SAF, RACF and reason codes in hexadecimal, such as 8/08/00.' }) codes!: string;
  @Text({ nullable: true, description: 'Null when no profile was used.' }) profile!: string | null;
  @Text({ description: 'The step that decided.' }) step!: string;
  @Text({ optional: true, description: 'The entry that decided.' }) via?: string;
  @Text({ optional: true, description: 'The level that the step gives.' }) allowed?: string;
  @Flag({ optional: true }) warning?: boolean;
  @Text() why!: string;
  @Text({ optional: true, description: 'The lines of ICH408I, for a denial or a warning.' }) message?: string;
  @Text({ optional: true, description: 'The id of its record, if the audit options asked for one.' })
  record?: string;
}

export class ChecksReply {
  @Nested(AccessResult, { list: true }) results!: AccessResult[];
}

export const checkAccess = rpc('security', 'check', {
  summary:
    "Decides access as the realm's product does, and says why. The results are in the order of the checks.",
  http: { method: 'POST', path: '/v1/security/checks' },
  request: ChecksRequest,
  reply: ChecksReply,
});

export class AccessNeeded {
  @Text({ maxLength: 8 }) class!: string;
  @Text({ maxLength: 246 }) resource!: string;
  @Text(WANTED) access!: Exclude<AccessLevel, 'NONE'>;
  @Text({ maxLength: 40 }) action!: string;
  @Flag({
    optional: true,
    description: 'SPECIAL has it without a permit, and so has an auditor if it is READ.',
  })
  byAttribute?: boolean;
}

export const requireAccess = rpc('security', 'require-access', {
  summary: "Refuses, and records the refusal, unless the token's user has that access to the resource.",
  request: AccessNeeded,
  reply: Empty,
});

class ReviewRequest extends PageRequest {
  @Text(SOME_REALM) realm?: string;
  @Text({ ...WANTED, optional: true, description: 'The least level that counts; EXECUTE by default.' })
  access?: AccessLevel;
}

export class WhoRequest extends ReviewRequest {
  @Text(NAME) class!: string;
  @Text(RESOURCE) resource!: string;
  @Text(SOME_NAME) volume?: string;
}

export class ReachRequest extends ReviewRequest {
  @Text(NAME) user!: string;
  @Text(SOME_NAME) class?: string;
}

export class Reached {
  @Text({ description: '* is anyone who is not defined.' }) user!: string;
  @Text() class!: string;
  @Text() resource!: string;
  @Text({ optional: true }) volume?: string;
  @Text({ description: 'The highest level granted, or UNPROTECTED.' }) access!: string;
  @Text() step!: string;
  @Text({ optional: true }) profile?: string;
  @Text({ optional: true }) via?: string;
  @Text({ optional: true, description: 'The access holds only under this condition.' }) when?: string;
  @Flag({ optional: true, description: 'The user would have it if resumed.' }) revoked?: boolean;
  @Text() why!: string;
}

export class ReachPage extends Page {
  @Nested(Reached, { list: true }) access!: Reached[];
}

export const whoCanReach = rpc('security', 'who', {
  summary: 'Who can reach a resource, and why.',
  http: { method: 'GET', path: '/v1/security/reach' },
  timeoutMs: 60_000,
  request: WhoRequest,
  reply: ReachPage,
});

export const userReach = rpc('security', 'reach', {
  summary: 'What a user can reach, and why.',
  http: { method: 'GET', path: '/v1/security/users/{user}/reach' },
  timeoutMs: 60_000,
  request: ReachRequest,
  reply: ReachPage,
});
