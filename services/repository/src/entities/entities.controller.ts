import {
  deleteEntity,
  getEntity,
  listEntities,
  putEntity,
  Refusal,
  restoreEntity,
  type EntityDeletion,
  type EntityDetail,
  type EntityLine,
  type EntityPage,
  type EntityReplacement,
  type EntityRequest,
  type EntitySummary,
  type Restoration,
  type SearchRequest,
  type WriteReply,
} from '#contracts';
import { entityId, lineId, readKey, writeSource } from '#model';
import { Handles, type Call } from '#platform';
import { codeOf, lineName, nameOf, textAt, typeOf, unitOf, type OwnedLine } from '#repository-rules';
import { Controller } from '@nestjs/common';
import { Draft } from '../lines/draft';
import { entityOf, existing, Reader } from '../lines/reader';
import { Snapshot } from '../lines/snapshot';
import { isUnder } from '../source/apply';
import { Writer } from '../writes/writer';
import { locksIn } from './locks';
import { replaceEntity } from './replace';
import { Finder } from './search';

const PAGE = 200;

@Controller()
export class EntitiesController {
  constructor(
    private readonly reader: Reader,
    private readonly writer: Writer,
  ) {}

  @Handles(listEntities)
  async list(request: SearchRequest, { caller }: Call): Promise<EntityPage> {
    const finder = await Finder.of(await this.reader.open(caller, request, 'list-entities'), request);
    const { found, next } = await finder.page(Number(request.cursor ?? 0), request.limit ?? PAGE);
    return {
      entities: found.map(({ definition, lines }) => ({
        ...summaryOf(definition),
        lines: lines?.map(entityLine),
      })),
      next: next === undefined ? undefined : String(next),
    };
  }

  @Handles(getEntity)
  async get(request: EntityRequest, { caller }: Call): Promise<EntityDetail> {
    const draft = await this.reader.open(caller, request, 'read-entity');
    const { snapshot, library, network } = draft;
    const { view = 'C' } = request;
    const id = entityOf(request.entity);
    const [lines, changes, locks] = await Promise.all([
      existing(draft, id, view),
      snapshot.lastChanges([unitOf(id)], network.librariesIn(library, view)),
      locksIn(snapshot, [library]),
    ]);
    return {
      ...nameOf(id),
      revision: Math.max(...changes.values()),
      lines: lines.map(entityLine),
      source: view === 'C' || view === 'U' ? writeSource(lines) : undefined,
      lock: locks.get(id) ?? locks.get(unitOf(id)),
    };
  }

  @Handles(putEntity)
  put(request: EntityReplacement, call: Call): Promise<WriteReply> {
    return this.writer.write(call, request, 'edit', (draft) =>
      replaceEntity(draft, entityOf(request.entity), request.source),
    );
  }

  @Handles(deleteEntity)
  delete(request: EntityDeletion, call: Call): Promise<WriteReply> {
    return this.writer.write(call, request, 'delete', async (draft) => {
      const id = entityOf(request.entity);
      const { kind, key = '' } = request;
      if (kind === undefined && key !== '')
        throw new Refusal('invalid-request', 'A key needs its kind of line.');
      const top = readKey({ type: typeOf(id), entity: codeOf(id), kind: kind ?? 'definition', key });
      if (typeof top === 'string') throw new Refusal('invalid-request', top);
      await existing(draft, id);
      const doomed = draft.lines(id, draft.library, 'U').filter((line) => isUnder(line, top));
      const owner = draft.find(top)?.library;
      if (doomed.length === 0) {
        throw owner === undefined
          ? new Refusal('not-found', `There is no line ${lineName(top)}.`)
          : new Refusal('conflict', `${lineName(top)} belongs to ${owner}, and can be deleted only there.`);
      }
      for (const line of doomed) draft.remove(line);
      return {};
    });
  }

  @Handles(restoreEntity)
  restore(request: Restoration, call: Call): Promise<WriteReply> {
    return this.writer.write(call, request, 'restore', async (draft) => {
      const id = entityOf(request.entity);
      const { library, toRevision: revision, toSession } = request;
      if (revision === undefined && toSession === undefined)
        throw new Refusal('invalid-request', 'Give the revision or the session to go back to.');
      const session = toSession ?? request.session;
      const past = new Draft(await Snapshot.open(draft.snapshot.queries, { library, session, revision }));
      const then = (await past.load([id])).lines(id, draft.library, 'U');
      const now = (await draft.load([id])).lines(id, draft.library, 'U');
      if (then.length + now.length === 0)
        throw new Refusal('not-found', `${draft.library} has no line of ${id}, and had none then.`);
      const kept = new Set(then.map(lineId));
      for (const line of now) if (!kept.has(lineId(line))) draft.remove(line);
      for (const line of then) draft.put(line);
      return { given: [id] };
    });
  }
}

export function summaryOf(definition: OwnedLine): EntitySummary {
  return { ...nameOf(entityId(definition)), library: definition.library, name: textAt(definition, 'name') };
}

function entityLine({ type, entity, kind, key, library, revision, content }: OwnedLine): EntityLine {
  return { type, entity, kind, key, library, revision, content };
}
