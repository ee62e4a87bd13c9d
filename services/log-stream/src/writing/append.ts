import { LOG_COLUMNS, searchText } from '#carla';
import { Refusal, type Appended, type LogStream } from '#contracts';
import { etodClock, etodOf, recordText, type Content } from '#log-records';
import { Frontier, HASH_BYTES, leafHash } from '#merkle';
import type { Transaction } from '#platform';
import { STORED_EVERY } from '../tree/nodes';

interface Head {
  readonly size: number;
  readonly edge: Buffer;
  readonly last_hash: Buffer | null;
}

/** A commit that did not wait for the disk would acknowledge what a crash can lose. */
const LOCK = `
  SELECT size, edge, last_hash, set_config('synchronous_commit',
    coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'), true)
  FROM streams WHERE name = $1 FOR UPDATE`;

const KNOWN = `
  SELECT (extract(epoch FROM greatest(clock, log_clock())) * 1000000)::bigint AS microseconds,
    (SELECT json_agg(json_build_array(given, found.number)) FROM unnest($2::text[]) AS given,
      LATERAL (SELECT number FROM records WHERE id = given AND stream = $1 LIMIT 1) AS found) AS known
  FROM streams WHERE name = $1`;

/** From this many records on, it is quicker to let the index object to a repeated id than to look for each. */
const MANY = 200;
const UNIQUE_VIOLATION = '23505';

const ARRIVED = "'epoch'::timestamptz + $3 * interval '1 microsecond'";

/** Bodies travel as lines, which spares escaping each of their quotes. */
const INSERT = `
  INSERT INTO records (stream, number, arrived, leaf_hash, body, id, time, event, user_id, resource, ticket)
  SELECT $1, $2 + n, ${ARRIVED}, substr($4::bytea, n::integer * ${HASH_BYTES} - ${HASH_BYTES - 1}, ${HASH_BYTES}),
    body, id, time, event, user_id, resource, ticket
  FROM unnest(string_to_array($5, E'\\n'), $6::text[], $7::timestamptz[], $8::integer[], $9::text[], $10::text[], $11::text[])
    WITH ORDINALITY AS fresh (body, id, time, event, user_id, resource, ticket, n)`;

const ADVANCE = `
  WITH filled AS (
    INSERT INTO nodes (stream, level, index, hash) SELECT $1, * FROM unnest($6::integer[], $7::bigint[], $8::bytea[])
  )
  UPDATE streams SET size = $2, clock = ${ARRIVED}, edge = $4, last_hash = $5 WHERE name = $1`;

/**
 * Numbers the records from 1 without gaps, and adds them to the tree. One whose id is already in the stream is not added
 * again. The stream stays locked until the commit, so that a reader never sees a record before those that precede it.
 */
export async function append(
  tx: Transaction,
  stream: LogStream,
  contents: readonly Content[],
  maxBytes = Infinity,
): Promise<Appended> {
  const head = await tx.one<Head>(LOCK, [stream]);
  const ids = contents.map(({ id }) => id);
  if (ids.length < MANY) return addNew(tx, stream, head, contents, ids, maxBytes);
  await tx.rows('SAVEPOINT unsought');
  try {
    return await addNew(tx, stream, head, contents, [], maxBytes);
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && error.code === UNIQUE_VIOLATION)) throw error;
    await tx.rows('ROLLBACK TO unsought');
    return addNew(tx, stream, head, contents, ids, maxBytes);
  }
}

/** Takes a record for new unless its id is among those sought, and found. */
async function addNew(
  tx: Transaction,
  stream: LogStream,
  head: Head,
  contents: readonly Content[],
  sought: readonly string[],
  maxBytes: number,
): Promise<Appended> {
  const { microseconds, known } = await tx.one<{ microseconds: number; known: [string, number][] | null }>(
    KNOWN,
    [stream, sought],
  );
  const numbered = new Map(known);
  const clock = etodClock(microseconds);
  const tree = new Frontier(head.size, head.edge);
  const [levels, indexes, hashes]: [number[], number[], Buffer[]] = [[], [], []];
  const keep = (level: number, index: number, hash: Buffer): void => {
    if (level % STORED_EVERY !== 0) return;
    levels.push(level);
    indexes.push(index);
    hashes.push(hash);
  };
  const [fresh, bodies, leaves]: [Content[], string[], Buffer[]] = [[], [], []];
  let last = head.last_hash;

  const numbers = contents.map((content, at) => {
    const first = numbered.get(content.id);
    if (first !== undefined) return first;
    const number = tree.size + 1;
    const body = recordText(
      { stream, number, previous: last?.toString('base64'), etod: etodOf(clock, number) },
      content,
    );
    if (body.length * 3 > maxBytes && Buffer.byteLength(body) > maxBytes)
      throw new Refusal(
        'too-large',
        `Record ${at + 1} of the request has more than ${maxBytes} bytes. Nothing was appended.`,
      );
    last = leafHash(body);
    tree.add(last, keep);
    numbered.set(content.id, number);
    fresh.push(content);
    bodies.push(body);
    leaves.push(last);
    return number;
  });
  if (fresh.length === 0) return { numbers, added: 0 };

  await tx.rows(INSERT, [
    ...[stream, head.size, microseconds, Buffer.concat(leaves), bodies.join('\n')],
    fresh.map(({ id }) => id),
    fresh.map(({ time }) => time),
    fresh.map((content) => ('event' in content ? content.event : null)),
    ...Object.values(LOG_COLUMNS).map((valueOf) => fresh.map((content) => searchText(valueOf(content)))),
  ]);
  await tx.rows(ADVANCE, [stream, tree.size, microseconds, tree.bytes, last, levels, indexes, hashes]);
  return { numbers, added: fresh.length };
}
