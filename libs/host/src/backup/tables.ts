import { auditRecorded, logResource, SMF_EVENT, type AuditEntry } from '#contracts';
import { accountName, schemaOf, StartError } from '#platform';
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { escapeIdentifier, escapeLiteral, type Client } from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { appliedMigrations, knownMigrations } from '../migrations';
import type { ArchiveReader, Manifest, Table } from './archive';

function qualified({ schema, name }: { readonly schema: string; readonly name: string }): string {
  return `${escapeIdentifier(schema)}.${escapeIdentifier(name)}`;
}

function withColumns(table: Table): string {
  return `${qualified(table)} (${table.columns.map(escapeIdentifier).join(', ')})`;
}

async function tablesIn(client: Client, schemas: readonly string[]): Promise<Table[]> {
  const { rows } = await client.query<Table>(
    `SELECT nspname AS schema, relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
     FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace JOIN pg_attribute ON attrelid = pg_class.oid
     WHERE nspname = ANY($1) AND relkind = 'r' AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     GROUP BY 1, 2 ORDER BY 1, 2`,
    [schemas],
  );
  return rows;
}

/** Opens the one snapshot from which every service's tables are read, and says what it holds. */
export async function openSnapshot(client: Client): Promise<Omit<Manifest, 'files'>> {
  await client.query(
    `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL DateStyle = ISO; SET LOCAL statement_timeout = 0`,
  );
  const taken = new Date().toISOString();
  const migrations = await appliedMigrations(client);
  const schemas = Object.keys(migrations);
  const tables = await tablesIn(client, schemas);
  // A service that is being upgraded waits with its migration until the backup is over.
  await client.query(`LOCK ${tables.map(qualified).join(', ')} IN ACCESS SHARE MODE`);
  const { rows: sequences } = await client.query<Manifest['sequences'][number]>(
    `SELECT schemaname AS schema, sequencename AS name, last_value::text AS value FROM pg_sequences
     WHERE schemaname = ANY($1) AND last_value IS NOT NULL`,
    [schemas],
  );
  return { taken, migrations, tables, sequences };
}

export function rowsOf(client: Client, table: Table): AsyncIterable<Buffer> {
  return client.query(copyTo(`COPY ${withColumns(table)} TO STDOUT`));
}

/**
 * Builds each schema as the backup's release had it, and fills it. The services migrate it further when they start.
 * The caller commits.
 */
export async function loadTables(client: Client, manifest: Manifest, archive: ArchiveReader): Promise<void> {
  const known = await knownMigrations();
  const schemas = Object.keys(manifest.migrations);
  const [existing] = await tablesIn(client, [...known.keys()]);
  if (existing)
    throw new StartError(
      `The database already has Pacworks data, in schema ${existing.schema}. Restore into an empty one.`,
    );
  for (const [schema, names] of Object.entries(manifest.migrations)) {
    await client.query(await enter(client, schema));
    await client.query(
      'CREATE TABLE migrations (id serial PRIMARY KEY, timestamp bigint NOT NULL, name varchar NOT NULL)',
    );
    for (const name of names)
      await client.query(known.get(schema)?.find((each) => each.name === name)?.sql ?? '');
    await client.query('RESET ROLE; RESET search_path');
  }
  // No trigger may judge or repeat what is only being put back, and the rows that migrations add are in the backup too.
  await client.query('SET LOCAL session_replication_role = replica; SET LOCAL statement_timeout = 0');
  const made = await tablesIn(client, schemas);
  await client.query(`TRUNCATE ${made.map(qualified).join(', ')}`);
  const stranger = [...manifest.tables, ...manifest.sequences].find(
    ({ schema }) => !schemas.includes(schema),
  );
  if (stranger)
    throw new StartError(
      `The backup has ${qualified(stranger)}, which is no service's. Nothing was restored.`,
    );
  for (const table of manifest.tables)
    await pipeline(
      Readable.from(archive.section()),
      client.query(copyFrom(`COPY ${withColumns(table)} FROM STDIN`)),
    );
  for (const sequence of manifest.sequences)
    await client.query('SELECT setval($1, $2)', [qualified(sequence), sequence.value]);
  await client.query(`ANALYZE ${made.map(qualified).join(', ')}`);
}

/** The SQL after which new tables go into a service's schema, and belong to its owner. */
async function enter(client: Client, schema: string): Promise<string> {
  const { rows } = await client.query<{ owner: string }>(
    'SELECT pg_get_userbyid(nspowner) AS owner FROM pg_namespace WHERE nspname = $1',
    [schema],
  );
  if (!rows[0])
    throw new StartError(
      `The database has no schema ${schema}. Create each service's role and schema first.`,
    );
  return `SET LOCAL ROLE ${escapeIdentifier(rows[0].owner)}; SET LOCAL search_path = ${escapeLiteral(schema)}`;
}

/** The record waits in the log service's outbox, as one of its own would. No user of Pacworks has acted. */
export async function leaveRecord(client: Client, action: string, description: string): Promise<void> {
  const { channel, subject } = auditRecorded('log-stream');
  const entry: AuditEntry = {
    ...{ user: '*HOST', action, description, outcome: 'success', event: SMF_EVENT.access, qualifier: 0 },
    ...{
      class: 'LOGSTRM',
      resource: logResource('events'),
      details: { host: hostname(), account: accountName() },
    },
  };
  await client.query(
    `INSERT INTO ${schemaOf('log-stream')}.outbox (channel, id, subject, data) VALUES ($1, $2, $3, $4)`,
    [channel, randomUUID(), subject, JSON.stringify(entry)],
  );
}
