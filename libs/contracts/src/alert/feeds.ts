import { rpc } from '../contract';
import { Empty, Flag, Nested, Text, Whole } from '../message';
import { Receiver, RECEIVER_STATES, ReceiverName, type ReceiverState } from './destinations';
import { ConsoleLine } from '../command-logger/operator';

const SOME = { optional: true } as const;

export const FEED_SOURCES = ['events', 'commands', 'checkpoints'] as const;
export type FeedSource = (typeof FEED_SOURCES)[number];

export class FeedSettings extends Receiver {
  @Text({ ...SOME, list: true, oneOf: FEED_SOURCES, description: 'All three by default.' })
  sources?: FeedSource[];
}

export class FeedRequest extends FeedSettings {
  @Text({
    ...SOME,
    oneOf: ['oldest', 'now'],
    description: 'Where a source that is new to the feed starts; at the oldest record held by default.',
  })
  start?: 'oldest' | 'now';
  @Text({ ...SOME, maxLength: 500, description: "A webhook's whsec_ key." }) secret?: string;
}

export class FeedPosition {
  @Text({ oneOf: FEED_SOURCES }) source!: FeedSource;
  @Whole({ description: 'The number of the last record that the receiver took.' }) position!: number;
  @Whole({ ...SOME, description: 'How many wait. Absent while the log does not answer.' }) behind?: number;
  @Whole({ description: 'How many expired before they were sent.' }) lost!: number;
}

export class Feed extends FeedSettings {
  @Text({ oneOf: [...RECEIVER_STATES, 'stopped'] }) state!: ReceiverState | 'stopped';
  @Nested(FeedPosition, { list: true }) positions!: FeedPosition[];
  @Text(SOME) lastDelivered?: string;
  @Text(SOME) failingSince?: string;
  @Text(SOME) error?: string;
  @Nested(ConsoleLine, { list: true, description: 'The last 20, oldest first.' }) messages!: ConsoleLine[];
}

export class SavedFeed extends Feed {
  @Text({ ...SOME, description: 'The key that was made for a webhook. It is shown only now.' })
  secret?: string;
}

export const setFeed = rpc('alert', 'set-feed', {
  summary: 'Defines a SIEM feed, by syslog or webhook, or changes one and keeps its positions.',
  http: { method: 'PUT', path: '/v1/alerting/feeds/{name}' },
  secret: true,
  request: FeedRequest,
  reply: SavedFeed,
});

export class FeedList {
  @Nested(Feed, { list: true, description: 'At most 200.' }) feeds!: Feed[];
}

export const listFeeds = rpc('alert', 'list-feeds', {
  summary: 'The SIEM feeds, and how far each has come.',
  http: { method: 'GET', path: '/v1/alerting/feeds' },
  request: Empty,
  reply: FeedList,
});

export class FeedSwitch extends ReceiverName {
  @Flag() running!: boolean;
}

export const switchFeed = rpc('alert', 'switch-feed', {
  summary: 'Stops a feed, or starts it after the last record that it sent.',
  http: { method: 'PUT', path: '/v1/alerting/feeds/{name}/running' },
  request: FeedSwitch,
  reply: Feed,
});

export const removeFeed = rpc('alert', 'remove-feed', {
  summary: 'Removes a feed, with its positions.',
  http: { method: 'DELETE', path: '/v1/alerting/feeds/{name}' },
  request: ReceiverName,
  reply: Empty,
});
