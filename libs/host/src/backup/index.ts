import { messageOf, schemaOf, StartError } from '#platform';
import {
  createWriteStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Client } from 'pg';
import { requireData, withClient, withFolderDatabase } from '../database';
import { appliedMigrations, refuseIfLater } from '../migrations';
import { writePrivate } from '../secrets';
import { archiveOf, ArchiveReader, type Manifest } from './archive';
import { leaveRecord, loadTables, openSnapshot, rowsOf } from './tables';

/** A data folder, or a database that the services share, by its superuser's URL. */
export type StorePlace = { readonly folder: string } | { readonly url: string };

export interface BackupSummary {
  readonly taken: string;
  readonly services: readonly string[];
  readonly tables: number;
  readonly files: readonly string[];
  readonly bytes: number;
}

const LOG_KEY = 'log.key';
/** The files outside the database, each with the variable that can name it. The servers' passwords are made anew. */
const FILES = {
  [LOG_KEY]: 'PACWORKS_LOG_KEY_FILE',
  ckxparm: 'PACWORKS_CKXPARM',
  'admin.secret': 'PACWORKS_ADMIN_SECRET_FILE',
};

function pathsOf(place: StorePlace): [name: string, path: string][] {
  return Object.entries(FILES).flatMap(([name, variable]) => {
    const path = process.env[variable] ?? ('folder' in place ? join(place.folder, name) : undefined);
    return path === undefined ? [] : [[name, path]];
  });
}

function summaryOf({ taken, migrations, tables, files }: Manifest, file: string): BackupSummary {
  return {
    taken,
    services: Object.keys(migrations),
    tables: tables.length,
    files: Object.keys(files),
    bytes: statSync(file).size,
  };
}

/** The file appears only once it is whole, and never in place of another. The system may be running. */
export async function backUp(place: StorePlace, file: string): Promise<BackupSummary> {
  if ('folder' in place) requireData(place.folder);
  if (existsSync(file)) throw new StartError(`${file} exists. A backup replaces nothing: give another name.`);
  const files = Object.fromEntries(
    pathsOf(place).flatMap(([name, path]) =>
      existsSync(path) ? [[name, readFileSync(path, 'utf8')] as const] : [],
    ),
  );
  if (!(LOG_KEY in files))
    throw new StartError(`The log's signing key is not there. Name its file in ${FILES[LOG_KEY]}.`);
  const partial = `${file}.${process.pid}.partial`;
  const write = async (client: Client): Promise<Manifest> => {
    const applied = await appliedMigrations(client);
    if (!(schemaOf('log-stream') in applied)) throw new StartError('The database holds no Pacworks system.');
    await refuseIfLater(applied, 'The database');
    await leaveRecord(client, 'backup', 'Began a backup of the whole system');
    const manifest = { ...(await openSnapshot(client)), files };
    const out = createWriteStream(partial, { mode: 0o600, flags: 'wx', flush: true });
    await pipeline(
      archiveOf(manifest, (table) => rowsOf(client, table)),
      createGzip({ level: 3 }),
      out,
    );
    return manifest;
  };
  try {
    const manifest = await ('folder' in place
      ? withFolderDatabase(place.folder, write)
      : withClient(place.url, write));
    renameSync(partial, file);
    return summaryOf(manifest, file);
  } catch (error) {
    rmSync(partial, { force: true });
    throw error instanceof StartError ? error : new StartError(`No backup was made: ${messageOf(error)}.`);
  }
}

/** Into a folder that is absent or empty, or an empty database; all of it or nothing. */
export async function restoreBackup(place: StorePlace, file: string): Promise<BackupSummary> {
  const archive = new ArchiveReader(file);
  try {
    const manifest = await archive.manifest();
    await refuseIfLater(manifest.migrations, file);
    const load = async (client: Client, into: StorePlace): Promise<void> => {
      const files = filesToWrite(manifest, into);
      await client.query('BEGIN');
      await loadTables(client, manifest, archive);
      await archive.finish();
      await leaveRecord(client, 'restore-backup', `Restored the system as it was at ${manifest.taken}`);
      for (const [path, text] of files) writePrivate(path, text);
      await client.query('COMMIT');
    };
    if ('url' in place) await withClient(place.url, (client) => load(client, place));
    else
      await staged(place.folder, (folder) =>
        withFolderDatabase(folder, (client) => load(client, { folder })),
      );
    return summaryOf(manifest, file);
  } catch (error) {
    throw error instanceof StartError ? error : new StartError(`Nothing was restored: ${messageOf(error)}.`);
  } finally {
    await archive.close();
  }
}

/** A file that is already there is left alone, but another signing key would make the log unusable. */
function filesToWrite({ files }: Manifest, place: StorePlace): [path: string, text: string][] {
  const paths = pathsOf(place);
  const [, key] = paths.find(([name]) => name === LOG_KEY) ?? [];
  if (key === undefined) throw new StartError(`Say where the log's signing key goes, in ${FILES[LOG_KEY]}.`);
  if (existsSync(key) && readFileSync(key, 'utf8') !== files[LOG_KEY])
    throw new StartError(`${key} holds another key than the backup's. Move it away.`);
  return paths.flatMap(([name, path]) => {
    const text = files[name];
    return text === undefined || existsSync(path) ? [] : [[path, text]];
  });
}

/** The folder is filled under another name. An empty one may be a mount point, so that name is inside it. */
async function staged(folder: string, fill: (staging: string) => Promise<void>): Promise<void> {
  const existed = existsSync(folder);
  if (existed && readdirSync(folder).some((name) => name !== 'lost+found'))
    throw new StartError(`${folder} is not empty. Restore into a new folder, or move this one away.`);
  mkdirSync(dirname(folder), { recursive: true });
  const staging = mkdtempSync(existed ? join(folder, '.restoring-') : `${folder}.restoring-`);
  try {
    await fill(staging);
    if (!existed) return renameSync(staging, folder);
    for (const name of readdirSync(staging)) renameSync(join(staging, name), join(folder, name));
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
