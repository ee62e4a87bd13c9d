import { Refusal } from '#contracts';
import {
  all,
  checkSigns,
  dayOf,
  EMERGENCY,
  Mistake,
  NO_CHANGE,
  one,
  readValues,
  together,
  VERSION_LEVELS,
  type Fields,
  type Kind,
  type Signs,
} from '#dsms';
import { isDeepStrictEqual } from 'node:util';
import { closeGate } from '../control/closing';
import type { Desk } from '../desk';
import { joined, member, Where } from '../sql';
import { findObject, linesOf, requireOwnSite, scopeOf, type Stored } from './stored';

const EXTERNAL = ['externalDatabase', 'externalProduct', 'externalSubsidiary', 'externalNumber'];
export const EXTERNAL_KEY = joined(...EXTERNAL.map((name) => member(name)), 'o.code');
export const HAS_EXTERNAL = `${member('externalDatabase')} <> ''`;

/** What a new definition starts with. */
export async function presetsOf(desk: Desk, kind: Kind, typed: Fields): Promise<Fields> {
  const { user, subsidiary, language } = desk;
  if (kind === 'Q' || kind === 'R') return kind === 'Q' ? { owner: user } : { owner: user, language };
  const defaults = await desk.tx.rows<{ name: string; data: Fields }>(
    "SELECT name, data FROM table_rows WHERE name IN ('TST', 'TTY', 'TGR') AND scope = '' AND key IN ($1 || '/*', $1 || '/**')",
    [kind],
  );
  const preset = (table: string): string => {
    const row = defaults.find(({ name }) => name === table)?.data ?? {};
    return (
      one(row, `label:${language}`) ||
      one(row, Object.keys(row).find((name) => name.startsWith('label:')) ?? '')
    );
  };
  if (kind === 'S')
    return {
      subsidiary,
      status: preset('TST'),
      language: one(await desk.row('TSU', subsidiary), 'defaultLanguage'),
    };
  const today = dayOf(new Date());
  const shared = { type: preset('TTY'), status: preset('TST'), gravity: preset('TGR'), entered: today };
  const installation = await desk.row('SYS', '');
  const usual = (...names: string[]): Fields =>
    names.some((name) => name in typed)
      ? {}
      : Object.fromEntries(names.map((name) => [name, one(installation, name)]));
  return kind === 'E'
    ? {
        ...shared,
        ...usual('site', 'subCode'),
        ...desk.confined,
        subsidiary,
        communicated: today,
        contact: user,
      }
    : { ...shared, ...usual('package', 'release'), hardware: ['***'], supervisor: user, language };
}

/** Checks a definition beyond its form, and gives it with what the system adds. */
type Rule = (desk: Desk, fields: Fields, before: Stored | undefined) => Promise<Fields> | Fields;

function differs(fields: Fields, before: Stored | undefined, names: readonly string[]): boolean {
  return !before || names.some((name) => !isDeepStrictEqual(fields[name], before.fields[name]));
}

/** The other objects that carry the same external reference. */
async function sharing(
  desk: Desk,
  kind: Kind,
  fields: Fields,
  before: Stored | undefined,
): Promise<Fields[]> {
  const reference = EXTERNAL.map((name) => one(fields, name)).join('\x01');
  await desk.tx.rows("SELECT pg_advisory_xact_lock(hashtext('pacworks external'), hashtext($1))", [
    reference,
  ]);
  const where = new Where()
    .add(`o.kind = '${kind}' AND ${HAS_EXTERNAL}`)
    .compare(EXTERNAL_KEY, '>', reference)
    .compare(EXTERNAL_KEY, '<', `${reference}\x02`)
    .compare('o.id', '<>', before?.id)
    .is('o.scope', kind === 'C' ? scopeOf(desk, kind) : undefined);
  const rows = await desk.tx.rows<{ data: Fields }>(
    `SELECT data FROM objects o WHERE ${where.sql}`,
    where.values,
  );
  return rows.map(({ data }) => data);
}

/** The first line of a site's deliveries for a package and release counts as the latest. */
export function lastVersions(versions: readonly Fields[], product: string): Fields[] {
  const own = versions.filter((line) => line.product === product);
  return own.filter(
    (line, at) => line.package !== own[at - 1]?.package || line.release !== own[at - 1]?.release,
  );
}

