import { entityId } from '#model';
import {
  codeOf,
  compareEntities,
  isOfType,
  referencesOf,
  textAt,
  typeOf,
  unitOf,
  type OwnedLine,
} from '#repository-rules';
import type { Draft } from '../lines/draft';
import { existing, typeLetter } from '../lines/reader';
import { sourceUsesOf } from '../uses/kept-source';

export interface Walk {
  readonly own?: boolean;
  readonly all?: boolean;
  readonly only?: readonly string[];
  readonly except?: readonly string[];
}

/** The lines of some entities and, if asked, of what they use. The walk stops at a type that it does not take. */
export async function extract(
  draft: Draft,
  ids: readonly string[],
  walk: Walk,
): Promise<Map<string, OwnedLine[]>> {
  const view = walk.own ? 'U' : 'C';
  const [only, except] = [walk.only ?? [], walk.except ?? []].map((types) =>
    types.map((type) => type.toUpperCase()),
  ) as [string[], string[]];
  [...only, ...except].forEach(typeLetter);
  const follows = walk.all === true || only.length + except.length > 0;
  const takes = (id: string): boolean =>
    (only.length === 0 || only.some((type) => isOfType(id, type))) &&
    !except.some((type) => isOfType(id, type));
  for (const id of ids) await existing(draft, id, view);
  const members = follows ? await draft.definitions(['S', 'R', 'O', 'F', '$'], draft.library, view) : [];
  const found = new Map<string, OwnedLine[]>();
  for (let next = [...ids], first = true; next.length > 0; first = false) {
    await draft.load(next);
    const wanted: string[] = [];
    for (const id of next) {
      const lines = draft.lines(id, draft.library, view).filter((line) => entityId(line) === id);
      found.set(id, lines);
      if (!follows || lines.length === 0) continue;
      const copied = (await sourceUsesOf(draft, id)).filter(({ free }) => !free);
      const targets = [...lines.flatMap(referencesOf), ...copied].filter(
        ({ target, free }) => !free || 'SR'.includes(typeOf(target)),
      );
      const prefixes = [
        ...targets.flatMap(({ target }) => (target.endsWith('*') ? target.slice(0, -1) : [])),
        ...(first || copied.length > 0
          ? partsOf(
              id,
              lines,
              copied.map(({ target }) => target),
            )
          : []),
      ];
      const owners = members.filter(
        (line) => typeOf(id) === '$' && line.type === 'F' && textAt(line, 'call') === id.slice(2, 4),
      );
      wanted.push(
        unitOf(id),
        ...targets
          .map(({ target }) => target)
          .filter((target) => !target.endsWith('*') && typeOf(target) !== 'C'),
        ...owners.map(entityId),
      );
      for (const line of prefixes.length > 0 ? members : [])
        if (prefixes.some((prefix) => entityId(line).startsWith(prefix))) wanted.push(entityId(line));
    }
    next = [...new Set(wanted)].filter((id) => !found.has(id) && takes(id));
  }
  return new Map(
    [...found].filter(([, lines]) => lines.length > 0).sort(([a], [b]) => compareEntities(a, b)),
  );
}

/** How the ids start of what belongs to an entity, and to the structures that it copies. */
function partsOf(id: string, lines: readonly OwnedLine[], copied: readonly string[]): string[] {
  const call = textAt(lines[0], 'call');
  return [
    ...copied.map((structure) => `S:${codeOf(structure)}`),
    ...(typeOf(id) === 'D' ? [`S:${codeOf(id)}`, `R:${codeOf(id)}`] : []),
    ...(isOfType(id, 'DIA') ? [id] : []),
    ...(typeOf(id) === 'F' && call !== undefined ? [`$:${call}`] : []),
  ];
}
