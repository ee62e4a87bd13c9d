import { Refusal } from '#contracts';
import {
  dayOf,
  digits,
  EMERGENCY,
  normalize,
  OBJECTS,
  one,
  type Domain,
  type Fields,
  type Kind,
} from '#dsms';
import type { Queries } from '#platform';
import type { Desk } from '../desk';
import { member, Where } from '../sql';

export interface Stored {
  readonly id: number;
  readonly kind: Kind;
  readonly scope: string;
  readonly code: string;
  readonly edition: number;
  readonly fields: Fields;
}

export type ObjectRow = Omit<Stored, 'kind' | 'fields'> & { readonly data: Fields };
export const COLUMNS = 'o.id, o.scope, o.code, o.edition, o.data';

const DOMAINS: Readonly<Record<Kind, Domain>> = {
  S: 'sites',
  E: 'events',
  C: 'changes',
  Q: 'general',
  R: 'general',
};

export function requireKind(desk: Desk, kind: Kind, level: number): void {
  desk.require(DOMAINS[kind], level);
}

export function scopeOf(desk: Desk, kind: Kind, owner = desk.user): string {
  const { product, subsidiary } = desk;
  return { S: '', E: `${product}/${subsidiary}`, C: product, Q: owner, R: owner }[kind].toUpperCase();
}

export function storedOf(kind: Kind, { id, scope, code, edition, data }: ObjectRow): Stored {
  const fields = Object.entries(OBJECTS[kind].fields).map(
    ([name, { times }]) => [name, data[name] ?? (times ? [] : '')] as const,
  );
  return { id, kind, scope, code, edition, fields: Object.fromEntries(fields) };
}

export function nameOf({ kind, code }: Pick<Stored, 'kind' | 'code'>): string {
  return `${OBJECTS[kind].noun} ${code}`;
}

/** The objects of a kind that a user may see. One with a client site sees that site and its events alone. */
export function visible({ confined }: Desk, kind: Kind, where = new Where()): Where {
  where.add(`o.kind = '${kind}'`);
  if (confined && kind === 'E')
    where.is(member('site'), confined.site).is(member('subCode'), confined.subCode);
  if (confined && kind === 'S') where.is('o.code', `${confined.site}*${confined.subCode}`);
  return where;
}

interface Finding {
  readonly owner?: string;
  readonly lock?: boolean;
}

export async function findObject(
  desk: Desk,
  kind: Kind,
  given: string,
  { owner, lock }: Finding = {},
): Promise<Stored | undefined> {
  const id = given.toUpperCase();
  const number = (text: string): string => normalize('A number', digits(6), text);
  const [shortCode = '', relative] = kind === 'E' ? id.split(':') : [];
  const code = kind === 'C' || kind === 'E' ? number(relative ?? id) : id;
  const where = kind === 'C' && code === EMERGENCY ? new Where().add("o.kind = 'X'") : visible(desk, kind);
  where.is('o.scope', scopeOf(desk, kind, owner));
  if (relative === undefined) where.is('o.code', code);
  else
    where.is(member('relativeNumber'), code).add(
      `(${member('site')}, ${member('subCode')}) = (SELECT ${member('code', 's')}, ${member('subCode', 's')} FROM objects s
         WHERE s.kind = 'S' AND ${member('shortCode', 's')} <> '' AND ${member('shortCode', 's')} = ${where.bind(shortCode)})`,
    );
  const [row] = await desk.tx.rows<ObjectRow>(
    `SELECT ${COLUMNS} FROM objects o WHERE ${where.sql} ${lock ? 'FOR NO KEY UPDATE' : ''}`,
    where.values,
  );
  return row && storedOf(kind, row);
}

export async function getObject(desk: Desk, kind: Kind, id: string, finding?: Finding): Promise<Stored> {
  const found = await findObject(desk, kind, id, finding);
  if (!found) throw new Refusal('not-found', `There is no ${nameOf({ kind, code: id.toUpperCase() })}.`);
  return found;
}

