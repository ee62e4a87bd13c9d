import { PRODUCERS } from '#contracts';
import { PLATFORM_MIGRATION, schemaOf, StartError, type SqlMigration } from '#platform';
import { escapeIdentifier, type Client } from 'pg';
import { LOADERS } from './services';

/** By schema, the names of the migrations that it has had, in order. */
export type Applied = Readonly<Record<string, readonly string[]>>;

/** By schema, this release's migrations. */
export async function knownMigrations(): Promise<Map<string, SqlMigration[]>> {
  const known = new Map<string, SqlMigration[]>();
  for (const name of PRODUCERS) {
    const { storage } = (await LOADERS[name]()).service;
    known.set(
      schemaOf(name),
      [PLATFORM_MIGRATION, ...(storage?.migrations ?? [])].map((Migration) => new Migration()),
    );
  }
  return known;
}

/** Every service's schema has an outbox, whatever release made it. */
export async function appliedMigrations(client: Client): Promise<Applied> {
  const { rows: schemas } = await client.query<{ name: string }>(
    `SELECT schemaname AS name FROM pg_tables WHERE tablename IN ('migrations', 'outbox_channels')
     GROUP BY 1 HAVING count(*) = 2 ORDER BY 1`,
  );
  const applied: Record<string, string[]> = {};
  for (const { name } of schemas) {
    const { rows } = await client.query<{ name: string }>(
      `SELECT name FROM ${escapeIdentifier(name)}.migrations ORDER BY id`,
    );
    applied[name] = rows.map((row) => row.name);
  }
  return applied;
}

/** All the schemas are judged before any is used, so that none is changed when one is from a later release. */
export async function refuseIfLater(applied: Applied, what: string): Promise<void> {
  const known = await knownMigrations();
  for (const [schema, names] of Object.entries(applied)) {
    const later = names.find((name) => !known.get(schema)?.some((migration) => migration.name === name));
    if (later !== undefined)
      throw new StartError(
        `${what} was written by a later release (migration ${later} of ${schema}). It is untouched; use that release.`,
      );
  }
}
