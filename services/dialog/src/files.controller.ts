import {
  loadDialogFile,
  MAX_UPLOAD_BYTES,
  Refusal,
  setDialogFile,
  unloadDialogFile,
  type DialogFileFormat,
  type DialogFileName,
  type DialogFileSize,
  type DialogFileState,
  type Empty,
  type LoadRequest,
  type UnloadedFile,
} from '#contracts';
import { Access, Handles, Store, type Call, type Queries } from '#platform';
import { Controller } from '@nestjs/common';
import { isUtf8 } from 'node:buffer';
import { insertRecords, keyOf, readFiles, type StoredFile } from './files';
import { done, RIGHTS } from './rights';

/** What fits in a request once it is in base64. */
const MAX_FILE_BYTES = (MAX_UPLOAD_BYTES / 4) * 3 - 1024;

@Controller()
export class FilesController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
  ) {}

  @Handles(loadDialogFile)
  async load(request: LoadRequest, call: Call): Promise<DialogFileSize> {
    const right = RIGHTS.file(request.library, request.file, 'UPDATE', 'load-file');
    await this.access.require(call.caller, right);
    const content = Buffer.from(request.content, 'base64');
    if (content.toString('base64') !== request.content)
      throw new Refusal('invalid-request', 'content must be base64.');
    return this.store.write(call, async (tx) => {
      const file = await fileNamed(tx, request, 'FOR UPDATE');
      const records = request.format === 'lines' ? splitLines(content, file) : splitFixed(content, file);
      checkKeys(records, file);
      await tx.rows('DELETE FROM records WHERE file = $1', [file.id]);
      await insertRecords(tx, file, records);
      await tx.audit(done(call, right, `Loaded ${records.length} record(s) into ${file.name}`));
      return { records: records.length, recordLength: file.recordLength };
    });
  }

  @Handles(unloadDialogFile)
  async unload(request: DialogFileFormat, call: Call): Promise<UnloadedFile> {
    const right = RIGHTS.file(request.library, request.file, 'READ', 'unload-file');
    await this.access.require(call.caller, right);
    const { id, name, recordLength } = await fileNamed(this.store, request, '');
    const most = Math.floor(MAX_FILE_BYTES / (recordLength + 1));
    const rows = await this.store.rows<{ data: Buffer }>(
      'SELECT data FROM records WHERE file = $1 ORDER BY key LIMIT $2',
      [id, most + 1],
    );
    if (rows.length > most)
      throw new Refusal('too-large', `${name} has more than the ${most} records that one unload takes.`);
    const content = Buffer.concat(
      rows.map(({ data }, at) => (request.format === 'lines' ? asLine(data, at) : data)),
    );
    await this.store.audit(done(call, right, `Unloaded ${rows.length} record(s) of ${name}`));
    return { records: rows.length, recordLength, content: content.toString('base64') };
  }

  @Handles(setDialogFile)
  async set(request: DialogFileState, call: Call): Promise<Empty> {
    const right = RIGHTS.file(
      request.library,
      request.file,
      'UPDATE',
      request.open ? 'open-file' : 'close-file',
    );
    await this.access.require(call.caller, right);
    return this.store.write(call, async (tx) => {
      const { id, name } = await fileNamed(tx, request, 'FOR UPDATE');
      await tx.rows('UPDATE files SET open = $2 WHERE id = $1', [id, request.open]);
      await tx.audit(done(call, right, `${request.open ? 'Opened' : 'Closed'} ${name}`));
      return {};
    });
  }
}

async function fileNamed(
  queries: Queries,
  { library, file }: DialogFileName,
  lock: '' | 'FOR UPDATE',
): Promise<StoredFile> {
  const [found] = await readFiles(queries, library.toUpperCase(), [file.toUpperCase()], lock);
  if (!found) throw new Refusal('not-found', `No dialog deployed from ${library} has a file ${file}.`);
  return found;
}

function wrongFile(message: string): Refusal {
  return new Refusal('invalid-source', `${message} Nothing was loaded.`);
}

function isText(bytes: Buffer): boolean {
  return isUtf8(bytes) && bytes.every((byte) => byte >= 0x20);
}

function splitFixed(content: Buffer, { name, recordLength }: StoredFile): Buffer[] {
  if (content.length % recordLength !== 0)
    throw wrongFile(
      `${content.length} bytes are not a whole number of ${name}'s ${recordLength}-byte records. For text, give the format lines.`,
    );
  return Array.from({ length: content.length / recordLength }, (_, at) =>
    content.subarray(at * recordLength, (at + 1) * recordLength),
  );
}

function splitLines(content: Buffer, { name, recordLength }: StoredFile): Buffer[] {
  const lines = content
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .split(/\r?\n/, Math.floor(MAX_FILE_BYTES / recordLength) + 2);
  if (lines.at(-1) === '') lines.pop();
  if (lines.length * recordLength > MAX_FILE_BYTES)
    throw new Refusal('too-large', `One load takes at most ${MAX_FILE_BYTES} bytes of records.`);
  return lines.map((line, at) => {
    if (line.trim() === '' || !isText(Buffer.from(line, 'latin1')))
      throw wrongFile(`Line ${at + 1} is empty, or is not text in ASCII or UTF-8.`);
    if (line.length > recordLength)
      throw wrongFile(`Line ${at + 1} has ${line.length} bytes, and ${name}'s records have ${recordLength}.`);
    return Buffer.from(line.padEnd(recordLength), 'latin1');
  });
}

function checkKeys(records: readonly Buffer[], file: StoredFile): void {
  const seen = new Map<string, number>();
  records.forEach((record, at) => {
    const key = keyOf(file, record).toString('latin1');
    const first = seen.get(key);
    if (first !== undefined) throw wrongFile(`Record ${at + 1} has the key of record ${first + 1}.`);
    seen.set(key, at);
  });
}

function asLine(data: Buffer, at: number): Buffer {
  if (!isText(data))
    throw new Refusal(
      'unsupported',
      `Record ${at + 1} holds bytes that are not text. Unload the file in the format fixed.`,
    );
  return Buffer.from(`${data.toString('latin1').replace(/ +$/, '')}\n`, 'latin1');
}
