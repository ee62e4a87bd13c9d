import { PRODUCERS, type ServiceName } from '#contracts';
import { messageOf, schemaOf, StartError } from '#platform';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chownSync,
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Client, escapeIdentifier, escapeLiteral } from 'pg';
import { postgresBinaries, UNPRIVILEGED } from './postgres-binaries';
import { endLeftover } from './process-record';
import type { Secrets } from './secrets';
import { launch, onFreePort, recordFile, type Server } from './server';

const SUPERUSER = 'postgres';

export interface Postgres extends Server {
  readonly superuserUrl: string;
  readonly urlFor: (service: ServiceName) => string;
}

/** Where PostgreSQL's files are, for this process and for the server. */
interface Home {
  readonly path: string;
  readonly seenAs: string;
  readonly descriptor: number;
}

const OPTIONS = { ...UNPRIVILEGED, cwd: '/', env: { LC_ALL: 'C', PATH: '/usr/bin:/bin' } };

/** On a free port, unless one is given. */
export async function startPostgres(folder: string, secrets: Secrets, wanted?: number): Promise<Postgres> {
  const binaries = postgresBinaries();
  await endLeftover(recordFile(folder, 'postgres'));
  const path = join(folder, 'postgres');
  mkdirSync(path, { recursive: true, mode: 0o700 });
  if (UNPRIVILEGED) chownSync(path, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
  // The data folder is closed to other users, so the unprivileged server reaches its part through an open descriptor.
  const home = {
    path,
    descriptor: openSync(path, 'r'),
    seenAs: UNPRIVILEGED && existsSync('/proc/self/fd') ? '/proc/self/fd/3' : path,
  };
  try {
    if (!existsSync(join(path, 'data'))) await initialize(binaries, home, secrets.of('postgres', SUPERUSER));
    // The process that wrote this is known to have ended, though its id may be in use again.
    rmSync(join(path, 'data/postmaster.pid'), { force: true });
    return await onFreePort((port) => serve(binaries, folder, home, wanted ?? port, secrets));
  } finally {
    closeSync(home.descriptor);
  }
}

/** The cluster gets its name only once it is whole, so that an interrupted first start leaves nothing half made. */
async function initialize(
  binaries: string,
  { path, seenAs, descriptor }: Home,
  password: string,
): Promise<void> {
  rmSync(join(path, 'new'), { recursive: true, force: true });
  writeFileSync(join(path, 'password'), password, { mode: 0o644 });
  const words = [
    '-D',
    `${seenAs}/new`,
    '-U',
    SUPERUSER,
    `--pwfile=${seenAs}/password`,
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    '--locale=C',
  ];
  try {
    const child = spawn(join(binaries, 'initdb'), words, {
      ...OPTIONS,
      stdio: ['ignore', 'ignore', 'pipe', descriptor],
    });
    const [said] = await Promise.all([child.stderr && text(child.stderr), once(child, 'close')]);
    if (child.exitCode !== 0) throw new Error(said ?? '');
  } catch (error) {
    throw new StartError(`PostgreSQL's files could not be made. ${messageOf(error)}`);
  } finally {
    rmSync(join(path, 'password'));
  }
  renameSync(join(path, 'new'), join(path, 'data'));
}

async function serve(
  binaries: string,
  folder: string,
  home: Home,
  port: number,
  secrets: Secrets,
): Promise<Postgres> {
  const settings = [
    'listen_addresses=127.0.0.1',
    `port=${port}`,
    'unix_socket_directories=',
    'max_connections=200',
    'log_min_error_statement=panic',
  ];
  const server = await launch({
    name: 'postgres',
    folder,
    command: join(binaries, 'postgres'),
    words: ['-D', `${home.seenAs}/data`, ...settings.flatMap((setting) => ['-c', setting])],
    options: OPTIONS,
    inherit: [home.descriptor],
    ready: /ready to accept connections/,
  });
  const url = (role: string): string =>
    `postgres://${role}:${secrets.of('postgres', role)}@127.0.0.1:${port}/postgres`;
  try {
    await createRoles(url(SUPERUSER), secrets);
  } catch (error) {
    await server.stop();
    throw error;
  }
  return { ...server, superuserUrl: url(SUPERUSER), urlFor: (service) => url(schemaOf(service)) };
}

/** Each service has a role that owns its schema and can read no other. */
async function createRoles(url: string, secrets: Secrets): Promise<void> {
  const client = new Client({ connectionString: url });
  await client.connect();
  try {
    const { rows } = await client.query<{ rolname: string }>('SELECT rolname FROM pg_roles');
    for (const role of PRODUCERS.map(schemaOf).filter((name) => !rows.some((row) => row.rolname === name))) {
      const name = escapeIdentifier(role);
      await client.query(
        `CREATE ROLE ${name} LOGIN PASSWORD ${escapeLiteral(secrets.of('postgres', role))}; CREATE SCHEMA AUTHORIZATION ${name}`,
      );
    }
  } finally {
    await client.end();
  }
}
