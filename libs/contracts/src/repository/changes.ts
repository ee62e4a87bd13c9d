import {
  CHANGE,
  ENTITY,
  ENTITY_TYPE,
  LIBRARY,
  LibraryContext,
  Page,
  PRODUCT,
  SESSION,
  USER,
} from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Opaque, Text, Whole } from '../message';
import { EntityWrite } from './entities';
import { LineChange, LineName, WriteReply, WriteRequest } from './writes';

const MOMENT = {
  pattern: /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d)?Z?)?$/,
  expected: 'a date such as 2026-01-31, or a time in UTC such as 2026-01-31T18:00',
};
const CURSOR = { optional: true, pattern: /^\d{1,15}$/, expected: 'the next of an earlier page' };

export class JournalFilter {
  @Text({ ...LIBRARY, optional: true }) library?: string;
  @Text({
    optional: true,
    pattern: /^(?:current|test|\d{4}[Tt])$/,
    expected: 'current, test, or a test session such as 0001T',
  })
  version?: string;
  @Text({ ...USER, optional: true }) user?: string;
  @Text({ ...ENTITY_TYPE, optional: true }) type?: string;
  @Text({ ...ENTITY, optional: true }) entity?: string;
  @Text({ ...PRODUCT, optional: true }) product?: string;
  @Text({ ...CHANGE, optional: true }) change?: string;
  @Whole({ optional: true, maximum: 9999, description: 'The session that was current at the write.' })
  firstSession?: number;
  @Whole({ optional: true, maximum: 9999 }) lastSession?: number;
  @Text({ ...MOMENT, optional: true }) from?: string;
  @Text({ ...MOMENT, optional: true, description: 'Inclusive.' }) to?: string;
  @Whole({ optional: true, description: 'Only revisions after this one.' }) since?: number;
}

export class JournalRequest extends JournalFilter {
  @Text(CURSOR) cursor?: string;
  @Whole({ optional: true, minimum: 1, maximum: 1000 }) limit?: number;
}

export class JournalEntry extends LineChange {
  @Whole() revision!: number;
  @Text() time!: string;
  @Text({ description: 'The session that was current.' }) session!: string;
  @Text({ description: 'current, or the test session written to.' }) version!: string;
  @Text() procedure!: string;
  @Text() user!: string;
  @Text({ optional: true }) issuer?: string;
  @Text({ optional: true }) product?: string;
  @Text({ optional: true }) change?: string;
  @Text({ description: 'The id of the audit record.' }) record!: string;
}

export class JournalPage extends Page {
  @Nested(JournalEntry, { list: true }) entries!: JournalEntry[];
}

