import { Refusal, type KeywordResult, type KeywordSearch } from '#contracts';
import { code, Mistake, OBJECTS, one, typedFields, type Fields, type Form } from '#dsms';
import type { Desk } from '../desk';
import { COLUMNS, scopeOf, shown, storedOf, visible, type ObjectRow } from '../objects/stored';
import { IS_CURRENT, member, Where } from '../sql';
import { thesaurusOf } from './thesaurus';

const MAX_LISTED = 350;
const MAX_COUNTED = 2000;
const FILTERS: Form = {
  key: [],
  fields: {
    ...{
      package: code(2),
      release: code(3),
      phase: code(8),
      option: code(8),
      type: code(2),
      status: code(2),
    },
    ...{ gravity: code(1), user: code(8), site: code(9), subCode: code(3) },
  },
};
const SHOWN = ['number', 'type', 'status', 'gravity', 'title', 'subsidiary', 'site', 'change'];

/** A criterion of more than one character may end in `*`. */
function matches(where: Where, expression: string, value: string): string {
  return /.\*$/.test(value)
    ? `starts_with(${expression}, ${where.bind(value.slice(0, -1))})`
    : `${expression} = ${where.bind(value)}`;
}

/** The words that a keyword stands for: itself, or its whole family. */
async function wordsFor(desk: Desk, thesaurus: string, typed: string, literal = false): Promise<string[]> {
  const where = new Where().is('k.thesaurus', thesaurus);
  where.add(matches(where, 'k.word', typed));
  const family = literal
    ? 'f.word = k.word'
    : '(f.word = coalesce(k.principal, k.word) OR f.principal = coalesce(k.principal, k.word))';
  const rows = await desk.tx.rows<{ word: string }>(
    `SELECT DISTINCT f.word FROM keywords k JOIN keywords f ON f.thesaurus = k.thesaurus AND ${family} WHERE ${where.sql}`,
    where.values,
  );
  return rows.map(({ word }) => word);
}

/** A search for all of several keywords goes through the objects of the rarest. */
async function rarestFirst(
  desk: Desk,
  thesaurus: string,
  families: readonly string[][],
): Promise<string[][]> {
  if (families.length < 2) return [...families];
  const counted: [number, string[]][] = [];
  for (const words of families) {
    const { count } = await desk.tx.one<{ count: number }>(
      `SELECT count(*) FROM unnest($2::text[]) AS w (word) CROSS JOIN LATERAL (
         SELECT FROM keyword_uses u WHERE u.thesaurus = $1 AND u.word = w.word ORDER BY scope, code DESC LIMIT ${MAX_COUNTED}) u`,
      [thesaurus, words],
    );
    counted.push([count, words]);
  }
  return counted.sort(([a], [b]) => a - b).map(([, words]) => words);
}

