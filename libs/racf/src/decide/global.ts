import type { Database } from '../database';
import { DATASET, type Member, type Profile } from '../model';
import { Matcher } from '../names/matcher';

const tables = new WeakMap<Profile, Matcher<Member>>();

/** The most specific entry of a class's global access table that covers a resource. */
export function globalEntry(
  db: Database,
  className: string,
  resource: string,
  user: string,
  group: string | undefined,
): Member | undefined {
  const profile = db.profilesOf('GLOBAL').discrete.get(className)?.[0];
  if (!profile) return undefined;
  let table = tables.get(profile);
  if (!table) {
    tables.set(profile, (table = new Matcher({ general: className !== DATASET, variables: true })));
    for (const member of profile.members ?? []) table.set(member.name, member);
  }
  return table.best(resource, (name) => {
    if (name === '&RACUID') return [user];
    return name === '&RACGPID' ? (group ? [group] : []) : db.variables(name);
  });
}
