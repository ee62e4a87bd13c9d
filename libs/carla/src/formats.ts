import { eventName } from '#log-records';
import { stringify } from 'csv-stringify/sync';
import type { Kind, Value } from './fields';
import type { Message } from './messages';
import type { Column, Report } from './statements';
import { shownDate, shownTime } from './times';

export const FORMATS = ['text', 'csv', 'json'] as const;
export type Format = (typeof FORMATS)[number];

/** A column's value in one line of a report. Null is missing. */
export type Cell = Value | readonly Value[] | null;

/** Makes the text of one report, piece by piece. */
export interface Printer {
  readonly start: string;
  readonly rows: (rows: readonly (readonly Cell[])[]) => string;
  readonly end: string;
}

const COUNT_WIDTH = 8;

function kindOf({ source }: Column): Kind {
  return source === 'count' ? 'number' : 'kind' in source ? source.kind : 'text';
}

/** For people. */
function shown(value: Value, kind: Kind): string {
  if (typeof value === 'boolean') return value ? 'YES' : 'NO';
  if (typeof value === 'string') return value;
  if (kind === 'datetime') return `${shownDate(value)} ${shownTime(value)}`;
  if (kind === 'date') return shownDate(value);
  return kind === 'time' ? shownTime(value) : kind === 'event' ? eventName(value) : String(value);
}

/** For programs: times are ISO 8601, in UTC. */
function plain(cell: Cell, kind: Kind): Cell {
  if (typeof cell === 'object') return cell && cell.map((value) => plain(value, kind) as Value);
  if (typeof cell !== 'number' || kind === 'number') return cell;
  if (kind === 'event') return eventName(cell);
  const iso = new Date(cell).toISOString();
  return kind === 'date' ? iso.slice(0, 10) : kind === 'time' ? iso.slice(11, 23) : iso;
}

function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ');
}

interface Placed {
  readonly column: Column;
  readonly at: number;
  readonly kind: Kind;
  readonly width: number;
  /** Its value is never cut. */
  readonly whole: boolean;
}

function linesOf(columns: readonly Column[], headed: boolean): Placed[][] {
  const lines: Placed[][] = [];
  const visible = columns.flatMap((column, at) => (column.hidden ? [] : [{ column, at }]));
  visible.forEach(({ column, at }, index) => {
    const { source, heading } = column;
    const kind = kindOf(column);
    const natural =
      source === 'count' ? COUNT_WIDTH : 'width' in source ? source.width : source.literal.length;
    const last = visible[index + 1]?.column.breaks ?? index === visible.length - 1;
    if (column.breaks === true || index === 0) lines.push([]);
    lines.at(-1)?.push({
      column,
      at,
      kind,
      width: column.width ?? Math.max(natural, headed ? heading.length : 0),
      whole: kind === 'number' || (kind === 'text' && last && column.width === undefined && !column.wrap),
    });
  });
  return lines;
}

/** One line of a row, and the further ones that repeated and wrapped values need. */
function laidOut(line: readonly Placed[], textsOf: (placed: Placed) => readonly string[]): string {
  const stacks = line.map((placed) => {
    const { column, width, whole } = placed;
    const texts = textsOf(placed).map((text) => (column.asIs ? text : printable(text)));
    if (width === 0) return [column.asIs ? texts.join(' ') : texts.join(' ').trim()];
    if (column.wrap) return texts.flatMap((text) => text.match(new RegExp(`[^]{1,${width}}`, 'gu')) ?? []);
    return whole
      ? texts
      : texts.map((text) => (text.length > width ? Array.from(text).slice(0, width).join('') : text));
  });
  const height = stacks.reduce((highest, stack) => Math.max(highest, stack.length), 1);
  let laid = '';
  for (let depth = 0; depth < height; depth += 1) {
    const text = line.reduce((so, { column, kind, width }, index) => {
      const piece = stacks[index]?.[depth] ?? '';
      return (
        so +
        (index === 0 || column.joined ? '' : ' ') +
        (kind === 'number' ? piece.padStart(width) : piece.padEnd(width))
      );
    }, '');
    laid += `${line.at(-1)?.column.asIs ? text : text.trimEnd()}\n`;
  }
  return laid;
}

function textPrinter({ verb, title, headings, columns }: Report, first: boolean): Printer {
  const headed = headings && verb !== 'LIST';
  const lines = linesOf(columns, headed);
  const top = [
    headings && title !== undefined ? `${printable(title)}\n` : '',
    ...(headed ? lines.map((line) => laidOut(line, ({ column }) => [column.heading])) : []),
  ].join('');
  const row = (cells: readonly Cell[]): string =>
    lines
      .map((line) =>
        laidOut(line, ({ at, kind }) => [cells[at] ?? []].flat().map((value) => shown(value, kind))),
      )
      .join('');
  return { start: top !== '' && !first ? `\n${top}` : top, rows: (rows) => rows.map(row).join(''), end: '' };
}

/** The columns that hold data, each under a name of its own. */
function named(columns: readonly Column[]): { name: string; at: number; kind: Kind }[] {
  const taken = new Map<string, number>();
  return columns.flatMap((column, at) => {
    if (column.hidden === true || column.heading === '') return [];
    const times = (taken.get(column.heading) ?? 0) + 1;
    taken.set(column.heading, times);
    return { name: times === 1 ? column.heading : `${column.heading}_${times}`, at, kind: kindOf(column) };
  });
}

/** Text that a spreadsheet would take for a formula gets an apostrophe before it. */
function csvPrinter({ columns }: Report, first: boolean): Printer {
  const kept = named(columns);
  const csv = (rows: string[][]): string =>
    stringify(rows, { escape_formulas: true, quoted_match: /[\r\n]/ });
  const row = (cells: readonly Cell[]): string[] =>
    kept.map(({ at, kind }) => [plain(cells[at] ?? null, kind) ?? []].flat().join(' '));
  return {
    start: (first ? '' : '\n') + csv([kept.map(({ name }) => name)]),
    rows: (rows) => csv(rows.map(row)),
    end: '',
  };
}

function jsonPrinter({ type, name, title, columns }: Report, first: boolean): Printer {
  const kept = named(columns);
  let count = 0;
  const row = (cells: readonly Cell[]): string => {
    const members = kept.map(({ name: key, at, kind }) => [key, plain(cells[at] ?? null, kind)]);
    return `${(count += 1) === 1 ? '' : ','}\n${JSON.stringify(Object.fromEntries(members))}`;
  };
  return {
    start: `${first ? '' : ','}${JSON.stringify({ type, name, title }).slice(0, -1)},"rows":[`,
    rows: (rows) => rows.map(row).join(''),
    end: '\n]}',
  };
}

/** `first` tells that nothing has gone to the report's destination yet. */
export function printerFor(format: Format, report: Report, first: boolean): Printer {
  if (format === 'json') return jsonPrinter(report, first);
  return format === 'csv' && report.verb !== 'UNLOAD'
    ? csvPrinter(report, first)
    : textPrinter(report, first);
}

/** JSON output is one document, with the run's messages in it. */
export const JSON_START = '{"reports":[';

export function jsonEnd(messages: readonly Message[], code: number): string {
  return `],"messages":${JSON.stringify(messages)},"code":${code}}\n`;
}
