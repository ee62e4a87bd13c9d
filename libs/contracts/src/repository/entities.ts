import { ENTITY, ENTITY_TYPE, EntityName, EntityRequest, LibraryContext, Page, ViewContext } from '../common';
import { event, LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Opaque, Text, Whole } from '../message';
import { LineName, WriteReply, WriteRequest } from './writes';

export class Search extends ViewContext {
  @Text({ ...ENTITY_TYPE, optional: true }) type?: string;
  @Text({ optional: true, maxLength: 40, description: 'A code, in which * stands for any characters.' })
  code?: string;
  @Text({ optional: true, maxLength: 200, description: 'Part of the name.' }) name?: string;
  @Text({ optional: true, maxLength: 200, description: 'Blanks mean all of these words, and = any of them.' })
  keywords?: string;
  @Text({ optional: true, oneOf: ['implicit', 'explicit'] }) keywordKind?: 'implicit' | 'explicit';
  @Text({ optional: true, maxLength: 200, description: 'Part of any value of any line.' }) text?: string;
}

export class SearchRequest extends Search {
  @Text({ optional: true, pattern: /^\d{1,15}$/, expected: 'the next of an earlier page' }) cursor?: string;
  @Whole({ optional: true, minimum: 1, maximum: 1000 }) limit?: number;
}

export class EntityLine extends LineName {
  @Text({ description: 'The library that owns the line.' }) library!: string;
  @Whole({ description: 'The revision that wrote it.' }) revision!: number;
  @Opaque() content!: Readonly<Record<string, unknown>>;
}

export class EntitySummary extends EntityName {
  @Text({ description: 'The library that owns the definition.' }) library!: string;
  @Text({ optional: true }) name?: string;
  @Nested(EntityLine, { list: true, optional: true, description: 'The lines that hold the text sought.' })
  lines?: EntityLine[];
}

export class EntityPage extends Page {
  @Nested(EntitySummary, { list: true }) entities!: EntitySummary[];
}

export const listEntities = rpc('repository', 'list-entities', {
  summary: 'Lists or searches the entities of a view. Needs level 1.',
  http: { method: 'GET', path: '/v1/libraries/{library}/entities' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: SearchRequest,
  reply: EntityPage,
});

export class EntityLock extends EntityName {
  @Text() library!: string;
  @Text({ optional: true }) session?: string;
  @Text() user!: string;
  @Text({ optional: true }) comment?: string;
}

export class EntityDetail extends EntityName {
  @Whole({ description: 'The last revision that changed it. Give it back as If-Match.' }) revision!: number;
  @Nested(EntityLine, { list: true }) lines!: EntityLine[];
  @Text({ raw: true, optional: true, description: 'The source format, in views C and U.' }) source?: string;
  @Nested(EntityLock, { optional: true }) lock?: EntityLock;
}

const ENTITY_PATH = '/v1/libraries/{library}/entities/{entity}';

export const getEntity = rpc('repository', 'get-entity', {
  summary: "An entity's lines, each with its library; a structure's include its segments. Needs level 1.",
  http: { method: 'GET', path: ENTITY_PATH, etag: 'revision' },
  request: EntityRequest,
  reply: EntityDetail,
});

export class EntityWrite extends WriteRequest {
  @Text(ENTITY) entity!: string;
}

export class EntityReplacement extends EntityWrite {
  @Text({ raw: true, description: 'The whole entity, in the source format.' }) source!: string;
}

export const putEntity = rpc('repository', 'put-entity', {
  summary: 'Creates or replaces one entity. Needs level 2, or 3 in a test session.',
  http: { method: 'PUT', path: ENTITY_PATH, etag: 'revision', ifMatch: 'baseRevision', upload: true },
  timeoutMs: LONG_TIMEOUT_MS,
  request: EntityReplacement,
  reply: WriteReply,
});

export class EntityDeletion extends EntityWrite {
  @Text({ optional: true, maxLength: 20, description: 'With key, one line and those under it.' })
  kind?: string;
  @Text({ optional: true, maxLength: 60 }) key?: string;
}

export const deleteEntity = rpc('repository', 'delete-entity', {
  summary:
    "Deletes the library's own lines of an entity, unless it is in use. Needs level 2, or 3 in a test session.",
  http: { method: 'DELETE', path: ENTITY_PATH, ifMatch: 'baseRevision' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: EntityDeletion,
  reply: WriteReply,
});

export class Restoration extends EntityWrite {
  @Whole({ optional: true, description: 'The revision to go back to.' }) toRevision?: number;
  @Text({ optional: true, pattern: /^\d{4}[HTht]?$/, expected: 'a session such as 0001H' })
  toSession?: string;
}

export const restoreEntity = rpc('repository', 'restore-entity', {
  summary:
    "Writes back the library's own lines of an entity as they were. Needs level 2, or 3 in a test session.",
  http: { method: 'POST', path: `${ENTITY_PATH}/restore`, ifMatch: 'baseRevision' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: Restoration,
  reply: WriteReply,
});

export class LockRequest extends LibraryContext {
  @Text(ENTITY) entity!: string;
  @Text({ optional: true, maxLength: 200 }) comment?: string;
}

export const lockEntity = rpc('repository', 'lock-entity', {
  summary: 'Keeps other users from writing an entity in that library. Needs level 2, or 3 in a test session.',
  http: { method: 'PUT', path: `${ENTITY_PATH}/lock` },
  request: LockRequest,
  reply: EntityLock,
});

export class UnlockRequest extends LibraryContext {
  @Text(ENTITY) entity!: string;
  @Flag({ optional: true, description: "Lift another user's lock, which needs level 4." }) force?: boolean;
}

export const unlockEntity = rpc('repository', 'unlock-entity', {
  summary: 'Lifts a lock. Needs level 2, or 3 in a test session.',
  http: { method: 'DELETE', path: `${ENTITY_PATH}/lock` },
  request: UnlockRequest,
  reply: EntityLock,
});

export const entityLocked = event('repository', 'entity.locked', EntityLock, 'An entity was locked.');
export const entityUnlocked = event('repository', 'entity.unlocked', EntityLock, 'A lock was lifted.');

export class LockList {
  @Nested(EntityLock, { list: true }) locks!: EntityLock[];
}

export const listLocks = rpc('repository', 'list-locks', {
  summary: 'The locks of a library. Needs level 1.',
  http: { method: 'GET', path: '/v1/libraries/{library}/locks' },
  request: LibraryContext,
  reply: LockList,
});
