import { Refusal } from '#contracts';
import type { FileLayout } from '#generator';
import { charactersOf } from '#model';
import type { Queries } from '#platform';

export interface StoredFile extends FileLayout {
  readonly id: number;
  readonly open: boolean;
}

const COLUMNS =
  'id, name, record_length AS "recordLength", key_offset AS "keyOffset", key_length AS "keyLength", ebcdic, open';
const ROWS_A_STATEMENT = 5000;
const HOST_ORDER = Uint8Array.from({ length: 256 }, (_, byte) =>
  charactersOf('ibm-037').indexOf(String.fromCharCode(byte)),
);

/** A record's key, as bytes that sort in the file's order. */
export function keyOf({ keyOffset, keyLength, ebcdic }: FileLayout, record: Buffer): Buffer {
  const key = record.subarray(keyOffset, keyOffset + keyLength);
  return Buffer.from(ebcdic ? key.map((byte) => HOST_ORDER[byte] ?? 0) : key);
}

export function sameLayout(a: FileLayout, b: FileLayout): boolean {
  return (
    a.recordLength === b.recordLength &&
    a.keyOffset === b.keyOffset &&
    a.keyLength === b.keyLength &&
    a.ebcdic === b.ebcdic
  );
}

/** Turns that update a file share its row; whatever changes the file as a whole waits for them, and they for it. */
export function readFiles(
  queries: Queries,
  library: string,
  names: readonly string[],
  lock: '' | 'FOR SHARE' | 'FOR UPDATE' = '',
): Promise<StoredFile[]> {
  return queries.rows(
    `SELECT ${COLUMNS} FROM files WHERE library = $1 AND name = ANY($2) ORDER BY id ${lock}`,
    [library, names],
  );
}

/** Defines a file. One that exists takes another layout only while it is empty. */
export async function defineFile(tx: Queries, library: string, layout: FileLayout): Promise<StoredFile> {
  const { name, recordLength, keyOffset, keyLength, ebcdic } = layout;
  const [known] = await readFiles(tx, library, [name]);
  if (known && sameLayout(known, layout)) return known;
  const file = await tx.one<StoredFile>(
    `INSERT INTO files (library, name, record_length, key_offset, key_length, ebcdic) VALUES ($1, $2, $3, $4, $5, $6)
     ON CONFLICT (library, name) DO UPDATE SET record_length = $3, key_offset = $4, key_length = $5, ebcdic = $6 RETURNING ${COLUMNS}`,
    [library, name, recordLength, keyOffset, keyLength, ebcdic],
  );
  if ((await tx.rows('SELECT FROM records WHERE file = $1 LIMIT 1', [file.id])).length === 0) return file;
  throw new Refusal(
    'conflict',
    `${name} holds records of another length or key. Unload it, load it empty, deploy, then load the converted records.`,
  );
}

export async function insertRecords(
  tx: Queries,
  file: StoredFile,
  records: readonly Buffer[],
): Promise<void> {
  for (let at = 0; at < records.length; at += ROWS_A_STATEMENT) {
    const part = records.slice(at, at + ROWS_A_STATEMENT);
    await tx.rows('INSERT INTO records SELECT $1, * FROM unnest($2::bytea[], $3::bytea[])', [
      file.id,
      part.map((record) => keyOf(file, record)),
      part,
    ]);
  }
}
