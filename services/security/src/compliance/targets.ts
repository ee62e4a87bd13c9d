import { racfTarget, type Target } from '#compliance';
import type { Realm } from '../realms/realm';

export function isImported({ settings }: Realm): boolean {
  return settings.imported === true;
}

/** A realm as standards see it. */
export function targetOf(realm: Realm, trustOptions = false): Target {
  return racfTarget(realm.db, { optionsAssumed: isImported(realm) && !trustOptions });
}
