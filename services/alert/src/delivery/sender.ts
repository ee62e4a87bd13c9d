import { groupDue } from '#alerts';
import type { DeliveryState } from '#contracts';
import { contextOf, type Log, type Store } from '#platform';
import { readTarget } from '#siem';
import { context, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { createHash } from 'node:crypto';
import { raisedOf, type AlertRow } from '../alerts/rows';
import { silencer } from '../alerts/silences';
import type { Channel, Channels } from './channels';
import { Courier, reasonOf } from './courier';
import type { DestinationRow } from './destinations';
import { Rejected } from './link';

const BATCH = 200;

type Waiting = AlertRow & { readonly round: number };

/** Delivers the alerts that are queued for one destination, at least once each. */
export class Sender extends Courier {
  constructor(
    private readonly row: DestinationRow,
    store: Store,
    private readonly channels: Channels,
    log: Log,
  ) {
    super('destinations', row.name, store, log);
  }

  protected async step(): Promise<boolean> {
    await this.queueRepeats();
    const alone = await this.waiting(null);
    const group = alone.length > 0 ? undefined : await this.dueGroup();
    const due = group === undefined ? alone : await this.waiting(group);
    if (due.length === 0) return false;
    const alerts = await this.unsilenced(due);
    if (alerts.length === 0) return true;

    let channel: Channel;
    try {
      channel = await this.channels.open(this.row, this.signal);
    } catch (error) {
      await this.failed(error);
      return false;
    }
    try {
      for (const parcel of channel.batches || group !== undefined ? [alerts] : alerts.map((each) => [each]))
        if (!this.active || !(await this.deliver(channel, parcel))) return false;
    } finally {
      channel.close?.();
    }
    // The rest of a group that one message cannot hold follows at once.
    if (group !== undefined && due.length < BATCH) await this.groupSent(group);
    return true;
  }

  /** Tells whether the next message may follow. */
  private async deliver(channel: Channel, parcel: readonly Waiting[]): Promise<boolean> {
    const { kind, host, port } = readTarget(this.row.settings.url);
    const attributes = {
      'pacworks.alert.destination': this.name,
      'server.address': host,
      'server.port': port,
    };
    const spans = parcel.map(({ traceparent }) =>
      this.channels.telemetry.tracer.startSpan(
        `deliver ${kind}`,
        { kind: SpanKind.CLIENT, attributes },
        contextOf(traceparent ?? undefined),
      ),
    );
    const attempt = async (): Promise<boolean> => {
      try {
        await channel.send(messageId(parcel), parcel.map(raisedOf));
      } catch (error) {
        for (const span of spans) span.setStatus({ code: SpanStatusCode.ERROR });
        const rejected = error instanceof Rejected;
        await this.settle(parcel, rejected ? 'failed' : 'pending', reasonOf(error));
        if (!rejected) await this.failed(error);
        return rejected;
      }
      await this.settle(parcel, 'delivered');
      await this.succeeded();
      return true;
    };
    try {
      return await context.with(
        spans[0] ? trace.setSpan(context.active(), spans[0]) : context.active(),
        attempt,
      );
    } finally {
      for (const span of spans) span.end();
    }
  }

  private async settle(parcel: readonly Waiting[], state: DeliveryState, error?: string): Promise<void> {
    await this.store.rows(
      `UPDATE deliveries SET state = $3, error = $4, settled = now(), attempts = attempts + ($3 <> 'silenced')::integer,
         delivered = CASE WHEN $3 = 'delivered' THEN now() ELSE delivered END
       WHERE destination = $1 AND alert = ANY($2) AND state = 'pending'`,
      [this.name, parcel.map(({ number }) => number), state, error],
    );
  }

  /** A silence also mutes what was still waiting when it began. */
  private async unsilenced(due: readonly Waiting[]): Promise<Waiting[]> {
    const silenceOf = await silencer(this.store);
    const muted = due.filter(({ facts }) => silenceOf(facts) !== undefined);
    if (muted.length > 0) await this.settle(muted, 'silenced');
    return due.filter((each) => !muted.includes(each));
  }

  private waiting(group: string | null): Promise<Waiting[]> {
    return this.store.rows(
      `SELECT alerts.*, round FROM deliveries JOIN alerts ON number = alert
       WHERE destination = $1 AND state = 'pending' AND group_key IS NOT DISTINCT FROM $2 ORDER BY alert LIMIT $3`,
      [this.name, group, BATCH],
    );
  }

  private async dueGroup(): Promise<string | undefined> {
    const groups = await this.store.rows<{ group_key: string; queued: Date; sent: Date | null; now: Date }>(
      `SELECT group_key, min(queued) AS queued, min(sent) AS sent, now() FROM deliveries
       LEFT JOIN groups ON (groups.destination, key) = (deliveries.destination, group_key)
       WHERE deliveries.destination = $1 AND state = 'pending' AND group_key IS NOT NULL GROUP BY group_key ORDER BY min(alert)`,
      [this.name],
    );
    return groups.find(
      ({ queued, sent, now }) =>
        groupDue(this.row.settings, queued.getTime(), sent?.getTime()) <= now.getTime(),
    )?.group_key;
  }

  private async groupSent(key: string): Promise<void> {
    await this.store.rows(
      `WITH old AS (DELETE FROM groups WHERE destination = $1 AND key <> $2 AND sent < now() - interval '8 days')
       INSERT INTO groups SELECT name, $2, now() FROM destinations WHERE name = $1
       ON CONFLICT (destination, key) DO UPDATE SET sent = now()`,
      [this.name, key],
    );
  }

  private async queueRepeats(): Promise<void> {
    const { repeatSeconds } = this.row.settings;
    if (repeatSeconds === undefined) return;
    await this.store.rows(
      `UPDATE deliveries SET state = 'pending', round = round + 1, queued = now()
       WHERE destination = $1 AND repeats AND state IN ('delivered', 'silenced') AND settled <= now() - $2 * interval '1 second'`,
      [this.name, repeatSeconds],
    );
  }
}

/** The same for each attempt at a message, so that a receiver can drop a duplicate. A repeat is a new message. */
function messageId(parcel: readonly Waiting[]): string {
  const ids = parcel.map(({ facts, round }) => (round === 0 ? facts.identity : `${facts.identity}-${round}`));
  return `msg_${ids.length === 1 ? ids.join() : createHash('sha256').update(ids.join()).digest('hex').slice(0, 32)}`;
}