async function searchOne(
  desk: Desk,
  request: KeywordSearch,
  letter: 'C' | 'E' | 'T',
  filters: Fields,
): Promise<Fields[]> {
  const kind = letter === 'C' ? 'C' : 'E';
  const thesaurus = thesaurusOf(desk, { thesaurus: letter, language: request.language }, 1);
  const families: string[][] = [];
  for (const typed of request.keywords?.toUpperCase().match(/[^\s+]+/g) ?? [])
    families.push(await wordsFor(desk, thesaurus, typed, request.literal));
  const any = request.any === true || request.keywords?.includes('+');
  const [first, ...others] =
    any && families.length > 0 ? [families.flat()] : await rarestFirst(desk, thesaurus, families);

  const found: Fields[] = [];
  for (const scope of letter === 'T' ? await desk.eventScopes() : [scopeOf(desk, kind)]) {
    if (found.length > MAX_LISTED) break;
    const where = visible(desk, kind).add(request.current && IS_CURRENT);
    const row = first ? 'u' : 'o';
    where.is(`${row}.scope`, scope).compare(`${row}.code`, '<=', request.from?.padStart(6, '0'));
    for (const given of Object.keys(FILTERS.fields).filter((name) => one(filters, name))) {
      const name = given === 'user' ? { C: 'supervisor', E: 'contact' }[kind] : given;
      const value = one(filters, given);
      where.add(
        OBJECTS[kind].fields[name]?.times
          ? `EXISTS (SELECT FROM jsonb_array_elements_text(o.data->'${name}') v WHERE ${matches(where, 'v', value)})`
          : matches(where, member(name), value),
      );
    }
    for (const words of others)
      where.add(
        `EXISTS (SELECT FROM keyword_uses x WHERE x.object = u.object AND x.thesaurus = u.thesaurus AND x.word = ANY(${where.bind(words)}) OFFSET 0)`,
      );
    if (first) where.is('u.thesaurus', thesaurus).add('u.word = w.word');
    // Nothing older than the oldest open object can be current.
    if (first && request.current)
      where.add(
        `u.code >= (SELECT min(code) FROM objects o WHERE kind = ${where.bind(kind)} AND scope = ${where.bind(scope)} AND ${IS_CURRENT})`,
      );
    const newest = `WHERE ${where.sql} ORDER BY ${row}.code DESC LIMIT ${MAX_LISTED + 1}`;
    // Each word gives its newest objects from its index, so the size of the file does not matter.
    const sql = first
      ? `SELECT DISTINCT ON (code) hit.* FROM unnest(${where.bind(first)}::text[]) AS w (word) CROSS JOIN LATERAL (
           SELECT ${COLUMNS} FROM keyword_uses u JOIN objects o ON o.id = u.object ${newest}) hit
         ORDER BY code DESC LIMIT ${MAX_LISTED + 1}`
      : `SELECT ${COLUMNS} FROM objects o ${newest}`;
    const rows = await desk.tx.rows<ObjectRow>(sql, where.values);
    found.push(
      ...(await shown(
        desk,
        rows.map((each) => storedOf(kind, each)),
      )),
    );
  }
  return found.map((fields) => ({
    kind: OBJECTS[kind].noun,
    ...Object.fromEntries(SHOWN.map((name) => [name, one(fields, name)])),
  }));
}

async function run(desk: Desk, request: KeywordSearch): Promise<KeywordResult> {
  const { thesaurus = '*' } = request;
  const filters = typedFields(FILTERS, request.filters ?? {});
  if (one(filters, 'subCode') && !one(filters, 'site')) throw new Mistake('A sub-code needs its site.');
  if (thesaurus === '*' && request.from !== undefined)
    throw new Mistake('A starting number needs one thesaurus.');
  if (request.language !== undefined && 'ET'.includes(thesaurus))
    throw new Mistake('Only changes are searched by language.');
  const rows: Fields[] = [];
  for (const letter of thesaurus === '*' ? (['C', 'T'] as const) : [thesaurus])
    rows.push(...(await searchOne(desk, request, letter, filters)));
  return {
    count: Math.min(rows.length, MAX_LISTED),
    more: rows.length > MAX_LISTED,
    rows: rows.slice(0, MAX_LISTED),
  };
}

/** Each of the screens WSA, WSC, WUA and WUC keeps its last search. */
export async function search(desk: Desk, asked: KeywordSearch): Promise<KeywordResult> {
  const screen = [desk.user, `W${asked.literal ? 'U' : 'S'}${asked.current ? 'C' : 'A'}`];
  let request = asked;
  if (asked.last) {
    const [kept] = await desk.tx.rows<{ request: KeywordSearch; result: KeywordResult }>(
      'SELECT request, result FROM last_searches WHERE (user_id, screen) = ($1, $2)',
      screen,
    );
    if (!kept) throw new Refusal('not-found', 'There is no earlier search of this sort.');
    if (asked.last === 'show') return kept.result;
    ({ request } = kept);
  }
  const result = await run(desk, request);
  await desk.tx.rows(
    'INSERT INTO last_searches VALUES ($1, $2, $3, $4) ON CONFLICT (user_id, screen) DO UPDATE SET request = $3, result = $4',
    [...screen, JSON.stringify(request), JSON.stringify(result)],
  );
  return result;
}
