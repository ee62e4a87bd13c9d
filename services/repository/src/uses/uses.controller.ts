import {
  getBlame,
  getImpact,
  getReferences,
  type Blame,
  type BlameRequest,
  type CrossReference,
  type CrossReferences,
  type EntityRequest,
  type Impact,
} from '#contracts';
import { entityId } from '#model';
import { Handles, type Call } from '#platform';
import {
  compareEntities,
  compareLines,
  groupBy,
  typeOf,
  nameOf,
  referencesOf,
  targetsFor,
  type OwnedLine,
} from '#repository-rules';
import { Controller } from '@nestjs/common';
import { entityOf, existing, Reader } from '../lines/reader';
import { blame } from './blame';
import { allDependentsOf, dependentsOf, type Reached } from './dependents';
import { sourceUsers, sourceUsesOf, type SourceUse } from './kept-source';

@Controller()
export class UsesController {
  constructor(private readonly reader: Reader) {}

  @Handles(getReferences)
  async references(request: EntityRequest, { caller }: Call): Promise<CrossReferences> {
    const draft = await this.reader.open(caller, request, 'references');
    const id = entityOf(request.entity);
    await existing(draft, id, request.view === undefined ? 'C' : 'I');
    const outgoing = draft.lines(id, draft.library, request.view).flatMap(crossReferences);
    // A name in code, or a file's code, only looks like an entity unless there is one.
    const named = outgoing.map(({ to }) => to).filter((to) => !to.endsWith('*'));
    const defined = new Set(
      draft.network.view(await draft.snapshot.definitionsOf(named), draft.library, 'I').map(entityId),
    );
    const targets = targetsFor(id);
    const users = draft.network
      .view(await draft.users(targets), draft.library, request.view)
      .sort(compareLines);
    const structures = typeOf(id) === 'E' ? await dependentsOf(draft, [id], request.view) : [];
    const around = structures.map((each) => each.id).filter((each) => typeOf(each) === 'D');
    const inSource = await sourceUsers(draft, [id, ...around], request.view);
    return {
      uses: distinct([
        ...outgoing.filter(({ to }) => to.endsWith('*') || defined.has(to)),
        ...(await sourceUsesOf(draft, id)).map(fromSource),
      ]),
      usedBy: distinct([
        ...users.flatMap(crossReferences).filter(({ to }) => targets.includes(to)),
        ...inSource.filter(({ target }) => target === id).map(fromSource),
      ]),
    };
  }

  @Handles(getImpact)
  async impact(request: EntityRequest, { caller }: Call): Promise<Impact> {
    const draft = await this.reader.open(caller, request, 'impact');
    const id = entityOf(request.entity);
    const lines = await existing(draft, id, request.view === undefined ? 'C' : 'I');
    const reached = await allDependentsOf(draft, [...new Set([id, ...lines.map(entityId)])], request.view);
    const everything = id === '*:' || reached.some((each) => each.id === '*:');
    const others = everything ? await draft.definitions(['D', 'P'], draft.library, request.view) : [];
    const all = new Map<string, Omit<Reached, 'id'>>([
      ...others.map(
        (line) => [entityId(line), { library: line.library, path: ['*:', entityId(line)] }] as const,
      ),
      ...reached.map((each) => [each.id, each] as const),
    ]);
    return {
      dependents: [...all]
        .sort(([a], [b]) => compareEntities(a, b))
        .map(([each, { library, path }]) => ({
          ...nameOf(each),
          library,
          path: [...new Set([id, ...path])],
        })),
    };
  }

  @Handles(getBlame)
  async blame({ code, style, ...context }: BlameRequest, { caller }: Call): Promise<Blame> {
    const draft = await this.reader.open(caller, context, 'blame');
    const ids = (code.includes(':') ? [code] : [`P:${code}`, `D:${code}`, `O:${code}`]).map(entityOf);
    await draft.load(ids);
    const id = ids.find((each) => draft.definition(each)) ?? ids[0] ?? '';
    await existing(draft, id);
    return { lines: await blame(draft, id, style) };
  }
}

function fromSource({ line, target, free }: SourceUse): CrossReference {
  return { from: entityId(line), kind: line.kind, key: line.key, library: line.library, to: target, free };
}

function crossReferences(line: OwnedLine): CrossReference[] {
  return referencesOf(line).map((reference) => fromSource({ line, ...reference }));
}

/** A line that names its target twice uses it once, and freely only if both times are free. */
function distinct(references: readonly CrossReference[]): CrossReference[] {
  const groups = groupBy(references, ({ from, kind, key, library, to }) =>
    [from, kind, key, library, to].join(),
  );
  return [...groups.values()].flatMap((same) => same.find(({ free }) => !free) ?? same.slice(0, 1));
}
