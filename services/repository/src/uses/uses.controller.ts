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
  nameOf,
  referencesOf,
  targetsFor,
  type OwnedLine,
} from '#repository-rules';
import { Controller } from '@nestjs/common';
import { entityOf, existing, Reader } from '../lines/reader';
import { blame } from './blame';
import { dependentsOf, type Reached } from './dependents';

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
    return {
      uses: outgoing.filter(({ to }) => to.endsWith('*') || defined.has(to)),
      usedBy: users.flatMap(crossReferences).filter(({ to }) => targets.includes(to)),
    };
  }

  @Handles(getImpact)
  async impact(request: EntityRequest, { caller }: Call): Promise<Impact> {
    const draft = await this.reader.open(caller, request, 'impact');
    const id = entityOf(request.entity);
    const lines = await existing(draft, id, request.view === undefined ? 'C' : 'I');
    const reached = await dependentsOf(draft, [...new Set([id, ...lines.map(entityId)])], request.view);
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
    const ids = (code.includes(':') ? [code] : [`P:${code}`, `D:${code}`]).map(entityOf);
    await draft.load(ids);
    const id = ids.find((each) => draft.definition(each)) ?? ids[0] ?? '';
    await existing(draft, id);
    return { lines: await blame(draft, id, style) };
  }
}

function crossReferences(line: OwnedLine): CrossReference[] {
  const { kind, key, library } = line;
  const targets = new Map(
    referencesOf(line)
      .sort((a, b) => Number(b.free) - Number(a.free))
      .map(({ target, free }) => [target, free]),
  );
  return [...targets].map(([to, free]) => ({ from: entityId(line), kind, key, library, to, free }));
}
