import { CommandError, foldText, MASK, USER_ID } from '#racf';
import { foldName } from '#saf';
import { ALL, isUser, OTHER_TYPES, USER_TYPES, type Acid, type AcidType } from '../database';
import { MAX_PASSWORD, secretProblem, withSecret } from '../verify';
import { inFull, invalid, type Command } from './command';

const RESERVED = [ALL, 'RDT', 'STC', 'AUDIT', 'ACIDS'];
const LISTS = ['GROUP', 'FACILITY'];
const SINGLE = ['DFLTGRP', 'UID', 'GID', 'HOME', 'OMVSPGM'];
const PARENTS: Readonly<Partial<Record<AcidType, AcidType>>> = {
  ...{
    USER: 'DEPARTMENT',
    PROFILE: 'DEPARTMENT',
    GROUP: 'DEPARTMENT',
    DEPARTMENT: 'DIVISION',
    DIVISION: 'ZONE',
  },
};

function ofType(command: Command, id: string, type: AcidType): string {
  if (command.acid(id).type !== type || id === ALL) throw invalid(`${id} is not of TYPE(${type})`);
  return id;
}

export function create(command: Command): void {
  const { db, target: id } = command;
  if (!USER_ID.test(id) || RESERVED.includes(id))
    throw invalid(`${id} cannot be an ACID, which has 1 to 8 letters, digits, @, # or $`);
  if (db.acid(id)) throw new CommandError(`PWT004E ACID ${id} already exists`);
  const wanted = inFull(command.one('TYPE') ?? 'USER');
  const type = [...USER_TYPES, ...OTHER_TYPES].find((each) => each === wanted);
  if (!type)
    throw invalid(
      `TYPE(${wanted}) is not supported: the types are ${[...USER_TYPES, ...OTHER_TYPES].join(', ')}`,
    );
  const above = PARENTS[type];
  const parent = above && command.one(above);
  const acid: Acid = { id, type, name: id, profiles: [], permits: [], attributes: {} };
  db.setAcid(withAttributes(command, { ...acid, parent: parent && ofType(command, parent, above) }, 'add'));
}

/** What CREATE, ADDTO, REPLACE and REMOVE say of an ACID itself. */
export function withAttributes(command: Command, acid: Acid, how: 'add' | 'replace' | 'remove'): Acid {
  const merged = (had: readonly string[], given: readonly string[]): string[] =>
    how === 'remove'
      ? had.filter((each) => !given.includes(each))
      : [...new Set([...(how === 'add' ? had : []), ...given])];
  const attributes = new Map(Object.entries(acid.attributes));
  for (const name of [...LISTS, ...SINGLE]) {
    const values = name === 'HOME' || name === 'OMVSPGM' ? command.take(name) : command.names(name);
    if (!values) continue;
    if (name.endsWith('ID') && !/^\d{1,10}$/.test(values.join())) throw invalid(`${name} takes a number`);
    if (how !== 'remove' && (name === 'GROUP' || name === 'DFLTGRP'))
      for (const id of values) ofType(command, id, 'GROUP');
    const kept = merged(LISTS.includes(name) ? (attributes.get(name)?.split(',') ?? []) : [], values);
    if (kept.length === 0) attributes.delete(name);
    else attributes.set(name, kept.join());
  }
  const name = how === 'remove' ? undefined : command.take('NAME')?.join(' ');
  const changed = {
    ...acid,
    name: name ? foldText(name) : acid.name,
    attributes: Object.fromEntries(attributes),
  };
  if (!isUser(acid)) return changed;
  const profiles = command.names('PROFILE')?.map((id) => ofType(command, id, 'PROFILE'));
  const suspends = command.take('SUSPEND') && { suspended: how !== 'remove', failures: 0 };
  const user = {
    ...changed,
    ...suspends,
    profiles: profiles ? merged(acid.profiles, profiles) : acid.profiles,
  };
  return how === 'remove' ? user : withPassword(command, user);
}

/** PASSWORD(secret[,days][,EXPIRED]). NOPW would let anyone in, and is taken as PROTECTED. */
function withPassword(command: Command, acid: Acid): Acid {
  const phrase = command.take('PHRASE');
  const [secret, ...more] = phrase ?? command.take('PASSWORD') ?? [];
  const noPassword = foldName(secret ?? '') === 'NOPW';
  if (noPassword) command.warn('PWT005W NOPW is taken as PROTECTED: the ACID cannot sign on');
  if (command.take('PROTECTED') ?? noPassword) return { ...acid, password: undefined };
  if (secret === undefined) return acid;
  const problem = secret === MASK ? 'it is the mask of one' : secretProblem(secret);
  if (problem !== undefined) throw invalid(`The secret is refused: ${problem}`);
  if (secret.length > MAX_PASSWORD !== (phrase !== undefined))
    throw invalid('PASSWORD takes up to 8 characters, and PHRASE 9 to 100');
  const days = more.find((word) => /^\d{1,3}$/.test(word));
  const expired = more.some((word) => /^EXP(IRED)?$/i.test(word));
  if (more.length > Number(days !== undefined) + Number(expired))
    throw invalid('After the secret come its days and EXPIRED, and nothing else');
  const interval = days === undefined ? acid.interval : Number(days) || undefined;
  return { ...withSecret(command.db, command.hasher, acid, secret, expired), interval };
}

export function replace(command: Command): void {
  command.db.setAcid(withAttributes(command, command.acid(), 'replace'));
}

export function deleteAcid(command: Command): void {
  const { db } = command;
  const acid = command.acid();
  const { id } = acid;
  if (id === ALL) throw invalid('ALL cannot be deleted');
  const user = db
    .acids()
    .find(({ parent, profiles, attributes }) =>
      [parent, ...profiles, ...(attributes.GROUP?.split(',') ?? [])].includes(id),
    );
  if (user) throw invalid(`${user.id} still belongs to ${id}`);
  const owned = [...db.all('owner')].find(([, owner]) => owner === id);
  if (owned) throw invalid(`${id} still owns ${owned[0]}`);
  for (const [procedure, each] of [...db.all('started')])
    if (each === id) db.set('started', procedure, undefined);
  db.setAcid(acid, false);
}
