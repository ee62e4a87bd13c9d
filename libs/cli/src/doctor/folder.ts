import { isRunning, Secrets } from '#host';
import { Signer } from '#merkle';
import { accessSync, constants, existsSync, readFileSync, statfsSync, statSync } from 'node:fs';
import { userInfo } from 'node:os';
import { dirname, join } from 'node:path';
import { attempt, ok, orWell, warning, wrong, type Finding } from './finding';

const MEGABYTE = 1024 * 1024;
/** An empty system takes about 100 MB, and PostgreSQL's write-ahead log grows to 1 GB. */
const LEAST_FREE = 200 * MEGABYTE;
const AMPLE_FREE = 2048 * MEGABYTE;
const SECRET_FILES = ['secrets.json', 'log.key', 'admin.secret', 'admin.json', 'nats.conf'];

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

/** Throws unless the folder can be written, or made. */
export function requireWritable(folder: string): void {
  const there = nearestExisting(folder);
  if (!statSync(there).isDirectory()) throw new Error(`${there} is not a folder.`);
  accessSync(there, constants.R_OK | constants.W_OK | constants.X_OK);
}

export async function folderFindings(folder: string): Promise<Finding[]> {
  const used = existsSync(join(folder, 'postgres/data'));
  const place = await attempt('data folder', 'Run as its owner, or give another folder with --data.', () => {
    requireWritable(folder);
    const state = isRunning(folder) ? 'is in use' : used ? 'is stopped' : 'is yet to be made by pacworks up';
    return [ok('data folder', `${folder} ${state}.`), space(folder), ...rights(folder)];
  });
  return [...place, ...account(used), ...(used ? await keys(folder) : [])];
}

function space(folder: string): Finding {
  const { bavail, bsize } = statfsSync(nearestExisting(folder));
  const free = bavail * bsize;
  const message = `${Math.floor(free / MEGABYTE)} MB are free.`;
  if (free >= AMPLE_FREE) return ok('disk space', message);
  return (free < LEAST_FREE ? wrong : warning)('disk space', message, 'Free 2 GB, or move the data folder.');
}

function rights(folder: string): Finding[] {
  const files = SECRET_FILES.map((name) => join(folder, name)).filter((file) => existsSync(file));
  const open = files
    .filter((file) => (statSync(file).mode & 0o077) !== 0)
    .map((file) => wrong('rights', `${file} is open to other users.`, `Run: chmod 600 ${file}`));
  return files.length > 0 ? orWell(open, 'rights', 'Only their owner can read the secrets.') : [];
}

function account(used: boolean): Finding[] {
  try {
    userInfo();
    return [];
  } catch {
    return [
      (used ? warning : wrong)(
        'user',
        `User id ${process.getuid?.() ?? ''} has no passwd entry, without which PostgreSQL makes no new database.`,
        'Add one to /etc/passwd, or run as a user who has one.',
      ),
    ];
  }
}

export function signingKey(file: string): Finding {
  const text = readFileSync(file, 'utf8').trim();
  try {
    return ok('log key', Signer.read(text).verifier.text);
  } catch {
    throw new Error(`${file} holds no signing key.`);
  }
}

export const KEY_REMEDY = 'Put it back from a backup. If it is lost, see "The key" in docs/audit.md.';

async function keys(folder: string): Promise<Finding[]> {
  const file = join(folder, 'secrets.json');
  const remedy = 'Put the file back from a copy of the folder, or restore a backup into a new folder.';
  return [
    ...(await attempt('passwords', remedy, () => {
      accessSync(file, constants.R_OK);
      try {
        new Secrets(folder);
      } catch {
        // The parser's own message quotes the file.
        throw new Error(`${file} is damaged.`);
      }
      return [ok('passwords', file)];
    })),
    ...(await attempt('log key', KEY_REMEDY, () => [
      signingKey(process.env.PACWORKS_LOG_KEY_FILE ?? join(folder, 'log.key')),
    ])),
  ];
}
