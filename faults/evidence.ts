// What the system holds after a run, read through its API.
import type { Client } from '#client';
import {
  browseDefinitions,
  exportSource,
  getSystemState,
  listAlerts,
  listDsmsObjects,
  listKept,
  LOG_STREAMS,
  readJournal,
  readRecords,
  alertingState,
  type JournalEntry,
  type KeptPage,
  type LogStream,
} from '#contracts';
import type { EventContent } from '#log-records';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SHARED, type History } from './workload';

export interface Evidence {
  readonly journal: readonly Pick<JournalEntry, 'entity' | 'record' | 'revision' | 'after'>[];
  readonly changes: readonly { readonly number: string; readonly title: string }[];
  readonly users: readonly string[];
  readonly records: readonly Pick<EventContent, 'id' | 'action' | 'outcome' | 'resource' | 'description'>[];
  /** The user of each alert 1105. */
  readonly alerts: readonly string[];
  readonly kept: KeptPage;
  /** By path, the COBOL that `pacworks build` makes of the library's export. */
  readonly built: Readonly<Record<string, string>>;
  /** What `pacworks log verify` said, for each stream that it refused. */
  readonly unverified: readonly string[];
}

/** Why the system is not yet at rest, or nothing if it is. */
async function unrest(client: Client): Promise<string | undefined> {
  for (const { service, answers, outbox, consumers, setAside } of (await client.call(getSystemState, {}))
    .services) {
    if (!answers) return `${service} does not answer`;
    if (setAside > 0) return `${service} has set ${setAside} message(s) aside`;
    if (outbox.some(({ waiting }) => waiting > 0)) return `${service} has not published its outbox`;
    if (consumers.some(({ lag }) => lag !== 0)) return `a consumer of ${service} is behind`;
  }
  if ((await client.call(alertingState, {})).positions.some(({ behind }) => behind !== 0))
    return 'alerts are behind';
  const { checked, revision, artefacts } = await client.call(listKept, { library: SHARED.library });
  return checked < revision || artefacts.some(({ state }) => state !== 'current')
    ? 'artefacts are out of date'
    : undefined;
}

/** Waits until every gateway says that all is caught up. Gives why not, if the time runs out. */
export async function awaitRest(clients: readonly Client[], withinMs: number): Promise<string | undefined> {
  for (const deadline = Date.now() + withinMs; ; await sleep(500)) {
    const reasons = await Promise.all(
      clients.map((client) => unrest(client).catch((error: unknown) => String(error))),
    );
    const reason = reasons.find((each) => each !== undefined);
    if (reason === undefined || Date.now() > deadline) return reason;
  }
}

async function all<Page, Item>(
  pages: AsyncIterable<Page>,
  itemsOf: (page: Page) => readonly Item[],
): Promise<Item[]> {
  const items: Item[] = [];
  for await (const page of pages) items.push(...itemsOf(page));
  return items;
}

export async function gatherEvidence(
  client: Client,
  token: string,
  history: History,
  folder: string,
): Promise<Evidence> {
  const pacworks = (...words: string[]): string | undefined => {
    const env = { PACWORKS_URL: client.url, PACWORKS_TOKEN: token, PACWORKS_HOME: folder };
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      [join(__dirname, '../../bin/pacworks.js'), ...words],
      { env },
    );
    return status === 0 ? undefined : `${String(stdout)}${String(stderr)}`;
  };
  const verify = (stream: LogStream): string[] => {
    const notes = new Set(
      history.checkpoints.filter((each) => each.stream === stream).map(({ note }) => note),
    );
    const since = [...notes].flatMap((note, at) => {
      const file = join(folder, 'notes', `${stream}-${at}`);
      writeFileSync(file, note);
      return ['--since', file];
    });
    return [pacworks('log', 'verify', stream, ...since) ?? []].flat();
  };

  const limit = 1000;
  const kept = await client.call(listKept, { library: SHARED.library, full: true });
  const [source, out] = [join(folder, 'export.yaml'), join(folder, 'built')];
  writeFileSync(source, (await client.call(exportSource, { library: SHARED.library })).text);
  const failure = pacworks('build', source, '--out', out);
  if (failure !== undefined) throw new Error(failure);
  mkdirSync(join(folder, 'notes'), { recursive: true });
  return {
    kept,
    built: Object.fromEntries(
      kept.artefacts.map(({ path = '' }) => [path, readFileSync(join(out, path), 'utf8')]),
    ),
    journal: await all(client.pages(readJournal, { limit }), (page) => page.entries),
    changes: await all(client.pages(listDsmsObjects, { collection: 'changes', limit }), ({ rows }) =>
      rows.map(({ number, title }) => ({ number: String(number), title: String(title) })),
    ),
    users: await all(client.pages(browseDefinitions, { class: 'USER', limit }), (page) =>
      page.definitions.map(({ name }) => name),
    ),
    records: await all(client.pages(readRecords, { stream: 'events' }), (page) =>
      page.records.map((text) => JSON.parse(text) as EventContent),
    ),
    alerts: await all(client.pages(listAlerts, { ids: ['1105'], limit }), (page) =>
      page.alerts.map(({ target = '' }) => target),
    ),
    unverified: LOG_STREAMS.flatMap(verify),
  };
}
