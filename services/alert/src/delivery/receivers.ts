import { Refusal, type Receiver } from '#contracts';
import type { Queries, Transaction } from '#platform';
import { isListedHost, isWebhookSecret, newWebhookSecret, readTarget, type Target } from '#siem';
import { X509Certificate } from 'node:crypto';
import { checked } from '../requests';
import { receiversChanged } from '../task/task';
import type { ReceiverRow, ReceiverTable } from './courier';

const MAX_RECEIVERS = 200;
const NOUNS = { destinations: 'destination', feeds: 'feed' };

export function wrong({ name }: Receiver, why: string): Refusal {
  return new Refusal('invalid-request', `${name}: ${why}`);
}

/** Refuses the first of those settings that is given, though it does not apply. */
export function refuseStray<T extends Receiver>(
  settings: T,
  applies: boolean,
  names: readonly (keyof T & string)[],
  to: string,
): void {
  const stray = applies ? undefined : names.find((name) => settings[name] !== undefined);
  if (stray !== undefined) throw wrong(settings, `${stray} applies only to ${to}.`);
}

/** Checks what destinations and feeds have in common. */
export function targetOf(settings: Receiver, secret: string | undefined, hosts: string): Target {
  const target = checked(() => readTarget(settings.url), `${settings.name}: `);
  const { kind, scheme, url } = target;
  if (kind === 'webhook' && !isListedHost(hosts, target))
    throw wrong(
      settings,
      `Webhooks go only to the hosts in PACWORKS_WEBHOOK_HOSTS, which is set where the service runs, and ${url.host} is not among them.`,
    );
  if (kind === 'webhook' && secret !== undefined && !isWebhookSecret(secret))
    throw wrong(
      settings,
      "A webhook's secret is whsec_ and 24 to 64 bytes in base64. Give none to have one made.",
    );
  if (secret !== undefined && (kind === 'syslog' || kind === 'console'))
    throw wrong(settings, `${scheme} takes no secret.`);
  refuseStray(settings, kind === 'syslog', ['format'], 'syslog');
  refuseStray(settings, scheme === 'tcp' || scheme === 'tls', ['framing'], 'syslog over TCP or TLS');
  refuseStray(settings, ['tls', 'https', 'smtps', 'smtp+starttls'].includes(scheme), ['ca'], 'TLS');
  if (settings.ca !== undefined && !isCertificates(settings.ca))
    throw wrong(settings, 'ca must hold certificates in PEM, and no private key.');
  return target;
}

function isCertificates(pem: string): boolean {
  try {
    return new X509Certificate(pem).raw.length > 0 && !pem.includes('PRIVATE KEY');
  } catch {
    return false;
  }
}

/** A webhook's path may be a secret, and stays out of the log. */
export function placeOf({ scheme, url }: Target): string {
  return `${scheme}://${url.host}`;
}

export async function receiverNamed<Row>(queries: Queries, table: ReceiverTable, name: string): Promise<Row> {
  const [row] = await queries.rows<Row>(`SELECT * FROM ${table} WHERE name = $1`, [name]);
  if (!row) throw new Refusal('not-found', `There is no ${NOUNS[table]} ${name}.`);
  return row;
}

/** Gives the secret that it has now, and says whether that was just made. A secret never follows a URL that changes. */
export async function storeReceiver(
  tx: Transaction,
  table: ReceiverTable,
  settings: Receiver,
  given: string | undefined,
): Promise<{ readonly secret?: string; readonly made: boolean }> {
  await receiversChanged(tx);
  const rows = await tx.rows<ReceiverRow<Receiver>>(`SELECT * FROM ${table}`);
  const old = rows.find(({ name }) => name === settings.name);
  if (!old && rows.length >= MAX_RECEIVERS)
    throw new Refusal('too-large', `There can be at most ${MAX_RECEIVERS} ${table}.`);
  const kept = given ?? (old?.settings.url === settings.url ? old.secret : null) ?? undefined;
  const made = kept === undefined && readTarget(settings.url).kind === 'webhook';
  const secret = made ? newWebhookSecret() : kept;
  await tx.rows(
    `INSERT INTO ${table} (name, settings, secret) VALUES ($1, $2, $3) ON CONFLICT (name) DO UPDATE
     SET settings = $2, secret = $3, version = DEFAULT, failures = 0, failing_since = NULL, error = NULL`,
    [settings.name, JSON.stringify(settings), secret],
  );
  return { secret, made };
}

export async function removeReceiver(tx: Transaction, table: ReceiverTable, name: string): Promise<void> {
  await receiversChanged(tx);
  await receiverNamed(tx, table, name);
  await tx.rows(`DELETE FROM ${table} WHERE name = $1`, [name]);
}
