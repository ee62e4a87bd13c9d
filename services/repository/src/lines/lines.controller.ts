import {
  pinContext,
  readChanges,
  readLines,
  type ChangedEntities,
  type ChangesWanted,
  type LibraryContext,
  type Lines,
  type LinesWanted,
  type StampedContext,
} from '#contracts';
import { Handles, Store } from '#platform';
import { Controller } from '@nestjs/common';
import { sessionNumber } from '../network/sessions';
import { Draft } from './draft';
import { Snapshot } from './snapshot';

/** What other services read. They have checked their own caller's level. */
@Controller()
export class LinesController {
  constructor(private readonly store: Store) {}

  @Handles(pinContext)
  async pin(request: LibraryContext): Promise<StampedContext> {
    const snapshot = await Snapshot.open(this.store, request);
    return {
      library: snapshot.library,
      session: snapshot.sessionName,
      revision: snapshot.session.state === 'frozen' ? snapshot.base : snapshot.revision,
      stamp: snapshot.sessionName ?? sessionNumber(snapshot.currentSession),
    };
  }

  @Handles(readLines)
  async read({ entities = [], known, types, definitions, ...context }: LinesWanted): Promise<Lines> {
    const snapshot = await Snapshot.open(this.store, context);
    const draft = new Draft(snapshot);
    const lines = types
      ? await draft.definitions(types)
      : definitions
        ? snapshot.network.view(await snapshot.definitionsOf(entities), snapshot.library)
        : await draft.source().lines(entities, known);
    return {
      lines: lines.map(({ type, entity, kind, key, content }) => ({ type, entity, kind, key, content })),
    };
  }

  @Handles(readChanges)
  async changes({ since, ...context }: ChangesWanted): Promise<ChangedEntities> {
    const snapshot = await Snapshot.open(this.store, context);
    const rows = await this.store.rows<{ id: string }>(
      `SELECT DISTINCT v.type || ':' || v.entity AS id FROM revisions r
       CROSS JOIN LATERAL (SELECT * FROM line_versions v WHERE v.revision = r.number OFFSET 0) v
       WHERE r.number > $1 AND r.library = ANY($2) AND ${snapshot.leadsHere()}`,
      [since, snapshot.chain],
    );
    return { entities: rows.map((row) => row.id) };
  }
}