export const readJournal = rpc('repository', 'journal', {
  summary: 'Every change to a line, oldest first. Needs level 2.',
  http: { method: 'GET', path: '/v1/journal' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: JournalRequest,
  reply: JournalPage,
});

export class HistoryRequest extends LibraryContext {
  @Text(ENTITY) entity!: string;
  @Text(CURSOR) cursor?: string;
  @Whole({ optional: true, minimum: 1, maximum: 1000 }) limit?: number;
}

export const readHistory = rpc('repository', 'history', {
  summary: 'The changes that made an entity what it is in a library and session. Needs level 1.',
  http: { method: 'GET', path: '/v1/libraries/{library}/entities/{entity}/history' },
  request: HistoryRequest,
  reply: JournalPage,
});

export const DIMENSIONS = [
  'library',
  'user',
  'type',
  'entity',
  'kind',
  'procedure',
  'action',
  'day',
  'month',
  'session',
  'change',
] as const;
export type Dimension = (typeof DIMENSIONS)[number];

export class ActivityRequest extends JournalFilter {
  @Text({
    list: true,
    optional: true,
    oneOf: DIMENSIONS,
    maxItems: 11,
    description: 'Library and user by default.',
  })
  by?: Dimension[];
}

/** Rows of text under named columns. */
export class Table {
  @Text({ list: true }) columns!: string[];
  @Opaque({ list: true, description: 'Each has a member for each column.' })
  rows!: Readonly<Record<string, string | number>>[];
}

export const readActivity = rpc('repository', 'activity', {
  summary: 'Counts journal entries (ACTI). Needs level 3.',
  http: { method: 'GET', path: '/v1/journal/activity' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ActivityRequest,
  reply: Table,
});

export class DifferenceRequest extends LibraryContext {
  @Whole({ optional: true, description: 'The latest by default.' }) revision?: number;
  @Text({ ...LIBRARY, optional: true, description: 'The same library by default.' }) fromLibrary?: string;
  @Text({ ...SESSION, optional: true, description: 'The same session by default; 9999 is the current one.' })
  fromSession?: string;
  @Whole({ optional: true }) fromRevision?: number;
  @Text({ ...ENTITY, list: true, optional: true, maxItems: 1000 }) entities?: string[];
}

export class Difference {
  @Nested(LineChange, { list: true }) changes!: LineChange[];
}

export const getDifference = rpc('repository', 'difference', {
  summary: 'What turns one context into another, line by line (CPSN). Needs level 1 on both.',
  http: { method: 'GET', path: '/v1/libraries/{library}/difference' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: DifferenceRequest,
  reply: Difference,
});

export class TransferRequest extends WriteRequest {
  @Text({ ...LIBRARY, optional: true, description: 'The same library by default.' }) fromLibrary?: string;
  @Text({ ...SESSION, optional: true, description: 'The current session by default.' }) fromSession?: string;
  @Text({ ...ENTITY, list: true, optional: true, maxItems: 10_000 }) entities?: string[];
  @Text({ ...CHANGE, optional: true, description: 'Only what was written under this change.' })
  ofChange?: string;
  @Text({ ...PRODUCT, optional: true }) ofProduct?: string;
  @Text({ ...USER, optional: true }) ofUser?: string;
  @Whole({ optional: true, description: 'Only revisions after this one.' }) since?: number;
  @Text({ optional: true, oneOf: ['refuse', 'source', 'target'], description: 'Which side wins a conflict.' })
  onConflict?: 'refuse' | 'source' | 'target';
}

export class Conflict extends LineName {
  @Text() reason!: string;
  @Opaque({ optional: true, description: 'The line before the changes carried.' })
  base?: Readonly<Record<string, unknown>>;
  @Opaque({ optional: true }) source?: Readonly<Record<string, unknown>>;
  @Opaque({ optional: true }) target?: Readonly<Record<string, unknown>>;
}

export class TransferReply extends WriteReply {
  @Nested(Conflict, { list: true }) conflicts!: Conflict[];
}

export const transferChanges = rpc('repository', 'transfer', {
  summary:
    'Carries chosen changes into this library and session, all or nothing. Needs the level to write here.',
  http: { method: 'POST', path: '/v1/libraries/{library}/transfers', ifMatch: 'baseRevision' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: TransferRequest,
  reply: TransferReply,
});

export class Refactoring extends EntityWrite {
  @Text({ optional: true, maxLength: 13, description: 'The new code, or that of the entity to use instead.' })
  to?: string;
  @Flag({ optional: true, description: 'Rewrite the uses to an existing entity, and keep both.' })
  replace?: boolean;
  @Text({
    list: true,
    optional: true,
    maxLength: 20,
    description: 'With replace, where to rewrite: S:PA*, P:*.',
  })
  within?: string[];
  @Text({ ...LIBRARY, optional: true, description: 'The library below from which the entity moves up.' })
  fromLibrary?: string;
}

export const refactorEntity = rpc('repository', 'refactor', {
  summary: 'Renames, replaces or moves up an entity, and rewrites its uses (RMEN). Needs level 3.',
  http: {
    method: 'POST',
    path: '/v1/libraries/{library}/entities/{entity}/refactorings',
    etag: 'revision',
    ifMatch: 'baseRevision',
  },
  timeoutMs: LONG_TIMEOUT_MS,
  request: Refactoring,
  reply: WriteReply,
});
