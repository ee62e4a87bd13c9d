import type { FileLayout } from '#generator';
import type { Queries } from '#platform';
import type { Slice } from '#windows';
import { createHash } from 'node:crypto';
import { keyOf, readFiles, sameLayout, type StoredFile } from './files';
import { Abort } from './process';
import { Shown } from './shown';

/** COBOL's file statuses. */
export const STATUS = {
  good: '00',
  /** Our own: a read for update has succeeded, but the record is no longer as it was shown. */
  stale: '0S',
  end: '10',
  duplicate: '22',
  missing: '23',
  layout: '39',
  closed: '93',
} as const;

export interface Row {
  readonly key: Buffer;
  readonly data: Buffer;
}

/** Where READ NEXT goes on from, and the records already fetched for it in this turn. */
interface Cursor {
  from: Buffer;
  inclusive: boolean;
  ahead: Row[];
  exhausted: boolean;
}

const READ_AHEAD = 32;
const LOCK_SECONDS = 30;
/** PostgreSQL's lock table is shared by every service. */
const MAX_LOCKS = 500;
const LOCK_FAILURES: Readonly<Record<string, string>> = {
  '40P01': 'It was in a deadlock with another conversation.',
  '55P03': `It waited more than ${LOCK_SECONDS} seconds for a record that another conversation holds.`,
};

/** One conversation's indexed files. Each turn lends it a transaction. */
export class Records {
  /** The number of records that this turn has changed, by file. */
  readonly changes = new Map<string, number>();
  /** The time that this turn has spent waiting for others. */
  waitedMs = 0;
  private readonly cursors = new Map<string, Cursor>();
  private readonly held = new Set<string>();
  private readonly shown = new Shown();
  private files?: readonly StoredFile[];
  private tx?: Queries;

  constructor(
    private readonly library: string,
    private readonly layouts: readonly FileLayout[],
  ) {}

  begin(tx: Queries): void {
    this.tx = tx;
    this.files = undefined;
    this.waitedMs = 0;
    this.held.clear();
    this.shown.nextTurn();
    this.changes.clear();
    for (const cursor of this.cursors.values()) forgetAhead(cursor);
  }

  /** Does what a program's F80 asks, with its record area, and gives the file status. */
  async operate(operation: string, name: string, area: Buffer): Promise<string> {
    const updates = ['READUPD', 'WRITE', 'REWRITE', 'DELETE'].includes(operation);
    const file = await this.file(name, updates);
    if (typeof file === 'string') return file;
    if (area.length !== file.recordLength) return STATUS.layout;
    const key = keyOf(file, area);
    if (updates) await this.lock(file, key);
    switch (operation) {
      case 'OPEN':
      case 'CLOSE':
        this.cursors.delete(name);
        return STATUS.good;
      case 'START':
        this.position(name, key, true);
        return STATUS.good;
      case 'READ':
      case 'READUPD': {
        const [row] = await this.rows<Row>('SELECT data FROM records WHERE file = $1 AND key = $2', [
          file.id,
          key,
        ]);
        if (!row) return STATUS.missing;
        row.data.copy(area);
        this.position(name, key, false);
        if (!updates) this.shown.read(name, key, area);
        return updates && this.shown.differs(name, key, area) ? STATUS.stale : STATUS.good;
      }
      case 'READNEXT':
        return this.next(file, area);
      case 'WRITE':
        return this.change(
          file,
          'INSERT INTO records VALUES ($1, $2, $3) ON CONFLICT DO NOTHING',
          [key, area],
          STATUS.duplicate,
        );
      case 'REWRITE':
        return this.change(
          file,
          'UPDATE records SET data = $3 WHERE file = $1 AND key = $2',
          [key, area],
          STATUS.missing,
        );
      case 'DELETE':
        return this.change(file, 'DELETE FROM records WHERE file = $1 AND key = $2', [key], STATUS.missing);
      default:
        throw new Abort(`It asked for ${operation}, which the dialog service does not know.`);
    }
  }

