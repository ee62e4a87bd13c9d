import { Client } from '#client';
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const COMMAND = join(__dirname, '../../../bin/pacworks.js');

/** `pacworks up` on a temporary folder and a free port. */
export class BenchSystem {
  readonly client: Client;

  private constructor(
    readonly folder: string,
    readonly url: string,
    readonly token: string,
    readonly up: ChildProcess,
  ) {
    this.client = new Client(url, token);
  }

  static async start(words: readonly string[] = [], env: NodeJS.ProcessEnv = {}): Promise<BenchSystem> {
    const folder = mkdtempSync(join(tmpdir(), 'pacworks-bench-'));
    const up = spawn(process.execPath, [COMMAND, 'up', '--data', folder, '--port', '0', ...words], {
      env: { ...process.env, PACWORKS_HOME: folder, ...env },
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    process.once('exit', () => up.kill());
    const ready = join(folder, 'admin.json');
    while (!existsSync(ready)) {
      if (up.exitCode !== null) throw new Error('pacworks up did not start');
      await sleep(100);
    }
    const { url, token } = JSON.parse(readFileSync(ready, 'utf8')) as { url: string; token: string };
    return new BenchSystem(folder, url, token, up);
  }

  /** The id of `postgres` or `nats`. */
  pidOf(server: string): number {
    return (JSON.parse(readFileSync(join(this.folder, `${server}.pid`), 'utf8')) as { pid: number }).pid;
  }

  async stop(): Promise<void> {
    if (this.up.kill('SIGINT')) await once(this.up, 'exit');
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** What a process holds now, in MB. It is read from /proc, and so needs Linux. */
export function residentMb(pid: number | undefined): number {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid ?? 0}/status`, 'utf8'))?.[1]) / 1024;
}
