import { isRevoked } from '../calendar';
import type { Database } from '../database';
import { DATASET, firstQualifier, type Attribute, type Profile, type User } from '../model';

/** The groups whose scope holds what `id` owns. Scope follows ownership, and ends at an owner who is a user. */
export function scopeOf(db: Database, id: string): string[] {
  const groups: string[] = [];
  let group = db.groups.get(db.users.get(id)?.owner ?? id);
  while (group && !groups.includes(group.name)) {
    groups.push(group.name);
    group = db.groups.get(group.owner);
  }
  return groups;
}

/** The group in which the user has a group-level attribute that reaches one of those users or groups. */
export function scopedGroup(
  db: Database,
  user: User,
  attribute: Attribute,
  ids: readonly string[],
): string | undefined {
  return user.connections.find(
    (connection) =>
      connection[attribute] &&
      !isRevoked(connection, db.now) &&
      ids.some((id) => scopeOf(db, id).includes(connection.group)),
  )?.group;
}

/** What brings a profile into a scope: its owner, and a data set's first qualifier. */
export function anchorsOf(profile: Profile): string[] {
  return profile.class === DATASET ? [profile.owner, firstQualifier(profile.name)] : [profile.owner];
}
