// Runs containers' commands as local processes. Only their paths, hosts and ports are changed.
import { eventually, ROOT } from '#testing';
import { findNatsServer } from '#toolchain';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import type { Container } from './manifests';

/** What the postgres image's script does at a first start, as far as the manifests rely on it. */
const POSTGRES_ENTRY_POINT = `#!/bin/sh -e
export PGDATA="$CONTAINER/var/lib/postgresql/data"
echo "$POSTGRES_PASSWORD" > "$CONTAINER/tmp/password"
"$BINARIES/initdb" -U postgres --pwfile="$CONTAINER/tmp/password" --no-sync $POSTGRES_INITDB_ARGS
cat "$CONTAINER"/docker-entrypoint-initdb.d/*.sql | "$BINARIES/postgres" --single -c exit_on_error=on postgres
shift
exec "$BINARIES/postgres" "$@" -c unix_socket_directories=
`;
const PORTS = /\b(?:4222|5432|6222|8222|742[0-2])\b/g;

function postgresBinaries(): string {
  const words = ['-p', "require('./dist/libs/host/src').postgresBinaries()"];
  return execFileSync(process.execPath, words, { cwd: ROOT, encoding: 'utf8' }).trim();
}

export class LocalContainers {
  /** Not a test folder, which PostgreSQL's user could not enter under root. */
  private readonly folder = mkdtempSync(join(tmpdir(), 'pacworks-containers-'));
  private readonly ports = new Map<string, number>();
  private readonly running = new Map();

  constructor(
    readonly containers: Container[],
    /** Addresses that the test itself serves, with their ports here. */
    mocks: Record<string, number> = {},
  ) {
    for (const [address, port] of Object.entries(mocks)) this.ports.set(address, port);
  }

  port(host: string, port: number | string): number {
    const found = this.ports.get(`${host}:${port}`);
    if (!found) throw new Error(`Nothing listens at ${host}:${port}.`);
    return found;
  }

  /** A container's variables, as its process has them. */
  env(host: string): Record<string, string> {
    const { env } = this.containers.find((each) => each.host === host);
    return Object.fromEntries(Object.entries(env).map(([name, value]) => [name, this.moved(host, value)]));
  }

  async start(): Promise<void> {
    const bin = join(this.folder, 'bin');
    mkdirSync(bin);
    writeFileSync(join(bin, 'docker-entrypoint.sh'), POSTGRES_ENTRY_POINT, { mode: 0o755 });
    symlinkSync(await findNatsServer(console.error), join(bin, 'nats-server'));
    symlinkSync(join(ROOT, 'bin/pacworks.js'), join(bin, 'pacworks'));
    chmodSync(this.folder, 0o755);
    const binaries = postgresBinaries();
    const holders = [];
    for (const container of this.containers)
      for (const port of new Set(JSON.stringify(container).match(PORTS))) {
        const holder = createServer().listen(0, '127.0.0.1');
        await once(holder, 'listening');
        holders.push(holder);
        this.ports.set(`${container.host}:${port}`, (holder.address() as AddressInfo).port);
      }
    await Promise.all(holders.map((holder) => once(holder.close(), 'close')));
    for (const container of this.containers) this.launch(container, bin, binaries);
    await eventually(async () => {
      if ([...this.running.values()].some(({ child }) => child.exitCode !== null)) return;
      for (const { host, probes } of this.containers)
        for (const [, port, path] of probes.map((probe) => /^(\d+)(.*)$/.exec(probe))) {
          const response = await fetch(`http://127.0.0.1:${this.port(host, port)}${path}`).catch(() => {});
          await response?.arrayBuffer();
          if (!response?.ok) throw new Error(`${host} fails ${path}.\n${this.running.get(host).output}`);
        }
    }, 200_000);
    for (const [host, { child, output }] of this.running)
      if (child.exitCode !== null) throw new Error(`${host} has ended.\n${output}`);
  }

  /** Gives its exit status. */
  async end(host: string, signal: NodeJS.Signals): Promise<number> {
    const { child, ended } = this.running.get(host);
    child.kill(signal);
    return (await ended)[0];
  }

  async stop(): Promise<void> {
    await Promise.all(
      [...this.running.keys()].map((host) => this.end(host, host === 'postgres' ? 'SIGQUIT' : 'SIGKILL')),
    );
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  private launch({ host, command, mounts }: Container, bin: string, binaries: string): void {
    const root = join(this.folder, host);
    for (const [point, files] of Object.entries({ '/tmp': {}, ...mounts })) {
      mkdirSync(root + point, { recursive: true });
      chmodSync(root + point, Object.keys(files).length > 0 ? 0o755 : 0o777);
      for (const [name, text] of Object.entries(files))
        writeFileSync(join(root, point, name), name === 'nats.conf' ? this.moved(host, text) : text);
    }
    const { PATH, HOME, PACWORKS_CACHE, XDG_CACHE_HOME } = process.env;
    const postgres = host === 'postgres';
    const [program, ...words] = command.map((word) => this.moved(host, word));
    const child = spawn(program, words, {
      cwd: root,
      env: {
        ...{ PATH: `${bin}:${dirname(process.execPath)}:${PATH}`, HOME, PACWORKS_CACHE, XDG_CACHE_HOME },
        ...(postgres && { CONTAINER: root, BINARIES: binaries }),
        ...this.env(host),
      },
      ...(postgres && process.getuid() === 0 && { uid: 65_534, gid: 65_534 }),
    });
    const started = { child, ended: once(child, 'exit'), output: '' };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (started.output += text));
    this.running.set(host, started);
  }

  /** Any address that no container or mock has is an error, so that nothing leaves loopback. */
  private moved(host: string, text: string): string {
    return text
      .replace(/(?<![\w/])\/(?:etc\/pacworks|var\/lib|tmp|data)\b/g, (path) => join(this.folder, host, path))
      .replace(/(?<=@|http:\/\/)([a-z][\w.-]*):(\d+)/g, (_, to, port) => `127.0.0.1:${this.port(to, port)}`)
      .replace(/(?<=0\.0\.0\.0:|port=)\d+|^\d+$/g, (port) => String(this.port(host, port)))
      .replaceAll('0.0.0.0', '127.0.0.1');
  }
}
