import { entityId } from '#model';
import { compareEntities, referencesOf, targetsFor, typeOf, unitOf, type View } from '#repository-rules';
import type { Draft } from '../lines/draft';
import { sourceUsers } from './kept-source';

export interface Reached {
  readonly id: string;
  readonly library: string;
  /** From a starting entity to this one. */
  readonly path: readonly string[];
}

/**
 * Everything that depends on some entities, nearest first. A program that only calls another depends on
 * it, but not on what that one uses. A structure depends on its segments; a program that takes only its
 * other segments does not.
 */
export async function dependentsOf(
  draft: Draft,
  ids: readonly string[],
  view: View = 'C',
  library = draft.library,
): Promise<Reached[]> {
  const followed = new Set(ids);
  const reached = new Map<string, Reached>();
  let frontier: Reached[] = ids.map((id) => ({ id, library, path: [id] }));
  for (let first = true; frontier.length > 0; first = false) {
    const byTarget = new Map(
      frontier.toReversed().flatMap((from) => targetsFor(from.id).map((target) => [target, from] as const)),
    );
    const next: Reached[] = [];
    const reach = (id: string, owner: string, from: Reached, onward: boolean): void => {
      if (followed.has(id)) return;
      const each = { id, library: owner, path: [...from.path, id] };
      if (!reached.has(id)) reached.set(id, each);
      if (!onward) return;
      followed.add(id);
      next.push(each);
    };
    const lines = draft.network.view(await draft.users([...byTarget.keys()]), library, view);
    for (const line of lines) {
      for (const { target, free } of referencesOf(line)) {
        const from = byTarget.get(target);
        const call = free && typeOf(target) === 'P';
        const annotation = line.kind === 'relation' || line.kind === 'comment';
        if (from && (first || !(call || annotation)))
          reach(entityId(line), line.library, from, !call && !annotation);
      }
    }
    for (const from of frontier)
      if (typeOf(from.id) === 'S') reach(unitOf(from.id), from.library, from, false);
    frontier = next.sort((a, b) => compareEntities(a.id, b.id));
  }
  return [...reached.values()];
}

/** As `dependentsOf`, with the COBOL kept as source that names a field, copies a structure or calls a program. */
export async function allDependentsOf(
  draft: Draft,
  ids: readonly string[],
  view: View = 'C',
  library = draft.library,
): Promise<Reached[]> {
  const reached = await dependentsOf(draft, ids, view, library);
  const paths = new Map([
    ...ids.map((id) => [id, [id]] as const),
    ...reached.filter(({ id }) => 'ED'.includes(typeOf(id))).map(({ id, path }) => [id, path] as const),
  ]);
  const uses = await sourceUsers(draft, [...paths.keys()], view, library);
  const kept = uses.map(({ line, target }) => ({
    id: entityId(line),
    library: line.library,
    path: [...(paths.get(target) ?? []), entityId(line)],
  }));
  const longestFirst = [...kept, ...reached].sort((a, b) => b.path.length - a.path.length);
  return [...new Map(longestFirst.map((each) => [each.id, each])).values()].filter(
    ({ id }) => !ids.includes(id),
  );
}
