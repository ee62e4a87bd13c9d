import { Counts, type Bucket } from '#alerts';
import type { Queries, Transaction } from '#platform';

export async function loadCounts(queries: Queries): Promise<Counts> {
  return new Counts(
    (await queries.rows<{ bucket: Bucket }>('SELECT bucket FROM counts')).map(({ bucket }) => bucket),
  );
}

export async function storeCounts(
  tx: Transaction,
  { changed, dropped }: ReturnType<Counts['takeChanges']>,
): Promise<void> {
  const keys = (buckets: readonly Bucket[]): unknown[] => [
    buckets.map(({ series }) => series),
    buckets.map(({ end }) => end),
  ];
  if (dropped.length > 0)
    await tx.rows(
      'DELETE FROM counts WHERE (series, ends) IN (SELECT * FROM unnest($1::text[], $2::bigint[]))',
      keys(dropped),
    );
  if (changed.length > 0)
    await tx.rows(
      `INSERT INTO counts SELECT * FROM unnest($1::text[], $2::bigint[], string_to_array($3, E'\\n')::json[])
       ON CONFLICT (series, ends) DO UPDATE SET bucket = excluded.bucket`,
      [...keys(changed), changed.map((bucket) => JSON.stringify(bucket)).join('\n')],
    );
}
