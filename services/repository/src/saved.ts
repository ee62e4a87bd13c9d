import type { Queries } from '#platform';

/** One kind of thing that procedures keep between runs. Its kind is stored, so it must never change. */
export class Saved<T> {
  constructor(private readonly kind: string) {}

  async get(queries: Queries, owner: string, name = ''): Promise<T | undefined> {
    const [row] = await queries.rows<{ value: T }>(
      'SELECT value FROM saved WHERE (kind, owner, name) = ($1, $2, $3)',
      [this.kind, owner, name],
    );
    return row?.value;
  }

  /** By name, and for one name in the order of the owners. */
  async list(queries: Queries, owners: readonly string[]): Promise<T[]> {
    const rows = await queries.rows<{ value: T }>(
      'SELECT value FROM saved WHERE kind = $1 AND owner = ANY($2) ORDER BY name, array_position($2, owner)',
      [this.kind, owners],
    );
    return rows.map((row) => row.value);
  }

  async put(queries: Queries, owner: string, name: string, value: T): Promise<void> {
    await queries.rows(
      'INSERT INTO saved VALUES ($1, $2, $3, $4) ON CONFLICT (kind, owner, name) DO UPDATE SET value = $4',
      [this.kind, owner, name, JSON.stringify(value)],
    );
  }

  /** Tells whether there was one. */
  async delete(queries: Queries, owner: string, name: string): Promise<boolean> {
    const rows = await queries.rows(
      'DELETE FROM saved WHERE (kind, owner, name) = ($1, $2, $3) RETURNING name',
      [this.kind, owner, name],
    );
    return rows.length > 0;
  }
}
