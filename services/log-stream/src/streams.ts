import type { LogStream } from '#contracts';
import { Store, type Transaction } from '#platform';
import { Injectable } from '@nestjs/common';
import { createHash } from 'node:crypto';

export interface NewRecord {
  readonly id: string;
  readonly time: string;
  readonly user: string;
}

@Injectable()
export class Streams {
  constructor(private readonly store: Store) {}

  /** Numbers the records from 1 without gaps. One whose id is already in the stream is not added again. */
  async append(tx: Transaction, stream: LogStream, records: readonly NewRecord[]): Promise<void> {
    const { size } = await tx.one<{ size: number }>('SELECT size FROM streams WHERE name = $1 FOR UPDATE', [
      stream,
    ]);
    const known = await tx.rows<{ id: string }>('SELECT id FROM records WHERE stream = $1 AND id = ANY($2)', [
      stream,
      records.map((record) => record.id),
    ]);
    const seen = new Set(known.map((row) => row.id));
    const fresh = records.filter((record) => !seen.has(record.id) && seen.add(record.id));
    const bodies = fresh.map((record, index) =>
      JSON.stringify({ stream, number: size + index + 1, ...record }),
    );
    await tx.rows(
      `INSERT INTO records (stream, number, id, time, user_id, leaf_hash, body)
       SELECT $1, $2 + n, id, time, user_id, leaf_hash, body
       FROM unnest($3::text[], $4::timestamptz[], $5::text[], $6::bytea[], $7::text[])
         WITH ORDINALITY AS fresh (id, time, user_id, leaf_hash, body, n)`,
      [
        stream,
        size,
        fresh.map((record) => record.id),
        fresh.map((record) => record.time),
        fresh.map((record) => record.user),
        bodies.map(leafHash),
        bodies,
      ],
    );
    await tx.rows('UPDATE streams SET size = $2 WHERE name = $1', [stream, size + fresh.length]);
  }

  read(stream: LogStream, after: number, limit: number): Promise<{ number: number; body: string }[]> {
    return this.store.rows(
      'SELECT number, body FROM records WHERE stream = $1 AND number > $2 ORDER BY number LIMIT $3',
      [stream, after, limit],
    );
  }
}

/** RFC 6962, section 2.1. */
function leafHash(body: string): Buffer {
  return createHash('sha256').update(Buffer.of(0)).update(body).digest();
}
