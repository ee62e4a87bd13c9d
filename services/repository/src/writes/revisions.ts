import { entityId } from '#model';
import type { Caller, Transaction } from '#platform';
import { batchesOf, groupBy } from '#repository-rules';
import { pipeline } from 'node:stream/promises';
import type { PoolClient } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { Edit } from '../lines/draft';
import type { Snapshot } from '../lines/snapshot';

/** Who writes, with what, and under which change. */
export interface Authorship {
  readonly caller: Caller;
  readonly procedure: string;
  readonly product?: string;
  readonly change?: string;
  /** For a promotion: the revision of the change's content, which must have been approved. */
  readonly promotes?: number;
  /** False when the change's own work stays as it is. */
  readonly amends?: boolean;
}

export interface Revision {
  readonly number: number;
  readonly library: string;
  readonly edits: readonly Edit[];
  /** The id of the audit record. */
  readonly record: string;
}

const ROWS_A_STATEMENT = 10_000;
const ROWS_WORTH_A_COPY = 50;
const ROWS_A_CHUNK = 500;
const COLUMNS = 'library, branch, revision, type, entity, kind, key, content, previous, uses';

/** Stores one library's edits. Only `Writer.commit` calls this, and it holds the timeline's lock. */
export async function storeRevision(
  tx: Transaction,
  { branch, currentSession }: Snapshot,
  { number, library, edits, record }: Revision,
  by: Authorship,
): Promise<void> {
  const where = [library, branch, number];
  await tx.rows(
    `INSERT INTO revisions (library, branch, number, session, user_id, product, change, issuer, procedure, record)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`,
    [...where, currentSession, by.caller.user, by.product, by.change, by.caller.issuer, by.procedure, record],
  );
  const replaced = edits.filter((edit) => edit.before?.library === library);
  for (const batch of batchesOf(replaced, ROWS_A_STATEMENT)) {
    await tx.rows(
      `UPDATE line_versions SET superseded = $3 WHERE ctid = ANY (ARRAY (
         SELECT v.ctid FROM unnest($4::text[], $5::text[], $6::text[], $7::text[]) AS k (type, entity, kind, key)
         CROSS JOIN LATERAL (SELECT ctid FROM line_versions v WHERE superseded IS NULL AND
           (v.entity, v.type, v.kind, v.key, v.library, v.branch) = (k.entity, k.type, k.kind, k.key, $1, $2) OFFSET 0) v))`,
      [
        ...where,
        ...(['type', 'entity', 'kind', 'key'] as const).map((part) => batch.map(({ key }) => key[part])),
      ],
    );
  }
  await (edits.length < ROWS_WORTH_A_COPY ? insertVersions : copyVersions)(tx, where, edits);
  const uses = [
    ...groupBy(
      edits.filter((edit) => edit.uses.length > 0),
      ({ key }) => entityId(key),
    ),
  ].flatMap(([id, own]) => [...new Set(own.flatMap((edit) => edit.uses))].map((target) => ({ target, id })));
  if (uses.length > 0) {
    await tx.rows(
      `INSERT INTO entity_uses SELECT target, left(id, 1), substr(id, 3) FROM unnest($1::text[], $2::text[]) AS used (target, id)
       ON CONFLICT DO NOTHING`,
      [uses.map(({ target }) => target), uses.map(({ id }) => id)],
    );
  }
  await tx.rows('UPDATE timeline SET revision = $1', [number]);
}

type Where = readonly (string | number)[];

async function insertVersions(tx: Transaction, where: Where, edits: readonly Edit[]): Promise<void> {
  const rows = edits.map(({ key: { type, entity, kind, key }, before, after, uses }) => ({
    ...{ type, entity, kind, key },
    content: after?.content,
    previous: before?.content,
    uses: uses.length > 0 ? uses : undefined,
  }));
  await tx.rows(
    `INSERT INTO line_versions (${COLUMNS}) SELECT $1, $2, $3, given.* FROM jsonb_to_recordset($4)
     AS given (type text, entity text, kind text, key text, content jsonb, previous jsonb, uses text[])`,
    [...where, JSON.stringify(rows)],
  );
}

async function copyVersions(tx: Transaction, where: Where, edits: readonly Edit[]): Promise<void> {
  const connection = (await tx.manager.queryRunner?.connect()) as PoolClient;
  // JSON holds no tab or line end, so only its backslashes are special to COPY.
  const json = (value: unknown): string => (value ? JSON.stringify(value).replaceAll('\\', '\\\\') : '\\N');
  const array = (targets: readonly string[]): string =>
    targets.length > 0 ? `{${json(targets).slice(1, -1)}}` : '\\N';
  const head = where.join('\t');
  const row = ({ key: { type, entity, kind, key }, before, after, uses }: Edit): string =>
    `${head}\t${type}\t${entity}\t${kind}\t${key}\t${json(after?.content)}\t${json(before?.content)}\t${array(uses)}\n`;
  function* chunks(): Generator<string> {
    for (const batch of batchesOf(edits, ROWS_A_CHUNK)) yield batch.map(row).join('');
  }
  await pipeline(chunks, connection.query(copyFrom(`COPY line_versions (${COLUMNS}) FROM STDIN`)));
}
