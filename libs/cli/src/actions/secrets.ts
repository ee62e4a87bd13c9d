import { Secrets, writePrivate } from '#host';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { join, resolve } from 'node:path';
import { bundlesOf, databaseUrl, type Bundle, type Platform, type Texts } from '../deployment/bundles';
import { SERVER_DAYS } from '../deployment/certificates';
import { Failure, print, wrongUsage } from '../outcome';

interface SecretsOptions {
  readonly out?: string;
  readonly host?: readonly string[];
  readonly json?: boolean;
}

const RECORD = 'deployment.json';

export async function secrets(platform: Platform, { out, host, json }: SecretsOptions): Promise<void> {
  const odd = host?.find((name) => !isIP(name) && !/^(\*\.)?[a-z\d-]+(\.[a-z\d-]+)*$/i.test(name));
  if (odd !== undefined) throw wrongUsage(`${odd} is neither a host's name nor an address.`);
  const folder = resolve(out ?? join('.pacworks', platform));
  const hosts = claim(folder, platform, host);
  const bundles = await bundlesOf(platform, folder, hosts);
  if (platform === 'compose') for (const bundle of bundles) writeForCompose(folder, bundle);
  else writePrivate(join(folder, 'secrets.yaml'), manifestOf(bundles));
  writePrivate(join(folder, 'backup.sh'), backupVariables(folder));

  const [authority, password] = [join(folder, 'ca.crt'), join(folder, 'admin.secret')];
  const lines = [
    `The secrets are in ${folder}. Guard it as you do the system.`,
    `The servers' certificates last ${SERVER_DAYS} days. Clients must trust ${authority}`,
    `ADMIN's first password is in ${password}`,
    platform === 'compose'
      ? 'Next: docker compose up --build --detach'
      : `Next: kubectl apply --server-side -f ${join(folder, 'secrets.yaml')}`,
  ];
  print(json, { folder, authority, password, hosts }, lines.join('\n'));
}

/** Takes a folder that is new, empty, or this platform's already. Gives the gateway's names. */
function claim(folder: string, platform: Platform, asked?: readonly string[]): readonly string[] {
  mkdirSync(folder, { recursive: true });
  const file = join(folder, RECORD);
  const earlier = existsSync(file)
    ? (JSON.parse(readFileSync(file, 'utf8')) as { platform: string; hosts: string[] })
    : undefined;
  if (earlier?.platform !== platform && readdirSync(folder).length > 0)
    throw new Failure('conflict', `${folder} holds other files than secrets for ${platform}. Give another.`);
  chmodSync(folder, 0o700);
  const hosts = asked ?? earlier?.hosts ?? [];
  writePrivate(file, `${JSON.stringify({ platform, hosts })}\n`);
  return hosts;
}

/** A container's user is not this one, so its folder is open to all. The folder above keeps this machine's users out. */
function writeForCompose(folder: string, { name, variables, files }: Bundle): void {
  if (variables) {
    const lines = Object.entries(variables).map(([variable, value]) => `${variable}=${value}\n`);
    writePrivate(join(folder, `${name}.env`), lines.join(''));
  }
  if (!files) return;
  const own = join(folder, name);
  mkdirSync(own, { recursive: true });
  chmodSync(own, 0o755);
  for (const [file, text] of Object.entries(files)) {
    writeFileSync(join(own, file), text);
    chmodSync(join(own, file), 0o644);
  }
}

/** JSON is YAML too. */
function manifestOf(bundles: readonly Bundle[]): string {
  const secret = (name: string, texts?: Texts): object[] => {
    if (!texts) return [];
    const data = Object.entries(texts).map(
      ([key, text]) => [key, Buffer.from(text).toString('base64')] as const,
    );
    const metadata = { name, namespace: 'pacworks' };
    return [{ apiVersion: 'v1', kind: 'Secret', metadata, data: Object.fromEntries(data) }];
  };
  const items = [
    { apiVersion: 'v1', kind: 'Namespace', metadata: { name: 'pacworks' } },
    ...bundles.flatMap(({ name, variables, files }) => [
      ...secret(`${name}-variables`, variables),
      ...secret(`${name}-files`, files),
    ]),
  ];
  return `${JSON.stringify({ apiVersion: 'v1', kind: 'List', items }, null, 2)}\n`;
}

/** For `backup` and `restore` on this machine, through PostgreSQL's published or forwarded port. */
function backupVariables(folder: string): string {
  const variables = {
    DATABASE_URL: databaseUrl(new Secrets(folder), 'postgres', 'localhost:7432'),
    NODE_EXTRA_CA_CERTS: join(folder, 'ca.crt'),
    PACWORKS_LOG_KEY_FILE: join(folder, 'log.key'),
    PACWORKS_ADMIN_SECRET_FILE: join(folder, 'admin.secret'),
  };
  return Object.entries(variables)
    .map(([name, value]) => `export ${name}='${value.replaceAll("'", "'\\''")}'\n`)
    .join('');
}
