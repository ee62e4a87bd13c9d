import type { Client } from '#client';
import {
  logCheckpoint,
  logKey,
  proveConsistency,
  proveInclusion,
  readRecords,
  Refusal,
  reportVerification,
  streamState,
  type LogStream,
} from '#contracts';
import { merge, readLine, StreamCheck, Tampered, type Verified } from '#log-records';
import {
  leafHash,
  NoteError,
  openCheckpoint,
  Verifier,
  verifyConsistency,
  verifyInclusion,
  type Checkpoint,
} from '#merkle';
import { existsSync } from 'node:fs';
import { connect } from '../connect';
import { readTextFile } from '../files';
import { Failure, note, print, showProgress, wrongUsage } from '../outcome';
import { unloadLines, unloadRecords, type Unloaded } from '../unloads';
import { pagesOf } from './log';
import type { Printing } from './security';

export async function key({ json }: Printing): Promise<void> {
  const reply = await connect().call(logKey, {});
  print(json, reply, reply.key);
}

export async function checkpoint(stream: LogStream, { json }: Printing): Promise<void> {
  const reply = await connect().call(logCheckpoint, { stream });
  print(json, reply, reply.note.trimEnd());
}

export async function prove(
  stream: LogStream,
  { record, from, size, json }: Printing & Partial<Record<'record' | 'from' | 'size', number>>,
): Promise<void> {
  if (record !== undefined) {
    const reply = await connect().call(proveInclusion, { stream, number: record, size });
    print(
      json,
      reply,
      [`Leaf ${reply.index} of ${reply.size}, with hash ${reply.leafHash}:`, ...reply.proof].join('\n'),
    );
  } else if (from !== undefined) {
    const reply = await connect().call(proveConsistency, { stream, from, size });
    print(json, reply, [`From ${from} leaves to ${reply.size}:`, ...reply.proof].join('\n'));
  } else throw wrongUsage('Give --record or --from.');
}

interface VerifyOptions extends Printing {
  readonly since?: readonly string[];
  readonly key?: string;
  readonly file?: readonly string[];
  readonly against?: string;
}

const failed = (message: string, details = {}): Failure =>
  new Failure('verification-failed', message, { verified: false, ...details });

export async function verify(
  stream: LogStream,
  { since = [], key: given, file, against, json }: VerifyOptions,
): Promise<void> {
  if (file && (given === undefined || since.length === 0))
    throw wrongUsage('--file needs --key, and a checkpoint by --since.');
  const keyText =
    given === undefined
      ? (await connect().call(logKey, {})).key
      : existsSync(given) || !given.includes('+')
        ? readTextFile(given, undefined)
        : given;
  const verifier = noting(given ?? "The service's key", () => new Verifier(keyText.trim()));
  const kept = since.map((path) =>
    opened(path, `${readTextFile(path, undefined).trim()}\n`, stream, verifier),
  );
  const result = await (
    file ? offline(stream, kept, file) : new Online(connect(), stream, verifier, against).check(kept)
  ).catch(async (error: unknown) => {
    if (error instanceof Tampered && !file) await announce(stream, error.message);
    throw error instanceof Tampered
      ? failed(`The ${stream} log does not verify. ${error.message}`, { record: error.record })
      : error;
  });
  const { size, signed, expired, retention } = result;
  const lines = [
    `The ${stream} log verifies: ${signed} record(s) are as ${verifier.name}+${verifier.id} signed them.`,
    ...kept.map((each, at) => `The first ${each.size} are those of ${since[at] ?? ''}.`),
    expired > 0 &&
      `Records 1 to ${expired} expired after ${retention ?? 0} day(s); only their hashes were checked.`,
    size > signed &&
      `Records ${signed + 1} to ${size} are later than every checkpoint given, and nothing vouches for them.`,
    kept.length === 0 &&
      'Only a checkpoint that you kept, given by --since, shows that the holder of the key has not rewritten it.',
  ];
  print(json, { verified: true, stream, key: verifier.text, ...result }, lines.filter(Boolean).join('\n'));
}

/** The verdict stands whether or not the system takes it. */
async function announce(stream: LogStream, reason: string): Promise<void> {
  await connect()
    .call(reportVerification, { stream, reason: reason.slice(0, 1000) })
    .catch(() => note('The system did not take the report of this failure, so it raises no alert.'));
}

function noting<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof NoteError ? failed(`${name}: ${error.message}`) : error;
  }
}

function opened(name: string, note: string, stream: LogStream, verifier: Verifier): Checkpoint {
  const read = noting(name, () => openCheckpoint(note, [verifier]));
  if (read.origin !== `${verifier.name}/${stream}`)
    throw failed(`${name}: It is a checkpoint of ${read.origin}, and not of the ${stream} log.`);
  return read;
}

function leafOf({ bytes, read }: Unloaded): Buffer {
  return 'expired' in read ? Buffer.from(read.expired, 'base64') : leafHash(bytes);
}

