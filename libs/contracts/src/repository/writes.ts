import { CHANGE, DiagnosticMessage, EntityName, LibraryContext, PRODUCT } from '../common';
import { event } from '../contract';
import { Flag, Nested, Opaque, Text, Whole } from '../message';

/** What every write says. */
export class WriteRequest extends LibraryContext {
  @Text({ ...PRODUCT, optional: true }) product?: string;
  @Text({ ...CHANGE, optional: true }) change?: string;
  @Flag({ optional: true, description: 'Give the difference and store nothing.' }) dryRun?: boolean;
  @Whole({ optional: true, description: 'Refuse if an entity concerned has changed since this revision.' })
  baseRevision?: number;
}

export class LineName {
  @Text() type!: string;
  @Text() entity!: string;
  @Text() kind!: string;
  @Text() key!: string;
}

export class LineChange extends LineName {
  @Text({ oneOf: ['create', 'update', 'delete'] }) action!: 'create' | 'update' | 'delete';
  @Text({ description: 'The library written to.' }) library!: string;
  @Opaque({ optional: true }) before?: Readonly<Record<string, unknown>>;
  @Opaque({ optional: true }) after?: Readonly<Record<string, unknown>>;
}

export class WriteReply {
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

export class EntitiesChanged extends LibraryContext {
  @Whole() revision!: number;
  @Text() user!: string;
  @Text({ description: 'What wrote, such as apply or UPDT.' }) procedure!: string;
  @Text({ optional: true }) product?: string;
  @Text({ optional: true }) change?: string;
  @Text({ list: true, description: 'The libraries below, which inherit the lines.' }) descendants!: string[];
  @Nested(EntityName, { list: true }) entities!: EntityName[];
  @Text({ list: true, optional: true, description: 'For each entity: C created, M modified or D deleted.' })
  updates?: string[];
  @Whole({ optional: true, description: 'The session that was current.' }) currentSession?: number;
  @Flag({
    optional: true,
    description: "False for a promotion or a backout that leaves the change's own work as it is.",
  })
  amends?: boolean;
  @Flag({ optional: true, description: 'An earlier event told of the same revision.' }) continued?: boolean;
}

export const entitiesChanged = event(
  'repository',
  'entities.changed',
  EntitiesChanged,
  'Entities were written. A large write gives several of these, with one revision.',
);
