import {
  MAX_QUERY_OBJECTS,
  Refusal,
  type DiagnosticMessage,
  type DsmsQueryResult,
  type DsmsQueryRun,
} from '#contracts';
import {
  checkSigns,
  dayOf,
  MAX_SELECTIONS,
  Mistake,
  OBJECTS,
  one,
  plainReport,
  printReport,
  readCriterion,
  readPlaced,
  readValues,
  selectable,
  tabulate,
  USUAL_SIGNS,
  type Fields,
  type Loaded,
  type Report,
  type Selected,
  type Surroundings,
  type TableName,
} from '#dsms';
import { cleanText } from '#model';
import type { Desk } from '../desk';
import { signsOf } from '../objects/rules';
import {
  COLUMNS,
  getObject,
  linesOf,
  partsOf,
  requireKind,
  scopeOf,
  storedOf,
  visible,
  type ObjectRow,
  type Stored,
} from '../objects/stored';
import { member, type Where } from '../sql';
import { inLanguage } from '../tables/tables';
import { conditionOf } from './conditions';

const TIME_LIMIT = '60s';

interface CriteriaLine {
  readonly field: string;
  readonly language: string;
  readonly criteria: string;
  readonly line: number;
  /** How many characters stand before the criteria. */
  readonly offset: number;
}

/** Each line is a field, perhaps with `:LANGUAGE`, and its criteria. One that starts with `#` is a comment. */
function linesOfText(text: string): CriteriaLine[] {
  return cleanText(text)
    .split('\n')
    .flatMap((typed, at) => {
      if (/^\s*(#|$)/.test(typed)) return [];
      const [head = '', field = '', language = ''] = /^\s*([^\s:=<>!^¬]*)(?::(\w))?\s*/.exec(typed) ?? [];
      return [
        {
          field,
          language: language.toUpperCase(),
          criteria: typed.slice(head.length).trimEnd(),
          line: at + 1,
          offset: head.length,
        },
      ];
    });
}

async function selection(
  desk: Desk,
  request: DsmsQueryRun,
  query: Stored | undefined,
  language: string,
): Promise<Where> {
  const { type, criteria } = request;
  const usual = query ? signsOf(query.fields) : USUAL_SIGNS;
  const { delimiter = usual.delimiter, symbol = usual.symbol, separator = usual.separator } = request;
  const signs = { delimiter, symbol, separator };
  checkSigns(signs);
  const values = readValues(
    request.values ?? one(query?.fields, 'values'),
    request.values === undefined ? usual : signs,
  );
  const lines = query
    ? (await linesOf(desk.tx, query, 'criteria')).map((line, at) => ({
        ...{
          field: one(line, 'field'),
          language: one(line, 'language'),
          criteria: one(line, 'criteria'),
          line: at + 1,
          offset: 0,
        },
      }))
    : linesOfText(criteria?.text ?? '');
  const where = visible(desk, type).is('o.scope', scopeOf(desk, type));
  if (type === 'S') where.is(member('subsidiary'), desk.subsidiary);
  const diagnostics: DiagnosticMessage[] = [];
  let selections = 0;
  for (const line of lines) {
    let offset = 0;
    try {
      const selected = selectable(type, line.field);
      if (line.language && !selected.translated) throw new Mistake(`${selected.name} has no languages.`);
      ({ offset } = line);
      const criterion = readCriterion(line.criteria, selected.field, signs, values);
      selections += criterion.terms.length;
      if (selections > MAX_SELECTIONS)
        throw new Mistake(`A query holds at most ${MAX_SELECTIONS} selections.`);
      where.add(conditionOf(where, selected, criterion, line.language || language));
    } catch (error) {
      if (!(error instanceof Mistake)) throw error;
      const place = {
        file: query?.code ?? criteria?.name,
        line: line.line,
        column: offset + (error.column ?? 1),
      };
      diagnostics.push({ severity: 'error', code: 'bad-criteria', message: error.message, ...place });
    }
  }
  const [first] = diagnostics;
  if (first)
    throw new Refusal(
      'invalid-data',
      `The query has ${diagnostics.length} mistake(s). Line ${first.line ?? 0}: ${first.message}`,
      { diagnostics },
    );
  return where;
}

/** The objects with the parts that the report prints, and with their changes and sites if it prints those. */
async function load(
  desk: Desk,
  kind: Selected,
  objects: readonly Stored[],
  names: readonly string[],
): Promise<Loaded[]> {
  const stems = names.map((name) => name.split('.')[0] ?? '');
  const titled = stems.some((stem) => /title$/i.test(stem));
  const wanted = Object.keys(OBJECTS[kind].parts).filter(
    (part) => stems.includes(part) || (titled && /description$/i.test(part)),
  );
  const parts = await partsOf(desk.tx, wanted.length > 0 ? objects : [], wanted);
  const siteOf = (fields: Fields): string => `${one(fields, 'site')}*${one(fields, 'subCode')}`;
  const linked = async (
    other: 'C' | 'S',
    prefix: string,
    codeOf: (fields: Fields) => string,
  ): Promise<Map<string, Loaded | undefined>> => {
    const inner =
      kind === 'E'
        ? names.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length))
        : [];
    if (inner.length === 0) return new Map();
    requireKind(desk, other, 1);
    const rows = await desk.tx.rows<ObjectRow>(
      `SELECT ${COLUMNS} FROM objects o WHERE (kind, scope) = ($1, $2) AND code = ANY($3)`,
      [other, scopeOf(desk, other), [...new Set(objects.map(({ fields }) => codeOf(fields)))]],
    );
    const loaded = await load(
      desk,
      other,
      rows.map((row) => storedOf(other, row)),
      inner,
    );
    return new Map(rows.map(({ code }, at) => [code, loaded[at]]));
  };
  const changes = await linked('C', 'change.', (fields) => one(fields, 'change'));
  const sites = await linked('S', 'site.', siteOf);
  return objects.map(({ id, fields }) => ({
    fields,
    parts: parts.get(id) ?? {},
    change: changes.get(one(fields, 'change')),
    site: sites.get(siteOf(fields)),
  }));
}

