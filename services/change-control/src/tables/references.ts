import {
  all,
  Mistake,
  OBJECTS,
  one,
  referencesOf,
  TABLE_NAMES,
  tableForm,
  VERSION_LEVELS,
  type Fields,
  type Form,
  type TableName,
} from '#dsms';
import type { Desk } from '../desk';
import { Where } from '../sql';

export function rowName(table: string, key: string): string {
  return `${key.replace(/\/+$/, '')} in table ${table}`;
}

/** Checks the values that are new against their tables, so that a flag does not bar an object that has the code already. */
export async function checkReferences(
  desk: Desk,
  form: Form,
  fields: Fields,
  before?: Fields,
): Promise<void> {
  const known = new Set(referencesOf(form, before ?? {}).map(({ table, key }) => rowName(table, key)));
  for (const { table, key } of referencesOf(form, fields)) {
    const name = rowName(table, key);
    if (known.has(name)) continue;
    const row = /\/\*+$/.test(key) ? undefined : await desk.row(table as TableName, key, 'hold');
    if (!row) throw new Mistake(`There is no ${name}.`);
    if (one(row, 'flag') === 'D') throw new Mistake(`${name} may no longer be used.`);
    if (one(row, 'flag') === 'W') desk.warnings.push(`${name} is being withdrawn.`);
  }
}

/** What a row's data would contain if it used that code. */
function usesIn(form: Form, table: TableName, row: Fields): string[] {
  const listed = (name: string, value: string): [string, Fields[string]] => [
    name,
    form.fields[name]?.times ? [value] : value,
  ];
  return Object.entries(form.fields).flatMap(([name, field]) => {
    const [own, type] = field.table?.split('/') ?? [];
    if (own !== table || (type !== undefined && type !== one(row, 'type'))) return [];
    const pairs =
      table === 'TVE'
        ? VERSION_LEVELS.flatMap((level) =>
            all(row, level)
              .filter(Boolean)
              .map((value) => listed(level, value)),
          )
        : [listed(name, one(row, table === 'TUD' ? 'user' : 'code'))];
    return [JSON.stringify(Object.fromEntries(pairs))];
  });
}

/** What still uses a row, if anything does. The story keeps codes that are gone. */
export async function userOf(desk: Desk, table: TableName, row: Fields): Promise<string | undefined> {
  const first = async (
    select: string,
    where: Where,
    data: string,
    form: Form,
  ): Promise<string | undefined> => {
    const uses = usesIn(form, table, row);
    if (uses.length === 0) return undefined;
    where.add(`${data} @> ANY(${where.bind(uses)}::jsonb[])`);
    return (
      await desk.tx.rows<{ code: string }>(`SELECT ${select} WHERE ${where.sql} LIMIT 1`, where.values)
    )[0]?.code;
  };
  for (const [kind, form] of Object.entries(OBJECTS)) {
    const objects = (): Where =>
      new Where().is('o.kind', kind).is("split_part(o.scope, '/', 1)", desk.scopeOf(table) || undefined);
    let code = await first('o.code FROM objects o', objects(), 'o.data', form);
    for (const [part, lines] of Object.entries(form.parts).filter(([name]) => name !== 'story'))
      code ??= await first(
        'o.code FROM objects o JOIN parts p ON p.object = o.id',
        objects().is('p.part', part),
        'p.data',
        lines,
      );
    if (code !== undefined) return `${form.noun} ${code}`;
  }
  for (const other of TABLE_NAMES) {
    const key = await first(
      'key AS code FROM table_rows',
      new Where().is('name', other),
      'data',
      tableForm(other),
    );
    if (key !== undefined) return rowName(other, key);
  }
  return undefined;
}
