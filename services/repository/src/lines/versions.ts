import type { LineChange, StoredLine } from '#contracts';
import { lineId } from '#model';
import type { Caller, Queries, Transaction } from '#platform';
import type { Context, Timeline } from '../network/context';

/** The lines of a context's libraries once its session is resolved. */
export interface Layers {
  readonly own: ReadonlyMap<string, StoredLine>;
  /** For each key, the line of the lowest ancestor that has it. */
  readonly inherited: ReadonlyMap<string, StoredLine>;
}

type Version = Omit<StoredLine, 'content'> & { readonly content: StoredLine['content'] | null };

export async function readLayers(
  queries: Queries,
  { chain, base, branch, revision }: Context,
): Promise<Layers> {
  const versions = await queries.rows<Version>(
    `SELECT library, type, entity, kind, key, content, revision FROM line_versions
     WHERE library = ANY($1) AND (
       branch = 0 AND revision <= $2 AND (superseded IS NULL OR superseded > $2)
       OR branch > 0 AND branch = $3 AND revision <= $4 AND (superseded IS NULL OR superseded > $4))
     ORDER BY branch`,
    [chain, base, branch, revision],
  );
  const libraries = new Map(chain.map((library) => [library, new Map<string, StoredLine>()]));
  for (const version of versions) {
    const lines = libraries.get(version.library);
    if (version.content) lines?.set(lineId(version), { ...version, content: version.content });
    else lines?.delete(lineId(version));
  }
  const [own = new Map<string, StoredLine>(), ...ancestors] = libraries.values();
  return { own, inherited: new Map(ancestors.reverse().flatMap((lines) => [...lines])) };
}

/** View C: of lines with the same key, that of the lowest library. */
export function visibleLines({ own, inherited }: Layers): StoredLine[] {
  return [...new Map([...inherited, ...own]).values()];
}

export interface Authorship {
  readonly caller: Caller;
  readonly procedure: string;
  readonly product?: string;
  readonly change?: string;
  /** The id of the audit record. */
  readonly record: string;
}

/** Stores changes as the next revision. The caller holds the timeline's lock. */
export async function writeRevision(
  tx: Transaction,
  context: Context,
  timeline: Timeline,
  changes: readonly LineChange[],
  by: Authorship,
): Promise<void> {
  const where = [context.library, context.branch, timeline.revision + 1];
  const who = [timeline.session, by.caller.user, by.product, by.change];
  const keysOf = (some: readonly LineChange[]): string[][] =>
    (['type', 'entity', 'kind', 'key'] as const).map((part) => some.map((change) => change[part]));
  await tx.rows(
    `INSERT INTO revisions (library, branch, number, session, user_id, product, change, issuer, procedure, record)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`,
    [...where, ...who, by.caller.issuer, by.procedure, by.record],
  );
  await tx.rows(
    `UPDATE line_versions AS old SET superseded = $3
     FROM unnest($4::text[], $5::text[], $6::text[], $7::text[]) AS changed (type, entity, kind, key)
     WHERE (old.library, old.branch, old.type, old.entity, old.kind, old.key) = ($1, $2, changed.type, changed.entity, changed.kind, changed.key)
       AND old.superseded IS NULL`,
    [...where, ...keysOf(changes)],
  );
  await tx.rows(
    `INSERT INTO line_versions (library, branch, revision, session, user_id, product, change, type, entity, kind, key, content)
     SELECT $1, $2, $3, $4, $5, $6, $7, changed.* FROM unnest($8::text[], $9::text[], $10::text[], $11::text[], $12::jsonb[]) AS changed`,
    [
      ...where,
      ...who,
      ...keysOf(changes),
      changes.map((change) => (change.after ? JSON.stringify(change.after) : null)),
    ],
  );
  await tx.rows('UPDATE timeline SET revision = revision + 1');
}

/** The entities, as `type:code`, that have changed in a context since a revision. */
export async function changedSince(
  queries: Queries,
  { chain, branch }: Context,
  revision: number,
): Promise<Set<string>> {
  const rows = await queries.rows<{ id: string }>(
    "SELECT DISTINCT type || ':' || entity AS id FROM line_versions WHERE revision > $1 AND library = ANY($2) AND branch = $3",
    [revision, chain, branch],
  );
  return new Set(rows.map((row) => row.id));
}
