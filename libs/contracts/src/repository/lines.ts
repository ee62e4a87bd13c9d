import { LibraryContext } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Opaque, Text, Whole } from '../message';

/** A library and session as they stood at one revision, which never changes. */
export class PinnedContext extends LibraryContext {
  @Whole() revision!: number;
}

export class StampedContext extends PinnedContext {
  @Text({ description: 'The session as programs are stamped with it, such as 0007 or 0003T.' })
  stamp!: string;
}

export const pinContext = rpc('repository', 'pin-context', {
  summary: 'Checks that a library and session exist, and gives their present revision.',
  callers: ['generation', 'dialog'],
  request: LibraryContext,
  reply: StampedContext,
});

export interface StoredLine {
  readonly type: string;
  readonly entity: string;
  readonly kind: string;
  readonly key: string;
  readonly content: Readonly<Record<string, unknown>>;
}

export class LinesWanted extends PinnedContext {
  @Text({ list: true, optional: true, description: 'Ids such as P:STUPD.' }) entities?: string[];
  @Text({ list: true, optional: true, description: 'Entities to leave out of what those use.' })
  known?: string[];
  @Text({ list: true, optional: true, description: 'Every definition of these types.' }) types?: string[];
  @Flag({ optional: true, description: 'Of the entities, the definitions alone.' }) definitions?: boolean;
}

export class Lines {
  @Opaque({ list: true }) lines!: StoredLine[];
}

export const readLines = rpc('repository', 'read-lines', {
  summary: 'The lines that a library saw at a revision, of some entities and of those that they use.',
  callers: ['generation', 'dialog'],
  timeoutMs: LONG_TIMEOUT_MS,
  request: LinesWanted,
  reply: Lines,
});

export class ChangesWanted extends PinnedContext {
  @Whole() since!: number;
}

export class ChangedEntities {
  @Text({ list: true, description: 'Ids such as E:AMOUNT.' }) entities!: string[];
}

export const readChanges = rpc('repository', 'read-changes', {
  summary: 'The entities written, in a library or above it, between two revisions.',
  callers: ['generation'],
  timeoutMs: LONG_TIMEOUT_MS,
  request: ChangesWanted,
  reply: ChangedEntities,
});
