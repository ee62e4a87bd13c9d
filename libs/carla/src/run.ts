import { merge } from '#log-records';
import { any, isInOrder, matches, type Clause } from './clause';
import { FIELDS, textOf, type Field, type Row, type World } from './fields';
import { JSON_START, jsonEnd, printerFor, type Cell, type Format } from './formats';
import type { Message, Say } from './messages';
import { sortKey, type Keyed, type Sort } from './sorting';
import type { Allocation, Column, Program, Report } from './statements';

export { sortInMemory, type Keyed } from './sorting';

const MAX_GROUPS = 500_000;
const VERSION_WIDTH = 13;

/** Where a run gets its records. */
export interface Inputs {
  /** In the order of ETOD, for a log. It may leave out records that do not meet `where`. */
  readonly open: (allocation: Allocation, where: Clause, say: Say) => AsyncIterable<readonly Row[]>;
  readonly sort: Sort;
}

/** A piece of output. Without a `dd` it is for the standard output. */
export interface Chunk {
  readonly dd?: string;
  readonly text: string;
}

type Lines = AsyncIterable<readonly (readonly Cell[])[]>;

/** Gives a program's output as it comes, and at the end its messages and return code. */
export async function* runProgram(
  program: Program,
  inputs: Inputs,
  format: Format,
): AsyncGenerator<Chunk, { messages: Message[]; code: number }> {
  const said = new Map<string, Message>();
  const say: Say = (id, severity, text) => said.set(id + text, { id, severity, text });
  const open = (type: string, where: Clause): AsyncIterable<readonly Row[]> => {
    const opened = program.allocations
      .filter((each) => each.type === type)
      .map((each) => inputs.open(each, where, say));
    if (opened.length === 1 || (type !== 'SMF' && type !== 'CKXLOG')) return chained(opened);
    return merge(
      opened,
      (row) => textOf(row, 'etod') ?? '',
      (one, other) => one.version === other.version && one.text === other.text,
    );
  };
  const world = { ...program.world, idNamed: program.looksUp ? await idsOf(open) : undefined };

  const started = new Set<string | undefined>();
  if (format === 'json') yield { text: JSON_START };
  for (const report of program.reports) {
    const dd = format === 'json' ? undefined : report.dd;
    const printer = printerFor(format, report, !started.has(dd));
    started.add(dd);
    yield { dd, text: printer.start };
    const selected = cellsOf(open(report.type, report.where), report, world);
    const lines = passing(
      report.verb === 'SUMMARY' ? counted(selected, report.columns, say) : selected,
      report.columns,
    );
    let room = report.limit ?? Infinity;
    for await (const batch of report.verb === 'LIST' || report.verb === 'UNLOAD'
      ? lines
      : sorted(lines, report.columns, inputs)) {
      yield { dd, text: printer.rows(batch.slice(0, room)) };
      if ((room -= batch.length) <= 0) break;
    }
    yield { dd, text: printer.end };
  }
  const messages = [...said.values()];
  const code = messages.reduce((highest, { severity }) => Math.max(highest, severity), 0);
  if (format === 'json') yield { text: jsonEnd(messages, code) };
  return { messages, code };
}

async function* chained<T>(inputs: readonly AsyncIterable<T>[]): AsyncGenerator<T> {
  for (const input of inputs) yield* input;
}

async function idsOf(
  open: (type: string, where: Clause) => AsyncIterable<readonly Row[]>,
): Promise<World['idNamed']> {
  const field = FIELDS.RACF.get('CLASS') as Field;
  const where = any(
    ['USER', 'GROUP'].map((text) => ({ op: 'text', field, relation: '=', text, exact: true })),
  );
  const ids = new Map<string | undefined, object>();
  for await (const rows of open('RACF', where))
    for (const row of rows) if (matches(where, row)) ids.set(textOf(row, 'key'), row.record);
  return (id) => ids.get(id);
}

async function* cellsOf(
  batches: AsyncIterable<readonly Row[]>,
  { where, columns }: Report,
  world: World,
): Lines {
  const cell = ({ source, width }: Column, row: Row): Cell => {
    if (source === 'count') return 0;
    if ('literal' in source) return source.literal;
    const value = source.value(row, world) ?? null;
    const versioned =
      source.name === 'COMPLEX' && width !== undefined && (width === 0 || width >= VERSION_WIDTH);
    if (versioned && row.version !== undefined) return `${String(value)} ${row.version}`;
    // A lookup gives a list, even of a field that has one value.
    return Array.isArray(value) && source.name.includes(':') && value.length < 2
      ? ((value as Cell[])[0] ?? null)
      : value;
  };
  for await (const rows of batches)
    yield rows
      .filter((row) => matches(where, row, world))
      .map((row) => columns.map((column) => cell(column, row)));
}

/** A record counts once under each value of a repeated field. */
async function* counted(lines: Lines, columns: readonly Column[], say: Say): Lines {
  const counts = new Map<string, number>();
  const spread = (cells: readonly Cell[]): Cell[][] =>
    cells.reduce<Cell[][]>(
      (keys, cell) => {
        const values = typeof cell !== 'object' ? [cell] : cell?.length ? [...new Set(cell)] : [null];
        return keys
          .slice(0, Math.ceil((MAX_GROUPS + 1) / values.length))
          .flatMap((key) => values.map((value) => [...key, value]));
      },
      [[]],
    );
  for await (const batch of lines) {
    for (const cells of batch) {
      for (const key of spread(cells).map((each) => JSON.stringify(each)))
        counts.set(key, (counts.get(key) ?? 0) + 1);
      if (counts.size <= MAX_GROUPS) continue;
      say('PWC0010', 12, `A SUMMARY has at most ${MAX_GROUPS} lines; this one is not printed`);
      return;
    }
    yield [];
  }
  yield [...counts].map(([key, count]) =>
    (JSON.parse(key) as Cell[]).map((cell, at) => (columns[at]?.source === 'count' ? count : cell)),
  );
}

async function* passing(lines: Lines, columns: readonly Column[]): Lines {
  const passes = (cells: readonly Cell[]): boolean =>
    columns.every(({ threshold }, at) => {
      const cell = cells[at];
      return (
        !threshold || (typeof cell === 'number' && isInOrder(cell - threshold.limit, threshold.relation))
      );
    });
  for await (const batch of lines) yield batch.filter(passes);
}

async function* sorted(lines: Lines, columns: readonly Column[], inputs: Inputs): Lines {
  async function* keyed(): AsyncGenerator<Keyed[]> {
    for await (const batch of lines)
      yield batch.map((cells) => ({ key: sortKey(columns, cells), cells: JSON.stringify(cells) }));
  }
  for await (const batch of inputs.sort(keyed())) yield batch.map((text) => JSON.parse(text) as Cell[]);
}
