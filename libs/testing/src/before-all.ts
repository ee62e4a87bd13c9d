import { Secrets, startPostgres } from '#host';
import { appendFileSync, mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Makes the folder for the tests' folders, and in it an empty PostgreSQL, which is quicker to copy than to make again. */
export default async function prepareTests(): Promise<void> {
  process.env.TEST_FOLDERS = mkdtempSync(join(tmpdir(), 'pacworks-'));
  const folder = (process.env.TEST_DATABASE = join(process.env.TEST_FOLDERS, 'empty'));
  mkdirSync(folder, { mode: 0o700 });
  await (await startPostgres(folder, new Secrets(folder))).stop();
  // Tests kill processes and not the machine, so what is written is as good as on the disk.
  appendFileSync(join(folder, 'postgres/data/postgresql.auto.conf'), 'fsync = off\n');
}
