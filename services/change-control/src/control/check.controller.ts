import {
  checkChangeTicket,
  checkWrite,
  Refusal,
  type RefusedEntity,
  type TicketAnswer,
  type TicketQuestion,
  type WriteAnswer,
  type WriteQuestion,
} from '#contracts';
import {
  checkUpdate,
  covers,
  elementOf,
  EMERGENCY,
  freezeInForce,
  levelsOf,
  one,
  quorums,
  type ChangeInForce,
  type Fields,
} from '#dsms';
import { Handles, Store, type Queries } from '#platform';
import { Controller } from '@nestjs/common';
import { linesOf } from '../objects/stored';
import { passGate } from './closing';
import { overlaps } from './overlaps';

interface Found {
  readonly product: string;
  readonly number: string;
  readonly id?: number;
  readonly data?: Fields;
}

/** Without a product: the user's default one or, for a user whom DSMS does not know, the one whose change lists the user. */
async function findChange(queries: Queries, { change, product, user }: TicketQuestion): Promise<Found> {
  const number = change.padStart(6, '0');
  const found = await queries.rows<{ product: string; id: number | null; data: Fields | null }>(
    `SELECT t.key AS product, o.id, o.data FROM table_rows t
     LEFT JOIN objects o ON o.kind IN ('C', 'X') AND o.scope = t.key AND o.code = $1
     WHERE t.name = 'TPR' AND t.key = coalesce($2,
       (SELECT data->>'product' FROM table_rows WHERE (name, scope, key) = ('TUG', '', $3)), t.key)
     ORDER BY NOT EXISTS (SELECT FROM parts WHERE (object, part, key) = (o.id, 'users', $3)), o.id IS NULL, t.key LIMIT 1`,
    [number, product?.toUpperCase(), user.toUpperCase()],
  );
  const [row] = found;
  return {
    number,
    product: row?.product ?? product?.toUpperCase() ?? '',
    id: row?.id ?? undefined,
    data: row?.data ?? undefined,
  };
}

async function tableRows(queries: Queries, name: string, scope = ''): Promise<Fields[]> {
  const rows = await queries.rows<{ data: Fields }>(
    'SELECT data FROM table_rows WHERE (name, scope) = ($1, $2)',
    [name, scope],
  );
  return rows.map(({ data }) => data);
}

/** Reads a change from behind its gate, so that what is read cannot be closed before the write ends. */
async function inForce(tx: Queries, { id, product, number }: Found): Promise<ChangeInForce> {
  if (id === undefined) return { number, state: 'unknown', users: [], elements: [] };
  const passed = await passGate(tx, product, number);
  const { data } = await tx.one<{ data: Fields }>('SELECT data FROM objects WHERE id = $1', [id]);
  return {
    number,
    state: passed && !one(data, 'closed') ? 'open' : 'closed',
    users: (await linesOf(tx, { id }, 'users')).map((line) => one(line, 'user')),
    elements: await linesOf(tx, { id }, 'elements'),
  };
}

/** Each library that a write reaches, with the entities that change there. */
function reached({ writes }: WriteQuestion): Map<string, Set<string>> {
  const libraries = new Map<string, Set<string>>();
  for (const { library, entities, below } of writes) {
    for (const heir of [{ library, masked: [] }, ...below]) {
      const masked = new Set<string>(heir.masked);
      const all = new Set([
        ...(libraries.get(heir.library) ?? []),
        ...entities.filter((id) => !masked.has(id)),
      ]);
      if (all.size > 0) libraries.set(heir.library, all);
    }
  }
  return libraries;
}

/** What other services ask. */
@Controller()
export class CheckController {
  constructor(private readonly store: Store) {}

  @Handles(checkChangeTicket)
  async ticket(question: TicketQuestion): Promise<TicketAnswer> {
    const { product, number, data } = await findChange(this.store, question);
    const exists = data !== undefined;
    return {
      exists,
      open: exists && !one(data, 'closed'),
      product,
      change: number,
      title: data && one(data, 'title'),
    };
  }

