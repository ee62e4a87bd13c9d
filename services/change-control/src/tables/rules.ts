import { Refusal } from '#contracts';
import {
  all,
  keyOf,
  Mistake,
  one,
  TABLES,
  together,
  VERSION_LEVELS,
  type Fields,
  type TableName,
} from '#dsms';
import type { Desk } from '../desk';
import { rowName } from './references';

/** Checks a row beyond its form, and gives it as it is stored. */
type Rule = (desk: Desk, row: Fields, before: Fields | undefined) => Promise<Fields> | Fields;

async function mustExist(desk: Desk, table: TableName, key: string): Promise<void> {
  if (!(await desk.row(table, key, 'hold'))) throw new Mistake(`There is no ${rowName(table, key)}.`);
}

async function checkSite(desk: Desk, row: Fields): Promise<void> {
  if (!together(row, ['site', 'subCode'])) return;
  const code = `${one(row, 'site')}*${one(row, 'subCode')}`;
  const found = await desk.tx.rows("SELECT FROM objects WHERE (kind, scope, code) = ('S', '', $1)", [code]);
  if (found.length === 0) throw new Mistake(`There is no site ${code}.`);
}

const withDefault =
  (table: TableName): Rule =>
  async (desk, row) => {
    if (!/^\*+$/.test(one(row, 'code'))) return row;
    const label = one(row, 'label').toUpperCase();
    await mustExist(desk, table, `${one(row, 'type')}/${label}`);
    return { ...row, label };
  };

const notTheDefault =
  (name: string): Rule =>
  async (desk, row) => {
    if (one(await desk.row('TUG', one(row, 'user')), name) === one(row, name))
      throw new Mistake(`${one(row, name)} is the user's default ${name}, whose levels are in table TUG.`);
    return row;
  };

export const RULES: Partial<Record<TableName, Rule>> = {
  TGR: withDefault('TGR'),
  TST: withDefault('TST'),
  TTY: withDefault('TTY'),
  TUP: notTheDefault('product'),
  TUS: notTheDefault('subsidiary'),
  async TUG(desk, row) {
    for (const [table, name] of [
      ['TUP', 'product'],
      ['TUS', 'subsidiary'],
    ] as const)
      if (await desk.row(table, `${one(row, 'user')}/${one(row, name)}`))
        throw new Mistake(`${one(row, name)} is already in table ${table} for this user.`);
    await checkSite(desk, row);
    return row;
  },
  TRA(_desk, row, before) {
    if (!before)
      throw new Mistake('A range comes with its product and subsidiary, and can only be modified.');
    const [first, last] = [one(row, 'first'), one(row, 'last')];
    const next = first === one(before, 'first') ? one(before, 'next') : first;
    if (last !== one(before, 'last') && first < next)
      throw new Mistake(`To change the last number, set the first to ${next} or above.`);
    if (first < '000001' || last > '999998' || first > last)
      throw new Mistake('A range lies within 000001 and 999998.');
    return { ...row, next };
  },
  async TVE(desk, row) {
    together(row, ['version', 'versionLanguage']);
    const given = VERSION_LEVELS.slice(0, 4).filter((level) => one(row, level) !== '');
    if (given.some((level, at) => level !== VERSION_LEVELS[at]))
      throw new Mistake('A version needs every level above it.');
    const above = Object.fromEntries(given.slice(0, -1).map((level) => [level, one(row, level)]));
    if (given.length > 1) await mustExist(desk, 'TVE', keyOf(TABLES.TVE, above));
    return row;
  },
  async TTR(desk, row) {
    for (const end of ['from', 'to']) await mustExist(desk, 'TST', `${one(row, 'type')}/${one(row, end)}`);
    return row;
  },
  TAG(_desk, row) {
    const members = [...new Set(all(row, 'members'))];
    const quorum = Number(one(row, 'quorum'));
    if (quorum < 1 || quorum > members.length)
      throw new Mistake(`The quorum must be from 1 to ${members.length}.`);
    return { ...row, members };
  },
  TFW(_desk, row) {
    if (one(row, 'from') >= one(row, 'to')) throw new Mistake('A window must end after it starts.');
    return row;
  },
  PL: (_desk, row) => ({ ...row, types: [...new Set(all(row, 'types'))].sort() }),
  async SYS(desk, row, before) {
    const old = one(before, 'database');
    if (one(row, 'database') !== old && (await desk.rows('PL')).some((lock) => one(lock, 'database') === old))
      throw new Refusal(
        'conflict',
        `Libraries of database ${old} are locked, and another code would free them.`,
      );
    await checkSite(desk, row);
    return row;
  },
};

/** Refuses the deletions that no use of the row stands against. */
export async function checkDeletion(desk: Desk, table: TableName, row: Fields): Promise<void> {
  if (['TLA', 'TPR', 'TSU', 'TRA', 'SYS'].includes(table))
    throw new Mistake(`A row of table ${table} cannot be deleted.`);
  const others = ['TGR', 'TST', 'TTY', 'TVE'].includes(table) ? await desk.rows(table) : [];
  const isBelow = (other: Fields): boolean =>
    VERSION_LEVELS.every((level) => ['', one(other, level)].includes(one(row, level)));
  if (table === 'TVE' && others.filter(isBelow).length > 1)
    throw new Mistake('Delete the versions below it first.');
  const preset = others.find(
    (other) => /^\*+$/.test(one(other, 'code')) && one(other, 'type') === one(row, 'type'),
  );
  if (Object.entries(preset ?? {}).some(([name, value]) => name.startsWith('label:') && value === row.code))
    throw new Mistake(`${one(row, 'code')} is the default of table ${table}.`);
  const code = one(row, 'code');
  const transitions = table === 'TST' ? await desk.rows('TTR') : [];
  if (transitions.some((each) => each.type === row.type && (each.from === code || each.to === code)))
    throw new Mistake(`${code} is used in table TTR.`);
}
