import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { lstat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Duplex } from 'node:stream';
import { CommunicationError } from './errors';
import { MAX_MESSAGE, MONITOR_NAME } from './locations';

/** The program that loads a module, and what the COBOL runtime needs in its environment. */
export interface Runner {
  readonly path: string;
  readonly environment: Readonly<Record<string, string>>;
}

export interface ModuleCall {
  readonly folder: string;
  readonly monitor: string;
  readonly message: Buffer;
  readonly seconds: number;
  readonly environment?: Readonly<Record<string, string>>;
}

const EXTENSION = process.platform === 'darwin' ? 'dylib' : 'so';
const KEPT_OUTPUT = 500;

/** The module of that name, if it is a plain file directly in the folder. A link is not followed. */
export async function moduleIn(folder: string, monitor: string): Promise<string> {
  const path = join(resolve(folder), `${monitor}.${EXTENSION}`);
  const found = MONITOR_NAME.test(monitor) ? await lstat(path).catch(() => undefined) : undefined;
  if (!found?.isFile()) throw new CommunicationError('Open', `The folder has no module ${monitor}.`);
  return path;
}

/** Runs a module in a process of its own, with the message and its length as arguments. */
export async function runModule(
  runner: Runner,
  { folder, monitor, message, seconds, environment }: ModuleCall,
): Promise<Buffer> {
  const child = spawn(runner.path, [await moduleIn(folder, monitor), monitor, String(MAX_MESSAGE)], {
    cwd: folder,
    env: { ...runner.environment, ...environment, COB_LIBRARY_PATH: resolve(folder) },
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
  });
  await once(child, 'spawn');
  const timer = setTimeout(() => child.kill('SIGKILL'), seconds * 1000);
  const pieces: Buffer[] = [];
  let errors = '';
  child.stderr?.on('data', (bytes: Buffer) => (errors = (errors + bytes.toString()).slice(-KEPT_OUTPUT)));
  const pipe = child.stdio[3] as Duplex;
  pipe.on('data', (bytes: Buffer) => pieces.push(bytes)).on('error', () => undefined);
  pipe.end(message);
  const [code] = (await once(child, 'close').finally(() => clearTimeout(timer))) as [number | null];
  if (child.killed)
    throw new CommunicationError('Call', `${monitor} ran for more than ${seconds} second(s).`);
  const reply = Buffer.concat(pieces);
  if (code !== 0 || reply.length === 0)
    throw new CommunicationError('Call', `${monitor} ended without a reply. ${errors.trim()}`);
  return reply.subarray(0, -1);
}
