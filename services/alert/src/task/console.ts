import type { ConsoleLine } from '#contracts';
import type { Queries } from '#platform';

const KEPT = 200;

/** Adds to the service's messages, or to those of a feed. */
export async function say(queries: Queries, messages: readonly string[], feed = ''): Promise<void> {
  if (messages.length === 0) return;
  await queries.rows('INSERT INTO console (feed, text) SELECT $1, unnest($2::text[])', [feed, messages]);
  await queries.rows(
    `DELETE FROM console WHERE position IN
       (SELECT position FROM console WHERE feed = $1 AND position <=
          (SELECT position FROM console WHERE feed = $1 ORDER BY position DESC OFFSET $2 LIMIT 1)
        FOR UPDATE SKIP LOCKED)`,
    [feed, KEPT],
  );
}

export async function lastMessages(queries: Queries, feed = '', count = KEPT): Promise<ConsoleLine[]> {
  const rows = await queries.rows<{ time: Date; text: string }>(
    'SELECT time, text FROM console WHERE feed = $1 ORDER BY position DESC LIMIT $2',
    [feed, count],
  );
  return rows.reverse().map(({ time, text }) => ({ time: time.toISOString(), text }));
}
