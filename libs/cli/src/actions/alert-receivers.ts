import {
  listDeliveries,
  listDestinations,
  listFeeds,
  listMailLists,
  removeDestination,
  removeFeed,
  removeMailList,
  retryDestination,
  sendOverview,
  setDestination,
  setFeed,
  setMailList,
  switchFeed,
  testDestination,
  type DeliveryState,
  type DestinationSettings,
  type Feed,
  type FeedRequest,
} from '#contracts';
import { readMatcher } from '../alert-input';
import { columns } from '../columns';
import { connect } from '../connect';
import { readTextFile } from '../files';
import { EXIT, Failure, print } from '../outcome';
import { readSecret } from '../secret';
import { printable } from '../streaming';
import type { Printing } from './security';

interface Reaching extends Printing {
  readonly ca?: string;
  readonly secret?: boolean;
}

interface DestinationOptions extends Reaching, Omit<DestinationSettings, 'name' | 'url' | 'ca'> {
  readonly match?: readonly string[];
  readonly groupWait?: number;
  readonly groupInterval?: number;
  readonly repeat?: number;
}

async function credentials({ ca, secret }: Reaching): Promise<Record<'ca' | 'secret', string | undefined>> {
  return {
    ca: ca === undefined ? undefined : readTextFile(ca, undefined),
    secret: secret ? await readSecret('Secret') : undefined,
  };
}

function withKey(text: string, secret: string | undefined): string {
  return secret === undefined ? text : `${text} Its key, which is shown only now, is:\n${secret}`;
}

export async function saveDestination(name: string, url: string, given: DestinationOptions): Promise<void> {
  const { json, match, groupWait, groupInterval, repeat, ...settings } = given;
  const saved = await connect().call(setDestination, {
    ...settings,
    ...{ name, url, matchers: match?.map(readMatcher), repeatSeconds: repeat },
    ...{ groupWaitSeconds: groupWait, groupIntervalSeconds: groupInterval },
    ...(await credentials(given)),
  });
  print(json, saved, withKey(`Destination ${name} gets the alerts raised from now on.`, saved.secret));
}

export async function showDestinations({ json }: Printing): Promise<void> {
  const { destinations } = await connect().call(listDestinations, {});
  const rows = destinations.map(({ name, url, alerts = ['*'], state, pending, failed, error }) => [
    name,
    url,
    alerts.join(),
    state,
    pending,
    failed,
    error,
  ]);
  print(
    json,
    destinations,
    rows.length > 0
      ? columns(['NAME', 'URL', 'ALERTS', 'STATE', 'PENDING', 'REFUSED', 'ERROR'], rows)
      : 'There is no destination.',
  );
}

export async function test(name: string, { json }: Printing): Promise<void> {
  const result = await connect().call(testDestination, { name });
  print(
    json,
    result,
    result.delivered
      ? `A test alert was sent to ${name}.`
      : `${name} did not take the test alert: ${result.error ?? ''}`,
  );
  if (!result.delivered) process.exitCode = EXIT.refused;
}

export async function retry(name: string, { json }: Printing): Promise<void> {
  const destination = await connect().call(retryDestination, { name });
  print(json, destination, `${destination.pending} alert(s) are being sent to ${name}.`);
}

export async function deliveries(
  name: string,
  { json, state }: Printing & { readonly state?: DeliveryState },
): Promise<void> {
  const page = await connect().call(listDeliveries, { name, state });
  const rows = page.deliveries.map((each) => [
    each.alert,
    each.state,
    each.attempts,
    each.delivered,
    each.error,
  ]);
  print(json, page.deliveries, columns(['ALERT', 'STATE', 'ATTEMPTS', 'DELIVERED', 'ERROR'], rows));
}

export async function dropDestination(name: string, { json }: Printing): Promise<void> {
  print(json, await connect().call(removeDestination, { name }), `Destination ${name} is removed.`);
}

