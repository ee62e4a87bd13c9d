import { Refusal, type LibraryContext } from '#contracts';
import type { Queries } from '#platform';
import { ALL_LIBRARIES, codeOf, compareEntities, Network, typeOf, type OwnedLine } from '#repository-rules';
import { parseSession, sessionName, sessionNumber, type SessionChoice } from '../network/sessions';

interface Opened {
  readonly revision: number;
  readonly session: number;
  readonly frozen: number | null;
  readonly libraries: readonly (readonly [code: string, parent: string | null])[] | null;
}

const COLUMNS = 'v.library, v.type, v.entity, v.kind, v.key, v.content, v.revision';

/**
 * A library and those above and below it, in one session at one revision, which later writes do not change.
 * Lines come with their session resolved and from all those libraries: the caller applies a view.
 *
 * `OFFSET 0` keeps a lateral subquery on its index, whatever the statistics say just after a large load.
 */
export class Snapshot {
  private constructor(
    readonly queries: Queries,
    /** The library asked for. */
    readonly library: string,
    readonly network: Network,
    readonly session: SessionChoice,
    readonly revision: number,
    /** The revision at which the current session's lines are read. */
    readonly base: number,
    /** The number of the session that is current. */
    readonly currentSession: number,
  ) {}

  static async open(queries: Queries, asked: LibraryContext & { revision?: number }): Promise<Snapshot> {
    const library = asked.library.toUpperCase();
    const session = parseSession(asked.session);
    const number = session.state === 'current' ? null : session.number;
    const found = await queries.one<Opened>(
      `SELECT revision, session, (SELECT revision FROM sessions WHERE number = $1) AS frozen,
         (SELECT json_agg(json_build_array(code, parent)) FROM libraries WHERE deleted_in IS NULL OR deleted_in > $1) AS libraries
       FROM timeline`,
      [number],
    );
    const network = new Network(
      new Map(found.libraries?.map(([code, parent]) => [code, parent ?? undefined])),
    );
    if (library !== ALL_LIBRARIES && !network.has(library))
      throw new Refusal('not-found', `There is no library ${library}.`);
    if (number !== null && found.frozen === null)
      throw new Refusal('not-found', `Session ${sessionNumber(number)} has not been frozen.`);
    const revision = asked.revision ?? found.revision;
    if (revision > found.revision)
      throw new Refusal('not-found', `There is no revision ${revision}: the latest is ${found.revision}.`);
    const base = Math.min(found.frozen ?? revision, revision);
    return new Snapshot(queries, library, network, session, revision, base, found.session);
  }

  /** The test session laid over the base, or 0. */
  get branch(): number {
    return this.session.state === 'test' ? this.session.number : 0;
  }

  get sessionName(): string | undefined {
    return sessionName(this.session);
  }

  /** The library and its ancestors. */
  get chain(): string[] {
    return this.network.librariesIn(this.library, 'C');
  }

  /** The SQL condition under which a row of line_versions holds here. */
  holds(v = 'v'): string {
    // Library codes are letters and digits.
    const present = `${v}.content IS NOT NULL AND ${v}.library = ANY('{${this.network.librariesIn(this.library, 'I').join()}}')`;
    const at = (branch: number, revision: number): string =>
      `${v}.branch = ${branch} AND ${v}.revision <= ${revision} AND (${v}.superseded IS NULL OR ${v}.superseded > ${revision})`;
    if (this.branch === 0) return `(${present} AND ${at(0, this.base)})`;
    const overlaid = `SELECT FROM line_versions o WHERE (o.entity, o.type, o.kind, o.key, o.library, o.branch)
      = (${v}.entity, ${v}.type, ${v}.kind, ${v}.key, ${v}.library, ${this.branch}) AND o.revision <= ${this.revision}`;
    return `(${present} AND (${at(this.branch, this.revision)} OR ${at(0, this.base)} AND NOT EXISTS (${overlaid})))`;
  }

