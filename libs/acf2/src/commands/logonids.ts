import { CommandError, MASK, USER_ID } from '#racf';
import type { Acf2Database } from '../database';
import { plain, unquoted, type Operand } from '../deck/operands';
import { fits, fitsUid } from '../masks';
import { textOf, type Fields, type Logonid } from '../model';
import { uidLayout } from '../options';
import { MAX_PASSWORD, ruleProblem, withFields, withSecret } from '../passwords';
import { POWERS } from '../settings';
import { holdsUnscoped, isInScope, uidOf } from '../subject';
import {
  fieldValue,
  fieldWords,
  flagOf,
  LOGONID_FIELDS,
  SECRET_FIELDS,
  SECTIONS,
  siteFields,
  wrapped,
} from './fields';
import { EVENTS, invalid, notFound, type Reply, type Session } from './session';

const GUARDED = [...POWERS, 'SCPLIST', 'RULEVLD', 'RSRCVLD', 'PREFIX', 'UID', 'TAPE-BLP'];
const OF_LEADERS = [...SECRET_FIELDS, 'SUSPEND', 'PSWD-VIO', 'PSWD-EXP', 'NAME', 'PHONE'];
const CLASS = 'USER';

interface Given {
  readonly fields: Fields;
  readonly secret?: string;
  /** Of the fields and the secret. */
  readonly names: readonly string[];
}

/** A field that is not known is refused, unless it is a site's own in a listing: it may be a mistyped PASSWORD. */
function given({ session: { db, file }, listed }: Reply, operands: readonly Operand[]): Given {
  const fields: Record<string, string | boolean> = {};
  const secrets = operands.filter(({ name }) => SECRET_FIELDS.includes(name));
  const site = siteFields(db);
  for (const operand of operands.filter((each) => !secrets.includes(each))) {
    const [name, value] =
      operand.value === undefined ? flagOf(operand.name) : [operand.name, fieldValue(db, 'LID', operand)];
    const [form, other] = operand.value === undefined ? [name, `${name}()`] : [`${name}()`, name];
    if (!LOGONID_FIELDS.has(form) && !site.includes(form)) {
      if (LOGONID_FIELDS.has(other)) throw invalid(`${name} takes ${form === name ? 'a' : 'no'} value`);
      const shown = operand.value === undefined && secrets.length > 0 ? MASK : operand.name;
      if (!listed && file === undefined)
        throw invalid(`${shown} is not a field of a logonid. The FDR record defines a site's own fields`);
    }
    fields[name] = value;
  }
  const [secret, second] = secrets;
  if (second) throw invalid('A logonid has one PASSWORD or one PWPHRASE');
  if (secret && secret.value === undefined)
    throw invalid(`${secret.name} needs its value: a deck cannot prompt`);
  const text = secret?.value === undefined ? undefined : unquoted(secret.value);
  if (text === MASK) throw invalid(`${MASK} stands for a secret that was masked: give the secret itself`);
  if (text !== undefined && text.length > MAX_PASSWORD !== (secret?.name === 'PWPHRASE'))
    throw invalid('PASSWORD takes up to 8 characters, and PWPHRASE 9 to 100');
  return { fields, secret: text, names: [...Object.keys(fields), ...secrets.map(({ name }) => name)] };
}

/** A password that an administrator sets has expired, unless NOPSWD-EXP goes with it. */
function changed({ db, hasher }: Session, logonid: Logonid, { fields, secret }: Given): Logonid {
  const problem = secret === undefined ? undefined : ruleProblem(db, logonid.id, secret);
  if (problem !== undefined) throw new CommandError(`PWF011E The password is refused: ${problem}`);
  const keyed = secret === undefined ? logonid : withSecret(db, hasher, logonid, secret, true);
  const resumed: Fields = fields.SUSPEND === false ? { 'PSWD-VIO': '' } : {};
  const result = { ...keyed, fields: withFields(keyed.fields, { ...resumed, ...fields }) };
  const long = uidLayout(db).find(({ name, width }) => (textOf(fields, name)?.length ?? 0) > width);
  if (long) throw invalid(`${long.name} has ${long.width} characters in the UID string`);
  return result;
}