export async function saveList(
  name: string,
  addresses: string[],
  { json, description }: Printing & { readonly description?: string },
): Promise<void> {
  print(
    json,
    await connect().call(setMailList, { name, addresses, description }),
    `Mail list ${name} has ${addresses.length} address(es).`,
  );
}

export async function showLists({ json }: Printing): Promise<void> {
  const { lists } = await connect().call(listMailLists, {});
  const rows = lists.map(({ name, addresses, description = '' }) => [
    name,
    addresses.join(' '),
    printable(description),
  ]);
  print(json, lists, columns(['NAME', 'ADDRESSES', 'DESCRIPTION'], rows));
}

export async function dropList(name: string, { json }: Printing): Promise<void> {
  print(json, await connect().call(removeMailList, { name }), `Mail list ${name} is removed.`);
}

export async function overview({ json, dryRun }: Printing & { readonly dryRun?: boolean }): Promise<void> {
  const { subscriptions } = await connect().call(sendOverview, { dryRun });
  const rows = subscriptions.map(({ recipient, sent, error, alerts }) => [
    recipient,
    error ?? (sent ? 'yes' : 'no'),
    alerts.join(' '),
  ]);
  print(
    json,
    subscriptions,
    rows.length > 0 ? columns(['RECIPIENT', 'SENT', 'ALERTS'], rows) : 'Nobody gets alerts by mail.',
  );
  if (subscriptions.some(({ error }) => error !== undefined)) process.exitCode = EXIT.refused;
}

function positionsOf({ positions }: Feed): string {
  return positions
    .map(
      ({ source, position, behind, lost }) =>
        `${source} ${position}${behind ? ` (${behind} wait)` : ''}${lost ? ` (${lost} lost)` : ''}`,
    )
    .join(', ');
}

export async function saveFeed(
  name: string,
  url: string,
  given: Reaching & Omit<FeedRequest, 'name' | 'url' | 'secret'>,
): Promise<void> {
  const { json, ...settings } = given;
  const feed = await connect().call(setFeed, { ...settings, name, url, ...(await credentials(given)) });
  print(
    json,
    feed,
    withKey(
      `Feed ${name} ${feed.state === 'stopped' ? 'is stopped' : 'goes on'} after ${positionsOf(feed)}.`,
      feed.secret,
    ),
  );
}

export async function showFeeds({ json }: Printing): Promise<void> {
  const { feeds } = await connect().call(listFeeds, {});
  const rows = feeds.map((feed) => [feed.name, feed.url, feed.state, positionsOf(feed), feed.error]);
  print(
    json,
    feeds,
    rows.length > 0 ? columns(['NAME', 'URL', 'STATE', 'SENT THROUGH', 'ERROR'], rows) : 'There is no feed.',
  );
}

export async function showFeed(name: string, { json }: Printing): Promise<void> {
  const feed = (await connect().call(listFeeds, {})).feeds.find((each) => each.name === name);
  if (!feed) throw new Failure('not-found', `There is no feed ${name}.`);
  const summary =
    `Feed ${name} is ${feed.state}, and has sent through ${positionsOf(feed)}. ${feed.error ?? ''}`.trimEnd();
  print(json, feed, [...feed.messages.map(({ time, text }) => `${time}  ${text}`), summary].join('\n'));
}

export async function stopFeed(name: string, { json }: Printing): Promise<void> {
  const feed = await connect().call(switchFeed, { name, running: false });
  print(json, feed, `Feed ${name} is stopped after ${positionsOf(feed)}.`);
}

export async function startFeed(name: string, { json }: Printing): Promise<void> {
  const feed = await connect().call(switchFeed, { name, running: true });
  print(json, feed, `Feed ${name} goes on after ${positionsOf(feed)}.`);
}

export async function dropFeed(name: string, { json }: Printing): Promise<void> {
  print(json, await connect().call(removeFeed, { name }), `Feed ${name} is removed.`);
}