/** An object, locked, that the user may update. */
export async function objectToWrite(desk: Desk, kind: Kind, id: string, owner?: string): Promise<Stored> {
  requireKind(desk, kind, 3);
  const object = await getObject(desk, kind, id, { owner, lock: true });
  if ((kind === 'Q' || kind === 'R') && object.scope !== desk.user)
    throw new Refusal('forbidden', `Only ${object.scope} may change ${nameOf(object)}.`);
  const subsidiary = one(object.fields, 'subsidiary');
  if (kind === 'S' && subsidiary !== desk.subsidiary)
    throw new Refusal(
      'forbidden',
      `${object.code} belongs to subsidiary ${subsidiary}. Sign on to it to change the site.`,
    );
  if (kind === 'E') await requireOwnSite(desk);
  return object;
}

/** A user with a client site updates only in that site's subsidiary. */
export async function requireOwnSite(desk: Desk): Promise<void> {
  const { confined } = desk;
  const site = confined && (await findObject(desk, 'S', `${confined.site}*${confined.subCode}`));
  if (confined && one(site?.fields, 'subsidiary') !== desk.subsidiary)
    throw new Refusal('forbidden', `Site ${confined.site} does not belong to subsidiary ${desk.subsidiary}.`);
}

export async function linesOf(queries: Queries, object: Pick<Stored, 'id'>, part: string): Promise<Fields[]> {
  const rows = await queries.rows<{ data: Fields }>(
    'SELECT data FROM parts WHERE (object, part) = ($1, $2) ORDER BY key',
    [object.id, part],
  );
  return rows.map(({ data }) => data);
}

export async function putLine(
  queries: Queries,
  object: Stored,
  part: string,
  key: string,
  data: Fields | undefined,
): Promise<void> {
  const place = [object.id, part, key];
  if (!data) await queries.rows('DELETE FROM parts WHERE (object, part, key) = ($1, $2, $3)', place);
  else
    await queries.rows(
      'INSERT INTO parts VALUES ($1, $2, $3, $4) ON CONFLICT (object, part, key) DO UPDATE SET data = $4',
      [...place, JSON.stringify(data)],
    );
}

/** For each object, its lines by part: all, or those of some parts. */
export async function partsOf(
  queries: Queries,
  objects: readonly Stored[],
  only?: readonly string[],
): Promise<Map<number, Record<string, Fields[]>>> {
  const rows = await queries.rows<{ object: number; part: string; data: Fields }>(
    `SELECT p.* FROM unnest($1::bigint[]) AS wanted (id) CROSS JOIN LATERAL (
       SELECT object, part, data FROM parts WHERE object = wanted.id AND ($2::text[] IS NULL OR part = ANY($2)) ORDER BY part, key) p`,
    [objects.map(({ id }) => id), only],
  );
  const parts = new Map(objects.map(({ id }): [number, Record<string, Fields[]>] => [id, {}]));
  for (const { object, part, data } of rows) ((parts.get(object) ?? {})[part] ??= []).push(data);
  return parts;
}

/** The definitions, with each change's title in the user's language where it has one. */
export async function shown(desk: Desk, objects: readonly Stored[]): Promise<Fields[]> {
  const foreign = objects.filter(({ kind, fields }) => kind === 'C' && fields.language !== desk.language);
  const parts = foreign.length > 0 ? await partsOf(desk.tx, foreign, ['description']) : undefined;
  return objects.map(({ id, fields }) => {
    const lines = parts?.get(id)?.description?.filter(({ language }) => language === desk.language) ?? [];
    const [title = '', title2 = ''] = ['*01', '*02'].map((wanted) =>
      one(
        lines.find(({ line }) => line === wanted),
        'text',
      ),
    );
    return title === '' ? fields : { ...fields, title, title2 };
  });
}

/** Who writes, and when, in UTC. */
export function stampOf(user: string, now = new Date()): { user: string; date: string; time: string } {
  return { user, date: dayOf(now), time: now.toISOString().slice(11, 19).replaceAll(':', '') };
}
