import { Refusal } from '#contracts';
import { DEFINITION } from '#model';
import { documentOf, NoTable, referencesOf, tableFor, textAt, typeOf } from '#repository-rules';
import type { Draft } from '../lines/draft';
import { existing } from '../lines/reader';

/** Loads an entity, and what it uses through the types that are followed. */
async function loadThrough(draft: Draft, id: string, followed: string): Promise<void> {
  await existing(draft, id);
  const seen = new Set([id]);
  for (let next = [id]; next.length > 0;) {
    const targets = next
      .filter((each) => followed.includes(typeOf(each)))
      .flatMap((each) => draft.lines(each).flatMap(referencesOf));
    const common = next.filter((each) => typeOf(each) === 'S').map((each) => `${each.slice(0, 4)}00`);
    next = [...new Set([...targets.map(({ target }) => target), ...common])].filter(
      (each) => !seen.has(each),
    );
    for (const each of next) seen.add(each);
    await draft.load(next);
  }
}

export async function document(draft: Draft, id: string): Promise<string> {
  await loadThrough(draft, id, 'TVU');
  return documentOf(id, (each) => draft.lines(each));
}

/** A structure gives a table for each specific segment, or for segment 00 if it has no other. */
export async function ddl(draft: Draft, id: string): Promise<string> {
  if (!'SDB'.includes(typeOf(id)))
    throw new Refusal('invalid-request', 'Tables come from a segment, a structure or a database block.');
  await loadThrough(draft, id, 'BDSE');
  const lines = draft.lines(id);
  const segments = lines
    .filter(({ type, kind }) => type === 'S' && kind === DEFINITION)
    .map(({ entity }) => entity);
  const calls = lines.flatMap((line) =>
    line.kind === 'segment' ? { segment: textAt(line, 'segment') ?? '', name: textAt(line, 'external') } : [],
  );
  const own = segments
    .filter((code) => segments.length === 1 || !code.endsWith('00'))
    .map((segment) => ({ segment, name: undefined }));
  try {
    const tables = [...calls, ...own].map(({ segment, name }) =>
      tableFor(segment, name ?? segment, (each) => draft.lines(each)),
    );
    if (tables.length === 0) throw new NoTable(`${id} has no segment.`);
    return tables.join('\n');
  } catch (error) {
    throw error instanceof NoTable ? new Refusal('invalid-source', error.message) : error;
  }
}
