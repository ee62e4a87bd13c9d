import { backUp, restoreBackup, type BackupSummary, type StorePlace } from '#host';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { defaultDataFolder, recall } from '../home';
import { print, wrongUsage } from '../outcome';

interface BackupOptions {
  readonly data?: string;
  readonly json?: boolean;
}

function placeOf(data: string | undefined, otherwise: string): StorePlace {
  const url = process.env.DATABASE_URL;
  return data === undefined && url ? { url } : { folder: resolve(data ?? otherwise) };
}

function contents({ services, tables, files }: BackupSummary): string {
  return `${tables} tables of ${services.length} services, and ${files.join(', ')}`;
}

export async function backup(file: string, { data, json }: BackupOptions): Promise<void> {
  const summary = await backUp(placeOf(data, recall('local')?.folder ?? defaultDataFolder()), file);
  print(
    json,
    summary,
    `${file} holds ${contents(summary)}, as of ${summary.taken}.\nIt has the signing keys: guard it as you do the system.`,
  );
}

export async function restore(file: string, { data, json, ...others }: BackupOptions): Promise<void> {
  if (Object.keys(others).length > 0 || (/^.:/.test(file) && !existsSync(file)))
    throw wrongUsage('To restore an entity, name its library with --library.');
  const place = placeOf(data, defaultDataFolder());
  const summary = await restoreBackup(place, file);
  const next =
    'folder' in place
      ? `Start it with: pacworks up --data ${place.folder}`
      : 'Start the services on a NATS whose JetStream is empty.';
  print(json, summary, `Restored ${contents(summary)}, as of ${summary.taken}.\n${next}`);
}
