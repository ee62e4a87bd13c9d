import { parsePicture } from '#cobol';
import { compareCodes, DATE_FORMATS, type Line } from '#model';
import { textAt } from './entities';
import { definitionIn, type LinesOf } from './user-entities';

/** A segment that no table can stand for. */
export class NoTable extends Error {}

interface Column {
  readonly name: string;
  readonly type: string;
  readonly key?: string;
}

interface Group {
  missing: number;
  readonly line: Line;
}

/** PostgreSQL's limit; Db2's is lower. */
const MAX_COLUMNS = 1600;

/**
 * A table with a column for each elementary item of the common part and of the segment, and for each
 * occurrence. Fillers and redefinitions have none. The key markers give the primary key.
 */
export function tableFor(segment: string, name: string, linesOf: LinesOf): string {
  const parts = [...new Set([`${segment.slice(0, 2)}00`, segment])];
  const columns = parts.flatMap((part) => columnsOf(part, linesOf, []));
  const repeated = columns.find(
    (column, at) => columns.findIndex((other) => other.name === column.name) < at,
  );
  if (repeated) throw new NoTable(`Two columns of ${segment} would be ${repeated.name}.`);
  if (columns.length === 0 || columns.length > MAX_COLUMNS)
    throw new NoTable(
      `${segment} would have ${columns.length} columns, and a table has 1 to ${MAX_COLUMNS}.`,
    );
  const keys = columns
    .filter(({ key }) => key !== undefined)
    .sort((a, b) => compareCodes(a.key ?? '', b.key ?? ''));
  const items = [
    ...columns.map((column) => `${quoted(column.name)} ${column.type} NOT NULL`),
    ...(keys.length > 0 ? [`PRIMARY KEY (${keys.map((column) => quoted(column.name)).join(', ')})`] : []),
  ];
  return `CREATE TABLE ${quoted(name)} (\n${items.map((item) => `  ${item}`).join(',\n')}\n);\n`;
}

function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

function columnsOf(segment: string, linesOf: LinesOf, including: readonly string[]): Column[] {
  if (including.includes(segment)) throw new NoTable(`${segment} includes itself.`);
  const columns: Column[] = [];
  const open: Group[] = [];
  let previous: string | undefined;
  for (const line of linesOf(`S:${segment}`).filter(({ kind }) => kind === 'element')) {
    const { group } = line.content;
    const code = textAt(line, 'element');
    const included = group === '**' ? code : textAt(line, 'include');
    const continues =
      included === undefined && (code === undefined || (code === previous && code !== 'FILLER'));
    previous = code ?? (included === undefined ? previous : undefined);
    if (continues) continue;
    if (typeof group === 'number') {
      open.push({ missing: group, line });
      continue;
    }
    const around = [...open.map((each) => each.line), line];
    const key = around.map((each) => textAt(each, 'key')).find((marker) => marker !== undefined);
    const hidden = code === 'FILLER' || around.some(({ content }) => Boolean(content.redefines));
    const own = (): Column[] =>
      included === undefined
        ? [columnOf(line, linesOf)]
        : columnsOf(included, linesOf, [...including, segment]);
    for (const suffix of hidden ? [] : suffixesOf(around, segment))
      columns.push(
        ...own().map((column) => ({ ...column, name: column.name + suffix, key: key ?? column.key })),
      );
    if (columns.length > MAX_COLUMNS)
      throw new NoTable(`${segment} would have more than ${MAX_COLUMNS} columns.`);
    for (const each of open) each.missing -= 1;
    while (open.at(-1)?.missing === 0) open.pop();
  }
  return columns;
}

function suffixesOf(around: readonly Line[], segment: string): string[] {
  const counts = around.flatMap(({ content }) => (typeof content.occurs === 'number' ? content.occurs : []));
  if (counts.reduce((product, count) => product * count, 1) > MAX_COLUMNS)
    throw new NoTable(`${segment} would have more than ${MAX_COLUMNS} columns.`);
  return counts.reduce(
    (all, count) => all.flatMap((head) => Array.from({ length: count }, (_, at) => `${head}_${at + 1}`)),
    [''],
  );
}

function columnOf(line: Line, linesOf: LinesOf): Column {
  const code = textAt(line, 'element') ?? '';
  const element = definitionIn(linesOf(`E:${code}`));
  const parent = textAt(element, 'parent');
  const sources = [line, element, parent === undefined ? undefined : definitionIn(linesOf(`E:${parent}`))];
  const first = (key: string, among = sources): string | undefined =>
    among.map((each) => textAt(each, key)).find((value) => value !== undefined);
  const type = sqlType(first('format'), first('usage'));
  if (type === undefined) throw new NoTable(`${code}, in ${line.entity}, has no format that SQL can hold.`);
  return { name: (first('cobolName', [line, element]) ?? code).replaceAll('-', '_'), type };
}

function sqlType(format = '', usage = 'display'): string | undefined {
  if (usage === 'float' || usage === 'double') return usage === 'float' ? 'REAL' : 'DOUBLE PRECISION';
  const picture = parsePicture(DATE_FORMATS[format] ?? format, true);
  if (typeof picture === 'string') return undefined;
  if (picture.category !== 'numeric') return `CHAR(${picture.size})`;
  const { digits, decimals } = picture;
  if (!usage.endsWith('binary') || decimals !== 0)
    return `DECIMAL(${Math.max(digits, decimals, digits - decimals)}, ${Math.max(decimals, 0)})`;
  return digits <= 4 ? 'SMALLINT' : digits <= 9 ? 'INTEGER' : 'BIGINT';
}
