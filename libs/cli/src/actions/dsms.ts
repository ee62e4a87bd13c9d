import {
  readDsmsForms,
  readDsmsJournal,
  readDsmsTable,
  readThesaurus,
  runDsmsDeck,
  runDsmsQuery,
  runMarkedQueries,
  searchKeywords,
  updateDsmsTable,
  updateThesaurus,
  type DsmsDeck,
  type DsmsJournalRequest,
  type DsmsListing,
  type DsmsQueryRun,
  type ThesaurusName,
} from '#contracts';
import { one, TABLES, withoutUserPasswords, type Selected, type TableName } from '#dsms';
import type { Encoding } from '#model';
import { connect } from '../connect';
import { readTextFile } from '../files';
import { note, print, printDiagnostics, wrongUsage } from '../outcome';
import { fieldsOf, printDone, printFields, rowsOf, type Output, type Scoped } from './dsms-showing';
import { printText } from './showing';

type Editing = Scoped & { readonly delete?: boolean; readonly language?: string };

export async function fields(form: string | undefined, { json, ...scope }: Scoped): Promise<void> {
  const { fields: all, ...own } = await connect().call(readDsmsForms, scope);
  const forms = [...new Set(all.map((row) => one(row, 'form')))];
  if (form === undefined) {
    const levels = Object.entries(own.levels).map(([name, level]) => `${name} ${level}`);
    const heading = `Product ${own.product}, subsidiary ${own.subsidiary}, language ${own.language}. Levels: ${levels.join(', ')}.`;
    return print(json, { ...own, forms }, [heading, '', ...forms].join('\n'));
  }
  const rows = all.filter((row) => one(row, 'form').toLowerCase() === form.toLowerCase());
  if (rows.length === 0) throw wrongUsage(`The forms are ${forms.join(', ')}.`);
  printFields({ json }, rows, ['name', 'kind', 'length', 'times', 'use', 'values']);
}

export async function table(
  name: string,
  words: string[],
  { json, csv, delete: deletes, ...request }: Editing,
): Promise<void> {
  const { product, subsidiary, language } = request;
  const chosen = name.toUpperCase() as TableName;
  if (words.length === 0 && !deletes)
    return printFields(
      { json, csv },
      (await connect().call(readDsmsTable, { ...request, table: chosen })).rows,
    );
  const lines = [{ action: deletes ? 'delete' : 'set', fields: { language, ...fieldsOf(words) } } as const];
  const reply = await connect().call(updateDsmsTable, { product, subsidiary, table: chosen, lines });
  printDone({ json }, reply, `The row of ${chosen} is ${deletes ? 'deleted' : 'stored'}.`);
}

/** A new user reads everything, and is named by the code, until fields say otherwise. */
export async function user(code: string, words: string[], { json, ...scope }: Scoped): Promise<void> {
  const client = connect();
  const id = code.toUpperCase();
  const given = Object.entries(fieldsOf(words));
  const presets = { TUD: { title: '-', name: id, initial: id.charAt(0) }, TUG: { general: '1' } };
  for (const name of ['TUD', 'TUG'] as const) {
    const { rows } = await client.call(readDsmsTable, { ...scope, table: name });
    const own = Object.fromEntries(
      given.filter(([field]) => field in TABLES.TUD.fields === (name === 'TUD')),
    );
    const lines = [
      { fields: { ...(rows.some((row) => row.user === id) ? {} : presets[name]), ...own, user: id } },
    ];
    const reply = await client.call(updateDsmsTable, { ...scope, table: name, lines });
    if (name === 'TUG') printDone({ json }, reply, `${id} is a DSMS user.`);
  }
}

export async function keyword(
  letter: string,
  words: string[],
  { json, delete: deletes, ...request }: Editing,
): Promise<void> {
  const { product, subsidiary, language } = request;
  const thesaurus = letter.toUpperCase() as ThesaurusName['thesaurus'];
  if (words.length === 0 && !deletes)
    return printFields({ json }, (await connect().call(readThesaurus, { ...request, thesaurus })).rows);
  const lines = [{ action: deletes ? 'delete' : 'set', fields: fieldsOf(words) } as const];
  const reply = await connect().call(updateThesaurus, { product, subsidiary, language, thesaurus, lines });
  printDone({ json }, reply, `The keyword is ${deletes ? 'deleted' : 'stored'}.`);
}

export async function search(words: string[], { json, ...request }: Scoped): Promise<void> {
  const keywords = words.filter((word) => !word.includes('=')).join(' ');
  const filters = fieldsOf(words.filter((word) => word.includes('=')));
  const reply = await connect().call(searchKeywords, { ...request, keywords, filters });
  if (json) return print(true, reply, '');
  printFields({}, reply.rows);
  if (reply.count > 0) note(reply.more ? `The list stops at ${reply.count}.` : `${reply.count} found.`);
}

export async function journal({ json, csv, limit, ...request }: Scoped & DsmsJournalRequest): Promise<void> {
  const rows = await rowsOf(connect().pages(readDsmsJournal, { ...request, limit: 1000 }), limit);
  printFields({ json, csv }, rows, [
    'rank',
    'time',
    'user',
    'product',
    'subsidiary',
    'action',
    'screen',
    'key',
    'part',
  ]);
}

interface RunOptions extends Output, Omit<DsmsQueryRun, 'type'> {
  readonly file?: string;
  readonly where?: readonly string[];
  readonly encoding?: Encoding;
}

export async function run(
  name: string,
  { json, csv, file, where, encoding, ...request }: RunOptions,
): Promise<void> {
  const [type, query] = name.toUpperCase().split(':');
  if ([query, file, where].filter((each) => each !== undefined).length > 1)
    throw wrongUsage('Give one of a stored query, --file and --where.');
  const criteria = {
    name: file ?? '--where',
    text: file === undefined ? (where ?? []).join('\n') : readTextFile(file, encoding),
  };
  const reply = await connect().call(runDsmsQuery, {
    ...request,
    type: type as Selected,
    ...(query === undefined ? { criteria } : { query }),
  });
  if (json || csv) printFields({ json, csv }, reply.rows, reply.columns);
  else process.stdout.write(reply.text);
}

async function printListing(json: boolean | undefined, reply: DsmsListing): Promise<void> {
  await printDiagnostics(reply.diagnostics);
  printText(json, reply, `${reply.listing}RETURN CODE ${reply.returnCode}\n`);
}

export async function job({ json, ...scope }: Scoped): Promise<void> {
  await printListing(json, await connect().call(runMarkedQueries, scope));
}

export async function batch(
  procedure: DsmsDeck['procedure'],
  name: string,
  { json, encoding, dryRun }: Scoped & { encoding?: Encoding; dryRun?: boolean },
): Promise<void> {
  const deck = { name, text: withoutUserPasswords(readTextFile(name, encoding)) };
  await printListing(json, await connect().call(runDsmsDeck, { procedure, deck, dryRun }));
}
