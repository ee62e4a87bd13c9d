import type { LineChange } from '#contracts';
import { lineId } from '#model';
import { batchesOf, compareLines, unitOf, type OwnedLine } from '#repository-rules';
import { isDeepStrictEqual } from 'node:util';
import type { Snapshot } from '../lines/snapshot';
import { actionOf } from '../writes/outcome';

/** What turns view C of one snapshot into that of another: of some entities, or of all. */
export async function difference(
  from: Snapshot,
  to: Snapshot,
  ids?: readonly string[],
): Promise<LineChange[]> {
  const changes: LineChange[] = [];
  for (const batch of batchesOf(ids ?? (await differing(from, to)), 500)) {
    const read = async (snapshot: Snapshot): Promise<Map<string, OwnedLine>> =>
      new Map(
        snapshot.network
          .view(await snapshot.lines(batch), snapshot.library)
          .map((line) => [lineId(line), line]),
      );
    const [old, now] = await Promise.all([read(from), read(to)]);
    for (const [id, { type, entity, kind, key, library }] of new Map([...old, ...now])) {
      const [before, after] = [old.get(id)?.content, now.get(id)?.content];
      if (!isDeepStrictEqual(before, after))
        changes.push({ action: actionOf(before, after), library, type, entity, kind, key, before, after });
    }
  }
  return changes.sort(compareLines);
}

/** The entities with a line version that only one side has. */
async function differing(from: Snapshot, to: Snapshot): Promise<string[]> {
  const rows = await to.queries.rows<{ id: string }>(
    `SELECT DISTINCT type || ':' || entity AS id FROM line_versions v
     WHERE (library = ANY($1) AND ${from.holds()}) <> (library = ANY($2) AND ${to.holds()})`,
    [from.chain, to.chain],
  );
  return [...new Set(rows.map(({ id }) => unitOf(id)))];
}
