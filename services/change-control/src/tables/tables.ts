import { libraryLocked, libraryUnlocked, Refusal, type DsmsLine } from '#contracts';
import {
  complete,
  EMERGENCY,
  keyOf,
  levelsOf,
  one,
  TABLES,
  tableForm,
  typedFields,
  type Fields,
  type TableName,
} from '#dsms';
import { checkAction, letterOf, type Desk } from '../desk';
import { checkReferences, rowName, userOf } from './references';
import { checkDeletion, RULES } from './rules';

const LABELS = ['label', 'short'];

function languagesOf(stored: Fields | undefined): string[] {
  return Object.keys(stored ?? {}).flatMap((name) => /^label:(.)$/.exec(name)?.[1] ?? []);
}

/** A stored row with its labels in that language or, failing that, in the first that it has. */
export function inLanguage(table: TableName, stored: Fields, wanted: string): Fields {
  const form = tableForm(table);
  const languages = languagesOf(stored);
  const language = languages.includes(wanted) ? wanted : (languages[0] ?? wanted);
  const valueOf = (name: string): Fields[string] | undefined => {
    if (form.labelled && name === 'language') return language;
    return stored[form.labelled && LABELS.includes(name) ? `${name}:${language}` : name];
  };
  return Object.fromEntries(
    Object.entries(form.fields).map(([name, { times }]) => [name, valueOf(name) ?? (times ? [] : '')]),
  );
}

export function requireTable(desk: Desk, table: TableName, use: 'read' | 'write'): void {
  if (table === 'PL') desk.require('changes', use === 'read' ? 1 : 5);
  else if (use === 'read') desk.require('tables', 1);
  else desk.require('tables', tableForm(table).aboutUsers ? 4 : 3);
}

export async function readTable(
  desk: Desk,
  table: TableName,
  language = desk.language,
  unflagged = false,
): Promise<Fields[]> {
  requireTable(desk, table, 'read');
  const rows = await desk.rows(table);
  return rows
    .filter((row) => !unflagged || !one(row, 'flag'))
    .map((row) => inLanguage(table, row, language.toUpperCase()));
}

export async function databaseOf(desk: Desk): Promise<string> {
  return one(await desk.row('SYS', ''), 'database');
}

async function presetsOf(desk: Desk, table: TableName): Promise<Fields> {
  if (table === 'PL') return { database: await databaseOf(desk) };
  if (table === 'TUD') return { language: one(await desk.row('TSU', desk.subsidiary), 'defaultLanguage') };
  if (table === 'TRA') return { product: desk.product };
  return table === 'TUG' ? { product: desk.product, subsidiary: desk.subsidiary } : {};
}

export async function writeRow(
  desk: Desk,
  table: TableName,
  { action = 'set', fields }: DsmsLine,
): Promise<void> {
  requireTable(desk, table, 'write');
  const form = tableForm(table);
  const [typed, presets] = [typedFields(form, fields), await presetsOf(desk, table)];
  const key = keyOf(form, { ...presets, ...typed });
  const name = rowName(table, key);
  const stored = await desk.row(table, key, 'update');
  checkAction(action, stored !== undefined, name);
  const language = one(typed, 'language') || desk.language;
  const before = stored && inLanguage(table, stored, language);
  const place = [table, desk.scopeOf(table), key];
  let after: Fields | undefined;
  if (action !== 'delete') {
    const given = complete(form, presets, before, typed);
    // A language's own label may be in that language.
    await checkReferences(desk, form, table === 'TLA' && given.language === given.code ? {} : given, before);
    after = (await RULES[table]?.(desk, given, before)) ?? given;
    if (form.labelled) {
      const renamed = Object.entries(after).map(
        ([each, value]) => [LABELS.includes(each) ? `${each}:${language}` : each, value] as const,
      );
      after = { ...stored, ...Object.fromEntries(renamed.filter(([each]) => each !== 'language')) };
    }
  } else if (form.labelled && one(typed, 'language') && languagesOf(stored).join() !== language) {
    checkAction(action, languagesOf(stored).includes(language), `label in language ${language} for ${name}`);
    after = Object.fromEntries(
      Object.entries(stored ?? {}).filter(([each]) => !each.endsWith(`:${language}`)),
    );
  } else {
    await checkDeletion(desk, table, stored ?? {});
    // This waits for those who hold the row, so that their uses are seen below.
    await desk.tx.rows('DELETE FROM table_rows WHERE (name, scope, key) = ($1, $2, $3)', place);
    const user = await userOf(desk, table, stored ?? {});
    if (user)
      throw new Refusal('in-use', `${name} is used by ${user}. Flag it D to bar it from further use.`);
  }
  if (after)
    await desk.tx.rows(
      'INSERT INTO table_rows VALUES ($1, $2, $3, $4) ON CONFLICT (name, scope, key) DO UPDATE SET data = $4',
      [...place, JSON.stringify(after)],
    );
  if (!stored && (table === 'TPR' || table === 'TSU')) await addRanges(desk);
  if (table === 'TUG' || table === 'TUD') await keepAnAdministrator(desk);
  const description = `${action === 'delete' ? 'Deleted' : 'Wrote'} ${name}`;
  await desk.record({
    action: letterOf(action, stored !== undefined),
    screen: table,
    key,
    description,
    details: { before: stored, after },
  });
  const library = one(typed, 'library');
  if (table === 'PL') await desk.announce(after ? libraryLocked : libraryUnlocked, { id: library, library });
}