function reaches({ db, privileges }: Session, logonid: Logonid): boolean {
  return isInScope(db, privileges, 'LID', logonid.id) && isInScope(db, privileges, 'UID', uidOf(db, logonid));
}

function requireAuthority(
  reply: Reply,
  verb: string,
  held: boolean,
  states: readonly Logonid[],
  names: readonly string[] = [],
): void {
  const { session } = reply;
  const what = `${verb} logonid ${states[0]?.id ?? ''}`;
  reply.require(held && states.every((state) => reaches(session, state)), what);
  const power =
    names.find((name) => GUARDED.includes(name)) ??
    POWERS.find((name) => states.some(({ fields }) => fields[name] === true));
  reply.require(
    power === undefined || holdsUnscoped(session.privileges, 'SECURITY'),
    `${what}: ${power ?? ''} needs SECURITY without a scope`,
  );
}

export function insertLogonid(reply: Reply, operands: readonly Operand[]): void {
  const { session } = reply;
  const { db } = session;
  const using = operands.find(({ name }) => name === 'USING');
  const [first, ...rest] = operands.filter((each) => each !== using);
  if (!first || first.value !== undefined || !USER_ID.test(first.name))
    throw invalid('A logonid has 1 to 8 letters, digits, @, # or $');
  const id = first.name;
  reply.about(CLASS, id, EVENTS.insert);
  reply.require(session.privileges.ACCOUNT === true, `insert logonid ${id}`);
  const model = using && db.get('user', plain(using.value ?? ''));
  if (using && !(model && mayList(session, model))) throw notFound(`logonid ${plain(using.value ?? '')}`);
  const personal = /^(NAME|PHONE|UID|PREFIX|SUSPEND|CANCEL|ACC-.*|PSWD-.*)$/;
  const copied = Object.fromEntries(
    Object.entries(model?.fields ?? {}).filter(([name]) => !personal.test(name)),
  );
  const wanted = given(reply, rest);
  // A listing shows PREFIX if there is one.
  const fields = reply.listed ? {} : { ...copied, PREFIX: id };
  const logonid = changed(session, { id, created: db.today, fields, ...reply.place }, wanted);
  const names = [...Object.keys(copied), ...wanted.names].filter(
    (name) => name !== 'PREFIX' || logonid.fields.PREFIX !== id,
  );
  requireAuthority(reply, 'insert', true, [logonid], names);
  if (db.get('user', id)) throw new CommandError(`PWF007E Logonid ${id} already exists`);
  db.set('user', id, logonid);
}

export function changeLogonids(reply: Reply, operands: readonly Operand[]): void {
  const { session } = reply;
  const { ACCOUNT, SECURITY, LEADER } = session.privileges;
  const { logonids, rest } = selected(reply, operands, EVENTS.change);
  const wanted = given(reply, rest);
  if (wanted.names.length === 0) throw invalid('CHANGE needs a field to change');
  const leads = LEADER === true && wanted.names.every((name) => OF_LEADERS.includes(name));
  for (const before of logonids) {
    requireAuthority(reply, 'change', ACCOUNT === true || SECURITY === true || leads, [before], wanted.names);
    const after = changed(session, before, wanted);
    requireAuthority(reply, 'change', true, [after]);
    session.db.set('user', after.id, after);
  }
}

export function deleteLogonids(reply: Reply, operands: readonly Operand[]): void {
  const { session } = reply;
  const { logonids, rest } = selected(reply, operands, EVENTS.delete);
  if (rest.length > 0) throw invalid('DELETE takes a logonid, LIKE, UID or IF, and nothing else');
  for (const logonid of logonids) {
    requireAuthority(reply, 'delete', session.privileges.ACCOUNT === true, [logonid]);
    if (logonid.id === session.issuer.id && !session.issuer.steward)
      throw invalid('Nobody may delete their own logonid');
    session.db.set('user', logonid.id, undefined);
    for (const kind of ['segment', 'tso'] as const)
      for (const key of [...session.db.all(kind).keys()])
        if (key.replace(/^USER\.\S+ /, '') === logonid.id) session.db.set(kind, key, undefined);
  }
}

