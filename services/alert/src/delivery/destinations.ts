import { matcherOf } from '#alerts';
import type { Destination, DestinationSettings } from '#contracts';
import type { Queries, Transaction } from '#platform';
import { isAddress, readTarget, type Target } from '#siem';
import { checked } from '../requests';
import { healthOf, type ReceiverRow } from './courier';
import { addressesNamed, listsNamed, mailLists } from './mail-lists';
import { refuseStray, storeReceiver, targetOf, wrong } from './receivers';

export type DestinationRow = ReceiverRow<DestinationSettings>;

export async function destinationStates(queries: Queries, name?: string): Promise<Destination[]> {
  const counted = (state: string): string =>
    `(SELECT count(*) FROM deliveries WHERE destination = name AND state = '${state}') AS ${state}`;
  const rows = await queries.rows<
    DestinationRow & { pending: number; failed: number; refusal: string | null }
  >(
    `SELECT *, ${counted('pending')}, ${counted('failed')},
       (SELECT error FROM deliveries WHERE destination = name AND state = 'failed' ORDER BY alert DESC LIMIT 1) AS refusal
     FROM destinations WHERE $1::text IS NULL OR name = $1 ORDER BY name`,
    [name],
  );
  return rows.map((row) => {
    const { settings, pending, failed, refusal } = row;
    const health = healthOf(row);
    const refused =
      failed > 0 ? ({ state: 'failed', error: health.error ?? refusal ?? undefined } as const) : {};
    return { ...settings, kind: readTarget(settings.url).kind, pending, failed, ...health, ...refused };
  });
}

export async function storeDestination(
  tx: Transaction,
  settings: DestinationSettings,
  secret: string | undefined,
  hosts: string,
): Promise<{ readonly target: Target; readonly secret?: string; readonly made: boolean }> {
  const target = targetOf(settings, secret, hosts);
  const { kind, scheme } = target;
  refuseStray(settings, kind === 'mail', ['from', 'to', 'brief'], 'mail');
  refuseStray(
    settings,
    kind === 'mail' && scheme !== 'smtp',
    ['login'],
    'smtps and smtp+starttls, which keep the password secret',
  );
  refuseStray(settings, kind === 'mail' || kind === 'webhook', ['groupBy'], 'mail and webhooks');
  refuseStray(
    settings,
    settings.groupBy !== undefined,
    ['groupWaitSeconds', 'groupIntervalSeconds'],
    'a destination with groupBy',
  );
  checked(() => matcherOf(settings.matchers), `${settings.name}: `);
  if (settings.alerts?.length === 0)
    throw wrong(settings, 'alerts names none. Leave it out to have them all.');
  if (kind === 'mail' && secret !== undefined && settings.login === undefined)
    throw wrong(settings, 'A password needs a login.');
  const stored = await storeReceiver(tx, 'destinations', settings, secret);
  if (kind === 'mail') await checkAddresses(tx, settings);
  return { target, ...stored };
}

async function checkAddresses(queries: Queries, settings: DestinationSettings): Promise<void> {
  const { from, to = [] } = settings;
  if (from === undefined || to.length === 0) throw wrong(settings, 'Mail needs from and to.');
  const stray = [from, ...addressesNamed(settings)].find((address) => !isAddress(address));
  if (stray !== undefined) throw wrong(settings, `${JSON.stringify(stray)} is not a bare mail address.`);
  const lists = await mailLists(queries);
  const missing = listsNamed(settings).find((named) => !lists.some(({ name }) => name === named));
  if (missing !== undefined) throw wrong(settings, `There is no mail list ${missing}.`);
}
