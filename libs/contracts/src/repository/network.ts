import { LIBRARY } from '../common';
import { event, rpc } from '../contract';
import { Nested, Text, Whole } from '../message';

export class LibraryName {
  @Text(LIBRARY) library!: string;
}

export class NewLibrary extends LibraryName {
  @Text({ ...LIBRARY, optional: true }) parent?: string;
  @Text({ optional: true, maxLength: 100 }) name?: string;
}

export const createLibrary = rpc('repository', 'create-library', {
  summary: 'Creates a library. Needs general level 4.',
  http: { method: 'POST', path: '/v1/libraries', status: 201 },
  request: NewLibrary,
  reply: NewLibrary,
});

export const libraryCreated = event('repository', 'library.created', NewLibrary, 'A library was created.');

export const deleteLibrary = rpc('repository', 'delete-library', {
  summary: 'Deletes a library that has no child and no line. Frozen sessions keep it. Needs general level 4.',
  http: { method: 'DELETE', path: '/v1/libraries/{library}' },
  request: LibraryName,
  reply: LibraryName,
});

export const libraryDeleted = event('repository', 'library.deleted', LibraryName, 'A library was deleted.');

export class NetworkRequest {
  @Text({
    ...LIBRARY,
    optional: true,
    description: 'Ask with the level on this library, not the general one.',
  })
  library?: string;
}

export class LibrarySummary extends NewLibrary {
  @Whole({ description: '1 for a root.' }) level!: number;
}

export class LibraryList {
  @Nested(LibrarySummary, { list: true }) libraries!: LibrarySummary[];
}

export const listLibraries = rpc('repository', 'list-libraries', {
  summary: 'The libraries, each before its children; or those above and below one. Needs level 1.',
  http: { method: 'GET', path: '/v1/libraries' },
  request: NetworkRequest,
  reply: LibraryList,
});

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

export class SessionSummary extends FrozenSession {
  @Whole() revision!: number;
  @Text({ optional: true, description: 'Its first 54 characters.' }) comment?: string;
  @Text() user!: string;
  @Text() time!: string;
}

export class SessionList {
  @Text({ description: 'The number of the current session.' }) current!: string;
  @Whole() revision!: number;
  @Nested(SessionSummary, { list: true }) sessions!: SessionSummary[];
}

export const listSessions = rpc('repository', 'list-sessions', {
  summary: 'The frozen sessions, and the number of the current one. Needs level 1.',
  http: { method: 'GET', path: '/v1/sessions' },
  request: NetworkRequest,
  reply: SessionList,
});

export class SessionComment {
  @Text({ pattern: /^\d{4}$/, expected: 'four digits' }) session!: string;
  @Text({ maxLength: 54 }) comment!: string;
}

export const commentSession = rpc('repository', 'comment-session', {
  summary: "Replaces a frozen session's comment. Needs general level 4.",
  http: { method: 'PUT', path: '/v1/sessions/{session}/comment' },
  request: SessionComment,
  reply: SessionComment,
});
