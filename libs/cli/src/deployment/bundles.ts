// What docker-compose.yml and deploy/kubernetes expect to be given. Each container gets only its own.
import { PRODUCERS, SERVICE_NAMES, type ServiceName } from '#contracts';
import { natsUsers, schemaOf, Secrets, writePrivate } from '#host';
import { Signer } from '#merkle';
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { authorityIn, keptPair, serverPair, type KeyPair } from './certificates';

export type Platform = 'compose' | 'kubernetes';
export type Texts = Readonly<Record<string, string>>;

export interface Bundle {
  readonly name: string;
  readonly variables?: Texts;
  /** They are mounted at /etc/pacworks. */
  readonly files?: Texts;
}

const MOUNT = '/etc/pacworks';
const NATS_HOSTS: Record<Platform, readonly string[]> = {
  compose: ['nats'],
  kubernetes: ['nats-0.nats', 'nats-1.nats', 'nats-2.nats'],
};
const HOST_BASED_ACCESS = 'local all all peer\nhostssl all all all scram-sha-256\n';

/** Passwords and keys that the folder holds stay as they are. The servers' certificates are issued anew. */
export async function bundlesOf(
  platform: Platform,
  folder: string,
  gatewayHosts: readonly string[],
): Promise<Bundle[]> {
  const secrets = new Secrets(folder);
  const ca = await authorityIn(folder);
  const nodes = NATS_HOSTS[platform];
  const tls = ({ cert, key }: KeyPair): Texts => ({ 'tls.crt': cert, 'tls.key': key });
  const kept = (name: string, make = (): string => randomBytes(18).toString('base64url')): string => {
    const file = join(folder, name);
    if (!existsSync(file)) writePrivate(file, `${make()}\n`);
    return readFileSync(file, 'utf8');
  };
  const newKey = (): string => Signer.generate(`pacworks-${randomBytes(4).toString('hex')}`).secret();
  const own: Partial<Record<ServiceName, Texts>> = {
    security: { 'admin.secret': kept('admin.secret') },
    'log-stream': { 'log.key': kept('log.key', newKey) },
    gateway: tls(keptPair(folder, 'gateway') ?? (await serverPair(ca, 'gateway', gatewayHosts))),
  };
  const service = (name: ServiceName): Bundle => ({
    name,
    variables: {
      NATS_URL: nodes.map((host) => `tls://${name}:${secrets.of('nats', name)}@${host}:4222`).join(),
      ...(PRODUCERS.includes(name) && {
        DATABASE_URL: databaseUrl(secrets, schemaOf(name), 'postgres:5432'),
      }),
      NODE_EXTRA_CA_CERTS: `${MOUNT}/ca.crt`,
    },
    files: { 'ca.crt': ca.cert, ...own[name] },
  });
  const grafana = (): Bundle => ({
    name: 'grafana',
    variables: { GF_SECURITY_ADMIN_PASSWORD: kept('grafana.secret').trim() },
  });
  return [
    ...SERVICE_NAMES.map(service),
    { ...service('gateway'), name: 'subscribers', files: { 'ca.crt': ca.cert } },
    {
      name: 'nats',
      files: {
        'ca.crt': ca.cert,
        ...tls(await serverPair(ca, 'nats', nodes)),
        'nats.conf': natsConfiguration(secrets, nodes),
      },
    },
    {
      name: 'postgres',
      variables: { POSTGRES_PASSWORD: secrets.of('postgres', 'postgres') },
      files: {
        ...tls(await serverPair(ca, 'postgres', [])),
        'pg_hba.conf': HOST_BASED_ACCESS,
        'roles.sql': roles(secrets),
      },
    },
    ...(platform === 'compose' ? [grafana()] : []),
  ];
}

export function databaseUrl(secrets: Secrets, role: string, address: string): string {
  return `postgres://${role}:${secrets.of('postgres', role)}@${address}/postgres?sslmode=verify-full`;
}

function natsConfiguration(secrets: Secrets, nodes: readonly string[]): string {
  const tls = {
    ...{ cert_file: `${MOUNT}/tls.crt`, key_file: `${MOUNT}/tls.key`, ca_file: `${MOUNT}/ca.crt` },
    timeout: 30,
  };
  const cluster = (password: string): object => ({
    ...{ name: 'pacworks', listen: '0.0.0.0:6222', tls, no_advertise: true },
    authorization: { user: 'route', password, timeout: 30 },
    routes: nodes.map((host) => `nats://route:${password}@${host}:6222`),
  });
  const configuration = {
    ...{ listen: '0.0.0.0:4222', http: '0.0.0.0:8222', tls, jetstream: { store_dir: '/data' } },
    authorization: natsUsers(secrets),
    ...(nodes.length > 1 && { cluster: cluster(secrets.of('nats', 'route')) }),
  };
  return `${JSON.stringify(configuration, null, 2)}\n`;
}

/** Each service has a role that owns its schema and can read no other. It can be run again. */
function roles(secrets: Secrets): string {
  return PRODUCERS.map(schemaOf)
    .flatMap((role) => [
      `DO $$ BEGIN CREATE ROLE "${role}"; EXCEPTION WHEN duplicate_object THEN NULL; END $$;\n`,
      `ALTER ROLE "${role}" LOGIN PASSWORD '${secrets.of('postgres', role).replaceAll("'", "''")}';\n`,
      `CREATE SCHEMA IF NOT EXISTS AUTHORIZATION "${role}";\n`,
    ])
    .join('');
}
