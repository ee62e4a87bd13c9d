import { Client } from '#client';
import { createToken, createUser, readRecords, runCommands, setLevel, type AuditEntry } from '#contracts';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Client as Postgres } from 'pg';
import { startCommand, type Finished, type Started } from './command';
import { eventually } from './eventually';
import { temporaryFolder } from './folders';

export type LogRecord = AuditEntry & { number: number; id: string; service: string; traceId?: string };

export interface UpOptions {
  /** By default a new one, in which PostgreSQL's files are already made. */
  readonly folder?: string;
  readonly processes?: boolean;
  readonly env?: Record<string, string>;
  /** Further words for `up`. */
  readonly words?: readonly string[];
}

function withEmptyDatabase(): string {
  const [folder, empty] = [temporaryFolder(), process.env.TEST_DATABASE];
  // Node's own copy would not keep the files' owner.
  if (empty) execFileSync('cp', ['-Rp', join(empty, 'postgres'), join(empty, 'secrets.json'), folder]);
  return folder;
}

/** A whole system, started by `pacworks up` on free ports. */
export class TestSystem {
  readonly admin: Client;

  private constructor(
    readonly folder: string,
    readonly url: string,
    readonly token: string,
    readonly up: Started,
  ) {
    this.admin = new Client(url, token);
  }

  static async start({
    folder = withEmptyDatabase(),
    processes,
    env,
    words = [],
  }: UpOptions = {}): Promise<TestSystem> {
    const file = join(folder, 'admin.json');
    rmSync(file, { force: true });
    const up = startCommand(
      ['up', '--data', folder, '--port', '0', ...(processes ? ['--processes'] : []), ...words],
      {
        env,
      },
    );
    const late = setTimeout(() => up.child.kill(), 100_000);
    // It prints nothing until it is ready.
    await Promise.race([once(up.child.stdout, 'data'), up.finished]);
    clearTimeout(late);
    if (!existsSync(file)) throw new Error(`pacworks up did not start:\n${(await up.finished).stderr}`);
    const { url, token } = JSON.parse(readFileSync(file, 'utf8'));
    return new TestSystem(folder, url, token, up);
  }

  /** The variables with which a command reaches this system. */
  env(token: string = this.token): Record<string, string> {
    return { PACWORKS_URL: this.url, PACWORKS_TOKEN: token };
  }

  /** Defines a user with those levels, by library or `general`, and gives a token. */
  async user(user: string, levels: Record<string, number> = {}): Promise<string> {
    await this.admin.call(createUser, { user });
    for (const [library, level] of Object.entries(levels)) {
      await this.admin.call(setLevel, { user, level, library: library === 'general' ? undefined : library });
    }
    return (await this.admin.call(createToken, { user })).token;
  }

  /** Runs RACF commands as ADMIN. None may fail. */
  async racf(deck: string): Promise<void> {
    const { commands } = await this.admin.call(runCommands, { deck });
    expect(commands.filter(({ code }) => code >= 8)).toEqual([]);
  }

  async records(): Promise<LogRecord[]> {
    const records: LogRecord[] = [];
    for await (const page of this.admin.pages(readRecords, { stream: 'events' }))
      records.push(...page.records.map((text) => JSON.parse(text)));
    return records;
  }

  /** Waits for the record with that id. */
  record(id: unknown): Promise<LogRecord> {
    return eventually(
      async () =>
        (await this.records()).find((record) => record.id === id) ??
        Promise.reject(new Error(`No record ${id}`)),
    );
  }

  secret(name: string): string {
    return JSON.parse(readFileSync(join(this.folder, 'secrets.json'), 'utf8'))[name];
  }

  databaseUrl(role: string): string {
    const port = readFileSync(join(this.folder, 'postgres/data/postmaster.pid'), 'utf8').split('\n')[3];
    return `postgres://${role}:${this.secret(`postgres/${role}`)}@127.0.0.1:${port}/postgres`;
  }

  /** Starts another replica of a service, by `pacworks serve`. The caller stops it. */
  async replica(service: string, env: Record<string, string> = {}): Promise<Started> {
    const { servers, pass } = this.natsOptions(service);
    const DATABASE_URL = service === 'gateway' ? '' : this.databaseUrl(service.replaceAll('-', '_'));
    const started = startCommand(['serve', service], {
      env: { DATABASE_URL, NATS_URL: `nats://${service}:${pass}@${servers}`, ...env },
    });
    let logged = '';
    started.child.stderr.on('data', (text) => (logged += text));
    await eventually(() => expect(logged).toContain('Started'), 100_000).catch((error) => {
      started.child.kill();
      throw error;
    });
    return started;
  }

  /** Runs SQL as the superuser, or as a service's role. */
  async sql<Row extends object>(text: string, values: unknown[] = [], user = 'postgres'): Promise<Row[]> {
    const client = new Postgres({ connectionString: this.databaseUrl(user) });
    await client.connect();
    try {
      return (await client.query<Row>(text, values)).rows;
    } finally {
      await client.end();
    }
  }

  /** The options with which `connect` reaches NATS as a service. */
  natsOptions(service: string): { servers: string; user: string; pass: string; inboxPrefix: string } {
    const { listen } = JSON.parse(readFileSync(join(this.folder, 'nats.conf'), 'utf8'));
    return {
      servers: listen,
      user: service,
      pass: this.secret(`nats/${service}`),
      inboxPrefix: `_INBOX_${service}`,
    };
  }

  stop(signal: NodeJS.Signals = 'SIGINT'): Promise<Finished> {
    this.up.child.kill(signal);
    return this.up.finished;
  }
}
