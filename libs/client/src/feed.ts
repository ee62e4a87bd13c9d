import {
  FEED_PATH,
  FEED_PROBLEM,
  fromProblem,
  Refusal,
  type CloudEvent,
  type EventType,
  type Problem,
} from '#contracts';
import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { pause } from './pause';

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 10_000;
/** The gateway says something at least every 15 seconds. */
const SILENCE_MS = 45_000;

export interface FeedOptions<Data extends object> {
  /** Contracts, which type the events' data; or types and their beginnings, as text. All by default. */
  readonly types?: readonly (EventType<Data> | string)[];
  /** The id of the last event handled, or `0` for every event ever. Now by default. */
  readonly after?: string;
  /** Ends the feed, without an error. */
  readonly signal?: AbortSignal;
  /** Told of ids that come without an event. The first says that the feed is open. */
  readonly onPosition?: (id: string) => void;
  readonly onRetry?: (cause: Refusal) => void;
}

export interface FeedEntry<Data> {
  /** Keep it, to resume after this event. */
  readonly id: string;
  readonly event: CloudEvent<Data>;
}

type Open = (path: string, signal: AbortSignal) => Promise<Response>;

/** Once the feed has been open, a lost connection is made again where it left off. Any other refusal is thrown. */
export async function* follow<Data extends object>(
  open: Open,
  { types = [], after, signal, onPosition, onRetry }: FeedOptions<Data>,
): AsyncGenerator<FeedEntry<Data>, void> {
  const query = new URLSearchParams(
    types.map((type): [string, string] => ['types', typeof type === 'string' ? type : type.subject]),
  );
  if (after !== undefined) query.set('after', after);
  const stopped = (): boolean => signal?.aborted === true;
  let wait: number | undefined;
  while (!stopped()) {
    try {
      for await (const { event, id = '', data } of messages(
        open,
        `${FEED_PATH}?${query.toString()}`,
        signal,
      )) {
        if (stopped()) return;
        if (event === FEED_PROBLEM) throw fromProblem(JSON.parse(data) as Problem);
        query.set('after', id);
        wait = FIRST_PAUSE_MS;
        if (event === undefined) yield { id, event: JSON.parse(data) as CloudEvent<Data> };
        else onPosition?.(id);
      }
    } catch (error) {
      if (stopped()) return;
      const passes = error instanceof Refusal && ['unavailable', 'rate-limited'].includes(error.code);
      if (!passes || wait === undefined) throw error;
      onRetry?.(error);
      // By chance, so that the clients of a gateway that stopped do not all come back at once.
      await pause(wait * (0.5 + Math.random()), signal).catch(() => undefined);
      wait = Math.min(wait * 2, LONGEST_PAUSE_MS);
    }
  }
}

/** The messages of one connection. Its end is always an error, since a feed has none. */
async function* messages(open: Open, path: string, signal?: AbortSignal): AsyncGenerator<EventSourceMessage> {
  const connection = new AbortController();
  const close = (): void => connection.abort();
  const unlessSilent = <T>(waiting: Promise<T>): Promise<T> => {
    const timer = setTimeout(close, SILENCE_MS);
    return waiting.finally(() => clearTimeout(timer));
  };
  signal?.addEventListener('abort', close);
  try {
    const body = (await unlessSilent(open(path, connection.signal)))
      .body as ReadableStream<Uint8Array> | null;
    const [reader, decoder] = [body?.getReader(), new TextDecoder()];
    const parsed: EventSourceMessage[] = [];
    const parser = createParser({ onEvent: (message) => void parsed.push(message) });
    for (;;) {
      const chunk = reader && (await unlessSilent(reader.read()).catch(() => undefined));
      if (!chunk?.value) throw new Refusal('unavailable', 'The event feed was cut off.');
      parser.feed(decoder.decode(chunk.value, { stream: true }));
      yield* parsed.splice(0);
    }
  } finally {
    signal?.removeEventListener('abort', close);
    close();
  }
}
