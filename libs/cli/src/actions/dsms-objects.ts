import {
  COLLECTIONS,
  copyDsmsText,
  createDsmsObject,
  deleteDsmsObject,
  listDsmsObjects,
  readDsmsObject,
  updateDsmsObject,
  updateDsmsPart,
  type Collection,
  type DsmsListRequest,
} from '#contracts';
import { dayOf, OBJECTS, one, own } from '#dsms';
import type { Encoding } from '#model';
import { connect } from '../connect';
import { readTextFile } from '../files';
import { Failure, print, wrongUsage } from '../outcome';
import { cellOf, fieldsOf, printDone, printFields, rowsOf, type Scoped } from './dsms-showing';

const LISTED: Readonly<Record<Collection, readonly string[]>> = {
  sites: [
    'code',
    'subCode',
    'name',
    'status',
    'region',
    'subsidiary',
    'package',
    'release',
    'hardware',
    'version',
  ],
  events: [
    'number',
    'subsidiary',
    'type',
    'status',
    'gravity',
    'entered',
    'closed',
    'site',
    'reference',
    'change',
    'title',
  ],
  changes: [
    'number',
    'type',
    'status',
    'gravity',
    'entered',
    'closed',
    'package',
    'release',
    'supervisor',
    'title',
  ],
  queries: ['type', 'code', 'name', 'report', 'values', 'mark'],
  reports: ['type', 'code', 'name', 'language'],
};
const TEXT_WIDTH = 60;
const TEXT_LINES = 999;

function nameOf(collection: Collection, id: string): string {
  return `${OBJECTS[COLLECTIONS[collection]].noun} ${id}`;
}

export async function create(
  collection: Collection,
  words: string[],
  { json, title, ...request }: Scoped & { title?: string },
): Promise<void> {
  const reply = await connect().call(createDsmsObject, {
    ...request,
    collection,
    fields: { title, ...fieldsOf(words) },
  });
  printDone({ json }, reply, `Created ${nameOf(collection, reply.id)}.`);
}

export async function show(
  collection: Collection,
  id: string,
  { json, part, ...request }: Scoped & { part?: string },
): Promise<void> {
  const reply = await connect().call(readDsmsObject, { ...request, collection, id });
  const { parts = {} } = reply;
  const forms = OBJECTS[COLLECTIONS[collection]].parts;
  // PostgreSQL keeps a line's fields in an order of its own.
  const columnsOf = (name: string): string[] | undefined =>
    own(forms, name) &&
    Object.keys(forms[name]?.fields ?? {}).filter((field) => parts[name]?.some((row) => cellOf(row[field])));
  if (part !== undefined) {
    if (!own(forms, part) && !own(parts, part))
      throw wrongUsage(`The parts are ${Object.keys(forms).join(', ')}.`);
    return printFields({ json }, parts[part] ?? [], columnsOf(part));
  }
  const filled = Object.entries({ ...reply.fields, edition: String(reply.edition) }).filter(([, value]) =>
    cellOf(value),
  );
  print(json, reply, filled.map(([name, value]) => `${name.padEnd(19)}${cellOf(value)}`).join('\n'));
  for (const [name, rows] of json ? [] : Object.entries(parts)) {
    if (name === 'story' || rows.length === 0) continue;
    process.stdout.write(`\n${name}:\n`);
    printFields({}, rows, columnsOf(name));
  }
}

async function change(
  collection: Collection,
  id: string,
  fields: Record<string, unknown>,
  { json, ...request }: Scoped,
  verb: string,
): Promise<void> {
  const reply = await connect().call(updateDsmsObject, { ...request, collection, id, fields });
  printDone({ json }, reply, `${verb} ${nameOf(collection, reply.id)}.`);
}

export function update(collection: Collection, id: string, words: string[], given: Scoped): Promise<void> {
  return change(collection, id, fieldsOf(words), given, 'Updated');
}

/** What is closed already keeps its date. */
export async function close(
  collection: Collection,
  id: string,
  { status, ...given }: Scoped & { status?: string },
): Promise<void> {
  const { product, subsidiary } = given;
  const { fields } = await connect().call(readDsmsObject, { product, subsidiary, collection, id });
  return change(
    collection,
    id,
    { closed: one(fields, 'closed') || dayOf(new Date()), status },
    given,
    'Closed',
  );
}

export function reopen(
  collection: Collection,
  id: string,
  { status, ...given }: Scoped & { status?: string },
): Promise<void> {
  return change(collection, id, { closed: '', status }, given, 'Reopened');
}

export async function remove(
  collection: Collection,
  id: string,
  { json, ...request }: Scoped,
): Promise<void> {
  const reply = await connect().call(deleteDsmsObject, { ...request, collection, id });
  printDone({ json }, reply, `Deleted ${nameOf(collection, id.toUpperCase())}.`);
}

export async function list(
  collection: Collection,
  { json, csv, limit, ...request }: Scoped & Omit<DsmsListRequest, 'collection'>,
): Promise<void> {
  const rows = await rowsOf(connect().pages(listDsmsObjects, { ...request, collection, limit: 1000 }), limit);
  printFields({ json, csv }, rows, LISTED[collection]);
}

export async function line(
  collection: Collection,
  id: string,
  part: string,
  words: string[],
  { json, delete: deletes, ...request }: Scoped & { delete?: boolean },
): Promise<void> {
  const lines = [{ action: deletes ? 'delete' : 'set', fields: fieldsOf(words) } as const];
  const reply = await connect().call(updateDsmsPart, { ...request, collection, id, part, lines });
  printDone({ json }, reply, `${part} of ${nameOf(collection, id)} has ${reply.rows.length} line(s).`);
}

interface TextOptions extends Scoped {
  readonly copy?: string;
  readonly propose?: boolean;
  readonly encoding?: Encoding;
}

/** A longer line is broken at a blank, where it has one. */
function wrapped(text: string): string[] {
  const piece = new RegExp(`.{1,${TEXT_WIDTH}}(?: +|$)|.{${TEXT_WIDTH}}`, 'gu');
  const lines = text.trimEnd() === '' ? [] : text.trimEnd().replaceAll('\t', '    ').split('\n');
  return lines.flatMap((each) => each.trimEnd().match(piece) ?? ['']);
}

export async function text(
  collection: Collection,
  id: string,
  part: string,
  file: string | undefined,
  { json, copy, propose, encoding, ...given }: TextOptions,
): Promise<void> {
  if ((file === undefined) === (copy === undefined) || (propose && file !== undefined))
    throw wrongUsage('Give either a file, or --copy.');
  const request = { ...given, collection, id, part };
  if (file === undefined) {
    const { rows } = await connect().call(copyDsmsText, { ...request, source: copy ?? '', propose });
    return printFields({ json }, rows);
  }
  const texts = wrapped(readTextFile(file, encoding));
  if (texts.length > TEXT_LINES)
    throw new Failure(
      'too-large',
      `${file} makes ${texts.length} lines, and a text has at most ${TEXT_LINES}.`,
    );
  const step = texts.length < 100 ? 10 : 1;
  const lines = texts.map((each, at) => ({ fields: { line: (at + 1) * step, text: each } }));
  const reply = await connect().call(updateDsmsPart, { ...request, lines, replace: true });
  printDone({ json }, reply, `Wrote ${texts.length} line(s) to ${part} of ${nameOf(collection, id)}.`);
}
