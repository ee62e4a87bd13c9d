import type { Client } from '#client';
import {
  appendCommands,
  appendEvents,
  MAX_APPEND,
  readRecords,
  Refusal,
  setRetention,
  streamState,
  type Appended,
  type LogStream,
  type RecordPage,
  type RecordsRequest,
  type SentCommand,
  type SentEvent,
} from '#contracts';
import {
  DAY_MS,
  exportLine,
  merge,
  RangeOptionError,
  readInstant,
  readRange,
  SMF_TYPE,
  startOfDay,
  type LogRecord,
  type Range,
} from '#log-records';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../connect';
import { readTextFile } from '../files';
import { Failure, note, print, wrongUsage } from '../outcome';
import { printable, write, writeAll } from '../streaming';
import { unloadRecords, type Unloaded } from '../unloads';
import type { Printing } from './security';

const FOLLOW_SECONDS = 2;

interface Selecting
  extends Printing, Pick<RecordsRequest, 'where' | 'through' | 'from' | 'until' | 'hashes'> {
  readonly after?: number;
  readonly day?: string;
  readonly range?: string;
}

function rangeOf({ day, range }: Selecting): Range {
  if (day !== undefined) {
    const today = startOfDay(Date.now());
    const from =
      { today, yesterday: today - DAY_MS }[day] ??
      (/^\d{4}-\d\d-\d\d$/.test(day) ? readInstant(day) : undefined);
    if (from === undefined) throw wrongUsage('--day is a date such as 2026-03-05, today or yesterday.');
    return { from, until: from + DAY_MS };
  }
  try {
    return readRange(range ?? '', Date.now());
  } catch (error) {
    throw error instanceof RangeOptionError ? wrongUsage(`--range is wrong: ${error.message}.`) : error;
  }
}

/** The pages up to where the stream ended at the first. Each is asked for while the one before is in use. */
export async function* pagesOf(client: Client, request: RecordsRequest): AsyncGenerator<RecordPage> {
  let page = await client.call(readRecords, request);
  const through = Math.min(page.size, request.through ?? page.size);
  while (page.next !== undefined) {
    const next = client.call(readRecords, { ...request, through, cursor: page.next });
    next.catch(() => undefined);
    yield page;
    page = await next;
  }
  yield page;
}

async function* selected(stream: LogStream, given: Selecting): AsyncGenerator<string[]> {
  const { after, where, through, hashes } = given;
  const range = rangeOf(given);
  const iso = (time: number | undefined): string | undefined =>
    time === undefined ? undefined : new Date(time).toISOString();
  const request = {
    stream,
    where,
    through,
    hashes,
    cursor: after?.toString(),
    from: given.from ?? iso(range.from),
    until: given.until ?? iso(range.until),
  };
  let expired: number | undefined;
  let position = after ?? 0;
  for await (const page of pagesOf(connect(), request)) {
    if (expired !== undefined && page.expired > Math.max(expired, hashes ? 0 : position))
      throw new Failure('expired', 'Records expired while they were read. Read them again.');
    if (expired === undefined && page.expired > position && !hashes && request.from === undefined)
      note(`Records 1 to ${page.expired} have expired.`);
    expired ??= page.expired;
    position = Number(page.position);
    yield page.records;
  }
}

async function* parsed(batches: AsyncIterable<readonly string[]>): AsyncGenerator<LogRecord[]> {
  for await (const texts of batches) yield texts.map((text) => JSON.parse(text) as LogRecord);
}

const asLines = (texts: readonly string[]): string => texts.map((text) => `${text}\n`).join('');

export async function unload(stream: LogStream, given: Selecting): Promise<void> {
  for await (const texts of selected(stream, given)) await write(asLines(texts));
}

export function list(stream: LogStream, given: Selecting): Promise<void> {
  return writeAll(parsed(selected(stream, given)), given.json, row);
}

export async function exportEvents(stream: LogStream, given: Selecting): Promise<void> {
  if (stream !== 'events') throw wrongUsage('Only the events stream has a fixed-column form.');
  for await (const records of parsed(selected(stream, given)))
    await write(asLines(records.flatMap((record) => (record.type === SMF_TYPE ? exportLine(record) : []))));
}

