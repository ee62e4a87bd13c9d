// What a service would meet at its start, found out without changing anything.
import type { ServiceName } from '#contracts';
import { natsOptions, readSettings, schemaOf, Settings, StartError, StorageSettings } from '#platform';
import { connect } from '@nats-io/transport-node';
import { escapeIdentifier } from 'pg';
import { withClient } from './database';
import { refuseIfLater } from './migrations';
import { LOADERS } from './services';

export interface Probed {
  readonly version: string;
  readonly encrypted: boolean;
}

export async function serviceSettings(name: ServiceName): Promise<Settings & { DATABASE_URL?: string }> {
  const { settings, storage } = (await LOADERS[name]()).service;
  return readSettings(settings ?? (storage ? StorageSettings : Settings), process.env);
}

export async function probeNats(urls: string): Promise<Probed> {
  const nats = await connect({ ...natsOptions(urls), reconnect: false, timeout: 20_000 });
  const { version = '', jetstream, tls_required: required, tls_available: offered } = nats.info ?? {};
  await nats.close();
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major * 100 + minor < 209) throw new StartError(`The server is ${version}, which is before 2.9.`);
  if (!jetstream) throw new StartError('The server runs without JetStream.');
  return { version, encrypted: required ?? offered ?? false };
}

export function probeDatabase(name: ServiceName, url: string): Promise<Probed> {
  const schema = schemaOf(name);
  return withClient(url, async (client) => {
    const { rows } = await client.query<Probed & { writable: boolean; migrated: boolean }>(
      `SELECT current_setting('server_version') AS version,
         (SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()) AS encrypted,
         coalesce((SELECT has_schema_privilege(oid, 'CREATE') FROM pg_namespace WHERE nspname = $1),
           has_database_privilege(current_database(), 'CREATE')) AS writable,
         EXISTS (SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'migrations') AS migrated`,
      [schema],
    );
    const [found] = rows;
    if (!found?.writable) throw new StartError(`The role may not make tables in the schema ${schema}.`);
    if (found.migrated) {
      const applied = await client.query<{ name: string }>(
        `SELECT name FROM ${escapeIdentifier(schema)}.migrations`,
      );
      await refuseIfLater({ [schema]: applied.rows.map((row) => row.name) }, 'The database');
    }
    return found;
  });
}
