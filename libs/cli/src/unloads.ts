import { linesOf, readLine, type LogRecord, type Stub } from '#log-records';
import { readChunks } from './files';
import { Failure } from './outcome';

const BOM = Buffer.from('\ufeff');

/** An unload's lines. A record holds no byte order mark and no carriage return, so those that a copy added are dropped. */
export async function* unloadLines(path: string): AsyncGenerator<Buffer[]> {
  let first = true;
  for await (const lines of linesOf(readChunks(path))) {
    if (first && lines[0]?.subarray(0, 4).includes(0))
      throw new Failure(
        'invalid-source',
        `${path} is not in UTF-8; PowerShell's > writes UTF-16. Convert it, or unload it again.`,
      );
    first = false;
    yield lines
      .map((line) =>
        line[0] === BOM[0] && line.subarray(0, BOM.length).equals(BOM) ? line.subarray(BOM.length) : line,
      )
      .map((line) => (line.at(-1) === 13 ? line.subarray(0, -1) : line))
      .filter((line) => line.length > 0);
  }
}

export interface Unloaded {
  readonly bytes: Buffer;
  readonly read: LogRecord | Stub;
}

export async function* unloadRecords(path: string): AsyncGenerator<Unloaded[]> {
  let count = 0;
  for await (const lines of unloadLines(path))
    yield lines.map((bytes) => {
      const read = readLine(bytes.toString());
      count += 1;
      if (!read)
        throw new Failure('invalid-source', `${path}:${count}: This is no record of a log, in UTF-8.`);
      return { bytes, read };
    });
}
