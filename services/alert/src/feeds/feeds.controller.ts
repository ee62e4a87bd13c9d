import {
  FEED_SOURCES,
  listFeeds,
  removeFeed,
  setFeed,
  switchFeed,
  type Empty,
  type Feed,
  type FeedList,
  type FeedPosition,
  type FeedRequest,
  type FeedSwitch,
  type ReceiverName,
  type SavedFeed,
} from '#contracts';
import { Handles, Store, type Call, type Queries } from '#platform';
import { Controller } from '@nestjs/common';
import { healthOf } from '../delivery/courier';
import {
  placeOf,
  receiverNamed,
  removeReceiver,
  storeReceiver,
  targetOf,
  wrong,
} from '../delivery/receivers';
import { Sources } from '../judging/sources';
import { Rights } from '../rights';
import { AlertServiceSettings } from '../settings';
import { lastMessages, say } from '../task/console';
import { receiversChanged } from '../task/task';
import type { FeedRow } from './feeder';

const SHOWN_MESSAGES = 20;

@Controller()
export class FeedsController {
  constructor(
    private readonly store: Store,
    private readonly rights: Rights,
    private readonly sources: Sources,
    private readonly settings: AlertServiceSettings,
  ) {}

  @Handles(setFeed)
  async set({ secret: given, start, ...request }: FeedRequest, call: Call): Promise<SavedFeed> {
    const act = await this.rights.toChange(call, 'feeds', 'set-feed');
    const sources = FEED_SOURCES.filter((source) => request.sources?.includes(source) ?? true);
    const settings = { ...request, sources };
    await this.rights.toReadLogs(
      call,
      sources.filter((source) => source !== 'checkpoints'),
      'set-feed',
    );
    const target = targetOf(settings, given, this.settings.PACWORKS_WEBHOOK_HOSTS);
    if (target.kind !== 'syslog' && target.kind !== 'webhook')
      throw wrong(settings, 'A feed goes by syslog or by webhook.');
    if (sources.length === 0) throw wrong(settings, 'A feed needs a source.');
    const heads = await this.sources.streams();
    return this.store.write(call, async (tx) => {
      const { secret, made } = await storeReceiver(tx, 'feeds', settings, given);
      const { last } = await tx.one<{ last: number }>(
        'SELECT coalesce(max(number), 0) AS last FROM checkpoints',
      );
      const firsts = sources.map((source) => {
        const { size, expired } = heads.find(({ stream }) => stream === source) ?? { size: last, expired: 0 };
        return start === 'now' ? size : expired;
      });
      await tx.rows('DELETE FROM feed_positions WHERE feed = $1 AND source <> ALL($2)', [
        settings.name,
        sources,
      ]);
      await tx.rows(
        'INSERT INTO feed_positions (feed, source, position) SELECT $1, * FROM unnest($2::text[], $3::bigint[]) ON CONFLICT DO NOTHING',
        [settings.name, sources, firsts],
      );
      await tx.audit(
        act(`Set feed ${settings.name} to ${placeOf(target)}`, {
          ...settings,
          url: placeOf(target),
          ca: undefined,
          start,
        }),
      );
      return {
        ...(await this.stateOf(tx, await receiverNamed(tx, 'feeds', settings.name))),
        secret: made ? secret : undefined,
      };
    });
  }

  @Handles(listFeeds)
  async list(_: Empty, call: Call): Promise<FeedList> {
    await this.rights.toRead(call, 'feeds', 'list-feeds');
    const rows = await this.store.rows<FeedRow>('SELECT * FROM feeds ORDER BY name');
    return { feeds: await Promise.all(rows.map((row) => this.stateOf(this.store, row))) };
  }

  @Handles(switchFeed)
  async switch({ name, running }: FeedSwitch, call: Call): Promise<Feed> {
    const act = await this.rights.toChange(call, 'feeds', running ? 'start-feed' : 'stop-feed');
    return this.store.write(call, async (tx) => {
      await receiversChanged(tx);
      await tx.rows('UPDATE feeds SET running = $2, version = DEFAULT WHERE name = $1', [name, running]);
      if (!running) await say(tx, [`CKQ0562I ${name} Processing STOP`], name);
      await tx.audit(act(`${running ? 'Started' : 'Stopped'} feed ${name}`, { name }));
      return this.stateOf(tx, await receiverNamed(tx, 'feeds', name));
    });
  }

  @Handles(removeFeed)
  async remove({ name }: ReceiverName, call: Call): Promise<Empty> {
    const act = await this.rights.toChange(call, 'feeds', 'remove-feed');
    return this.store.write(call, async (tx) => {
      await removeReceiver(tx, 'feeds', name);
      await tx.rows('DELETE FROM console WHERE feed = $1', [name]);
      await tx.audit(act(`Removed feed ${name}`, { name }));
      return {};
    });
  }

  private async stateOf(queries: Queries, row: FeedRow): Promise<Feed> {
    const positions = await queries.rows<Omit<FeedPosition, 'behind'> & { behind: number | null }>(
      `SELECT source, position, lost,
         CASE WHEN source = 'checkpoints' THEN (SELECT count(*) FROM checkpoints WHERE number > position) END AS behind
       FROM feed_positions WHERE feed = $1 ORDER BY source DESC`,
      [row.name],
    );
    const health = healthOf(row);
    return {
      ...row.settings,
      ...health,
      state: row.running ? health.state : 'stopped',
      positions: await this.sources.withLag(
        positions.map((each) => ({ ...each, behind: each.behind ?? undefined })),
      ),
      messages: await lastMessages(queries, row.name, SHOWN_MESSAGES),
    };
  }
}
