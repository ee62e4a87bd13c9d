import { messageOf, StartError } from '#platform';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { claim } from './infrastructure';
import { startPostgres } from './postgres';
import { recordedProcess } from './process-record';
import { Secrets } from './secrets';
import { recordFile } from './server';

export async function withClient<T>(url: string, work: (client: Client) => Promise<T>): Promise<T> {
  const client = new Client({ connectionString: url, connectionTimeoutMillis: 30_000 });
  // A connection that is lost also fails the query under way.
  client.on('error', () => undefined);
  await client.connect().catch((error: unknown) => {
    throw new StartError(`Cannot use the database: ${messageOf(error)}.`);
  });
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

export function requireData(folder: string): void {
  if (!existsSync(join(folder, 'secrets.json')))
    throw new StartError(`${folder} holds no Pacworks data that you can read.`);
}

export function isRunning(folder: string): boolean {
  return recordedProcess(recordFile(folder, 'up')) !== undefined;
}

/** How a role reaches the PostgreSQL that `up` is running on a folder. */
export function runningDatabaseUrl(folder: string, role: string): string {
  const port = readFileSync(join(folder, 'postgres/data/postmaster.pid'), 'utf8').split('\n')[3] ?? '';
  return `postgres://${role}:${new Secrets(folder).of('postgres', role)}@127.0.0.1:${port}/postgres`;
}

/** Works as the superuser of a folder's PostgreSQL, which is started for the while if need be. */
export async function withFolderDatabase<T>(
  folder: string,
  work: (client: Client) => Promise<T>,
): Promise<T> {
  if (isRunning(folder)) return withClient(runningDatabaseUrl(folder, 'postgres'), work);
  const release = claim(folder);
  try {
    const postgres = await startPostgres(folder, new Secrets(folder));
    return await withClient(postgres.superuserUrl, work).finally(postgres.stop);
  } finally {
    release();
  }
}
