import { COLLECTIONS, Refusal, type ChangesByEntity, type DsmsListRequest, type DsmsPage } from '#contracts';
import { date, digits, normalize, one, type Fields, type Kind } from '#dsms';
import type { Desk } from '../desk';
import { descending, IS_CURRENT, joined, member, paged, Where } from '../sql';
import { EXTERNAL_KEY, HAS_EXTERNAL } from './rules';
import { COLUMNS, partsOf, requireKind, scopeOf, shown, storedOf, visible, type ObjectRow } from './stored';

const LIMIT = 100;
const reversed = (text: string): string => text.replace(/\d/g, (digit) => String(9 - Number(digit)));
const six = (text: string): string => normalize('A number', digits(6), text);

/** The text by which a list is sorted, and where in it a user's starting point lies. */
interface Order {
  readonly kinds: string;
  readonly key: string;
  readonly down?: boolean;
  readonly start: (from: string, kind: Kind) => string;
  readonly needs?: 'site' | 'change' | 'external';
}

const ORDERS: Readonly<Record<NonNullable<DsmsListRequest['by']>, Order>> = {
  number: {
    kinds: 'SECQR',
    key: 'o.code',
    start: (from, kind) => ('EC'.includes(kind) ? six(from) : from.toUpperCase()),
  },
  name: { kinds: 'S', key: joined(member('name'), 'o.code'), start: (from) => from },
  date: {
    kinds: 'EC',
    key: joined(descending(member('entered')), descending('o.code')),
    start: (from) => reversed(normalize('from', date(), from)),
  },
  site: { kinds: 'E', needs: 'site', key: 'o.code', down: true, start: six },
  change: {
    kinds: 'E',
    needs: 'change',
    key: joined(member('subsidiary'), 'o.code'),
    start: (from) => from.toUpperCase(),
  },
  reference: {
    kinds: 'E',
    needs: 'site',
    key: joined(member('reference'), descending('o.code')),
    start: (from) => from,
  },
  external: { kinds: 'EC', needs: 'external', key: EXTERNAL_KEY, start: six },
};

export async function listObjects(desk: Desk, request: DsmsListRequest): Promise<DsmsPage> {
  const { limit = LIMIT, change, from, cursor } = request;
  const kind = COLLECTIONS[request.collection];
  requireKind(desk, kind, 1);
  const by =
    request.by ??
    (['change', 'external', 'site'] as const).find((name) => request[name] !== undefined) ??
    'number';
  const { kinds, key, down, start, needs } = ORDERS[by];
  if (!kinds.includes(kind))
    throw new Refusal('invalid-request', `${request.collection} cannot be listed by ${by}.`);
  if (needs && request[needs] === undefined)
    throw new Refusal('invalid-request', `A list by ${by} needs its ${needs}.`);
  const [site, subCode] = request.site?.toUpperCase().split('*') ?? [];
  const where = visible(desk, kind)
    .add(request.current && IS_CURRENT)
    .is(member('site'), site)
    .is(member('subCode'), subCode)
    .is(member('change'), change && six(change))
    .is(member('subsidiary'), kind === 'S' && !request.everywhere ? desk.subsidiary : undefined);
  // A change's events come from every subsidiary in which the user may read events.
  if (by === 'change') where.add(`o.scope = ANY(${where.bind(await desk.eventScopes())})`);
  else where.is('o.scope', scopeOf(desk, kind, request.owner));
  let prefix = '';
  if (request.external !== undefined) {
    const [database, product, subsidiary = ''] = request.external.toUpperCase().split('/');
    const reference = [database, product, subsidiary].join('\x01');
    where
      .add(HAS_EXTERNAL)
      .compare(EXTERNAL_KEY, '>', reference)
      .compare(EXTERNAL_KEY, '<', `${reference}\x02`);
    if (by === 'external') prefix = `${reference}\x01`;
  }
  const resumed = cursor && Buffer.from(cursor, 'base64url').toString().replaceAll('\0', '');
  where.compare(key, down ? '<=' : '>=', resumed ?? (from && prefix + start(from, kind)));
  const found = await desk.tx.rows<ObjectRow & { position: string }>(
    `SELECT ${COLUMNS}, ${key} AS position FROM objects o WHERE ${where.sql} ORDER BY ${key} ${down ? 'DESC' : ''} LIMIT ${limit + 1}`,
    where.values,
  );
  const [page, next] = paged(found, limit, ({ position }) => Buffer.from(position).toString('base64url'));
  const objects = page.map((row) => storedOf(kind, row));
  if (kind !== 'S') return { rows: await shown(desk, objects), next };
  const parts = await partsOf(desk.tx, objects, ['versions']);
  return {
    rows: objects.map(({ id, fields }) => ({
      ...latestOf(parts.get(id)?.versions ?? [], desk.product),
      ...fields,
    })),
    next,
  };
}

/** The first delivery of the highest release. */
function latestOf(versions: readonly Fields[], product: string): Fields {
  const latest = versions
    .filter((line) => line.product === product)
    .reduce<Fields | undefined>(
      (best, line) => (one(line, 'release') > one(best, 'release') ? line : best),
      undefined,
    );
  return Object.fromEntries(
    ['package', 'release', 'hardware', 'version'].map((name) => [name, one(latest, name)]),
  );
}

export async function changesByEntity(desk: Desk, request: ChangesByEntity): Promise<DsmsPage> {
  const { mode, qualifier, limit = LIMIT } = request;
  requireKind(desk, 'C', 1);
  const [part, qualified, qualifiers] =
    mode === 'concerned' ? ['elements', 'state', 'ACN'] : ['modified', 'source', 'GU'];
  if (qualifier !== undefined && !qualifiers.includes(qualifier))
    throw new Refusal(
      'invalid-request',
      `The qualifier of ${mode} elements is one of ${qualifiers.split('').join(', ')}.`,
    );
  const where = new Where()
    .add(`o.kind IN ('C', 'X') AND p.part = '${part}'`)
    .is('o.scope', desk.product)
    .add(request.current && IS_CURRENT)
    .compare('o.code', '<=', request.cursor && six(request.cursor))
    .is(member(qualified, 'p'), qualifier);
  for (const name of ['type', 'code', 'database', 'library', 'session'] as const)
    where.is(member(name, 'p'), request[name]?.toUpperCase());
  const found = await desk.tx.rows<ObjectRow & { line: Fields }>(
    `SELECT DISTINCT ON (o.code) ${COLUMNS}, p.data AS line FROM objects o JOIN parts p ON p.object = o.id
     WHERE ${where.sql} ORDER BY o.code DESC, p.key LIMIT ${limit + 1}`,
    where.values,
  );
  const [page, next] = paged(found, limit, ({ code }) => code);
  const definitions = await shown(
    desk,
    page.map((row) => storedOf('C', row)),
  );
  const pick = (fields: Fields | undefined, names: string[]): Fields =>
    Object.fromEntries(names.map((name) => [name, one(fields, name)]));
  const rows = page.map(({ line }, at) => ({
    ...pick(definitions[at], ['number', 'status', 'title', 'supervisor']),
    ...pick(line, [qualified, 'database', 'library', 'session']),
  }));
  return { rows, next };
}
