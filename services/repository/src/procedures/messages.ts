import { Refusal } from '#contracts';
import { Generator, MESSAGE_KEY_LENGTH, messageRecord, type MessageOptions } from '#generator';
import { Diagnostics, formatDiagnostic } from '#model';
import type { Queries } from '#platform';
import { codeOf, TrackedDictionary, typeOf } from '#repository-rules';
import type { Draft } from '../lines/draft';
import { existing } from '../lines/reader';
import { Saved } from '../saved';

export const RECORD_LENGTH = 90;
/** A key starts with the library (3), the sort of entity (1: A for batch) and the entity (6). */
const ENTITY_LENGTH = 10;

/** What GED last gave for each structure of a library: GPRT's sequential file. */
export const GENERATED_MESSAGES = new Saved<readonly string[]>('generated-messages');

export async function generateMessages(draft: Draft, id: string, options: MessageOptions): Promise<string[]> {
  if (typeOf(id) !== 'D')
    throw new Refusal('unsupported', 'Pacworks generates the error messages of data structures only.');
  await existing(draft, id);
  const [done] = await new TrackedDictionary(draft.source()).run([codeOf(id)], (code, dictionary) => {
    const found = new Diagnostics();
    return {
      messages: new Generator(dictionary, found).errorMessages(code, options),
      diagnostics: found.list(),
    };
  });
  const { messages = [], diagnostics = [] } = done?.result ?? {};
  const [error] = diagnostics.filter(({ severity }) => severity === 'error');
  if (error)
    throw new Refusal('invalid-source', `${id} has a mistake: ${formatDiagnostic(error)}`, { diagnostics });
  return messages.map((message) => messageRecord(draft.library, message));
}

/** Replaces all the messages of each entity that has one among the records. */
export async function mergeMessages(queries: Queries, records: readonly string[]): Promise<void> {
  const unique = new Map(
    records.map((record) => [record.slice(0, MESSAGE_KEY_LENGTH), record.padEnd(RECORD_LENGTH)]),
  );
  await queries.rows(`DELETE FROM messages WHERE left(key, ${ENTITY_LENGTH}) = ANY($1)`, [
    [...new Set(records.map((record) => record.slice(0, ENTITY_LENGTH)))],
  ]);
  await queries.rows(
    'INSERT INTO messages SELECT * FROM unnest($1::text[], $2::text[]) ON CONFLICT (key) DO UPDATE SET record = excluded.record',
    [[...unique.keys()], [...unique.values()]],
  );
}

/** Gives how many there were. A structure's messages include those of its segments. */
export async function removeMessages(queries: Queries, library: string, id: string): Promise<number> {
  const rows = await queries.rows(
    `DELETE FROM messages WHERE left(key, 3) = $1 AND (substr(key, 4, 1) = 'A') = $2
       AND rtrim(substr(key, 5, 6)) ~ $3 RETURNING key`,
    [library.padEnd(3), typeOf(id) !== 'O', `^${codeOf(id)}${typeOf(id) === 'D' ? '([0-9]{2})?' : ''}$`],
  );
  return rows.length;
}

export async function readMessages(queries: Queries, libraries: readonly string[]): Promise<string[]> {
  const rows = await queries.rows<{ record: string }>(
    'SELECT record FROM messages WHERE rtrim(left(key, 3)) = ANY($1) ORDER BY key',
    [libraries],
  );
  return rows.map((row) => row.record);
}
