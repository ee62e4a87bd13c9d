import {
  COLLECTIONS,
  copyDsmsText,
  createDsmsObject,
  deleteDsmsObject,
  findChangesByEntity,
  listDsmsObjects,
  readDsmsObject,
  Refusal,
  updateDsmsObject,
  updateDsmsPart,
  type ChangesByEntity,
  type DsmsListRequest,
  type DsmsObject,
  type DsmsObjectName,
  type DsmsObjectUpdate,
  type DsmsPage,
  type DsmsPartUpdate,
  type DsmsRows,
  type DsmsTextCopy,
  type DsmsWarnings,
  type NewDsmsObject,
} from '#contracts';
import { Mistake, OBJECTS, one, type Fields, type Kind } from '#dsms';
import { Handles, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Desks, type Desk } from '../desk';
import { createObject, deleteObject, updateObject } from './definitions';
import { changesByEntity, listObjects } from './lists';
import { PartWriter, writeParts } from './parts';
import { lastVersions } from './rules';
import {
  findObject,
  getObject,
  linesOf,
  nameOf,
  objectToWrite,
  partsOf,
  requireKind,
  shown,
  type Stored,
} from './stored';

const EVENTS_SHOWN = 24;

@Controller()
export class ObjectsController {
  constructor(private readonly desks: Desks) {}

  @Handles(createDsmsObject)
  create(request: NewDsmsObject, call: Call): Promise<DsmsObject> {
    const kind = COLLECTIONS[request.collection];
    return this.desks.write(call, request, async (desk) => {
      requireKind(desk, kind, 3);
      const model = request.like === undefined ? undefined : await modelOf(desk, kind, request.like, request);
      const created = await createObject(desk, kind, { ...model?.fields, ...request.fields });
      return replyOf(desk, await writeParts(desk, created, { ...model?.parts, ...request.parts }));
    });
  }

  @Handles(readDsmsObject)
  read(request: DsmsObjectName, call: Call): Promise<DsmsObject> {
    const kind = COLLECTIONS[request.collection];
    return this.desks.read(call, request, async (desk) => {
      requireKind(desk, kind, 1);
      const object = await getObject(desk, kind, request.id, request);
      const parts = (await partsOf(desk.tx, [object])).get(object.id) ?? {};
      if (kind === 'S') parts.lastVersions = lastVersions(parts.versions ?? [], desk.product);
      const linked = kind === 'E' && desk.levels.changes > 0 && one(object.fields, 'change');
      const change = linked ? await findObject(desk, 'C', linked) : undefined;
      if (change) parts.change = (await shown(desk, [change])).map(summaryOf);
      if (kind === 'C' && desk.levels.events > 0) {
        const { rows } = await listObjects(desk, {
          collection: 'events',
          by: 'number',
          change: object.code,
          limit: EVENTS_SHOWN,
        });
        parts.events = rows.map(summaryOf);
      }
      return { ...(await replyOf(desk, object)), parts };
    });
  }

  @Handles(updateDsmsObject)
  update(request: DsmsObjectUpdate, call: Call): Promise<DsmsObject> {
    return this.writing(request, call, async (desk, object) => {
      if (request.edition !== undefined && request.edition !== object.edition)
        throw new Refusal(
          'changed-since',
          `The definition of ${nameOf(object)} is now at edition ${object.edition}. Read it again.`,
        );
      return replyOf(
        desk,
        await writeParts(desk, await updateObject(desk, object, request.fields), request.parts),
      );
    });
  }

  @Handles(deleteDsmsObject)
  delete(request: DsmsObjectName, call: Call): Promise<DsmsWarnings> {
    return this.writing(request, call, async (desk, object) => {
      await deleteObject(desk, object);
      return { warnings: [] };
    });
  }

  @Handles(updateDsmsPart)
  updatePart(request: DsmsPartUpdate, call: Call): Promise<DsmsRows> {
    return this.writing(request, call, async (desk, object) => {
      await new PartWriter(desk, object, request.part, request.language).write(
        request.lines,
        request.replace,
      );
      return { rows: await linesOf(desk.tx, object, request.part), warnings: desk.warnings };
    });
  }

  @Handles(copyDsmsText)
  copyText(request: DsmsTextCopy, call: Call): Promise<DsmsRows> {
    return this.writing(request, call, async (desk, object) => {
      const writer = new PartWriter(desk, object, request.part, request.language);
      const rows = await writer.copied(request.source, request.propose ?? false);
      if (!request.propose) await writer.write(rows.map((fields) => ({ fields })));
      return { rows, warnings: desk.warnings };
    });
  }

  @Handles(listDsmsObjects)
  list(request: DsmsListRequest, call: Call): Promise<DsmsPage> {
    return this.desks.read(call, request, (desk) => listObjects(desk, request));
  }

  @Handles(findChangesByEntity)
  byEntity(request: ChangesByEntity, call: Call): Promise<DsmsPage> {
    return this.desks.read(call, request, (desk) => changesByEntity(desk, request));
  }

  private writing<T extends object>(
    request: DsmsObjectName,
    call: Call,
    work: (desk: Desk, object: Stored) => Promise<T>,
  ): Promise<T> {
    return this.desks.write(call, request, async (desk) =>
      work(desk, await objectToWrite(desk, COLLECTIONS[request.collection], request.id, request.owner)),
    );
  }
}

async function replyOf(desk: Desk, object: Stored): Promise<DsmsObject> {
  const [fields = {}] = await shown(desk, [object]);
  const number = one(fields, 'number') || undefined;
  return { id: object.code, number, edition: object.edition, fields, warnings: [...new Set(desk.warnings)] };
}

function summaryOf(fields: Fields): Fields {
  return Object.fromEntries(
    ['number', 'type', 'status', 'gravity', 'title'].map((name) => [name, one(fields, name)]),
  );
}

/** What a copy starts with. It is always the caller's own, and of a report of another type it takes the layout alone. */
async function modelOf(
  desk: Desk,
  kind: Kind,
  like: string,
  { owner, fields: typed }: NewDsmsObject,
): Promise<{ fields: Fields; parts: object }> {
  if (kind === 'C' || kind === 'E') throw new Mistake('Only sites, queries and reports are copied.');
  const model = await getObject(desk, kind, like, { owner });
  if (model.fields.lock === 'Y' && model.scope !== desk.user)
    throw new Refusal('locked', `${model.scope} has locked ${nameOf(model)} against copying.`);
  const sameType = typeof typed.type !== 'string' || typed.type.toUpperCase() === model.fields.type;
  if (kind === 'Q' && !sameType) throw new Mistake('A query is copied only to one of the same type.');
  const copied = Object.entries(model.fields).filter(
    ([name]) => !OBJECTS[kind].fields[name]?.kept && !['shortCode', 'mark'].includes(name),
  );
  const only = { S: [], Q: undefined, R: sameType ? undefined : ['layout'] }[kind];
  return {
    fields: Object.fromEntries(copied),
    parts: (await partsOf(desk.tx, [model], only)).get(model.id) ?? {},
  };
}