async function surroundings(desk: Desk, language: string, author: string): Promise<Surroundings> {
  const stored = await desk.tx.rows<{ name: TableName; key: string; data: Fields }>(
    "SELECT name, key, data FROM table_rows WHERE scope IN ('', $1)",
    [desk.product],
  );
  const rows = new Map(
    stored.map(({ name, key, data }) => [`${name} ${key}`, inLanguage(name, data, language)]),
  );
  const constants = { today: dayOf(new Date()), product: desk.product, subsidiary: desk.subsidiary, author };
  return { language, constants, row: (table, key) => rows.get(`${table} ${key}`) };
}

export async function runQuery(
  desk: Desk,
  request: DsmsQueryRun,
  ownLanguage = desk.language,
): Promise<DsmsQueryResult> {
  const { type, owner, limit } = request;
  desk.require('general', 1);
  requireKind(desk, type, 1);
  if ((request.query === undefined) === (request.criteria === undefined))
    throw new Refusal('invalid-request', 'Give either the code of a query, or criteria.');
  const query =
    request.query === undefined
      ? undefined
      : await getObject(desk, 'Q', `${type}:${request.query}`, { owner });
  const code = request.report ?? (request.columns ? '' : one(query?.fields, 'report'));
  const stored = code === '' ? undefined : await getObject(desk, 'R', `${type}:${code}`, { owner });
  const report: Report = stored
    ? {
        pageLines: Number(stored.fields.pageLines),
        layout: await linesOf(desk.tx, stored, 'layout'),
        contents: (await linesOf(desk.tx, stored, 'contents')).map((line) => readPlaced(type, line)),
      }
    : plainReport(type, request.columns);
  const language = one(stored?.fields, 'language') || ownLanguage;
  const where = await selection(desk, request, query, language);
  await desk.tx.rows(`SET LOCAL statement_timeout = '${TIME_LIMIT}'`);
  const found = await desk.tx.rows<ObjectRow>(
    `SELECT ${COLUMNS} FROM objects o WHERE ${where.sql} ORDER BY o.code LIMIT ${limit ?? MAX_QUERY_OBJECTS + 1}`,
    where.values,
  );
  if (found.length > MAX_QUERY_OBJECTS)
    throw new Refusal(
      'too-large',
      `More than ${MAX_QUERY_OBJECTS} objects match. Narrow the criteria, or give a limit.`,
    );
  const objects = await load(
    desk,
    type,
    found.map((row) => storedOf(type, row)),
    report.contents.map(({ field }) => field.name),
  );
  const around = await surroundings(desk, language, stored?.scope ?? desk.user);
  const text = printReport(report, objects, around)
    .map((page) => `${page.join('\n')}\n`)
    .join('\f');
  return { count: objects.length, text, ...tabulate(report, objects, around) };
}
