import { Refusal, type Extraction, type ExtractionResult, type Table } from '#contracts';
import { DEFINITION, entityId, writeValues } from '#model';
import { batchesOf, textAt, type OwnedLine, type View } from '#repository-rules';
import { Finder } from '../entities/search';
import type { Draft } from '../lines/draft';

/** A user entity's occurrences, with a column for each attribute. */
export async function occurrenceTable(draft: Draft, call: string, view: View = 'C'): Promise<Table> {
  const owner = (await draft.definitions(['F'])).find((line) => textAt(line, 'call') === call);
  if (!owner) throw new Refusal('not-found', `No user entity has the call code ${call}.`);
  const occurrences = (await draft.definitions(['$'], draft.library, view)).filter((line) =>
    line.entity.startsWith(call),
  );
  await draft.load([owner, ...occurrences].map(entityId));
  const attributes = draft
    .lines(entityId(owner))
    .filter(({ kind }) => kind === 'attribute')
    .map(({ key }) => key);
  const rows = occurrences.map((line) => {
    const value = (key: string): string =>
      textAt(
        draft.find({ ...line, kind: 'value', key }, view === 'C' ? draft.library : line.library),
        'text',
      ) ?? '';
    const head = { code: line.entity.slice(2), library: line.library, name: textAt(line, 'name') ?? '' };
    return { ...head, ...Object.fromEntries(attributes.map((key) => [key, value(key)])) };
  });
  return { columns: ['code', 'library', 'name', ...attributes], rows };
}

const PLACEHOLDER = /\{\{\s*([\w.]+)\s*\}\}/g;

/** The columns that every line has. Their names stand apart from the keys `type` and `key` of some lines. */
export const OWN_COLUMNS = ['entity', 'code', 'library', 'kind', 'line'];

function cellOf(line: OwnedLine, column: string): string {
  const own: Record<string, string> = {
    entity: entityId(line),
    code: line.entity,
    library: line.library,
    kind: line.kind,
    line: line.key,
  };
  const values = writeValues(line);
  const value = Object.hasOwn(own, column)
    ? own[column]
    : Object.hasOwn(values, column)
      ? values[column]
      : '';
  if (typeof value === 'string') return value;
  return Array.isArray(value) && value.every((each) => typeof each === 'string')
    ? value.join(' ')
    : JSON.stringify(value);
}

export function columnsOf({ columns, template, kind }: Extraction): string[] {
  const filled = [...(template ?? '').matchAll(PLACEHOLDER)].map(([, name = '']) => name);
  const all = [...new Set([...(columns ?? []), ...filled])];
  return all.length > 0 ? all : ['entity', 'library', kind === undefined ? 'name' : 'line'];
}

export async function runSaved(draft: Draft, extraction: Extraction): Promise<ExtractionResult> {
  const { kind = DEFINITION, template, view } = extraction;
  const columns = columnsOf(extraction);
  const definitions = (await (await Finder.of(draft, extraction)).all()).map(({ definition }) => definition);
  const lines: OwnedLine[] = kind === DEFINITION ? definitions : [];
  for (const ids of batchesOf(kind === DEFINITION ? [] : [...new Set(definitions.map(entityId))], 500)) {
    const part = await draft.fresh().load(ids);
    for (const id of ids)
      lines.push(...part.lines(id, draft.library, view).filter((line) => line.kind === kind));
  }
  const rows = lines.map((line) =>
    Object.fromEntries(columns.map((column) => [column, cellOf(line, column)])),
  );
  const text =
    template &&
    rows.map((row) => template.replace(PLACEHOLDER, (_, name: string) => row[name] ?? '')).join('');
  return { columns, rows, text };
}
