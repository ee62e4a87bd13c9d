import { CommandError, rankOf } from '#racf';
import { ALL, covers, isUser, LEVELS, MODES, type Permit, type ResourceClass } from '../database';
import { withAttributes } from './acids';
import { invalid, type Command } from './command';

/** Pacbase's names are level and library, so that a prefix would give a level on other libraries. */
const EXACT = ['PACB', 'PACT'];
const KEYWORDS =
  /^(ACCESS|NAME|TYPE|GROUP|PROFILE|PASSWORD|PHRASE|UID|GID|HOME|OMVSPGM|DFLTGRP|SUSPEND|ACID)$/;

export function addTo(command: Command): void {
  const { db, target } = command;
  if (target === 'RDT') return defineClass(command);
  if (target === 'STC') {
    const [procedure, id] = [command.one('PROCNAME'), command.one('ACID')];
    if (procedure === undefined || id === undefined) throw invalid('A started task needs PROCNAME and ACID');
    if (!/^[A-Z0-9@#$]{1,8}$/.test(procedure)) throw invalid(`${procedure} is not the name of a procedure`);
    if (!isUser(command.acid(id))) throw invalid(`${id} is not a user`);
    return db.set('started', procedure, id);
  }
  const acid = command.acid();
  for (const { resourceClass, resource } of command.resources()) {
    if (target === ALL) throw invalid('ALL cannot own a resource');
    const owned = db.ownerOf(resourceClass, resource);
    if (owned)
      throw new CommandError(`PWT006E ${owned.owner} already owns ${resourceClass.name}(${owned.prefix})`);
    const key = `${resourceClass.name} ${resource}`;
    for (const [longer, owner] of resourceClass.exact
      ? []
      : [...db.all('owner')].filter(([each]) => each.startsWith(key))) {
      command.messages.push(`PWT007I This takes over ${longer} from ${owner}`);
      db.set('owner', longer, undefined);
    }
    db.set('owner', key, target);
  }
  db.setAcid(withAttributes(command, acid, 'add'));
}

function defineClass(command: Command): void {
  const name = command.one('RESCLASS') ?? '';
  if (!/^[A-Z@#$][A-Z0-9@#$]{0,7}$/.test(name) || KEYWORDS.test(name))
    throw invalid('RESCLASS takes a name of 1 to 8 characters that is no keyword');
  if (command.db.resourceClass(name)) throw new CommandError(`PWT004E Class ${name} already exists`);
  const code = command.one('RESCODE');
  if (code !== undefined && !/^[0-9A-F]{1,3}$/.test(code))
    throw invalid('RESCODE takes a hexadecimal number');
  const taken = [...command.db.all('class').values()].find(
    (each) => code !== undefined && each.code === code,
  );
  if (taken) throw invalid(`Class ${taken.name} has that RESCODE`);
  const maxLength = Number(command.one('MAXLEN') ?? 44);
  if (!(Number.isInteger(maxLength) && maxLength >= 1 && maxLength <= 255))
    throw invalid('MAXLEN takes 1 to 255');
  const attributes = command.names('ATTR') ?? [];
  const unknown = attributes.find(
    (each) => !['NONGENERIC', 'GENERIC', 'DEFPROT', 'LONG', 'ACCESS'].includes(each),
  );
  if (unknown !== undefined) throw invalid(`ATTR(${unknown}) is not supported`);
  const [levels, defaultAccess] = [command.names('ACLST'), command.one('DEFACC')];
  checkLevels(
    [...(levels ?? []), ...(defaultAccess === undefined ? [] : [defaultAccess])],
    Object.keys(LEVELS),
  );
  const exact = EXACT.includes(name) || attributes.includes('NONGENERIC');
  command.db.set('class', name, {
    name,
    code,
    maxLength,
    levels,
    defaultAccess,
    exact,
    protectsAll: attributes.includes('DEFPROT'),
  });
}

function checkLevels(given: readonly string[], known: readonly string[]): void {
  const wrong = given.find((level) => !known.includes(level));
  if (wrong !== undefined)
    throw invalid(`The level ${wrong} is not supported here: the levels are ${known.join(', ')}`);
}

export function remove(command: Command): void {
  const { db, target } = command;
  if (target === 'STC' || target === 'RDT') {
    const [kind, keyword] =
      target === 'STC' ? (['started', 'PROCNAME'] as const) : (['class', 'RESCLASS'] as const);
    const name = command.one(keyword) ?? '';
    command.take('ACID');
    if (!db.get(kind, name)) throw invalid(`${keyword}(${name}) is not one that was added`);
    if (kind === 'class' && [...db.all('owner').keys()].some((key) => key.startsWith(`${name} `)))
      throw invalid(`Resources of ${name} still have owners`);
    return db.set(kind, name, undefined);
  }
  const acid = command.acid();
  for (const { resourceClass, resource } of command.resources()) {
    const key = `${resourceClass.name} ${resource}`;
    if (db.get('owner', key) !== target)
      throw invalid(`${target} does not own ${resourceClass.name}(${resource})`);
    const isBeneath = (permit: Permit): boolean =>
      permit.class === resourceClass.name && covers(resourceClass, resource, permit.resource);
    const holder = db.acids().find(({ permits }) => permits.some(isBeneath));
    if (holder) throw invalid(`${holder.id} still has a permit on it: REVOKE that first`);
    db.set('owner', key, undefined);
  }
  db.setAcid(withAttributes(command, acid, 'remove'));
}

function levelOf({ levels, defaultAccess }: ResourceClass, given: readonly string[] | undefined): string {
  checkLevels(given ?? [], [...new Set(['NONE', ...(levels ?? []), 'ALL'])]);
  const [highest] = [...(given ?? [])].sort(
    (left, right) => rankOf(LEVELS[right] ?? '') - rankOf(LEVELS[left] ?? ''),
  );
  return highest ?? defaultAccess ?? (levels ? 'READ' : 'ALL');
}

/** PERMIT replaces the ACID's permit on the same name, and REVOKE takes it away. */
export function permit(command: Command, revokes: boolean): void {
  const acid = command.acid();
  if (!isUser(acid) && acid.type !== 'PROFILE')
    throw invalid(`Only a user, a profile or ALL has permits, and ${acid.id} is a ${acid.type}`);
  const [levels, resources] = [command.names('ACCESS'), command.resources()];
  command.finish();
  if (resources.length === 0) throw invalid('Name a class with its resources');
  let { permits } = acid;
  for (const { resourceClass, resource } of resources) {
    const title = `${resourceClass.name}(${resource})`;
    const others = permits.filter((each) => each.class !== resourceClass.name || each.resource !== resource);
    if (revokes && others.length === permits.length) throw invalid(`${acid.id} has no permit on ${title}`);
    if (!command.db.ownerOf(resourceClass, resource))
      throw new CommandError(`PWT008E ${title} has no owner: give it one with TSS ADDTO first`);
    permits = revokes
      ? others
      : [...others, { class: resourceClass.name, resource, access: levelOf(resourceClass, levels) }];
  }
  command.db.setAcid({ ...acid, permits });
}

export function modify(command: Command): void {
  const { options } = command.db;
  const [wanted = options.mode, auth, threshold] = [
    command.one('MODE'),
    command.names('AUTH'),
    command.one('PTHRESH'),
  ];
  const mode = MODES.find((each) => each === wanted);
  if (!mode) throw invalid(`MODE takes ${MODES.join(', ')}`);
  if (auth && !/^(OVERRIDE(,ALLOVER)?|MERGE(,ALLOVER|,ALLMERGE)?)$/.test(auth.join()))
    throw invalid('AUTH takes OVERRIDE, MERGE or MERGE,ALLMERGE');
  if (threshold !== undefined && !/^\d{1,3}$/.test(threshold)) throw invalid('PTHRESH takes a number');
  command.db.set('options', '', {
    ...{ ...options, mode, threshold: threshold === undefined ? options.threshold : Number(threshold) },
    ...(auth && { merge: auth.includes('MERGE'), mergeAll: auth.includes('ALLMERGE') }),
  });
}