export function listLogonids(reply: Reply, operands: readonly Operand[]): void {
  const { logonids, rest } = selected(reply, operands);
  if (rest.length > 0) throw invalid(`LIST does not take ${rest[0]?.name ?? ''} here`);
  for (const logonid of logonids) {
    reply.require(mayList(reply.session, logonid), `list logonid ${logonid.id}`);
    reply.print(logonidLines(reply.session.db, logonid));
  }
}

function mayList(session: Session, logonid: Logonid): boolean {
  const administers = POWERS.slice(0, 5).some((name) => session.privileges[name] === true);
  return logonid.id === session.issuer.id || (administers && reaches(session, logonid));
}

/** One logonid by name or by `*`; or, among those that the issuer may list, all that LIKE, UID and IF take. */
function selected(
  reply: Reply,
  operands: readonly Operand[],
  event?: number,
): { logonids: Logonid[]; rest: readonly Operand[] } {
  const { session } = reply;
  const { db } = session;
  const count = [...operands, undefined].findIndex(
    (each) => each?.value === undefined || !['LIKE', 'UID', 'IF'].includes(each.name),
  );
  if (count === 0) {
    const [first, ...rest] = operands;
    if (!first || first.value !== undefined) throw invalid('Name a logonid, or give LIKE, UID or IF');
    const id = first.name === '*' ? session.issuer.id : first.name;
    if (!USER_ID.test(id))
      throw invalid('A logonid has 1 to 8 letters, digits, @, # or $. For a mask, give LIKE');
    reply.about(CLASS, id, event);
    const logonid = db.get('user', id);
    if (!logonid) throw notFound(`logonid ${id}`);
    return { logonids: [logonid], rest };
  }
  const tests = operands.slice(0, count).map(({ name, value = '' }) => testFor(db, name, plain(value)));
  const logonids = [...db.all('user').values()]
    .filter((logonid) => mayList(session, logonid) && tests.every((test) => test(logonid)))
    .sort((left, right) => (left.id < right.id ? -1 : 1));
  for (const { id } of logonids) reply.about(CLASS, id, event);
  if (logonids.length === 0) reply.warn('PWF008W No logonid matches');
  return { logonids, rest: operands.slice(count) };
}

/** IF takes bit fields that must all hold, and alternatives joined by OR. */
function testFor(db: Acf2Database, keyword: string, value: string): (logonid: Logonid) => boolean {
  if (keyword === 'LIKE') return ({ id }) => fits(value, id);
  if (keyword === 'UID') return (logonid) => fitsUid(value, uidOf(db, logonid));
  const alternatives = value.split(' OR ').map((all) =>
    all
      .trim()
      .split(/ AND |[\s,]+/)
      .map(flagOf),
  );
  const known = (name: string): boolean =>
    LOGONID_FIELDS.has(name) ||
    siteFields(db).includes(name) ||
    [...db.all('user').values()].some(({ fields }) => fields[name] === true);
  const unknown = alternatives.flat().find(([name]) => !known(name));
  if (unknown) throw invalid(`IF takes bit fields, which "${unknown[0]}" is not`);
  return ({ fields }) =>
    alternatives.some((all) => all.every(([name, on]) => (fields[name] === true) === on));
}

export function logonidLines(db: Acf2Database, logonid: Logonid): string[] {
  const { id, fields } = logonid;
  const own = Object.keys(fields).filter(
    (name) => !LOGONID_FIELDS.has(name) && !LOGONID_FIELDS.has(`${name}()`),
  );
  const sections = Object.entries(SECTIONS).flatMap(([section, names]) => {
    const shown =
      section === '' ? ['PHONE', ...own.sort()] : names.map((name) => name.replace('()', '')).sort();
    const words = fieldWords(fields, shown);
    return wrapped(
      section,
      section === 'STATISTICS' && !fields['CRE-TOD'] ? [`CRE-TOD(${logonid.created})`, ...words] : words,
    );
  });
  return [
    ` ${id.padEnd(21)}${uidOf(db, logonid).padEnd(25)}${textOf(fields, 'NAME') ?? ''}`.trimEnd(),
    ...sections,
  ];
}
