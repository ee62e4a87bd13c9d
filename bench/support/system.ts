import { Client } from '#client';
import type { ServiceName } from '#contracts';
import { runningDatabaseUrl, schemaOf, Secrets, withClient } from '#host';
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client as Postgres } from 'pg';
import { COMMAND } from './command';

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

  /** Starts another replica of a service, and gives what stops it. */
  async replica(service: ServiceName): Promise<() => Promise<void>> {
    const { listen } = JSON.parse(readFileSync(join(this.folder, 'nats.conf'), 'utf8')) as { listen: string };
    const env = {
      ...process.env,
      DATABASE_URL: runningDatabaseUrl(this.folder, schemaOf(service)),
      NATS_URL: `nats://${service}:${new Secrets(this.folder).of('nats', service)}@${listen}`,
    };
    const child = spawn(process.execPath, [COMMAND, 'serve', service], {
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    process.once('exit', () => child.kill());
    const [said] = (await once(child.stderr, 'data')) as [Buffer];
    if (!said.includes('Started')) throw new Error(`${service} did not start: ${said.toString()}`);
    return async () => {
      if (child.kill()) await once(child, 'exit');
    };
  }

  /** Works as PostgreSQL's superuser. */
  sql<T>(work: (database: Postgres) => Promise<T>): Promise<T> {
    return withClient(runningDatabaseUrl(this.folder, 'postgres'), work);
  }

  async stop(): Promise<void> {
    if (this.up.kill('SIGINT')) await once(this.up, 'exit');
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** What a process holds now, or the most that it has held, in MB. It is read from /proc, and so needs Linux. */
export function residentMb(pid: number | string | undefined, when: 'now' | 'peak' = 'now'): number {
  const status = readFileSync(`/proc/${pid ?? 0}/status`, 'utf8');
  return Number((when === 'now' ? /VmRSS:\s+(\d+)/ : /VmHWM:\s+(\d+)/).exec(status)?.[1]) / 1024;
}
