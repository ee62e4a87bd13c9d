import { atLeast, categoryOf, definitionOf, inRange, matcherOf, severityOf, type Built } from '#alerts';
import {
  listMailLists,
  Refusal,
  removeMailList,
  sendOverview,
  setMailList,
  type AlertSubscription,
  type DestinationSettings,
  type Empty,
  type MailList,
  type MailLists,
  type OverviewRequest,
  type ReceiverName,
  type SubscriptionOverview,
} from '#contracts';
import { Handles, Store, type Call } from '#platform';
import { isAddress, overviewLetter, type Letter } from '#siem';
import { Controller } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { Rights } from '../rights';
import { receiversChanged, taskOf } from '../task/task';
import { Channels } from './channels';
import { reasonOf } from './courier';
import type { DestinationRow } from './destinations';
import { listsNamed, mailLists, recipientsOf } from './mail-lists';

const OVERVIEW_MS = 240_000;

/** Mail lists, and the subscription overview. */
@Controller()
export class MailController {
  constructor(
    private readonly store: Store,
    private readonly rights: Rights,
    private readonly channels: Channels,
  ) {}

  @Handles(setMailList)
  async set(list: MailList, call: Call): Promise<MailList> {
    const act = await this.rights.toChange(call, 'destinations', 'set-mail-list');
    const stray = list.addresses.find((address) => !isAddress(address));
    if (stray !== undefined)
      throw new Refusal('invalid-request', `${JSON.stringify(stray)} is not a bare mail address.`);
    return this.store.write(call, async (tx) => {
      await tx.rows(
        'INSERT INTO mail_lists VALUES ($1, $2, $3) ON CONFLICT (name) DO UPDATE SET description = $2, addresses = $3',
        [list.name, list.description, list.addresses],
      );
      await tx.audit(act(`Set mail list ${list.name}`, { ...list }));
      return list;
    });
  }

  @Handles(listMailLists)
  async list(_: Empty, call: Call): Promise<MailLists> {
    await this.rights.toRead(call, 'destinations', 'list-mail-lists');
    return { lists: await mailLists(this.store) };
  }

  @Handles(removeMailList)
  async remove({ name }: ReceiverName, call: Call): Promise<Empty> {
    const act = await this.rights.toChange(call, 'destinations', 'remove-mail-list');
    return this.store.write(call, async (tx) => {
      await receiversChanged(tx);
      const user = (await tx.rows<DestinationRow>('SELECT * FROM destinations')).find(({ settings }) =>
        listsNamed(settings).includes(name),
      );
      if (user) throw new Refusal('in-use', `Destination ${user.name} sends to mail list ${name}.`);
      const removed = await tx.rows('DELETE FROM mail_lists WHERE name = $1 RETURNING name', [name]);
      if (removed.length === 0) throw new Refusal('not-found', `There is no mail list ${name}.`);
      await tx.audit(act(`Removed mail list ${name}`, { name }));
      return {};
    });
  }

  @Handles(sendOverview)
  async overview({ dryRun }: OverviewRequest, call: Call): Promise<SubscriptionOverview> {
    const act = await this.rights[dryRun ? 'toRead' : 'toChange'](call, 'destinations', 'send-overview');
    const { running } = await taskOf(this.store);
    const recipients = new Map<string, DestinationRow[]>();
    for (const row of await this.store.rows<DestinationRow>('SELECT * FROM destinations ORDER BY name'))
      for (const address of await recipientsOf(this.store, row.settings))
        recipients.set(address, [...(recipients.get(address) ?? []), row]);
    if (!dryRun)
      await this.store.audit(act(`Sent the subscription overview to ${recipients.size} recipient(s)`));
    const signal = AbortSignal.timeout(OVERVIEW_MS);
    const subscriptions: AlertSubscription[] = [];
    for (const [recipient, rows] of recipients) {
      const alerts = running.alerts
        .flatMap((id) => definitionOf(id, running.siteAlerts) ?? [])
        .filter(({ id }) => rows.some(({ settings }) => canGet(settings, running, id)));
      const letter = overviewLetter(this.channels.settings.PACWORKS_SYSTEM, running.set, alerts);
      const error = dryRun
        ? undefined
        : await this.mail(rows[0] as DestinationRow, recipient, letter, signal).then(
            () => undefined,
            reasonOf,
          );
      subscriptions.push({
        recipient,
        alerts: alerts.map(({ id }) => id),
        sent: !dryRun && error === undefined,
        error,
      });
    }
    return { subscriptions };
  }

  private async mail(
    row: DestinationRow,
    recipient: string,
    letter: Letter,
    signal: AbortSignal,
  ): Promise<void> {
    const mailer = await this.channels.mailer(await this.channels.link(row, signal), row.settings);
    await mailer.send(randomUUID(), [recipient], letter).finally(() => mailer.close());
  }
}

/** Matchers on who and where depend on each occurrence, and so rule no alert out. */
function canGet(
  { alerts, severity: least, matchers = [] }: DestinationSettings,
  built: Built,
  id: string,
): boolean {
  const definition = definitionOf(id, built.siteAlerts);
  if (!definition) return false;
  const labels = { id, severity: severityOf(built, definition), category: categoryOf(id) };
  const matches = matcherOf(matchers.filter(({ name }) => name in labels));
  return inRange(alerts, id) && atLeast(least).includes(labels.severity) && matches(labels);
}
