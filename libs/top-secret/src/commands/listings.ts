import { covers, type Acid, type TopSecretDatabase } from '../database';
import { invalid, type Command } from './command';

export function list(command: Command): void {
  const { db, target, messages } = command;
  // These choose parts of a listing, which is always whole here.
  for (const keyword of ['DATA', 'SEGMENT']) command.take(keyword);
  if (target === 'STC') {
    const [wanted, prefix] = [command.one('PROCNAME'), command.take('PREFIX')];
    for (const [procedure, id] of [...db.all('started')].sort())
      if (wanted === undefined || (prefix ? procedure.startsWith(wanted) : procedure === wanted))
        messages.push(`STC = ${procedure}  ACID = ${id}`);
  } else if (target === 'RDT') {
    for (const name of command.names('RESCLASS') ?? [...db.all('class').keys()].sort()) {
      const found = db.resourceClass(name);
      if (!found) throw invalid(`Class ${name} is not in the RDT`);
      const { code = '', maxLength, levels = [], exact } = found;
      messages.push(
        `RESCLASS = ${name}  RESCODE = ${code}  MAXLEN = ${maxLength}  ACLST = ${levels.join()}${exact ? '  NONGENERIC' : ''}`,
      );
    }
  } else
    for (const acid of target === 'ACIDS' ? db.acids() : [command.acid()])
      for (const line of acidLines(db, acid)) messages.push(line);
}

function acidLines(db: TopSecretDatabase, acid: Acid): string[] {
  const { id, name, type, parent, profiles, attributes, permits, suspended } = acid;
  return [
    `ACCESSORID = ${id}  NAME = ${name}  TYPE = ${type}${parent ? `  IN = ${parent}` : ''}${suspended ? '  SUSPENDED' : ''}`,
    ...(profiles.length > 0 ? [`  PROFILES = ${profiles.join()}`] : []),
    ...Object.entries(attributes).map(([attribute, value]) => `  ${attribute} = ${value}`),
    ...[...db.all('owner')]
      .flatMap(([key, owner]) => (owner === id ? `  OWNS ${key.replace(' ', ' = ')}` : []))
      .sort(),
    ...permits.map((permit) => `  XA ${permit.class} = ${permit.resource}  ACCESS = ${permit.access}`),
  ];
}

/** The owner; and for WHOHAS each permit that covers the name or lies beneath it. */
export function whoHas(command: Command, withPermits: boolean): void {
  const { db, messages } = command;
  const resources = command.resources();
  command.finish();
  if (resources.length === 0) throw invalid('Name a class with its resources');
  for (const { resourceClass, resource } of resources) {
    const owned = db.ownerOf(resourceClass, resource);
    if (owned) messages.push(`${resourceClass.name} = ${owned.prefix}  OWNER(${owned.owner})`);
    else command.warn(`PWT008W ${resourceClass.name}(${resource}) has no owner`);
    for (const { id, permits } of withPermits ? db.acids() : []) {
      for (const { class: className, resource: prefix, access } of permits) {
        const related = covers(resourceClass, prefix, resource) || covers(resourceClass, resource, prefix);
        if (className === resourceClass.name && related)
          messages.push(`  XAUTH = ${prefix}  ACID(${id})  ACCESS = ${access}`);
      }
    }
  }
}