  /** For a window: the records that share some parts with `like`, in the order of other parts and then of the key, from a place in that order. */
  async browse(
    name: string,
    shared: readonly Slice[],
    like: Buffer,
    order: readonly Slice[],
    from: Buffer,
    count: number,
  ): Promise<Row[]> {
    const file = await this.file(name, false);
    if (typeof file === 'string') throw new Abort(`A window cannot read ${name}: status ${file}.`);
    const part = ({ offset, length }: Slice): string => `substring(data FROM ${offset + 1} FOR ${length})`;
    const place = [...order.map(part), 'key'].join(' || ');
    const same = shared.map((slice, at) => ` AND ${part(slice)} = $${at + 4}`).join('');
    return this.rows(
      `SELECT ${place} AS key, data FROM records WHERE file = $1 AND ${place} >= $2${same} ORDER BY 1 LIMIT $3`,
      [
        ...[file.id, from, count],
        ...shared.map(({ offset, length }) => like.subarray(offset, offset + length)),
      ],
    );
  }

  private position(name: string, from: Buffer, inclusive: boolean): Cursor {
    const cursor = { from, inclusive, ahead: [], exhausted: false };
    this.cursors.set(name, cursor);
    return cursor;
  }

  private async next(file: StoredFile, area: Buffer): Promise<string> {
    const cursor = this.cursors.get(file.name) ?? this.position(file.name, Buffer.alloc(0), true);
    if (cursor.ahead.length === 0 && !cursor.exhausted) {
      const sql = `SELECT key, data FROM records WHERE file = $1 AND key ${cursor.inclusive ? '>=' : '>'} $2 ORDER BY key LIMIT ${READ_AHEAD}`;
      cursor.ahead = await this.rows<Row>(sql, [file.id, cursor.from]);
      cursor.exhausted = cursor.ahead.length < READ_AHEAD;
    }
    const row = cursor.ahead.shift();
    if (!row) return STATUS.end;
    [cursor.from, cursor.inclusive] = [row.key, false];
    row.data.copy(area);
    this.shown.read(file.name, row.key, area);
    return STATUS.good;
  }

  private async change(
    file: StoredFile,
    sql: string,
    values: readonly [key: Buffer, ...data: Buffer[]],
    failure: string,
  ): Promise<string> {
    if ((await this.rows(`${sql} RETURNING file`, [file.id, ...values])).length === 0) return failure;
    this.shown.stored(file.name, values[0], values[1]);
    this.changes.set(file.name, (this.changes.get(file.name) ?? 0) + 1);
    const cursor = this.cursors.get(file.name);
    if (cursor) forgetAhead(cursor);
    return STATUS.good;
  }

  /** The file, or the status that says why it cannot be used. */
  private async file(name: string, updates: boolean): Promise<StoredFile | string> {
    const layout = this.layouts.find((each) => each.name === name);
    if (!layout || !this.tx) throw new Abort(`It asked for ${name}, which is not a file of this dialog.`);
    const { tx, library } = this;
    const names = this.layouts.map((each) => each.name);
    if (updates && this.held.size === 0)
      this.files = await this.waiting(async () => {
        await tx.rows(`SET LOCAL lock_timeout = '${LOCK_SECONDS}s'`);
        return readFiles(tx, library, names, 'FOR SHARE');
      });
    const file = (this.files ??= await readFiles(tx, library, names)).find((each) => each.name === name);
    if (!file || !sameLayout(file, layout)) return STATUS.layout;
    return file.open ? file : STATUS.closed;
  }

  /** Holds a key until the turn ends, whether or not a record has it, so that two creations cannot cross. */
  private async lock(file: StoredFile, key: Buffer): Promise<void> {
    const number = createHash('sha256')
      .update(`${file.id}:`)
      .update(key)
      .digest()
      .readBigInt64BE()
      .toString();
    if (this.held.has(number)) return;
    if (this.held.size >= MAX_LOCKS)
      throw new Abort(`It updated more than ${MAX_LOCKS} records in one turn.`);
    await this.waiting(() => this.rows('SELECT pg_advisory_xact_lock($1)', [number]));
    this.held.add(number);
  }

  private async waiting<T>(wait: () => Promise<T>): Promise<T> {
    const start = performance.now();
    try {
      return await wait();
    } catch (error) {
      const reason = LOCK_FAILURES[(error as { code?: string }).code ?? ''];
      throw reason === undefined ? error : new Abort(reason);
    } finally {
      this.waitedMs += performance.now() - start;
    }
  }

  private rows<T>(sql: string, values: readonly unknown[]): Promise<T[]> {
    if (!this.tx) throw new Error('Records are read only during a turn');
    return this.tx.rows<T>(sql, values);
  }
}

function forgetAhead(cursor: Cursor): void {
  cursor.ahead = [];
  cursor.exhausted = false;
}
