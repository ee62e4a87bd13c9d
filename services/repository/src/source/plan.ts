import type { LineChange } from '#contracts';
import { entityId, lineId, parentOf, type Line } from '#model';
import { isDeepStrictEqual } from 'node:util';
import type { Layers } from '../lines/versions';

export interface Plan {
  readonly changes: readonly LineChange[];
  readonly unchanged: number;
  /** What the library would see afterwards. The lines given keep their places in the source. */
  readonly view: readonly Line[];
}

/** What applying some lines does to a library. A line equal to the one that it sees is not written. */
export function planApply(given: readonly Line[], { own, inherited }: Layers, prune: boolean): Plan {
  const view = new Map<string, Line>([...inherited, ...own]);
  const changes: LineChange[] = [];
  for (const line of given) {
    const id = lineId(line);
    const seen = view.get(id);
    const kept = seen && (line.implied ?? false) ? { ...line, content: seen.content } : line;
    view.set(id, kept);
    if (!seen || !isDeepStrictEqual(seen.content, kept.content))
      changes.push(change(seen ? 'update' : 'create', line, seen, line));
  }
  const unchanged = given.length - changes.length;

  const listed = new Set(given.map(lineId));
  const named = new Set(given.map(entityId));
  for (const [id, line] of prune ? own : []) {
    if (listed.has(id) || !belongsTo(line, named)) continue;
    changes.push(change('delete', line, line, undefined));
    const uncovered = inherited.get(id);
    if (uncovered) view.set(id, uncovered);
    else view.delete(id);
  }
  return { changes, unchanged, view: [...view.values()] };
}

/** A segment's lines also belong to its structure. */
function belongsTo(line: Line | undefined, entities: ReadonlySet<string>): boolean {
  return line !== undefined && (entities.has(entityId(line)) || belongsTo(parentOf(line), entities));
}

function change(
  action: LineChange['action'],
  { type, entity, kind, key }: Line,
  before: Line | undefined,
  after: Line | undefined,
): LineChange {
  return { action, type, entity, kind, key, before: before?.content, after: after?.content };
}
