import type { ChangeContent, ChangeOfProduct, ChangeWork, JournalEntry } from '#contracts';
import { entityId, lineId } from '#model';
import type { Queries } from '#platform';
import { compareEntities, compareLines, groupBy, typeOf } from '#repository-rules';
import { isDeepStrictEqual } from 'node:util';
import { readEntries, Selection } from '../journal/journal';
import { Draft } from '../lines/draft';
import { Snapshot } from '../lines/snapshot';
import { sessionNumber } from '../network/sessions';
import { allDependentsOf } from '../uses/dependents';
import { actionOf } from '../writes/outcome';

/** A revision made under a change. */
export interface Written {
  readonly revision: number;
  readonly library: string;
  readonly session?: string;
  readonly procedure: string;
  readonly user: string;
  readonly issuer: string | null;
  readonly time: Date;
}

export function placeOf({ library, session }: Pick<Written, 'library' | 'session'>): string {
  return session === undefined ? library : `${library} ${session}`;
}

/** Everything written under one change, oldest first. */
export class ChangeHistory {
  private constructor(private readonly written: readonly Written[]) {}

  static async read(queries: Queries, { product, change }: ChangeOfProduct): Promise<ChangeHistory> {
    const rows = await queries.rows<Written & { branch: number }>(
      `SELECT number AS revision, library, branch, procedure, user_id AS user, issuer, time FROM revisions
       WHERE change = $1 AND product = $2 ORDER BY number`,
      [change.padStart(6, '0'), product.toUpperCase()],
    );
    return new ChangeHistory(
      rows.map(({ branch, ...row }) => ({
        ...row,
        session: branch === 0 ? undefined : `${sessionNumber(branch)}T`,
      })),
    );
  }

  /** What stands in a library and session: all since the last backout there. */
  standing(place: string): Written[] {
    const here = this.written.filter((each) => placeOf(each) === place);
    return here.slice(here.findLastIndex(({ procedure }) => procedure === 'backout') + 1);
  }

  /** By place, the change's own work. A promotion only repeats it. */
  work(): Map<string, Written[]> {
    const places = [...new Set(this.written.map(placeOf))];
    return groupBy(places.flatMap((place) => this.standing(place)).filter(isWork), placeOf);
  }

  /** The last revision that added to the work, or backed some out. Approvals are of this number. */
  get revision(): number {
    const worked = new Set<string>();
    let last = 0;
    for (const each of this.written) {
      if (isWork(each)) worked.add(placeOf(each));
      if (isWork(each) || (each.procedure === 'backout' && worked.delete(placeOf(each))))
        last = each.revision;
    }
    return last;
  }

  async content(queries: Queries): Promise<ChangeContent> {
    const all = [...this.work().values()];
    const work: ChangeWork[] = [];
    for (const written of all) work.push(...(await workOf(queries, written)));
    return {
      revision: this.revision,
      authors: [...new Set(all.flat().flatMap(({ user, issuer }) => [user, issuer ?? user]))].sort(),
      work,
      moves: this.written.flatMap(({ procedure, library, session, revision, user, time }) =>
        procedure === 'promote' || procedure === 'backout'
          ? [{ procedure, library, session, revision, user, time: time.toISOString() }]
          : [],
      ),
    };
  }
}

function isWork({ procedure }: Written): boolean {
  return procedure !== 'promote' && procedure !== 'backout';
}

export async function entriesOf(queries: Queries, written: readonly Written[]): Promise<JournalEntry[]> {
  const numbers = written.map(({ revision }) => revision);
  return (await readEntries(queries, new Selection().and('r.number = ANY(?)', numbers))).entries;
}

/** A line's entries that follow one another are shown as one; what others wrote in between is not shown. */
async function workOf(queries: Queries, written: readonly Written[]): Promise<ChangeWork[]> {
  const [first] = written;
  if (!first) return [];
  const { library, session } = first;
  const entries = await entriesOf(queries, written);
  const runs: JournalEntry[] = [];
  for (const step of [...groupBy(entries, lineId).values()].flat()) {
    const last = runs.at(-1);
    if (last && lineId(last) === lineId(step) && isDeepStrictEqual(last.after, step.before))
      last.after = step.after;
    else runs.push({ ...step });
  }
  const changes = runs
    .filter(({ before, after }) => !isDeepStrictEqual(before, after))
    .map(({ type, entity, kind, key, before, after }) => ({
      ...{ action: actionOf(before, after), library, type, entity, kind, key, before, after },
    }))
    .sort(compareLines);
  if (changes.length === 0) return [];
  const ids = [...new Set(changes.map(entityId))];
  const reached = await allDependentsOf(new Draft(await Snapshot.open(queries, { library, session })), ids);
  const programs = [...ids, ...reached.map(({ id }) => id)].filter((id) => 'PO'.includes(typeOf(id)));
  return [{ library, session, changes, programs: programs.sort(compareEntities) }];
}