/** Each product has a range for its changes, one for the events of each subsidiary, and its change 999999. */
async function addRanges({ tx }: Desk): Promise<void> {
  await tx.rows(
    `INSERT INTO table_rows SELECT 'TRA', '', p.key || '/' || s.key, $1::jsonb || jsonb_build_object('product', p.key, 'subsidiary', s.key)
     FROM table_rows p, (SELECT key FROM table_rows WHERE name = 'TSU' UNION SELECT '') s WHERE p.name = 'TPR' ON CONFLICT DO NOTHING`,
    [JSON.stringify(complete(TABLES.TRA, { product: '-' }))],
  );
  await tx.rows(
    `INSERT INTO objects (kind, scope, code, data) SELECT 'X', key, $1, $2 FROM table_rows WHERE name = 'TPR' ON CONFLICT DO NOTHING`,
    [EMERGENCY, JSON.stringify({ number: EMERGENCY, title: 'Emergency' })],
  );
}

async function keepAnAdministrator(desk: Desk): Promise<void> {
  await desk.row('SYS', '', 'update');
  const barred = (await desk.rows('TUD')).filter((row) => row.flag === 'D').map((row) => row.user);
  const left = (await desk.rows('TUG')).some(
    (row) => levelsOf(row, row, row).tables === 4 && !barred.includes(row.user),
  );
  if (!left)
    throw new Refusal('conflict', 'That would leave nobody with table level 4, which defines users.');
}

/** The next number of the product's changes, or of the subsidiary's events. Its row lock makes creations take turns. */
export async function takeNumber(desk: Desk, kind: 'C' | 'E', scope: string): Promise<string> {
  const key = kind === 'C' ? `${scope}/` : scope;
  const range = await desk.row('TRA', key, 'update');
  const last = one(range, 'last');
  const six = (number: number): string => String(number).padStart(6, '0');
  let number = one(range, 'next');
  const taken = 'SELECT FROM objects WHERE (kind, scope, code) = ($1, $2, $3)';
  while (number <= last && (await desk.tx.rows(taken, [kind, scope, number])).length > 0)
    number = six(Number(number) + 1);
  if (number > last)
    throw new Refusal('conflict', `The range ${rowName('TRA', key)} ends at ${last}, and is used up.`);
  const next = JSON.stringify({ next: six(Number(number) + 1) });
  await desk.tx.rows("UPDATE table_rows SET data = data || $2 WHERE (name, scope, key) = ('TRA', '', $1)", [
    key,
    next,
  ]);
  if (number >= one(range, 'alarm')) desk.warnings.push(`WARNING ---> LAST CREATED NUMBER WILL BE ${last}`);
  return number;
}
