// The browser as a witness: it keeps the log's key and the last checkpoint that it saw, and holds the service to them.
import {
  LOG_STREAMS,
  logCheckpoint,
  logKey,
  proveConsistency,
  proveInclusion,
  readRecords,
  type LogStream,
} from '#contracts';
import { call } from '../api/calls';
import {
  fromBase64,
  GrowingTree,
  leafHash,
  NotProved,
  openCheckpoint,
  provesConsistency,
  provesInclusion,
  readKey,
  same,
  type Head,
} from './tree';

const KEY = 'pacworks.log.key';
const noteKey = (stream: LogStream): string => `pacworks.log.${stream}`;

export interface Witnessed extends Head {
  readonly key: string;
  readonly note: string;
  /** The size of the tree that this browser saw before, and that this one was proved to extend. */
  readonly earlier?: number;
}

/** Takes a key on trust, and forgets what was seen under another. */
export function trustKey(key: string): void {
  readKey(key);
  if (localStorage.getItem(KEY) !== key.trim())
    for (const stream of LOG_STREAMS) localStorage.removeItem(noteKey(stream));
  localStorage.setItem(KEY, key.trim());
}

export function trustedKey(): string | undefined {
  return localStorage.getItem(KEY) ?? undefined;
}

/** The stream's present checkpoint, once it is shown to extend the one seen last, or the one given. */
export async function witness(stream: LogStream, since?: string): Promise<Witnessed> {
  if (trustedKey() === undefined) trustKey((await call(logKey, {})).key);
  const key = trustedKey() ?? '';
  const last = localStorage.getItem(noteKey(stream));
  const { note } = await call(logCheckpoint, { stream });
  const head = openCheckpoint(note, key, stream);
  const earlier = [last, since].flatMap((each) => (each ? openCheckpoint(each, key, stream) : []));
  for (const older of earlier) {
    if (older.size > head.size)
      throw new NotProved(`The log had ${older.size} records, and now has ${head.size}.`);
    if (older.size === 0) continue;
    const { proof } = await call(proveConsistency, { stream, from: older.size, size: head.size });
    if (!provesConsistency(older, head, proof.map(fromBase64)))
      throw new NotProved(`The first ${older.size} records are not those of the earlier checkpoint.`);
  }
  // Another check may have moved on meanwhile.
  if (localStorage.getItem(noteKey(stream)) === last) localStorage.setItem(noteKey(stream), note);
  return { ...head, key, note, earlier: earlier.at(-1)?.size };
}

/** Proves that exactly these bytes are that record of the signed log. Gives the checkpoint, and the proof's length. */
export async function proveRecord(
  stream: LogStream,
  number: number,
  text: string,
): Promise<Witnessed & { hashes: number }> {
  const head = await witness(stream);
  const { proof } = await call(proveInclusion, { stream, number, size: head.size });
  if (!provesInclusion(number - 1, leafHash(text), head, proof.map(fromBase64)))
    throw new NotProved(`This is not record ${number} of the signed log.`);
  return { ...head, hashes: proof.length };
}

/** Hashes every record up to a checkpoint again. Gives how many had expired, and left only their hashes. */
export async function rehash(
  stream: LogStream,
  head: Head,
  progress: (done: number) => boolean,
): Promise<number | undefined> {
  const tree = new GrowingTree();
  let expired = 0;
  for (let cursor: string | undefined = '0'; cursor !== undefined && head.size > 0;) {
    const page: { records: string[]; next?: string } = await call(
      readRecords,
      { stream, cursor, through: head.size, hashes: true },
      true,
    );
    for (const text of page.records) {
      const stub = (JSON.parse(text) as { expired?: unknown }).expired;
      if (typeof stub === 'string' && expired < tree.size)
        throw new NotProved(`Record ${tree.size + 1} has lost its content.`);
      if (typeof stub === 'string') expired += 1;
      tree.add(typeof stub === 'string' ? fromBase64(stub) : leafHash(text));
    }
    if (!progress(tree.size)) return undefined;
    cursor = page.next;
  }
  if (tree.size !== head.size || !same(tree.root(), head.root))
    throw new NotProved(
      `The records do not hash to the signed root. pacworks log verify ${stream} names the one that differs.`,
    );
  return expired;
}
