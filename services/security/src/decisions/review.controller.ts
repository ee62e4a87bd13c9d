import * as acf2 from '#acf2';
import {
  LOCAL_REALM,
  Refusal,
  userReach,
  whoCanReach,
  type ReachPage,
  type ReachRequest,
  type WhoRequest,
} from '#contracts';
import { Handles, type Call } from '#platform';
import { profilesInForce, reachThrough, whoReaches, type Profile, type Reach } from '#racf';
import { foldName } from '#saf';
import { Controller } from '@nestjs/common';
import type { Realm } from '../realms/realm';
import { realmName, Realms } from '../realms/realms';
import { Guard } from './guard';
import { RIGHTS } from './rights';

const PAGE = 1000;
/** A page may be short, or empty, so that one request cannot keep decisions waiting. */
const PROFILES_A_PAGE = 20_000;
const RULE_SETS_A_PAGE = 1000;

@Controller()
export class ReviewController {
  private readonly ordered = new WeakMap<
    Realm,
    { readonly version: number; readonly profiles: readonly Profile[] }
  >();

  constructor(
    private readonly realms: Realms,
    private readonly guard: Guard,
  ) {}

  @Handles(whoCanReach)
  async who(request: WhoRequest, call: Call): Promise<ReachPage> {
    const { resource, volume, access = 'EXECUTE', cursor, limit = PAGE } = request;
    await this.guard.require(call, RIGHTS.realm(realmName(request.realm), 'READ'), 'who');
    const realm = await this.realms.read(realmName(request.realm));
    const { engine } = realm;
    const asked = { class: foldName(request.class), resource, volume };
    const all =
      engine.name === 'acf2'
        ? acf2.whoReaches(engine.records, { ...asked, resource: foldName(resource) }, access)
        : whoReaches(realm.racf('A review other than TSS WHOHAS'), asked, access);
    const end = Number(cursor ?? 0) + limit;
    return { access: all.slice(end - limit, end), next: end < all.length ? String(end) : undefined };
  }

  @Handles(userReach)
  async reach(request: ReachRequest, call: Call): Promise<ReachPage> {
    const { access: minimum = 'EXECUTE', cursor, limit = PAGE } = request;
    const name = realmName(request.realm);
    const own = name === LOCAL_REALM && foldName(request.user) === call.caller.user;
    await this.guard.require(call, own ? RIGHTS.ownChecks : RIGHTS.realm(name, 'READ'), 'reach');
    const realm = await this.realms.read(name);
    if (realm.engine.name === 'acf2') return reachUnderAcf2(realm.engine.records, name, request);
    const db = realm.racf('A review other than TSS LIST');
    const user = db.users.get(request.user) ?? db.users.get(foldName(request.user));
    if (!user) throw new Refusal('not-found', `There is no user ${foldName(request.user)} in realm ${name}.`);
    const wanted = request.class && foldName(request.class);
    if (wanted && !db.classes.has(wanted))
      throw new Refusal('not-found', `There is no class ${wanted} in realm ${name}.`);

    const profiles = this.profilesOf(realm);
    const access: Reach[] = [];
    let at = Number(cursor ?? 0);
    for (const profile of profiles.slice(at, at + PROFILES_A_PAGE)) {
      if (access.length >= limit) break;
      at += 1;
      const target =
        profile.class === 'GLOBAL'
          ? profile.name
          : (db.classes.get(profile.class)?.descriptor.member ?? profile.class);
      if (wanted && wanted !== target) continue;
      for (const reached of reachThrough(db, user.id, profile, minimum)) access.push(reached);
    }
    return { access, next: at < profiles.length ? String(at) : undefined };
  }

  private profilesOf(realm: Realm): readonly Profile[] {
    const known = this.ordered.get(realm);
    const profiles = known?.version === realm.version ? known.profiles : profilesInForce(realm.db);
    this.ordered.set(realm, { version: realm.version, profiles });
    return profiles;
  }
}

/** The logonid's own PREFIX comes first, and then the rule sets. */
function reachUnderAcf2(db: acf2.Acf2Database, realm: string, request: ReachRequest): ReachPage {
  const { access: minimum = 'EXECUTE', cursor, limit = PAGE } = request;
  const logonid = db.get('user', foldName(request.user));
  if (!logonid)
    throw new Refusal('not-found', `There is no user ${foldName(request.user)} in realm ${realm}.`);
  const sets = [undefined, ...acf2.ruleSetsInOrder(db)];
  const access: Reach[] = [];
  let at = Number(cursor ?? 0);
  for (const set of sets.slice(at, at + RULE_SETS_A_PAGE)) {
    if (access.length >= limit) break;
    at += 1;
    for (const reached of acf2.reachThrough(
      db,
      logonid,
      set,
      minimum,
      request.class && foldName(request.class),
    ))
      access.push(reached);
  }
  return { access, next: at < sets.length ? String(at) : undefined };
}
