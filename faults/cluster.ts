// Two replicas of each service, three NATS nodes and PostgreSQL, each a process of this one, on loopback.
import { PRODUCERS, SERVICE_NAMES, type ServiceName } from '#contracts';
import { entryPoint, freePort, launch, natsUsers, Secrets, startPostgres, type Postgres } from '#host';
import { findNatsServer } from '#toolchain';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

interface Process {
  readonly pid: number;
  readonly ended: Promise<unknown>;
}

/** Something that can be killed or paused, and is then started again as an orchestrator would. */
export class Member {
  private process?: Process;
  /** How often it ended without being told to. */
  crashes = 0;

  constructor(
    readonly name: string,
    private readonly begin: () => Promise<Process>,
  ) {}

  async start(): Promise<void> {
    const started = (this.process = await this.begin());
    void started.ended.then(() => {
      if (this.process !== started) return;
      this.process = undefined;
      this.crashes += 1;
    });
  }

  /** PostgreSQL's sessions are processes of their own, and get the signal too. */
  signal(name: NodeJS.Signals): void {
    if (!this.process) return;
    const { pid } = this.process;
    send(pid, 'SIGSTOP');
    const file = `/proc/${pid}/task/${pid}/children`;
    const children = existsSync(file) ? readFileSync(file, 'utf8').split(' ').filter(Boolean) : [];
    for (const each of [...children.map(Number), pid]) send(each, name);
  }

  async kill(): Promise<void> {
    const ended = this.process?.ended;
    this.signal('SIGKILL');
    this.process = undefined;
    await ended;
  }
}

function send(pid: number, name: NodeJS.Signals): void {
  try {
    process.kill(pid, name);
  } catch {
    // It has already ended.
  }
}

export interface NatsNode {
  readonly member: Member;
  readonly wipe: () => void;
}

export class Cluster {
  readonly replicas: Member[] = [];
  readonly nodes: NatsNode[] = [];
  readonly gateways: string[] = [];
  readonly postgres: Member;
  private readonly secrets: Secrets;
  private database?: Postgres;
  private natsPorts: number[] = [];

  constructor(readonly folder: string) {
    this.secrets = new Secrets(folder);
    this.postgres = new Member('postgres', async () => {
      const port = this.database && Number(new URL(this.database.superuserUrl).port);
      return (this.database = await startPostgres(folder, this.secrets, port));
    });
  }

  get members(): Member[] {
    return [...this.replicas, ...this.nodes.map(({ member }) => member), this.postgres];
  }

  /** ADMIN's. */
  get token(): string {
    return readFileSync(join(this.folder, 'admin.token'), 'utf8');
  }

  databaseUrl(service: ServiceName): string | undefined {
    return PRODUCERS.includes(service) ? this.database?.urlFor(service) : undefined;
  }

  async start(replicasOf: (service: ServiceName) => number = () => 2): Promise<void> {
    await Promise.all([this.startNats(), this.postgres.start()]);
    for (const service of SERVICE_NAMES)
      for (let number = 1; number <= replicasOf(service); number += 1) await this.addReplica(service, number);
    await Promise.all(this.replicas.map((replica) => replica.start()));
  }

  async stop(): Promise<void> {
    await Promise.all(this.members.map((member) => member.kill()));
  }

  private async startNats(): Promise<void> {
    const { folder } = this;
    const command = await findNatsServer(console.error);
    const ports = new Set<number>();
    while (ports.size < 6) ports.add(await freePort());
    const routes = [...ports].slice(3).map((port) => `127.0.0.1:${port}`);
    this.natsPorts = [...ports].slice(0, 3);
    for (const [at, port] of this.natsPorts.entries()) {
      const name = `nats-${at + 1}`;
      const [file, store] = [join(folder, `${name}.conf`), join(folder, name)];
      const configuration = {
        ...{ server_name: name, listen: `127.0.0.1:${port}`, jetstream: { store_dir: store } },
        authorization: natsUsers(this.secrets),
        cluster: { name: 'faults', listen: routes[at], routes: routes.map((route) => `nats://${route}`) },
      };
      writeFileSync(file, JSON.stringify(configuration, null, 2));
      this.nodes.push({
        member: new Member(name, () =>
          launch({ name, folder, command, words: ['--config', file], ready: /Server is ready/ }),
        ),
        wipe: () => rmSync(store, { recursive: true, force: true }),
      });
    }
    await Promise.all(this.nodes.map(({ member }) => member.start()));
  }

  private async addReplica(service: ServiceName, number: number): Promise<void> {
    const { folder } = this;
    const name = `${service}-${number}`;
    const login = `${service}:${this.secrets.of('nats', service)}`;
    const port = service === 'gateway' ? await freePort() : undefined;
    if (port !== undefined) this.gateways.push(`http://127.0.0.1:${port}`);
    const env = {
      PATH: process.env.PATH,
      NATS_URL: this.natsPorts.map((each) => `nats://${login}@127.0.0.1:${each}`).join(),
      DATABASE_URL: this.databaseUrl(service),
      PACWORKS_PORT: port?.toString(),
      PACWORKS_LOG_LEVEL: 'info',
      PACWORKS_LOG_KEY_FILE: join(folder, 'log.key'),
      PACWORKS_ADMIN_SECRET_FILE: join(folder, 'admin.secret'),
      PACWORKS_ADMIN_TOKEN_FILE: number === 1 ? join(folder, 'admin.token') : undefined,
    };
    const begin = async (): Promise<Process> => {
      const log = openSync(join(folder, `${name}.log`), 'a');
      // It ends by itself if this process does.
      const child = fork(entryPoint(service), {
        env,
        execArgv: ['--no-opt'],
        stdio: ['ignore', log, log, 'ipc'],
      });
      closeSync(log);
      const ended = once(child, 'exit');
      const ready = await Promise.race([once(child, 'message').then(() => true), ended.then(() => false)]);
      if (!ready || child.pid === undefined)
        throw new Error(`${name} did not start; see ${name}.log in ${folder}.`);
      return { pid: child.pid, ended };
    };
    this.replicas.push(new Member(name, begin));
  }
}
