import { Refusal } from '#contracts';
import { DEFINITION, entityId } from '#model';
import {
  copyTargets,
  groupBy,
  lineName,
  referencesOf,
  textAt,
  typeOf,
  type OwnedLine,
} from '#repository-rules';
import type { Draft, Edit } from '../lines/draft';

const USERS_NAMED = 10;

export interface Blocked {
  readonly entity: string;
  readonly users: readonly OwnedLine[];
}

/** The lines that would be left naming or describing an entity that their library no longer sees. */
export async function usersLeft(draft: Draft, library: string, ids: readonly string[]): Promise<Blocked[]> {
  const members = await membersOf(draft, library, ids);
  const candidates = await draft.users([...ids, ...members.keys()]);
  const relations = candidates.filter((line) => line.kind === 'relation');
  const relationship = (line: OwnedLine): string => `Q:${line.key.split('.', 1).join()}`;
  await draft.load(relations.map(relationship));
  const calls = await callCodesOf(draft, library, ids);
  const found: { entity: string; line: OwnedLine }[] = [];
  for (const seer of [library, ...draft.network.descendants(library)]) {
    const gone = new Set(ids.filter((id) => !draft.definition(id, seer)));
    for (const entity of gone) for (const line of draft.lines(entity, seer)) found.push({ entity, line });
    for (const line of gone.size > 0 ? draft.network.view(candidates, seer) : []) {
      const loose =
        line.kind === 'relation' && draft.definition(relationship(line), seer)?.content.free === true;
      for (const reference of referencesOf(line)) {
        const target = members.get(reference.target) ?? reference.target;
        if (gone.has(target) && !reference.free && !(loose && target === line.content.to))
          found.push({ entity: target, line });
      }
    }
    for (const line of calls.size > 0 ? await draft.definitions(['$'], seer) : []) {
      const entity = calls.get(line.entity.slice(0, 2));
      if (entity !== undefined && gone.has(entity)) found.push({ entity, line });
    }
  }
  return [...groupBy(found, (each) => each.entity)].map(([entity, uses]) => ({
    entity,
    users: [...new Map(uses.map(({ line }) => [line.library + lineName(line), line])).values()],
  }));
}

/** The structures among some deleted entities, by the name that COBOL copies them by, unless another has that name. */
async function membersOf(
  draft: Draft,
  library: string,
  ids: readonly string[],
): Promise<Map<string, string>> {
  const structures = ids.filter((id) => typeOf(id) === 'D');
  if (structures.length === 0) return new Map();
  const taken = new Set((await draft.definitions(['D'], library)).flatMap(copyTargets));
  const before = draft.network
    .view(await draft.snapshot.definitionsOf(structures), library)
    .filter(({ type }) => type === 'D');
  return new Map(
    before.flatMap((line) =>
      copyTargets(line)
        .filter((name) => !taken.has(name))
        .map((name) => [name, entityId(line)]),
    ),
  );
}

/** The user entities among some deleted entities, by call code, unless another has taken the code over. */
async function callCodesOf(
  draft: Draft,
  library: string,
  ids: readonly string[],
): Promise<Map<string, string>> {
  const entities = ids.filter((id) => typeOf(id) === 'F');
  if (entities.length === 0) return new Map();
  const taken = (await draft.definitions(['F'], library)).map((line) => textAt(line, 'call'));
  const before = draft.network.view(await draft.snapshot.definitionsOf(entities), library);
  const freed = before.filter((line) => !taken.includes(textAt(line, 'call')));
  return new Map(freed.map((line) => [textAt(line, 'call') ?? '', entityId(line)]));
}

export function inUseMessage({ entity, users }: Blocked): string {
  const names = users.slice(0, USERS_NAMED).map((line) => `${lineName(line)} (${line.library})`);
  const more = users.length > USERS_NAMED ? `, and ${users.length - USERS_NAMED} more line(s)` : '';
  return `${entity} is still used or described by ${names.join(', ')}${more}.`;
}

export async function refuseIfInUse(draft: Draft, edits: readonly Edit[]): Promise<void> {
  const deleted = edits.filter(({ key, after }) => !after && key.kind === DEFINITION);
  for (const [library, own] of groupBy(deleted, (edit) => edit.library)) {
    const blocked = await usersLeft(
      draft,
      library,
      own.map(({ key }) => entityId(key)),
    );
    if (blocked.length === 0) continue;
    const users = blocked.flatMap(({ entity, users: lines }) =>
      lines.map((line) => ({
        used: entity,
        by: entityId(line),
        kind: line.kind,
        key: line.key,
        library: line.library,
      })),
    );
    throw new Refusal('in-use', blocked.slice(0, USERS_NAMED).map(inUseMessage).join(' '), { users });
  }
}