  /** The SQL condition under which a row was written on the way to this state, deletions included. */
  leadsHere(v = 'v'): string {
    return `(${v}.branch = 0 AND ${v}.revision <= ${this.base} OR ${v}.branch = ${this.branch || -1} AND ${v}.revision <= ${this.revision})`;
  }

  /** The lines of some entities; a structure brings its segments. */
  lines(ids: readonly string[], condition = 'true'): Promise<OwnedLine[]> {
    return this.queries.rows(
      `SELECT v.* FROM ${WANTED} CROSS JOIN LATERAL (
         SELECT ${COLUMNS} FROM line_versions v WHERE ${IS_WANTED} AND ${this.holds()} AND ${condition} OFFSET 0) v`,
      wanted(ids),
    );
  }

  definitionsOf(ids: readonly string[]): Promise<OwnedLine[]> {
    return this.lines(ids, "v.kind = 'definition'");
  }

  /** The definitions of all the entities of some types. */
  definitions(types: readonly string[]): Promise<OwnedLine[]> {
    return this.queries.rows(
      `SELECT ${COLUMNS} FROM line_versions v WHERE v.kind = 'definition' AND v.type = ANY($1) AND ${this.holds()}`,
      [types],
    );
  }

  /** The lines that use one of the targets, with those of other libraries that may mask them. */
  users(targets: readonly string[]): Promise<OwnedLine[]> {
    return this.queries.rows(
      `SELECT v.* FROM (SELECT DISTINCT l.entity, l.type, l.kind, l.key FROM ${USES} WHERE ${this.holds('l')}) k
       CROSS JOIN LATERAL (SELECT ${COLUMNS} FROM line_versions v
         WHERE (v.entity, v.type, v.kind, v.key) = (k.entity, k.type, k.kind, k.key) AND ${this.holds()} OFFSET 0) v`,
      [targets],
    );
  }

  /** The entities of which some libraries have any line, in order. */
  async ids(libraries: readonly string[]): Promise<string[]> {
    const rows = await this.queries.rows<{ id: string }>(
      `SELECT type || ':' || entity AS id FROM line_versions v WHERE library = ANY($1) AND ${this.holds()} GROUP BY type, entity`,
      [libraries],
    );
    return rows.map((row) => row.id).sort(compareEntities);
  }

  /** For each entity that was ever written in those libraries, the last revision that did. */
  async lastChanges(ids: readonly string[], libraries: readonly string[]): Promise<Map<string, number>> {
    const rows = await this.queries.rows<{ id: string; revision: number }>(
      `SELECT v.type || ':' || v.entity AS id, max(v.revision) AS revision FROM ${WANTED} CROSS JOIN LATERAL (
         SELECT type, entity, revision FROM line_versions v
         WHERE ${IS_WANTED} AND library = ANY($4) AND ${this.leadsHere()} OFFSET 0) v GROUP BY 1`,
      [...wanted(ids), libraries],
    );
    return new Map(rows.map(({ id, revision }) => [id, revision]));
  }
}

/** The line versions `l`, of any time, that use a target `t.target` listed in $1. */
export const USES = `unnest($1::text[]) AS t (target)
  CROSS JOIN LATERAL (SELECT type, entity FROM entity_uses u WHERE u.target = t.target OFFSET 0) u
  CROSS JOIN LATERAL (SELECT * FROM line_versions l
    WHERE l.entity = u.entity AND l.type = u.type AND t.target = ANY(l.uses) OFFSET 0) l`;

const WANTED = 'unnest($1::text[], $2::text[], $3::text[]) AS w (type, first, last)';
const IS_WANTED = 'v.entity BETWEEN w.first AND w.last AND v.type = w.type';

function wanted(ids: readonly string[]): string[][] {
  const [types, firsts, lasts]: [string[], string[], string[]] = [[], [], []];
  const add = (type: string, first: string, last: string): void => {
    types.push(type);
    firsts.push(first);
    lasts.push(last);
  };
  for (const id of new Set(ids)) {
    const code = codeOf(id);
    add(typeOf(id), code, code);
    if (typeOf(id) === 'D') add('S', `${code}00`, `${code}99`);
  }
  return [types, firsts, lasts];
}
