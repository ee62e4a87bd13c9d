import type { FeedSettings, FeedSource, LogStream } from '#contracts';
import type { Log, Store } from '#platform';
import { checkpointEvent, recordEvent, type Checkpoint, type SiemEvent } from '#siem';
import { createHash } from 'node:crypto';
import type { Raiser } from '../alerts/raiser';
import type { Channels } from '../delivery/channels';
import { Courier, type ReceiverRow } from '../delivery/courier';
import { postWebhook } from '../delivery/webhook';
import type { Sources } from '../judging/sources';
import { say } from '../task/console';
import { ownAlerts, taskOf } from '../task/task';

export type FeedRow = ReceiverRow<FeedSettings> & { readonly running: boolean };

const PAGE = 2000;
/** Web servers take small bodies by default. */
const WEBHOOK_PAGE = 100;
const CHECKPOINTS_MS = 1000;

interface Batch {
  readonly events: readonly SiemEvent[];
  readonly through: number;
  readonly more: boolean;
}

/** Sends every record to one SIEM. Its position moves only once the receiver has taken a batch. */
export class Feeder extends Courier {
  private positions?: Map<FeedSource, number>;
  private checkpointsAt = 0;

  constructor(
    private readonly row: FeedRow,
    store: Store,
    private readonly channels: Channels,
    private readonly sources: Sources,
    private readonly raiser: Raiser,
    log: Log,
  ) {
    super('feeds', row.name, store, log);
  }

  protected async step(): Promise<boolean> {
    const positions = (this.positions ??= await this.resume());
    let more = false;
    for (const [source, position] of positions) {
      const batch = await (source === 'checkpoints'
        ? this.checkpoints(position)
        : this.records(source, position));
      if (!batch || batch.through === positions.get(source)) continue;
      if (!(await this.isCurrent())) return false;
      if (batch.events.length > 0) {
        try {
          await this.send(source, batch);
        } catch (error) {
          await this.failed(error);
          return false;
        }
        await this.succeeded();
      }
      await this.store.rows('UPDATE feed_positions SET position = $3 WHERE feed = $1 AND source = $2', [
        this.name,
        source,
        batch.through,
      ]);
      positions.set(source, batch.through);
      more ||= batch.more;
    }
    return more;
  }

  private get byWebhook(): boolean {
    return /^http/i.test(this.row.settings.url);
  }

  private async resume(): Promise<Map<FeedSource, number>> {
    const rows = await this.store.rows<{ source: FeedSource; position: number }>(
      'SELECT source, position FROM feed_positions WHERE feed = $1 ORDER BY source DESC',
      [this.name],
    );
    const resumed = rows.map(
      ({ source, position }) => `CKR3037 Continue input from ${source} after record ${position}`,
    );
    await say(this.store, ['CKQ0564I Locate resume point', ...resumed], this.name);
    return new Map(rows.map(({ source, position }) => [source, position]));
  }

  /** Asked after the records are read, so that none written after a stop is sent. */
  private async isCurrent(): Promise<boolean> {
    return (
      (
        await this.store.rows('SELECT FROM feeds WHERE name = $1 AND version = $2', [
          this.name,
          this.row.version,
        ])
      ).length > 0
    );
  }

  private async records(stream: LogStream, position: number): Promise<Batch | undefined> {
    if ((this.sources.sizeOf(stream) ?? position) === position) return undefined;
    const page = await this.sources.read(stream, position, this.byWebhook ? WEBHOOK_PAGE : PAGE);
    if (page.expired > position && (await this.isCurrent())) await this.skip(stream, position, page.expired);
    if (page.size < position)
      await say(
        this.store,
        [
          'CKQ0565W Cannot locate resume point',
          `CKR3037 Continue input from ${stream} after record ${page.size}`,
        ],
        this.name,
      );
    const events = page.records.map((text) => recordEvent(text, this.channels.settings.PACWORKS_SYSTEM));
    return { events, through: Number(page.position), more: page.next !== undefined };
  }

  /** Goes on at the oldest record still held, and says what was lost. */
  private async skip(stream: LogStream, position: number, expired: number): Promise<void> {
    const lost = expired - position;
    await this.store.transaction(async (tx) => {
      await tx.rows(
        'UPDATE feed_positions SET position = $3, lost = lost + $4 WHERE feed = $1 AND source = $2',
        [this.name, stream, expired, lost],
      );
      const messages = [
        'CKQ0565W Cannot locate resume point',
        `CKR2269 SMF records skipped: ${position + 1} to ${expired} of ${stream} expired before they were sent`,
        `CKR3037 Continue input from ${stream} after record ${expired}`,
      ];
      await say(tx, messages, this.name);
      const cause = `feed ${this.name} ${stream} ${position}`;
      const alerts = ownAlerts((await taskOf(tx)).running, this.channels.settings.PACWORKS_SYSTEM, cause, {
        class: 'FEED',
        resource: this.name,
      });
      await this.raiser.raise(tx, alerts.lost(lost));
    });
    this.positions?.set(stream, expired);
  }

  private async checkpoints(position: number): Promise<Batch | undefined> {
    if (Date.now() - this.checkpointsAt < CHECKPOINTS_MS) return undefined;
    const rows = await this.store.rows<{ number: number; checkpoint: Checkpoint }>(
      'SELECT * FROM checkpoints WHERE number > $1 ORDER BY number LIMIT $2',
      [position, WEBHOOK_PAGE],
    );
    if (rows.length === 0) this.checkpointsAt = Date.now();
    const events = rows.map(({ checkpoint }) =>
      checkpointEvent(checkpoint, this.channels.settings.PACWORKS_SYSTEM),
    );
    return { events, through: rows.at(-1)?.number ?? position, more: true };
  }

  private async send(source: FeedSource, { events }: Batch): Promise<void> {
    const link = await this.channels.link(this.row, this.signal);
    if (!this.byWebhook) return this.channels.sendSyslog(link, this.row.settings, events);
    const records = events.map((event) => event.json());
    const id = `msg_${createHash('sha256').update(records.join('\n')).digest('hex').slice(0, 32)}`;
    return postWebhook(link, id, {
      type: 'feed.records',
      timestamp: events[0]?.time,
      data: { feed: this.name, source, records },
    });
  }
}
