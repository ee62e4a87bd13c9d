import { DiagnosticMessage, EntityName, LIBRARY, LibraryContext, SourceText } from './common';
import { event, LONG_TIMEOUT_MS, rpc } from './contract';
import { Flag, Nested, Opaque, Text, Whole } from './message';

export class NewLibrary {
  @Text(LIBRARY) library!: string;
  @Text({ ...LIBRARY, optional: true }) parent?: string;
}

export const createLibrary = rpc('repository', 'create-library', {
  summary: 'Creates a library. Needs general level 4.',
  http: { method: 'POST', path: '/v1/libraries', status: 201 },
  request: NewLibrary,
  reply: NewLibrary,
});

export const libraryCreated = event('repository', 'library.created', NewLibrary, 'A library was created.');

export class FreezeRequest {
  @Text({ optional: true, maxLength: 60 }) comment?: string;
}

export class FrozenSession {
  @Text({ description: 'Open it as this number with H or T.' }) session!: string;
}

export const freezeSession = rpc('repository', 'freeze-session', {
  summary: 'Freezes the current session of every library. Needs general level 4.',
  http: { method: 'POST', path: '/v1/sessions', status: 201 },
  request: FreezeRequest,
  reply: FrozenSession,
});

export const sessionFrozen = event('repository', 'session.frozen', FrozenSession, 'A session was frozen.');

export class ApplyRequest extends LibraryContext {
  @Nested(SourceText, { list: true, maxItems: 100_000 }) files!: SourceText[];
  @Text({ optional: true, pattern: /^[A-Za-z0-9]{1,3}$/, expected: '1 to 3 letters or digits' })
  product?: string;
  @Text({ optional: true, pattern: /^\d{1,6}$/, expected: 'a number of up to six digits' }) change?: string;
  @Flag({ optional: true, description: 'Give the difference and store nothing.' }) dryRun?: boolean;
  @Flag({
    optional: true,
    description: "Also delete the library's own lines that the named entities no longer list.",
  })
  prune?: boolean;
  @Whole({ optional: true, description: 'Refuse if a named entity has changed since this revision.' })
  baseRevision?: number;
}

export class LineChange {
  @Text({ oneOf: ['create', 'update', 'delete'] }) action!: 'create' | 'update' | 'delete';
  @Text() type!: string;
  @Text() entity!: string;
  @Text() kind!: string;
  @Text() key!: string;
  @Opaque({ optional: true }) before?: Readonly<Record<string, unknown>>;
  @Opaque({ optional: true }) after?: Readonly<Record<string, unknown>>;
}

export class ApplyReply {
  @Whole({ description: "The repository's revision afterwards." }) revision!: number;
  @Whole() created!: number;
  @Whole() updated!: number;
  @Whole() deleted!: number;
  @Whole() unchanged!: number;
  @Nested(DiagnosticMessage, { list: true }) diagnostics!: DiagnosticMessage[];
  @Nested(LineChange, { list: true, optional: true, description: 'The difference, on a dry run.' })
  changes?: LineChange[];
  @Text({ optional: true, description: 'The id of the audit record.' }) record?: string;
}

export const applySource = rpc('repository', 'apply', {
  summary: 'Creates or updates the lines given, all or nothing. Needs level 2, or 3 in a test session.',
  http: {
    method: 'POST',
    path: '/v1/libraries/{library}/source',
    etag: 'revision',
    ifMatch: 'baseRevision',
    upload: true,
  },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ApplyRequest,
  reply: ApplyReply,
});

export class EntitiesChanged extends LibraryContext {
  @Whole() revision!: number;
  @Text() user!: string;
  @Text({ optional: true }) product?: string;
  @Text({ optional: true }) change?: string;
  @Nested(EntityName, { list: true }) entities!: EntityName[];
}

export const entitiesChanged = event(
  'repository',
  'entities.changed',
  EntitiesChanged,
  'Entities were written. A large write gives several of these, with one revision.',
);

export class ExportedSource {
  @Whole() revision!: number;
  @Text({ raw: true }) text!: string;
}

export const exportSource = rpc('repository', 'export', {
  summary: 'The source format, as that library sees it. Needs level 1.',
  http: { method: 'GET', path: '/v1/libraries/{library}/source', etag: 'revision' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: LibraryContext,
  reply: ExportedSource,
});

/** A library and session as they stood at one revision, which never changes. */
export class PinnedContext extends LibraryContext {
  @Whole() revision!: number;
  @Text({ description: 'The session as programs are stamped with it, such as 0007 or 0003T.' })
  stamp!: string;
}

export const pinContext = rpc('repository', 'pin-context', {
  summary: 'Checks that a library and session exist, and gives their present revision.',
  callers: ['generation'],
  request: LibraryContext,
  reply: PinnedContext,
});

export interface StoredLine {
  readonly type: string;
  readonly entity: string;
  readonly kind: string;
  readonly key: string;
  readonly content: Readonly<Record<string, unknown>>;
  /** The library that owns the line, and the revision that wrote it. */
  readonly library: string;
  readonly revision: number;
}

export class Lines {
  @Opaque({ list: true }) lines!: StoredLine[];
}

export const readLines = rpc('repository', 'read-lines', {
  summary: 'Every line that a library saw at a revision.',
  callers: ['generation'],
  timeoutMs: LONG_TIMEOUT_MS,
  request: PinnedContext,
  reply: Lines,
});
