// The profiles that stand for fields of logonids, and not for rules.
import { isMasked, textOf, type Acf2Database } from '#acf2';
import { command, commandsFor } from './commands';
import type { UserWriting } from './users';

export interface Extras {
  readonly commands: string[];
  /** The names of the profiles, by class. */
  readonly profiles: Map<string, string[]>;
}

/** `ruled` holds the profiles that rules gave, by class. One of those is left as the rules have it. */
export function privilegeCommands(
  { db, people, groups, findings, applications }: UserWriting,
  ruled: ReadonlyMap<string, ReadonlySet<string>>,
): Extras {
  const extras: Extras = { commands: [], profiles: new Map() };
  const having = (field: string): string[] =>
    people.all.flatMap(({ id, fields }) => (fields[field] === true ? id : []));
  const define = (className: string, name: string, ids: readonly string[], ...more: string[]): void => {
    if (ruled.get(className)?.has(name)) {
      findings.push({
        code: 'field',
        message: `${name} in class ${className} is as its rules have it, and not as the logonids' fields do.`,
      });
      return;
    }
    (extras.profiles.get(className) ?? extras.profiles.set(className, []).get(className))?.push(name);
    extras.commands.push(command('RDEFINE', className, name, 'UACC(NONE)', `OWNER(${groups.top})`, ...more));
    extras.commands.push(
      ...commandsFor(['PERMIT', name, `CLASS(${className})`], 'ID', ids, ['ACCESS(READ)']),
    );
  };
  for (const field of [...applications, 'TAPE-BLP']) {
    const ids = having(field);
    if (ids.length === 0) continue;
    const id = ids.length === 1 ? ids : [groups.for(field, field, people.named(ids)).name];
    if (field === 'TAPE-BLP') define('FACILITY', 'ICHBLP', id);
    else define('APPL', field, id);
  }
  for (const id of ruled.has('SURROGAT') ? [] : having('RESTRICT')) {
    define('SURROGAT', `${id}.SUBMIT`, []);
    findings.push({
      ...db.get('user', id)?.place,
      code: 'restrict',
      message: `${id}: RESTRICT does not say who submits its jobs. Permit them to ${id}.SUBMIT in class SURROGAT.`,
    });
  }
  for (const [procedure, id] of new Map([
    ...having('STC').map((each) => [each, each] as const),
    ...startedTasks(db),
  ]))
    define('STARTED', `${procedure}.*`, [], `STDATA(USER(${id}) GROUP(${groups.defaultOf(id)}))`);
  return extras;
}

function startedTasks(db: Acf2Database): (readonly [procedure: string, id: string])[] {
  return db.options('STC').flatMap((record) => {
    const [mask = '', id = ''] = [textOf(record, 'STCID'), textOf(record, 'LOGONID')];
    const procedure = isMasked(mask) ? mask.replaceAll('*', '%').replace(/%+-?$|-$/, '*') : mask;
    return procedure !== '' && db.get('user', id) ? [[procedure, id] as const] : [];
  });
}
