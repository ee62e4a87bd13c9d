// Options, scopes, shifts, roles, profile records and TSO records: all are fields under a name.
import { CommandError } from '#racf';
import { plain, type Operand } from '../deck/operands';
import { fits } from '../masks';
import { listOf, textOf, type Fields, type InfoKind, type InfoRecord } from '../model';
import { isInScope } from '../subject';
import { fieldValue, fieldWords, isList, wrapped } from './fields';
import { EVENTS, invalid, notFound, type Reply } from './session';

export const EVERY_SYSTEM = '********';

/** The option records that decide something here. */
const ENFORCED =
  'OPTS PSWD PWPHRASE RULEOPTS SAFMAPS SAFSAFE CLASMAP MAINT LINKLST LINKLIST LOGPGM RESVOLS SECVOLS STC WARN FDR'.split(
    ' ',
  );
const KEPT =
  `APPLDEF AUTHEXIT AUTOERAS AUTOIDOM BACKUP BLPPGM EXITS INFODIR NJE PPGM RESDIR RESRULE SAFDEF TSO TSOCRT
  TSOKEYS TSOTWX TSO2741 UNIXOPTS`.split(/\s+/);

/** The start of a record's key in a scope's INF list, its title, and the only fields that it takes. */
const KINDS: Readonly<Record<InfoKind, { inf: string; title: string; fields?: readonly string[] }>> = {
  gso: { inf: 'CGSO', title: 'GSO' },
  tso: { inf: 'CTSO', title: 'TSO' },
  scope: { inf: 'SSCP', title: 'SCOPE', fields: ['DSN', 'LID', 'UID', 'INF'] },
  shift: { inf: 'TSFT', title: 'SHIFT', fields: ['DAYS', 'NDAYS', 'TIME', 'NTIME'] },
  role: { inf: 'XROL', title: 'ROLE', fields: ['INCLUDE', 'EXCLUDE', 'ROLE'] },
  segment: { inf: 'P', title: 'PROFILE' },
};

export function isOptionId(id: string): boolean {
  const [base = ''] = id.split('.');
  return id.length <= 16 && (ENFORCED.includes(base) || KEPT.includes(base));
}

interface Request {
  readonly id: string;
  readonly like: boolean;
  readonly sysid?: string;
  readonly manySystems: boolean;
  readonly how: 'ADD' | 'REP' | 'DEL';
  readonly fields: readonly Operand[];
}