const event: Rule = async (desk, given, before) => {
  let fields = given;
  const code = `${one(fields, 'site')}*${one(fields, 'subCode')}`;
  const site = await findObject(desk, 'S', code, { lock: differs(fields, before, ['site', 'subCode']) });
  if (!site) throw new Mistake(`There is no site ${code}.`);
  await requireOwnSite(desk);
  if (differs(fields, before, ['site', 'subCode'])) {
    const { events } = await desk.tx.one<{ events: number }>(
      'UPDATE objects SET events = events + 1 WHERE id = $1 RETURNING events',
      [site.id],
    );
    fields = { ...fields, relativeNumber: String(events).padStart(6, '0') };
  }
  const [release, lower] = [VERSION_LEVELS.slice(0, 2), VERSION_LEVELS.slice(2)];
  const released = together(fields, release);
  if (!released && lower.some((name) => one(fields, name)))
    throw new Mistake('A version needs its package and release.');
  if (
    released &&
    differs(fields, before, release) &&
    lower.every((name) => one(fields, name) === one(before?.fields, name))
  ) {
    const delivered = lastVersions(await linesOf(desk.tx, site, 'versions'), desk.product).find((line) =>
      release.every((name) => line[name] === fields[name]),
    );
    if (delivered)
      fields = { ...fields, ...Object.fromEntries(lower.map((name) => [name, one(delivered, name)])) };
  }
  if (together(fields, EXTERNAL)) {
    if (VERSION_LEVELS.some((name) => !one(fields, name)))
      throw new Mistake(`An external reference needs ${VERSION_LEVELS.join(', ')}.`);
    const [other] = await sharing(desk, 'E', fields, before);
    if (other) throw new Mistake(`Event ${one(other, 'number')} has the same external reference.`);
  }
  const change = one(fields, 'change');
  if (
    change &&
    differs(fields, before, ['change']) &&
    (change === EMERGENCY || !(await findObject(desk, 'C', change)))
  )
    throw new Mistake(`There is no change ${change}.`);
  return fields;
};

const change: Rule = async (desk, fields, before) => {
  const hardware = all(fields, 'hardware');
  if (hardware.includes('***') && hardware.length > 1)
    throw new Mistake('Hardware *** means all, and must stand alone.');
  if (together(fields, ['externalDatabase', 'externalProduct', 'externalNumber'])) {
    const other = (await sharing(desk, 'C', fields, before)).find(
      (each) =>
        each.package === fields.package &&
        each.release === fields.release &&
        all(each, 'hardware').some(
          (code) => code === '***' || hardware.includes('***') || hardware.includes(code),
        ),
    );
    if (other)
      throw new Mistake(`Change ${one(other, 'number')} has the same external reference for that version.`);
  }
  if (!one(fields, 'closed')) return { ...fields, closedAt: '' };
  if (one(before?.fields, 'closed')) return fields;
  if (before) await closeGate(desk, before.code);
  return { ...fields, closedAt: new Date().toISOString() };
};

export function signsOf(fields: Fields): Signs {
  return {
    delimiter: one(fields, 'delimiter'),
    symbol: one(fields, 'symbol'),
    separator: one(fields, 'separator'),
  };
}

export const RULES: Readonly<Record<Kind, Rule>> = {
  E: event,
  C: change,
  async S(desk, fields, before) {
    if (desk.confined && !before)
      throw new Refusal('forbidden', `${desk.user} is confined to site ${desk.confined.site}.`);
    const [other] = await desk.tx.rows<{ code: string }>(
      `SELECT code FROM objects o WHERE kind = 'S' AND ${member('shortCode')} <> '' AND ${member('shortCode')} = $1 AND id <> $2`,
      [fields.shortCode, before?.id ?? 0],
    );
    if (other) throw new Mistake(`Site ${other.code} has the same short code.`);
    return fields;
  },
  Q(_desk, fields) {
    checkSigns(signsOf(fields));
    readValues(one(fields, 'values'), signsOf(fields));
    return fields;
  },
  R(_desk, fields) {
    if (Number(fields.pageLines) < 1) throw new Mistake('A page has at least one line.');
    return fields;
  },
};

export function checkNumber(number: string): void {
  if (number === NO_CHANGE || number === EMERGENCY) throw new Mistake(`Number ${number} is reserved.`);
}

/** Once table TTR has a row for a kind of object, a status may only follow one that a row names. */
export async function checkTransition(desk: Desk, { kind, fields }: Stored, to: string): Promise<void> {
  const from = one(fields, 'status');
  const rows = from === to || from === '' ? [] : (await desk.rows('TTR')).filter(({ type }) => type === kind);
  const allowed = rows.filter((row) => row.from === from).map((row) => one(row, 'to'));
  if (rows.length > 0 && !allowed.includes(to))
    throw new Mistake(
      `Status ${to} cannot follow ${from}. ${allowed.length > 0 ? `Table TTR allows ${allowed.join(', ')}.` : 'Table TTR makes it final.'}`,
    );
}