async function offline(
  stream: LogStream,
  kept: readonly Checkpoint[],
  paths: readonly string[],
): Promise<Verified> {
  const check = new StreamCheck(stream, kept);
  const [only = '', second] = paths;
  // Where one unload has a record and another only its hash, the record is taken.
  const byNumber = ({ read }: Unloaded): string => String(read.number).padStart(16, '0');
  async function* merged(): AsyncGenerator<Buffer[]> {
    const same = (one: Unloaded, other: Unloaded): boolean => leafOf(one).equals(leafOf(other));
    for await (const batch of merge(
      paths.map(unloadRecords),
      byNumber,
      same,
      ({ read }) => 'expired' in read,
    ))
      yield batch.map(({ bytes }) => bytes);
  }
  for await (const lines of second === undefined ? unloadLines(only) : merged()) {
    const first = check.size === 0 && lines[0] ? (readLine(lines[0].toString())?.number ?? 1) : 1;
    if (first > 1)
      throw new Tampered(
        `The unload starts at record ${first}. Give the earlier unloads too, or unload with --hashes if those records have expired.`,
        1,
      );
    for (const line of lines) check.add(line);
  }
  return check.finish();
}

/** Trusts nothing that the service says, unless a signature or a hash bears it out. */
class Online {
  constructor(
    private readonly client: Client,
    private readonly stream: LogStream,
    private readonly verifier: Verifier,
    private readonly against: string | undefined,
  ) {}

  async check(kept: readonly Checkpoint[]): Promise<Verified> {
    const { client, stream } = this;
    const { expired } = await client.call(streamState, { stream });
    // A service that no longer signs has found damage itself. The records are still read, to say where it is.
    const signed = await orDamage(client.call(logCheckpoint, { stream }));
    const latest =
      signed instanceof Refusal
        ? undefined
        : opened("The service's checkpoint", signed.note, stream, this.verifier);
    const check = new StreamCheck(stream, kept, latest);
    try {
      for await (const page of pagesOf(client, { stream, hashes: true, through: latest?.size })) {
        if (page.expired !== expired)
          throw new Failure(
            'conflict',
            'Records expired while they were read, so nothing is verified. Try again.',
          );
        for (const line of page.records) check.add(line);
        showProgress('Verified', check.size, latest?.size ?? page.size);
      }
      if (signed instanceof Refusal && kept.every(({ size }) => size <= check.size))
        throw new Tampered(signed.message);
      const result = check.finish();
      if (latest) for (const older of kept) await this.checkProof(older, latest);
      return result;
    } catch (error) {
      if (!(error instanceof Tampered) || error.record !== undefined) throw error;
      const record =
        (await this.firstUnlikeUnload()) ??
        (error.checkpoint && (await this.firstUnlikeTree(error.checkpoint)));
      throw record === undefined
        ? error
        : new Tampered(`Record ${record} is the first that is not as it was.`, record);
    }
  }

  private async checkProof(older: Checkpoint, latest: Checkpoint): Promise<void> {
    if (older.size === 0) return;
    const reply = await orDamage(
      this.client.call(proveConsistency, { stream: this.stream, from: older.size, size: latest.size }),
    );
    if (reply instanceof Refusal || !verifyConsistency(older, latest, reply.proof.map(fromBase64)))
      throw new Tampered(
        `Its records are whole, but its stored tree gives no proof from ${older.size} records to ${latest.size}.`,
      );
  }

  /** Records are chained, so all from the first replaced one differ from a stored tree that still gives the signed root. */
  private async firstUnlikeTree(signed: Checkpoint): Promise<number | undefined> {
    const { client, stream } = this;
    let [good, bad] = [0, signed.size + 1];
    while (bad - good > 1) {
      const number = Math.floor((good + bad) / 2);
      const reply = await orDamage(client.call(proveInclusion, { stream, number, size: signed.size }));
      if (
        reply instanceof Refusal ||
        !verifyInclusion(number - 1, fromBase64(reply.leafHash), signed, reply.proof.map(fromBase64))
      )
        return undefined;
      const [text = ''] = (
        await client.call(readRecords, { stream, hashes: true, cursor: String(number - 1), limit: 1 })
      ).records;
      if (leafOfText(text)?.equals(fromBase64(reply.leafHash))) good = number;
      else bad = number;
    }
    return bad > signed.size ? undefined : bad;
  }

  private async firstUnlikeUnload(): Promise<number | undefined> {
    if (this.against === undefined) return undefined;
    for await (const batch of unloadRecords(this.against)) {
      const earlier = new Map(batch.map((each) => [each.read.number, leafOf(each)]));
      const [first = 1, through = 0] = [batch[0]?.read.number, batch.at(-1)?.read.number];
      for await (const { records } of pagesOf(this.client, {
        stream: this.stream,
        hashes: true,
        cursor: String(Math.max(0, first - 1)),
        through,
      })) {
        for (const text of records) {
          const number = readLine(text)?.number ?? 0;
          if (earlier.has(number) && !leafOfText(text)?.equals(earlier.get(number) as Buffer)) return number;
        }
      }
    }
    return undefined;
  }
}

function fromBase64(text: string): Buffer {
  return Buffer.from(text, 'base64');
}

function leafOfText(text: string): Buffer | undefined {
  const read = readLine(text);
  return read && leafOf({ bytes: Buffer.from(text), read });
}

/** Gives the refusal with which the service says that its tree is damaged or too short. */
function orDamage<T>(call: Promise<T>): Promise<T | Refusal> {
  return call.catch((error: unknown) => {
    if (error instanceof Refusal && (error.code === 'conflict' || error.code === 'not-found')) return error;
    throw error;
  });
}
