import type { ServiceName } from '#contracts';
import { probeDatabase, probeNats, schemaOf, serviceSettings } from '#host';
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { attempt, ok, warning, wrong, type Finding } from './finding';
import { KEY_REMEDY, requireWritable, signingKey } from './folder';
import { compilerFindings } from './machine';

const RENEW_WITHIN_MS = 30 * 86_400_000;
const TRUST = 'For a private authority, name its certificate in NODE_EXTRA_CA_CERTS.';

/** What `pacworks serve` would meet with this process's variables. */
export function serviceFindings(name: ServiceName): Promise<Finding[]> {
  return attempt('variables', 'Set them as docs/operations.md says.', async () => {
    const { NATS_URL: nats, DATABASE_URL: database } = await serviceSettings(name);
    const natsRemedy = `NATS_URL needs a running server, 2.9 or later with JetStream, and the user ${name}. ${TRUST}`;
    const roleRemedy = `DATABASE_URL needs a running server, and a role that owns the schema ${schemaOf(name)}. ${TRUST}`;
    const found = await Promise.all([
      attempt('NATS', natsRemedy, async () => [
        server('NATS', nats, await probeNats(nats), 'Use tls:// in NATS_URL.'),
      ]),
      attempt('PostgreSQL', roleRemedy, async () => {
        if (database === undefined) return [];
        const probed = await probeDatabase(name, database);
        return [server('PostgreSQL', database, probed, 'Add ?sslmode=verify-full to DATABASE_URL.')];
      }),
      OWN[name]?.() ?? [],
    ]);
    return [ok('variables', `Those of ${name} are well formed.`), ...found.flat()];
  });
}

function server(
  check: string,
  url: string,
  { version, encrypted }: { version: string; encrypted: boolean },
  remedy: string,
): Finding {
  if (encrypted) return ok(check, `${version}, with TLS`);
  const local = /[@/](localhost|127\.[\d.]+|\[::1\])([:/]|$)/.test(url);
  return local ? ok(check, `${version}, on loopback`) : warning(check, `${version}, without TLS`, remedy);
}

const OWN: Partial<Record<ServiceName, () => Finding[] | Promise<Finding[]>>> = {
  dialog: compilerFindings,
  gateway: certificate,
  'log-stream': async () => {
    const key = resolve(process.env.PACWORKS_LOG_KEY_FILE ?? '');
    const state = resolve(process.env.PACWORKS_LOG_STATE_DIR || dirname(key));
    const absent = warning('log key', `${key} is not there. Only a first start makes it.`, KEY_REMEDY);
    return [
      ...(await attempt('log key', KEY_REMEDY, () => [existsSync(key) ? signingKey(key) : absent])),
      ...(await attempt('checkpoints', 'Name a writable folder in PACWORKS_LOG_STATE_DIR.', () => {
        requireWritable(state);
        if (!existsSync(state)) throw new Error(`${state} is not there.`);
        return [ok('checkpoints', state)];
      })),
    ];
  },
};

function certificate(): Promise<Finding[]> {
  const { PACWORKS_TLS_CERT_FILE: file, PACWORKS_TLS_KEY_FILE: key } = process.env;
  const remedy =
    'Name a current certificate and its key in PACWORKS_TLS_CERT_FILE and PACWORKS_TLS_KEY_FILE.';
  return attempt('certificate', remedy, () => {
    if (!file && !key) return [ok('certificate', 'None is set, so the gateway speaks plain HTTP.')];
    if (!file || !key) throw new Error('Only one of the two variables is set.');
    const found = new X509Certificate(readFileSync(file));
    if (!found.checkPrivateKey(createPrivateKey(readFileSync(key))))
      throw new Error(`${key} is not the key of ${file}.`);
    const left = Date.parse(found.validTo) - Date.now();
    const message = `Its last day is ${new Date(found.validTo).toISOString().slice(0, 10)}.`;
    if (left > RENEW_WITHIN_MS) return [ok('certificate', message)];
    return [(left < 0 ? wrong : warning)('certificate', message, 'Renew it, as pacworks secrets does.')];
  });
}
