import { Text } from './message';

export const FEED_PATH = '/v1/events';

/** The names of the feed's messages that are not events. An event has no name, so that `onmessage` gets it. */
export const FEED_POSITION = 'position';
export const FEED_PROBLEM = 'problem';

/** The position before every event. */
export const FEED_START = '0';
export const FEED_ID = {
  pattern: /^(0|[a-z-]+:\d{1,15}(,[a-z-]+:\d{1,15})*)$/,
  expected: 'the id of a message of the feed, or 0 for the first event ever',
};

export class EventFeedRequest {
  @Text({
    list: true,
    optional: true,
    maxItems: 100,
    maxLength: 200,
    description:
      'Event types, or their beginnings such as pacworks.event.v1.generation. All of them by default.',
  })
  types?: string[];
  @Text({
    ...FEED_ID,
    optional: true,
    maxLength: 1000,
    description: 'Where to begin; now by default. Last-Event-ID overrules it.',
  })
  after?: string;
}
