import { entityId, lineId, parentOf, type Line, type LineKey } from '#model';
import { unitOf } from '#repository-rules';
import { isDeepStrictEqual } from 'node:util';
import type { Draft } from '../lines/draft';

/**
 * Puts some lines in the draft's library. A line equal to the one that it sees is not written. The
 * library's own lines that were not given are removed from the entities in `pruned`.
 */
export async function applyLines(
  draft: Draft,
  lines: readonly Line[],
  pruned: ReadonlySet<string>,
): Promise<{ given: string[]; unchanged: number }> {
  const given = [...new Set(lines.map(entityId))];
  await draft.load([...given, ...pruned]);
  let unchanged = 0;
  for (const line of lines) {
    const seen = draft.find(line);
    if (seen && (line.implied === true || isDeepStrictEqual(seen.content, line.content))) {
      draft.restate(seen, line);
      unchanged += 1;
    } else draft.put(line);
  }
  const listed = new Set(pruned.size > 0 ? lines.map(lineId) : []);
  for (const id of pruned) {
    if (unitOf(id) !== id && pruned.has(unitOf(id))) continue;
    for (const line of draft.lines(id, draft.library, 'U')) if (!listed.has(lineId(line))) draft.remove(line);
  }
  return { given, unchanged };
}

/** Whether a line is another one, or stands under it at any depth. */
export function isUnder(line: Line | undefined, top: LineKey): boolean {
  return line !== undefined && (lineId(line) === lineId(top) || isUnder(parentOf(line), top));
}
