// A backup is one gzip file: a line that names the format, then sections. A section is pieces, each after its length
// in four bytes, and ends with a piece of no length. The first section is the manifest; each other is a table, in the
// text form of COPY.
import { StartError } from '#platform';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Applied } from '../migrations';

const FORMAT = 1;
const MAGIC = 'PACWORKS BACKUP ';
const FIRST_LINE = Buffer.from(`${MAGIC}${String(FORMAT).padStart(3, '0')}\n`);
const LENGTH_BYTES = 4;
const MAX_PIECE = 1024 * 1024;

export interface Table {
  readonly schema: string;
  readonly name: string;
  readonly columns: readonly string[];
}

export interface Manifest {
  readonly taken: string;
  readonly migrations: Applied;
  /** The keys and settings that lie outside the database, by their names in a data folder. */
  readonly files: Readonly<Record<string, string>>;
  readonly tables: readonly Table[];
  readonly sequences: readonly { readonly schema: string; readonly name: string; readonly value: string }[];
}

function lengthOf(bytes: number): Buffer {
  const header = Buffer.alloc(LENGTH_BYTES);
  header.writeUInt32BE(bytes);
  return header;
}

export async function* archiveOf(
  manifest: Manifest,
  rowsOf: (table: Table) => AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  async function* section(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += MAX_PIECE) {
        const piece = chunk.subarray(at, at + MAX_PIECE);
        yield Buffer.concat([lengthOf(piece.length), piece]);
      }
    }
    yield lengthOf(0);
  }
  yield FIRST_LINE;
  yield* section([Buffer.from(JSON.stringify(manifest))]);
  for (const table of manifest.tables) yield* section(rowsOf(table));
}

export class ArchiveReader {
  private readonly chunks: AsyncIterator<Buffer, undefined>;
  private pending: Buffer = Buffer.alloc(0);

  constructor(private readonly file: string) {
    const bytes = pipeline(createReadStream(file), createGunzip(), () => undefined);
    this.chunks = bytes[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
  }

  async manifest(): Promise<Manifest> {
    const line = (await this.take(FIRST_LINE.length)).toString();
    if (!line.startsWith(MAGIC)) throw this.damaged('it does not start as one');
    if (Number(line.slice(MAGIC.length)) !== FORMAT)
      throw new StartError(`${this.file} was written by a later release. Use that release.`);
    const pieces: Buffer[] = [];
    for await (const piece of this.section()) pieces.push(piece);
    try {
      return JSON.parse(Buffer.concat(pieces).toString()) as Manifest;
    } catch {
      throw this.damaged('its manifest cannot be read');
    }
  }

  async *section(): AsyncGenerator<Buffer> {
    for (;;) {
      const length = (await this.take(LENGTH_BYTES)).readUInt32BE();
      if (length === 0) return;
      if (length > MAX_PIECE) throw this.damaged('a piece has an impossible length');
      yield await this.take(length);
    }
  }

  /** Only here, at the end, does gzip's checksum show that all was read as it was written. */
  async finish(): Promise<void> {
    if (this.pending.length > 0 || (await this.more())) throw this.damaged('it goes on after its last table');
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private async take(bytes: number): Promise<Buffer> {
    while (this.pending.length < bytes) if (!(await this.more())) throw this.damaged('it ends too soon');
    const taken = this.pending.subarray(0, bytes);
    this.pending = this.pending.subarray(bytes);
    return taken;
  }

  private async more(): Promise<boolean> {
    const { value } = await this.chunks.next().catch((error: unknown) => {
      const { code = '', message } = error as NodeJS.ErrnoException;
      throw code.startsWith('Z_')
        ? this.damaged(message)
        : new StartError(`Cannot read ${this.file} (${code}).`);
    });
    if (value) this.pending = Buffer.concat([this.pending, value]);
    return value !== undefined;
  }

  private damaged(why: string): StartError {
    return new StartError(`${this.file} is not a whole Pacworks backup: ${why}. Nothing was restored.`);
  }
}