function row(record: LogRecord): string {
  const { number, time, user, sender } = record;
  const [what, how, text] =
    record.type === 'command'
      ? [record.component, record.rc === undefined ? '' : `RC=${record.rc}`, record.command]
      : record.type === SMF_TYPE
        ? [record.action, record.outcome, record.description]
        : ['expire', 'success', record.description];
  return [
    String(number).padStart(6),
    time,
    user.padEnd(8),
    what.padEnd(14),
    how.padEnd(9),
    (sender ? `[from ${sender}] ` : '') + text,
  ].join('  ');
}

export async function follow(stream: LogStream, { after, where, json }: Selecting): Promise<void> {
  const client = connect();
  const { size } = await client.call(streamState, { stream });
  if (after !== undefined && after > size)
    throw new Failure('not-found', `The ${stream} log has only ${size} records.`);
  let [cursor, away] = [String(after ?? size), false];
  for (;;) {
    const page = await client
      .call(readRecords, { stream, where, cursor, wait: FOLLOW_SECONDS })
      .catch((error: unknown) => {
        if (!(error instanceof Refusal && error.code === 'unavailable')) throw error;
        if (!away) note(`${error.message} Waiting, to go on after record ${cursor}.`);
        return sleep(1000, undefined);
      });
    away = !page;
    if (!page) continue;
    if (page.expired > Number(cursor)) note(`Records ${Number(cursor) + 1} to ${page.expired} have expired.`);
    await write(
      asLines(
        json ? page.records : page.records.map((text) => printable(row(JSON.parse(text) as LogRecord))),
      ),
    );
    cursor = page.position;
  }
}

export async function mergeUnloads(paths: readonly string[]): Promise<void> {
  // The hashes of expired records have no ETOD, and come before all records.
  const keyOf = ({ read }: Unloaded): string =>
    'expired' in read ? String(read.number).padStart(32, '0') : read.etod;
  async function* inOrder(path: string): AsyncGenerator<Unloaded[]> {
    let [last, warned] = ['', false];
    for await (const batch of unloadRecords(path)) {
      for (const each of batch) {
        if (keyOf(each) < last && !warned)
          note(`CKR2076 Record ${each.read.number} of ${path} is out of ETOD order`);
        warned ||= keyOf(each) < last;
        last = keyOf(each);
      }
      yield batch;
    }
  }
  for await (const batch of merge(paths.map(inOrder), keyOf, (one, other) => one.bytes.equals(other.bytes)))
    await write(Buffer.concat(batch.flatMap(({ bytes }) => [bytes, Buffer.of(10)])));
}

export async function append(stream: LogStream, file = '-', { json }: Printing): Promise<void> {
  const records = readTextFile(file, undefined)
    .split('\n')
    .flatMap((line, at): unknown[] => {
      try {
        return line.trim() === '' ? [] : [JSON.parse(line)];
      } catch {
        throw new Failure(
          'invalid-source',
          `${file}:${at + 1}: This line is not JSON. Nothing was appended.`,
        );
      }
    });
  if (records.length === 0) throw new Failure('invalid-source', `${file} holds no record.`);
  const { maskSecrets } = await import('#ckxlog');
  const masked = (sent: SentCommand | null): unknown =>
    typeof sent?.command === 'string' && !/^\s*SETR/i.test(sent.command)
      ? { ...sent, command: maskSecrets(sent.command) }
      : sent;
  const client = connect();
  const all: Appended = { numbers: [], added: 0 };
  for (let from = 0; from < records.length; from += MAX_APPEND) {
    const batch = records.slice(from, from + MAX_APPEND);
    const sent =
      stream === 'events'
        ? client.call(appendEvents, { records: batch as SentEvent[] })
        : client.call(appendCommands, { records: (batch as SentCommand[]).map(masked) as SentCommand[] });
    const { numbers, added } = await sent.catch((error: unknown) => {
      if (from > 0)
        note(
          `The first ${from} records are in the log, and sending them again adds none. What follows counts from there.`,
        );
      throw error;
    });
    all.numbers.push(...numbers);
    all.added += added;
  }
  print(json, all, `Appended ${all.added} record(s); ${records.length - all.added} had been sent before.`);
}

export async function retention(
  stream: LogStream,
  { days, forever, json }: Printing & { readonly days?: number; readonly forever?: boolean },
): Promise<void> {
  const client = connect();
  const state = await (days !== undefined || forever
    ? client.call(setRetention, { stream, days })
    : client.call(streamState, { stream }));
  const kept = state.retentionDays === undefined ? 'for ever' : `for ${state.retentionDays} day(s)`;
  print(
    json,
    state,
    `The ${stream} log has ${state.size} record(s), of which ${state.expired} have expired. It keeps them ${kept}.`,
  );
}
