import type { GeneratedArtefact } from '#contracts';
import type { Artefact } from '#generator';
import type { Queries } from '#platform';
import { createHash } from 'node:crypto';

function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Stores a job's artefacts from a position on. A job that is run again gives the same ones. */
export async function storeArtefacts(
  queries: Queries,
  job: string,
  after: number,
  artefacts: readonly Artefact[],
): Promise<void> {
  const texts = [...artefacts.map((each) => each.text), ...artefacts.map((each) => JSON.stringify(each.map))];
  const hashes = texts.map(sha256);
  // In one order, so that two jobs with contents in common cannot deadlock.
  await queries.rows(
    'INSERT INTO contents SELECT * FROM unnest($1::text[], $2::text[]) ORDER BY 1 ON CONFLICT DO NOTHING',
    [hashes, texts],
  );
  await queries.rows(
    `INSERT INTO artefacts (job, position, type, code, path, content, map)
     SELECT $1, $2 + n, type, code, path, content, map
     FROM unnest($3::text[], $4::text[], $5::text[], $6::text[], $7::text[]) WITH ORDINALITY AS made (type, code, path, content, map, n)
     ON CONFLICT DO NOTHING`,
    [
      job,
      after,
      ...(['type', 'code', 'path'] as const).map((part) => artefacts.map((each) => each[part])),
      hashes.slice(0, artefacts.length),
      hashes.slice(artefacts.length),
    ],
  );
}

export function readArtefacts(
  queries: Queries,
  job: string,
  after: number,
  limit: number,
): Promise<GeneratedArtefact[]> {
  return queries.rows(
    `SELECT type, code, path, content.sha256, content.text, map.text::json AS map
     FROM artefacts JOIN contents AS content ON content.sha256 = artefacts.content JOIN contents AS map ON map.sha256 = artefacts.map
     WHERE job = $1 AND position > $2 ORDER BY position LIMIT $3`,
    [job, after, limit],
  );
}
