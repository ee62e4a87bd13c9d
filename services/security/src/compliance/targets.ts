import { acf2Target, racfTarget, type Target } from '#compliance';
import { LOCAL_REALM } from '#contracts';
import type { Realm } from '../realms/realm';

export function isImported({ settings }: Realm): boolean {
  return settings.imported === true;
}

/** A realm as standards see it. */
export function targetOf(realm: Realm, trustOptions = false): Target {
  if (realm.engine.name === 'acf2')
    return acf2Target(realm.engine.records, realm.name !== LOCAL_REALM && !trustOptions);
  return racfTarget(realm.racf('A compliance run'), { optionsAssumed: isImported(realm) && !trustOptions });
}
