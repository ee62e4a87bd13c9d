import { StartError } from '#platform';
import { spawn, type SpawnOptions } from 'node:child_process';
import { closeSync, openSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { recordProcess } from './process-record';

const READY_WITHIN_MS = 120_000;
const STOP_WITHIN_MS = 30_000;

export interface Server {
  readonly pid: number;
  /** Settles when the process ends, for whatever reason. */
  readonly ended: Promise<void>;
  readonly stop: () => Promise<void>;
}

export interface Launch {
  /** Names the server's log and its process record in the data folder. */
  readonly name: string;
  readonly folder: string;
  readonly command: string;
  readonly words: readonly string[];
  readonly options?: SpawnOptions;
  /** Descriptors that the server inherits, from 3. */
  readonly inherit?: readonly number[];
  /** What it logs once it takes connections. */
  readonly ready: RegExp;
}

export function recordFile(folder: string, name: string): string {
  return join(folder, `${name}.pid`);
}

/** Starts a server in a process group of its own, so that Ctrl-C does not stop it before the services that use it. */
export async function launch({
  name,
  folder,
  command,
  words,
  options,
  inherit = [],
  ready,
}: Launch): Promise<Server> {
  const logFile = join(folder, `${name}.log`);
  const log = openSync(logFile, 'a', 0o600);
  const logged = statSync(logFile).size;
  const child = spawn(command, words, {
    ...options,
    detached: true,
    stdio: ['ignore', log, log, ...inherit],
  });
  closeSync(log);
  const state = { running: true, failure: '' };
  const ended = new Promise<void>((resolve) => {
    const end = (cause: unknown): void => {
      Object.assign(state, { running: false, failure: cause instanceof Error ? cause.message : '' });
      resolve();
    };
    child.once('exit', end).once('error', end);
  });
  const stop = async (): Promise<void> => {
    child.kill('SIGINT');
    const late = setTimeout(() => child.kill('SIGKILL'), STOP_WITHIN_MS);
    await ended;
    clearTimeout(late);
    rmSync(recordFile(folder, name), { force: true });
  };
  if (child.pid !== undefined) {
    recordProcess(recordFile(folder, name), child.pid);
    watchOver(child.pid, ended);
  }

  const newLines = (): string => readFileSync(logFile).subarray(logged).toString();
  for (
    const deadline = Date.now() + READY_WITHIN_MS;
    state.running && Date.now() < deadline;
    await sleep(20)
  ) {
    if (child.pid !== undefined && ready.test(newLines())) return { pid: child.pid, ended, stop };
  }
  await stop();
  throw new StartError(
    `${name} did not start. ${state.failure}\n${newLines().trim().split('\n').slice(-8).join('\n')}`,
  );
}

/** If this process is killed outright, its end of the pipe closes and the shell stops the server. */
function watchOver(pid: number, ended: Promise<void>): void {
  const guard = spawn('/bin/sh', ['-c', 'read ended || kill -INT "$0"', String(pid)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  guard.stdin.on('error', () => undefined);
  void ended.then(() => guard.stdin.end('\n'));
}

export async function freePort(): Promise<number> {
  const probe = createServer();
  await new Promise<void>((resolve) => probe.listen(0, '127.0.0.1', resolve));
  const { port } = probe.address() as AddressInfo;
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** Another process may take a free port before the server does, and a killed server's workers take a moment to end. */
export async function onFreePort<T>(start: (port: number) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt += 1) {
    try {
      return await start(await freePort());
    } catch (error) {
      if (attempt === 5 || !(error instanceof StartError) || !/in use/.test(error.message)) throw error;
      await sleep(500);
    }
  }
}
