import { CHANGE, LIBRARY, LibraryContext, PRODUCT, SESSION } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Empty, Flag, Nested, Text, Whole } from '../message';
import { LineChange, WriteReply } from './writes';

export class ChangeOfProduct {
  @Text(PRODUCT) product!: string;
  @Text(CHANGE) change!: string;
}

/** What a change wrote in one library and session. */
export class ChangeWork extends LibraryContext {
  @Nested(LineChange, { list: true }) changes!: LineChange[];
  @Text({ list: true, description: 'The programs and screens written, or that depend on what was.' })
  programs!: string[];
}

export class ChangeMove extends LibraryContext {
  @Text({ oneOf: ['promote', 'backout'] }) procedure!: 'promote' | 'backout';
  @Whole() revision!: number;
  @Text() user!: string;
  @Text() time!: string;
}

export class ChangeContent {
  @Whole({ description: 'The last revision that changed the content; 0 if none did.' }) revision!: number;
  @Text({ list: true, description: 'Who wrote it, and who issued their tokens.' }) authors!: string[];
  @Nested(ChangeWork, { list: true }) work!: ChangeWork[];
  @Nested(ChangeMove, { list: true }) moves!: ChangeMove[];
}

export const readChangeContent = rpc('repository', 'change-content', {
  summary: 'What was written under a change, and where it was promoted and backed out.',
  callers: ['change-control'],
  timeoutMs: LONG_TIMEOUT_MS,
  request: ChangeOfProduct,
  reply: ChangeContent,
});

export const awaitLeases = rpc('repository', 'await-leases', {
  summary: 'Answers once no write holds a lease on the change.',
  callers: ['change-control'],
  timeoutMs: LONG_TIMEOUT_MS,
  request: ChangeOfProduct,
  reply: Empty,
});

export class BackoutRequest extends LibraryContext {
  @Text(CHANGE) change!: string;
  @Text({ ...PRODUCT, optional: true }) product?: string;
  @Flag({ optional: true, description: 'Give the difference and store nothing.' }) dryRun?: boolean;
}

export class PromotionRequest extends BackoutRequest {
  @Text({ ...LIBRARY, optional: true, description: 'Needed only if the change was written in several.' })
  fromLibrary?: string;
  @Text({ ...SESSION, optional: true }) fromSession?: string;
}

export const promoteChange = rpc('repository', 'promote', {
  summary: "Carries an approved change's lines into this library and session, all or nothing.",
  http: { method: 'POST', path: '/v1/libraries/{library}/promotions' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: PromotionRequest,
  reply: WriteReply,
});

export const backOutChange = rpc('repository', 'backout', {
  summary: 'Restores the lines that a change wrote here, unless later work depends on them.',
  http: { method: 'POST', path: '/v1/libraries/{library}/backouts' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: BackoutRequest,
  reply: WriteReply,
});
