import type { Caller, Transaction } from '#platform';
import { batchesOf } from '#repository-rules';
import type { Edit } from '../lines/draft';
import type { Snapshot } from '../lines/snapshot';

/** Who writes, with what, and under which change. */
export interface Authorship {
  readonly caller: Caller;
  readonly procedure: string;
  readonly product?: string;
  readonly change?: string;
}

export interface Revision {
  readonly number: number;
  readonly library: string;
  readonly edits: readonly Edit[];
  /** The id of the audit record. */
  readonly record: string;
}

const ROWS_A_STATEMENT = 10_000;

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
  for (const batch of batchesOf(edits, ROWS_A_STATEMENT)) {
    const rows = batch.map(({ key, before, after, uses }) => ({
      t: key.type,
      e: key.entity,
      k: key.kind,
      y: key.key,
      c: after?.content,
      p: before?.content,
      u: uses.length > 0 ? uses : undefined,
    }));
    await tx.rows(
      `INSERT INTO line_versions (library, branch, revision, type, entity, kind, key, content, previous, uses)
       SELECT $1, $2, $3, given.* FROM jsonb_to_recordset($4) AS given (t text, e text, k text, y text, c jsonb, p jsonb, u text[])`,
      [...where, JSON.stringify(rows)],
    );
  }
  if (edits.some((edit) => edit.uses.length > 0)) {
    await tx.rows(
      `INSERT INTO entity_uses SELECT DISTINCT unnest(uses), type, entity FROM line_versions WHERE revision = $1
       ON CONFLICT DO NOTHING`,
      [number],
    );
  }
  await tx.rows('UPDATE timeline SET revision = $1', [number]);
}
