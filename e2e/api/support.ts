import { Client, type FeedEntry, type FeedOptions } from '#client';
import { eventually, ROOT } from '#testing';
import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const CARDS = join(ROOT, 'examples/cards/cards.yaml');
export const WIDER = join(ROOT, 'examples/changes/wider-amount.yaml');
export const text = (...path: string[]) => readFileSync(join(...path), 'utf8');

const stops: (() => unknown)[] = [];

/** Stops the feeds and the programs that the functions below started. */
export async function stopAll(): Promise<void> {
  await Promise.all(stops.splice(0).map((stop) => stop()));
}

export function later(stop: () => unknown): void {
  stops.push(stop);
}

/** Starts a program, and gathers all that it prints. */
export function start(command: string, words: string[], options: SpawnOptions = {}) {
  const child = spawn(command, words, { cwd: ROOT, ...options, env: { ...process.env, ...options.env } });
  const ended = once(child, 'close').then(([status]) => status as number | null);
  const started = { printed: '', ended, stop: () => (child.kill(), ended) };
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (more) => (started.printed += more));
  later(started.stop);
  return started;
}

export async function run(command: string, words: string[], options?: SpawnOptions) {
  const started = start(command, words, options);
  const status = await started.ended;
  return { status, printed: started.printed };
}

/** Runs Node, which must succeed. */
export async function node(words: string[], options?: SpawnOptions): Promise<string> {
  const { status, printed } = await run(process.execPath, words, options);
  if (status !== 0) throw new Error(`node ${words.join(' ')} ended with ${status}:\n${printed}`);
  return printed;
}

/** Opens the feed through the typed client, and gathers what comes. */
export async function watch(client: Client, options: FeedOptions<object> = {}) {
  const stopping = new AbortController();
  const feed = {
    entries: [] as FeedEntry<Record<string, unknown>>[],
    position: undefined as string | undefined,
    failure: undefined as unknown,
    stop: () => stopping.abort(),
    /** Each event as its name and what it is about. */
    names: () =>
      feed.entries.map(({ event: { type, data } }) =>
        [type.split('.').slice(4).join('.'), data.library ?? data.id ?? data.session ?? data.realm].join(' '),
      ),
    until: (name: string) => eventually(() => expect(feed.names()).toContain(name)),
  };
  later(feed.stop);
  void (async () => {
    const onPosition = (id: string) => (feed.position = id);
    for await (const entry of client.events({ ...options, signal: stopping.signal, onPosition }))
      feed.entries.push(entry as FeedEntry<Record<string, unknown>>);
  })().catch((error) => (feed.failure = error));
  await eventually(() => expect(feed.position ?? feed.failure).toBeDefined());
  return feed;
}
