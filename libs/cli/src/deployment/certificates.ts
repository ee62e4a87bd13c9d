import { writePrivate } from '#host';
import { existsSync, readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { join } from 'node:path';
import { generate } from 'selfsigned';
import { Failure } from '../outcome';

export interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

const DAY_MS = 86_400_000;
const AUTHORITY_DAYS = 3650;
/** The longest that every browser accepts. */
export const SERVER_DAYS = 397;

type Options = NonNullable<Parameters<typeof generate>[1]>;

async function issue(name: string, days: number, options: Options): Promise<KeyPair> {
  // It is valid from an hour ago, for machines whose clocks are behind.
  const from = Date.now() - DAY_MS / 24;
  const made = await generate([{ name: 'commonName', value: name }], {
    ...{ keyType: 'ec', curve: 'P-256', algorithm: 'sha256' },
    ...{ notBeforeDate: new Date(from), notAfterDate: new Date(from + days * DAY_MS) },
    ...options,
  });
  return { cert: `${made.cert.trim()}\n`, key: `${made.private.trim()}\n` };
}

/** NAME.crt and NAME.key, if the folder has the certificate. */
export function keptPair(folder: string, name: string): KeyPair | undefined {
  const [cert, key] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
  if (!existsSync(cert)) return undefined;
  if (!existsSync(key)) throw new Failure('not-found', `${cert} needs its key in ${key}.`);
  return { cert: readFileSync(cert, 'utf8'), key: readFileSync(key, 'utf8') };
}

export async function authorityIn(folder: string): Promise<KeyPair> {
  const kept = keptPair(folder, 'ca');
  if (kept) return kept;
  const made = await issue('Pacworks deployment authority', AUTHORITY_DAYS, {
    extensions: [
      { name: 'basicConstraints', cA: true, pathLenConstraint: 0, critical: true },
      { name: 'keyUsage', keyCertSign: true, cRLSign: true, critical: true },
    ],
  });
  writePrivate(join(folder, 'ca.key'), made.key);
  writePrivate(join(folder, 'ca.crt'), made.cert);
  return made;
}

/** It also holds for loopback, where a published or forwarded port is reached. NATS nodes are each other's clients. */
export function serverPair(ca: KeyPair, name: string, hosts: readonly string[]): Promise<KeyPair> {
  const altNames = [...new Set([name, ...hosts, 'localhost', '127.0.0.1'])].map((host) =>
    isIP(host) ? { type: 7 as const, ip: host } : { type: 2 as const, value: host },
  );
  return issue(name, SERVER_DAYS, {
    ca,
    extensions: [
      { name: 'basicConstraints', cA: false, critical: true },
      { name: 'keyUsage', digitalSignature: true, critical: true },
      { name: 'extKeyUsage', serverAuth: true, clientAuth: name === 'nats' },
      { name: 'subjectAltName', altNames },
    ],
  });
}
