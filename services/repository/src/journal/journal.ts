import {
  Refusal,
  type Dimension,
  type JournalEntry,
  type JournalFilter,
  type JournalPage,
  type Table,
} from '#contracts';
import type { Queries } from '#platform';
import { codeOf, typeOf } from '#repository-rules';
import { entityOf, typeLetter } from '../lines/reader';
import { sessionNumber } from '../network/sessions';
import { actionOf } from '../writes/outcome';

/** A condition on `revisions r` and `line_versions v`, with its values bound. */
export class Selection {
  readonly values: unknown[] = [];
  private readonly conditions: string[] = ['true'];

  static of(filter: JournalFilter): Selection {
    const { version, type, entity } = filter;
    const selection = new Selection()
      .and('r.library = ?', filter.library?.toUpperCase())
      .and('r.user_id = ?', filter.user?.toUpperCase())
      .and('r.product = ?', filter.product?.toUpperCase())
      .and('r.change = ?', filter.change?.padStart(6, '0'))
      .and('r.session >= ?', filter.firstSession)
      .and('r.session <= ?', filter.lastSession)
      .and('r.number > ?', filter.since)
      .and('r.time >= ?', moment(filter.from, 'T00:00:00'))
      .and("r.time < ?::timestamptz + interval '1 second'", moment(filter.to, 'T23:59:59'))
      .and('v.type = ?', type && typeLetter(type))
      .and('left(v.entity, 2) = ?', /^\$(\w\w)$/.exec(type ?? '')?.[1]?.toUpperCase());
    if (version === 'test') selection.where('r.branch > 0');
    else selection.and('r.branch = ?', version === 'current' ? 0 : version && Number(version.slice(0, 4)));
    return entity === undefined ? selection : selection.entities([entityOf(entity)]);
  }

  /** `?` stands for the value. Without one, the condition is left out. */
  and(condition: string, value: unknown): this {
    return value === undefined ? this : this.where(condition.replaceAll('?', `$${this.values.push(value)}`));
  }

  where(condition: string): this {
    this.conditions.push(condition);
    return this;
  }

  /** A structure brings its segments. */
  entities(ids: readonly string[]): this {
    const segments = (id: string): string[] =>
      Array.from({ length: 100 }, (_, number) => `S:${codeOf(id)}${String(number).padStart(2, '0')}`);
    const all = ids.flatMap((id) => (typeOf(id) === 'D' ? [id, ...segments(id)] : [id]));
    return this.and('v.entity = ANY(?)', all.map(codeOf)).and("v.type || ':' || v.entity = ANY(?)", all);
  }

  get sql(): string {
    return `revisions r JOIN line_versions v ON v.revision = r.number WHERE ${this.conditions.join(' AND ')}`;
  }
}

function moment(text: string | undefined, clock: string): string | undefined {
  if (text === undefined) return undefined;
  const bare = text.replace(/Z$/, '');
  const full = `${bare}${clock.slice(bare.length - 10)}.000Z`;
  if (Number.isNaN(Date.parse(full)) || new Date(full).toISOString() !== full || full.startsWith('0000'))
    throw new Refusal('invalid-request', `${text} is not a date.`);
  return full;
}

type Row = Omit<JournalEntry, 'action' | 'time' | 'session' | 'version'> & {
  time: Date;
  session: number;
  branch: number;
};

/** A cursor is a revision and how many of its entries were read. */
const PER_REVISION = 10_000_000;

export async function readEntries(
  queries: Queries,
  selection: Selection,
  cursor = '0',
  limit?: number,
): Promise<JournalPage> {
  const [first, skipped] = [Math.floor(Number(cursor) / PER_REVISION), Number(cursor) % PER_REVISION];
  const rows = await queries.rows<Row>(
    `SELECT r.number AS revision, r.time, r.library, r.session, r.branch, r.procedure, r.user_id AS user, r.issuer,
       r.product, r.change, r.record, v.type, v.entity, v.kind, v.key, v.previous AS before, v.content AS after
     FROM ${selection.sql} AND r.number >= ${first} ORDER BY r.number, v.type, v.entity, v.kind <> 'definition', v.kind, v.key
     OFFSET ${skipped} LIMIT ${limit === undefined ? 'ALL' : limit + 1}`,
    selection.values,
  );
  const entries = rows.slice(0, limit).map(({ branch, time, session, ...row }) => ({
    ...(Object.fromEntries(
      Object.entries(row).filter(([, value]) => (value as unknown) !== null),
    ) as typeof row),
    action: actionOf(row.before, row.after),
    time: time.toISOString(),
    session: sessionNumber(session),
    version: branch === 0 ? 'current' : `${sessionNumber(branch)}T`,
  }));
  const following = rows[entries.length]?.revision;
  if (following === undefined) return { entries };
  const read =
    entries.filter((entry) => entry.revision === following).length + (following === first ? skipped : 0);
  return { entries, next: String(following * PER_REVISION + read) };
}

const DIMENSION_SQL: Readonly<Record<Dimension, string>> = {
  library: 'r.library',
  user: 'r.user_id',
  type: 'v.type',
  entity: "v.type || ':' || v.entity",
  kind: 'v.kind',
  procedure: 'r.procedure',
  action: "CASE WHEN v.content IS NULL THEN 'delete' WHEN v.previous IS NULL THEN 'create' ELSE 'update' END",
  day: "to_char(r.time AT TIME ZONE 'UTC', 'YYYY-MM-DD')",
  month: "to_char(r.time AT TIME ZONE 'UTC', 'YYYY-MM')",
  session: "to_char(r.session, 'FM0000')",
  change: 'concat(r.product, r.change)',
};

export async function countEntries(
  queries: Queries,
  selection: Selection,
  by: readonly Dimension[],
): Promise<Table> {
  const columns = [...new Set<Dimension>(by.length > 0 ? by : ['library', 'user'])];
  const positions = columns.map((_, index) => index + 1).join();
  const rows = await queries.rows<Table['rows'][number]>(
    `SELECT ${columns.map((name) => `${DIMENSION_SQL[name]} AS "${name}"`).join()}, count(*) AS entries
     FROM ${selection.sql} GROUP BY ${positions} ORDER BY ${positions}`,
    selection.values,
  );
  return { columns: [...columns, 'entries'], rows };
}