function requestOf(reply: Reply, kind: InfoKind, operands: readonly Operand[]): Request {
  const { session } = reply;
  const system = operands.find(
    ({ name, value }) => kind === 'gso' && value !== undefined && /^(SYSID|MSYS(ID)?)$/.test(name),
  );
  const [first, ...rest] = operands.filter((each) => each !== system);
  const like = first?.name === 'LIKE' && first.value !== undefined;
  const id = like ? plain(first.value ?? '') : first?.value === undefined ? (first?.name ?? '') : '';
  if (!(like ? /^\S{1,16}$/ : kind === 'gso' ? /^[A-Z0-9@#$.]{1,16}$/ : /^[A-Z0-9@#$]{1,8}$/).test(id))
    throw invalid(
      `Name a ${KINDS[kind].title} record, in up to ${kind === 'gso' ? 16 : 8} letters, digits, @, # or $`,
    );
  const hows = rest.filter(({ name, value }) => value === undefined && ['ADD', 'REP', 'DEL'].includes(name));
  return {
    ...{ id, like, fields: rest.filter((each) => !hows.includes(each)) },
    sysid: system ? systemMask(system.value ?? '') : session.sysid,
    manySystems: system ? system.name !== 'SYSID' : session.manySystems,
    how: (hows.at(-1)?.name ?? 'ADD') as Request['how'],
  };
}

export function systemMask(value: string): string {
  const mask = plain(value);
  if (!/^[A-Z0-9@#$*-]{1,8}$/.test(mask)) throw invalid('A sysid has 1 to 8 characters');
  return mask;
}

function keyOf({ session }: Reply, kind: InfoKind, id: string, sysid = EVERY_SYSTEM): string {
  return kind === 'gso' ? `${sysid} ${id}` : kind === 'segment' ? `${session.division} ${id}` : id;
}

/** Scopes are what bounds SECURITY, so nobody who has one may change any. */
function requireChange(reply: Reply, kind: InfoKind, id: string): void {
  const { db, privileges } = reply.session;
  const { inf, title } = KINDS[kind];
  reply.about(title, id, EVENTS.infostorage);
  const within =
    kind === 'scope' ? privileges.SCPLIST === undefined : isInScope(db, privileges, 'INF', inf + id);
  reply.require(privileges.SECURITY === true && within, `change the ${title} record ${id}`);
}

export function mayListInfostorage({ session: { db, privileges } }: Reply): boolean {
  return listOf({ INFOLIST: 'SECURITY AUDIT', ...db.option('OPTS') }, 'INFOLIST').some(
    (name) => privileges[name] === true,
  );
}

function withChanges(
  reply: Reply,
  kind: InfoKind,
  id: string,
  old: Fields,
  { fields, how }: Request,
): Fields {
  const record = kind === 'gso' ? (id.split('.')[0] ?? '') : kind;
  const changed = new Map(Object.entries(old));
  for (const operand of fields) {
    const { name } = operand;
    if (/^(PASSWORD|PWPHRASE)$/.test(name)) throw invalid(`${name} belongs to a logonid: give SET LID first`);
    if (KINDS[kind].fields?.includes(name) === false)
      throw invalid(
        `A ${KINDS[kind].title} record takes ${KINDS[kind].fields.join(', ')}; ${name} is not supported`,
      );
    if (operand.value === undefined) {
      const off = name.startsWith('NO') && !['NON-VSAM', 'NOTIFY'].includes(name);
      changed.set(off ? name.slice(2) : name, !off);
      continue;
    }
    let value = fieldValue(reply.session.db, record, operand);
    if (isList(record, name) && value !== '') {
      const [had, now] = [how === 'REP' ? [] : listOf(old, name), value.split(/[\s,]+/)];
      value = (
        how === 'DEL' ? had.filter((each) => !now.includes(each)) : [...new Set([...had, ...now])]
      ).join(' ');
    }
    if (value === '') changed.delete(name);
    else changed.set(name, value);
  }
  const result = Object.fromEntries(changed);
  if (kind === 'gso') checkOption(reply, record, result);
  return result;
}

function checkOption(reply: Reply, id: string, fields: Fields): void {
  if (id === 'SAFMAPS' && listOf(fields, 'MAPS').length > 128) throw invalid('SAFMAPS holds up to 128 maps');
  if (id === 'CLASMAP' && !(textOf(fields, 'RESOURCE') && textOf(fields, 'RSRCTYPE')))
    throw invalid('CLASMAP needs RESOURCE and RSRCTYPE');
  if (id === 'FDR' && listOf(fields, 'UID').reduce((sum, field) => sum + Number(field.split('/')[1]), 0) > 24)
    throw invalid('The fields of a UID string come to 24 characters at most');
  if (KEPT.includes(id)) reply.print([`PWF030I ${id} is kept, but decides nothing here`]);
}

export function insertRecord(reply: Reply, kind: InfoKind, operands: readonly Operand[]): void {
  const { db } = reply.session;
  const request = requestOf(reply, kind, operands);
  const { id, like, sysid = EVERY_SYSTEM, how } = request;
  if (like || (kind === 'gso' && !isOptionId(id)))
    throw invalid(`${id} is not the name of a ${KINDS[kind].title} record`);
  requireChange(reply, kind, id);
  const key = keyOf(reply, kind, id, sysid);
  const old = db.get(kind, key);
  if (old && !old.supplied && how !== 'REP')
    throw new CommandError(`PWF007E The ${KINDS[kind].title} record ${id} already exists`);
  // Every caller here comes through SAF, so that is on unless NOSAF is given.
  const start: Fields = kind === 'gso' && id === 'OPTS' ? { SAF: true } : {};
  const fields = withChanges(reply, kind, id, start, { ...request, how: 'REP' });
  db.set(kind, key, { id, fields, sysid: kind === 'gso' ? sysid : undefined, ...reply.place });
}

function selected(
  reply: Reply,
  kind: InfoKind,
  { id, like, sysid, manySystems }: Request,
): [string, InfoRecord][] {
  const { db } = reply.session;
  const found = [...db.all(kind)].filter(([key, record]) => {
    const system = manySystems && fits(sysid ?? '', record.sysid ?? '') ? record.sysid : sysid;
    return (like ? fits(id, record.id) : id === record.id) && key === keyOf(reply, kind, record.id, system);
  });
  if (found.length === 0 && like) reply.warn('PWF008W No record matches');
  return found.sort(([left], [right]) => (left < right ? -1 : 1));
}

export function changeRecords(reply: Reply, kind: InfoKind, operands: readonly Operand[]): void {
  const request = requestOf(reply, kind, operands);
  const { id, like, sysid = EVERY_SYSTEM } = request;
  if (!like) requireChange(reply, kind, id);
  const found = selected(reply, kind, request);
  if (found.length === 0 && !like) {
    // An option record without a qualifier is always there, with its defaults.
    if (kind !== 'gso' || !isOptionId(id) || id.includes('.'))
      throw notFound(`${KINDS[kind].title} record ${id}`);
    const general = reply.session.db.get(kind, keyOf(reply, kind, id));
    found.push([keyOf(reply, kind, id, sysid), { id, sysid, fields: general?.fields ?? {} }]);
  }
  for (const [key, record] of found) {
    if (like) requireChange(reply, kind, record.id);
    const fields = withChanges(reply, kind, record.id, record.fields, request);
    reply.session.db.set(kind, key, { ...record, fields, supplied: undefined, ...reply.place });
  }
}

function existing(reply: Reply, kind: InfoKind, operands: readonly Operand[]): [string, InfoRecord][] {
  const request = requestOf(reply, kind, operands);
  if (request.fields.length > 0) throw invalid('Name one record, or give LIKE');
  const found = selected(reply, kind, request);
  if (found.length === 0 && !request.like) throw notFound(`${KINDS[kind].title} record ${request.id}`);
  return found;
}

export function deleteRecords(reply: Reply, kind: InfoKind, operands: readonly Operand[]): void {
  for (const [key, { id }] of existing(reply, kind, operands)) {
    requireChange(reply, kind, id);
    reply.session.db.set(kind, key, undefined);
  }
}

export function listRecords(reply: Reply, kind: InfoKind, operands: readonly Operand[]): void {
  const { title } = KINDS[kind];
  reply.class = title;
  reply.require(mayListInfostorage(reply), `list ${title} records`);
  for (const [, { id, sysid, fields }] of existing(reply, kind, operands)) {
    const header =
      sysid === undefined ? ` ${title} ${id} STORED BY ACF` : ` ${sysid} / ${id} LAST CHANGED BY ACF`;
    reply.print([header, ...wrapped('', fieldWords(fields))]);
  }
}
