import { Refusal, type LogStream } from '#contracts';
import { Frontier, rootOf, subtreesOf, type Span } from '#merkle';
import type { Queries } from '#platform';

/** Only every fourth level is stored. A subtree between two is hashed from at most eight stored nodes. */
export const STORED_EVERY = 4;

const STORED = `
  SELECT array(
    SELECT hash FROM (
      SELECT number - 1 AS index, leaf_hash AS hash FROM records
      WHERE run.level = 0 AND stream = $1 AND number > run.first AND number <= run.first + run.count
      UNION ALL
      SELECT index, hash FROM nodes
      WHERE run.level > 0 AND stream = $1 AND level = run.level AND index >= run.first AND index < run.first + run.count
    ) AS found ORDER BY index
  ) AS hashes
  FROM unnest($2::integer[], $3::bigint[], $4::integer[]) WITH ORDINALITY AS run (level, first, count, n) ORDER BY n`;

/** The hashes of nodes of a stream's tree, in one query. */
export async function hashesOf(
  queries: Queries,
  stream: LogStream,
  spans: readonly Span[],
): Promise<Buffer[]> {
  const subtrees = spans.map(subtreesOf);
  const runs = subtrees.flat().map(({ level, index }) => {
    const count = 2 ** (level % STORED_EVERY);
    return { level: level - (level % STORED_EVERY), first: index * count, count };
  });
  const rows = await queries.rows<{ hashes: Buffer[] }>(STORED, [
    stream,
    ...(['level', 'first', 'count'] as const).map((key) => runs.map((run) => run[key])),
  ]);
  const roots = rows.map(({ hashes }, at) => {
    if (hashes.length !== runs[at]?.count)
      throw new Refusal(
        'conflict',
        `Hashes are missing from the stored tree of the ${stream} log. Run log verify.`,
      );
    const tree = new Frontier();
    for (const hash of hashes) tree.add(hash);
    return tree.root;
  });
  return subtrees.map(({ length }) => rootOf(roots.splice(0, length)));
}
