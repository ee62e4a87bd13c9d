import {
  classesOf,
  readUnload,
  sortInMemory,
  toSql,
  type Allocation,
  type Clause,
  type Inputs,
  type Keyed,
  type Row,
  type Say,
} from '#carla';
import {
  listProfiles,
  LOCAL_REALM,
  logResource,
  type LoggerStreams,
  type LogStream,
  type ProfilePage,
  type SourceText,
} from '#contracts';
import { DAY_MS, linesOf, type LogRecord } from '#log-records';
import type { Bus, Caller, Transaction } from '#platform';
import { TYPES } from '../reading/pages';
import { numbersOf } from '../reading/queries';

const FETCH = 2000;
/** A sort of more lines, or of more text, goes to PostgreSQL. */
const IN_MEMORY = { lines: 20_000, characters: 16 * 1024 * 1024 };
const PIECE = 1024 * 1024;

export interface Run {
  readonly caller: Caller;
  readonly files: ReadonlyMap<string | undefined, SourceText>;
  /** The size of each stream that is read, as the run began. */
  readonly sizes: ReadonlyMap<LogStream, number>;
  readonly logger?: LoggerStreams;
  readonly signal: AbortSignal;
}

/** The stream that an input reads, if it is neither a file nor the security database. */
export function streamOf({ type, name }: Allocation, files: Run['files']): LogStream | undefined {
  return files.has(name) ? undefined : type === 'SMF' ? 'events' : type === 'CKXLOG' ? 'commands' : undefined;
}

/** A run's inputs. All its SQL is in one transaction, whose end drops its cursors and tables. */
export class RunInputs implements Inputs {
  private names = 0;

  constructor(
    private readonly tx: Transaction,
    private readonly bus: Bus,
    private readonly run: Run,
  ) {}

  open(allocation: Allocation, where: Clause, say: Say): AsyncIterable<readonly Row[]> {
    const file = this.run.files.get(allocation.name);
    const stream = streamOf(allocation, this.run.files);
    if (file) return readUnload(linesOf(this.piecesOf(file.text)), allocation, say);
    return stream ? this.records(stream, allocation, where, say) : this.profiles(allocation, where);
  }

  async *sort(batches: AsyncIterable<readonly Keyed[]>): AsyncGenerator<readonly string[]> {
    const table = `sort_${(this.names += 1)}`;
    let [held, characters, spilled]: [Keyed[], number, number] = [[], 0, 0];
    const spill = async (): Promise<void> => {
      if (spilled === 0)
        await this.tx.rows(
          `CREATE TEMPORARY TABLE ${table} (key bytea, n bigint, cells text) ON COMMIT DROP`,
        );
      await this.tx.rows(
        `INSERT INTO ${table} SELECT decode(key, 'hex'), $1 + n, cells
         FROM unnest(string_to_array($2, ','), string_to_array($3, E'\\n')) WITH ORDINALITY AS given (key, cells, n)`,
        [
          spilled,
          held.map(({ key }) => key.toString('hex')).join(),
          held.map(({ cells }) => cells).join('\n'),
        ],
      );
      [held, characters, spilled] = [[], 0, spilled + held.length];
    };
    for await (const batch of batches) {
      for (const line of batch) characters += line.cells.length;
      held = held.concat(batch);
      if (held.length > IN_MEMORY.lines || characters > IN_MEMORY.characters) await spill();
    }
    if (spilled === 0) {
      yield* sortInMemory([held]);
      return;
    }
    await spill();
    for await (const rows of this.fetch<{ cells: string }>(`SELECT cells FROM ${table} ORDER BY key, n`, []))
      yield rows.map(({ cells }) => cells);
  }

  private async *records(
    stream: LogStream,
    allocation: Allocation,
    where: Clause,
    say: Say,
  ): AsyncGenerator<Row[]> {
    const { type, name, complex, version } = allocation;
    const active = stream === 'commands' && name === undefined;
    if (active && !this.run.logger?.active) {
      say('CKR2067', 4, 'The command logger is not active, so the ACTIVE input is skipped');
      return;
    }
    const range = allocation.range ?? (active ? { from: Date.now() - DAY_MS } : {});
    const parameters: unknown[] = [
      stream,
      ...(await numbersOf(this.tx, stream, range, this.run.sizes.get(stream) ?? 0)),
    ];
    const named =
      name !== undefined && name !== logResource(stream)
        ? `AND body::json ->> 'logstream' = $${parameters.push(name)}`
        : '';
    const bounds = parameters.length;
    const condition = toSql(where, parameters);
    // A cursor is planned for its first rows, which suits reading everything. A selection is better served by an index.
    await this.tx.rows("SELECT set_config('cursor_tuple_fraction', $1, true)", [
      parameters.length > bounds ? '1' : '0.1',
    ]);
    const ddname = name ?? 'ACTIVE';
    let count = 0;
    say('CKR2058', 0, `Start of input from TYPE=${type} file ${ddname}`);
    for await (const found of this.fetch<{ body: string }>(
      `SELECT body FROM records WHERE stream = $1 AND number > $2 AND number <= $3 AND body IS NOT NULL ${named} AND ${condition} ORDER BY number`,
      parameters,
    )) {
      const rows = found.flatMap(({ body: text }) => {
        const record = JSON.parse(text) as LogRecord;
        return record.type === TYPES[stream][1]
          ? { record, text, ddname, recno: record.number, complex, version }
          : [];
      });
      count += rows.length;
      yield rows;
    }
    say('CKR2059', 0, `Read ${count} records from TYPE=${type} file ${ddname}`);
  }

  private async *profiles({ name, complex, version }: Allocation, where: Clause): AsyncGenerator<Row[]> {
    const realm = name ?? LOCAL_REALM;
    let [cursor, recno]: [string | undefined, number] = [undefined, 0];
    do {
      this.run.signal.throwIfAborted();
      const page: ProfilePage = await this.bus.call(
        listProfiles,
        { realm, cursor, classes: classesOf(where) },
        { token: this.run.caller.token },
      );
      yield page.profiles.map((record) => ({
        record,
        ddname: realm.toUpperCase(),
        recno: (recno += 1),
        complex,
        version,
      }));
      cursor = page.next;
    } while (cursor !== undefined);
  }

  private async *fetch<T>(query: string, parameters: readonly unknown[]): AsyncGenerator<T[]> {
    const cursor = `cursor_${(this.names += 1)}`;
    await this.tx.rows(`DECLARE ${cursor} NO SCROLL CURSOR FOR ${query}`, parameters);
    for (let more = true; more;) {
      this.run.signal.throwIfAborted();
      const rows = await this.tx.rows<T>(`FETCH ${FETCH} FROM ${cursor}`);
      more = rows.length === FETCH;
      yield rows;
    }
  }

  /** Other requests get their turn between the pieces. */
  private async *piecesOf(text: string): AsyncGenerator<Buffer> {
    const bytes = Buffer.from(text);
    for (let from = 0; from < bytes.length; from += PIECE) {
      await new Promise(setImmediate);
      this.run.signal.throwIfAborted();
      yield bytes.subarray(from, from + PIECE);
    }
  }
}