  @Handles(checkWrite)
  check(question: WriteQuestion): Promise<WriteAnswer> {
    const { session, change: number } = question;
    return this.store.transaction(async (tx) => {
      const libraries = reached(question);
      const rows = await tx.rows<{ data: Fields }>(
        `SELECT l.data FROM table_rows s JOIN table_rows l ON l.name = 'PL' AND l.data->>'database' = s.data->>'database'
         WHERE s.name = 'SYS' AND l.data->>'library' = ANY($1) ORDER BY l.key`,
        [[...libraries.keys()]],
      );
      const locks = rows.map(({ data }) => data).filter((lock) => covers(lock, session));
      const found = number === undefined ? undefined : await findChange(tx, { ...question, change: number });
      const change = found && (await inForce(tx, found));
      const product = found?.id === undefined ? undefined : found.product;
      const answer = { product, refused: [], emergency: false, warnings: [] };
      if (question.promotes !== undefined || question.backsOut) {
        const approvers = await checkMove(tx, question, found, change, [...libraries.keys()]);
        return { ...answer, approvers };
      }
      const refused = locks.flatMap((lock) => refusalsUnder(lock, change, question, libraries));
      const emergency = locks.length > 0 && change?.number === EMERGENCY;
      if (refused.length === 0 && !emergency)
        await refuseIfFrozen(
          tx,
          product,
          locks.map((lock) => one(lock, 'library')),
        );
      const elements = question.writes.flatMap(({ entities }) => entities.map(elementOf));
      return {
        product,
        refused,
        emergency,
        warnings: found?.id === undefined ? [] : await overlaps(tx, found.id, elements),
      };
    });
  }
}

function refusalsUnder(
  lock: Fields,
  change: ChangeInForce | undefined,
  { user, session }: WriteQuestion,
  libraries: ReadonlyMap<string, ReadonlySet<string>>,
): RefusedEntity[] {
  const library = one(lock, 'library');
  const here = change && {
    ...change,
    elements: change.elements.filter((line) => line.database === lock.database && line.library === library),
  };
  return [...(libraries.get(library) ?? [])].flatMap((entity) => {
    const { step, refusal } = checkUpdate(lock, here, { ...elementOf(entity), user, session });
    return refusal === undefined ? [] : [{ entity, library, step, reason: refusal }];
  });
}

async function refuseIfFrozen(
  queries: Queries,
  product: string | undefined,
  libraries: readonly string[],
): Promise<void> {
  const windows = libraries.length > 0 ? await tableRows(queries, 'TFW') : [];
  for (const library of libraries) {
    const window = freezeInForce(windows, new Date(), product, library);
    if (!window) continue;
    const [name, until, reason] = [one(window, 'name'), one(window, 'to'), one(window, 'reason')];
    throw new Refusal(
      'freeze-window',
      `${library} is frozen until ${until} by window ${name}${reason ? `: ${reason}` : '.'}`,
      { library, until },
    );
  }
}

/** A promotion or a backout rests on the change as a whole, and not on its concerned elements. Gives the approvers. */
async function checkMove(
  tx: Queries,
  { user, promotes }: WriteQuestion,
  found: Found | undefined,
  change: ChangeInForce | undefined,
  libraries: readonly string[],
): Promise<string[] | undefined> {
  const name = `Change ${change?.number ?? ''}`;
  if (!found || change?.state !== 'open')
    throw new Refusal('change-refused', `${name} is closed. Reopen it first.`);
  if (change.number === EMERGENCY)
    throw new Refusal(
      'change-refused',
      `${name} gathers unrelated work, so it is neither promoted nor backed out.`,
    );
  const own = async (table: string): Promise<Fields[]> =>
    (await tableRows(tx, table)).filter((row) => row.user === user);
  const [general] = await own('TUG');
  const barred = (await own('TUD')).some(({ flag }) => flag === 'D');
  const specific = [general, ...(await own('TUP'))].find((row) => row?.product === found.product);
  const level = general && !barred ? levelsOf(general, specific, undefined).changes : 0;
  if (promotes === undefined) {
    if (level === 5) return undefined;
    throw new Refusal(
      'change-refused',
      `A backout needs DSMS level 5 for changes, and ${user} has ${level}.`,
    );
  }
  if (level < 5 && !change.users.includes(user))
    throw new Refusal('change-refused', `${name} is promoted by one of its users, or with DSMS level 5.`);
  const rows = await tx.rows<{ user_id: string }>(
    'SELECT user_id FROM approvals WHERE (object, revision) = ($1, $2) ORDER BY 1',
    [found.id, promotes],
  );
  const approvers = rows.map((row) => row.user_id);
  const unmet = quorums(await tableRows(tx, 'TAG', found.product), approvers, libraries).filter(
    ({ met }) => !met,
  );
  const lacks = unmet.map(
    ({ group, needed, approvers: counted }) =>
      `${counted.length} of ${needed} approval(s)${group ? ` of group ${group}` : ''}`,
  );
  if (unmet.length > 0)
    throw new Refusal('not-approved', `${name}, as it now stands, has ${lacks.join(', and ')}.`, {
      quorums: unmet,
    });
  await refuseIfFrozen(tx, found.product, libraries);
  return approvers;
}
