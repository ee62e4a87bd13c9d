// F ACF2, which puts option records in force, and SHOW, which lists those that are.
import { CommandError } from '#racf';
import type { Acf2Database } from '../database';
import { plain, type Operand } from '../deck/operands';
import { fits, orderOf } from '../masks';
import { classMaps } from '../options';
import { fieldWords, wrapped } from './fields';
import { isOptionId, mayListInfostorage, systemMask } from './infostorage';
import { EVENTS, invalid, type Reply } from './session';

/** For each id, the record whose sysid is the most specific that takes this system. */
export function refresh(db: Acf2Database, wanted: string): void {
  const isWanted = (id: string): boolean => wanted === 'ALL' || id === wanted || id.startsWith(`${wanted}.`);
  const records = [...db.all('gso').values()]
    .filter(({ id, sysid = '' }) => isWanted(id) && fits(sysid, db.system.sysid))
    .sort((left, right) => (orderOf(left.sysid) < orderOf(right.sysid) ? 1 : -1));
  const chosen = new Map(records.map((record) => [record.id, record]));
  for (const id of new Set([...db.all('active').keys(), ...chosen.keys()]))
    if (isWanted(id)) db.set('active', id, chosen.get(id));
}

export function modify(reply: Reply, [task, action]: readonly Operand[]): void {
  const { db, privileges } = reply.session;
  if (task?.name !== 'ACF2' || !action) throw invalid('The command is F ACF2, and what to do');
  const value = plain(action.value ?? '');
  const changes = ['REFRESH', 'SETSYS', 'TRACE'].includes(action.name);
  if (changes) {
    reply.about('GSO', value, EVENTS.infostorage);
    reply.require(privileges.REFRESH === true, `give F ACF2,${action.name}: that needs REFRESH`);
  }
  switch (action.name) {
    case 'REFRESH':
      if (value !== 'ALL' && !isOptionId(value))
        throw invalid(`REFRESH takes ALL or an option record, not "${value}"`);
      return refresh(db, value);
    case 'SETSYS':
      return db.set('system', '', { ...db.system, sysid: systemMask(value) });
    case 'TRACE':
      return db.set('system', '', { ...db.system, trace: value });
    case 'SHOWSYS':
      return reply.print([`PWF031I The sysid is ${db.system.sysid}`]);
    case 'SHOWGSO':
      return reply.print([
        `PWF031I The trace option is ${db.system.trace ?? 'NONE'}; every change has a record in the log`,
      ]);
    case 'REBUILD':
    case 'RELOAD':
    case 'NEWXREF':
    case 'NEWSHIFT':
      return reply.print([`PWF032I ${action.name} is not needed: the change already holds`]);
    default:
      throw new CommandError(`PWF009W F ACF2,${action.name} is not supported, and is skipped`, 4);
  }
}

const SHOWN: Readonly<Record<string, string>> = {
  ACF2: '',
  ALL: '',
  STATE: 'OPTS',
  MODE: 'OPTS',
  PSWDOPTS: 'PSWD',
};

export function show(reply: Reply, [what]: readonly Operand[]): void {
  const { db } = reply.session;
  const name = what?.name ?? 'ACF2';
  reply.require(mayListInfostorage(reply) || reply.session.privileges.ACCOUNT === true, 'see the options');
  if (name === 'CLASMAP')
    return reply.print(classMaps(db).map(([mask, type]) => ` ${mask.padEnd(9)}${type}`));
  const wanted = SHOWN[name] ?? name;
  if (wanted !== '' && !isOptionId(wanted))
    throw new CommandError(`PWF009W SHOW ${name} is not supported, and is skipped`, 4);
  const records = [...db.all('active').values()]
    .filter(({ id }) => wanted === '' || id.split('.')[0] === wanted)
    .sort((left, right) => (left.id < right.id ? -1 : 1));
  reply.print([
    `OPTIONS IN FORCE ON SYSTEM ${db.system.sysid}`,
    ...records.flatMap(({ id, fields }) => wrapped(id, fieldWords(fields))),
  ]);
}
