import { Refusal, SMF_EVENT, type AuditEntry } from '#contracts';
import { actor, Store, type Caller, type Transaction } from '#platform';
import { Injectable } from '@nestjs/common';
import { Token } from '../tokens/token.entity';
import { LOCAL, User } from '../users/user.entity';
import { ACCESS_LEVELS, Permit, Profile, type AccessLevel } from './profile.entity';

const INSUFFICIENT_AUTHORITY = 1;

/** Gives a user READ on a profile, defining it if need be. */
export async function grant(
  tx: Transaction,
  className: string,
  name: string,
  id: string,
  owner: string,
): Promise<void> {
  await tx.manager
    .createQueryBuilder()
    .insert()
    .into(Profile)
    .values({ realm: LOCAL, class: className, name, owner })
    .orIgnore()
    .execute();
  await tx.manager.insert(Permit, { realm: LOCAL, class: className, profile: name, id, access: 'READ' });
}

/** Decides from the database each time, so that a change takes effect at once on every replica. */
@Injectable()
export class Decisions {
  constructor(private readonly store: Store) {}

  /** The caller's user, unless the user or the token has been revoked. */
  async userOf(caller: Caller): Promise<User> {
    const { manager } = this.store;
    const live = await manager.existsBy(Token, { id: caller.tokenId, revoked: false });
    const user = live
      ? await manager.findOneBy(User, { realm: LOCAL, id: caller.user, revoked: false })
      : null;
    if (!user) throw new Refusal('unauthenticated', 'The token is no longer valid. Sign on again.');
    return user;
  }

  /** Those of the resources on which the user has that access. One without a profile is never among them. */
  async granted(
    user: User,
    className: string,
    resources: readonly string[],
    needed: AccessLevel,
  ): Promise<Set<string>> {
    const rows = await this.store.rows<{ name: string; access: AccessLevel }>(
      `SELECT profiles.name, coalesce(permits.access, profiles.uacc) AS access
       FROM profiles LEFT JOIN permits
         ON (permits.realm, permits.class, permits.profile, permits.id) = (profiles.realm, profiles.class, profiles.name, $4)
       WHERE profiles.realm = $1 AND profiles.class = $2 AND profiles.name = ANY($3)`,
      [LOCAL, className, resources, user.id],
    );
    return new Set(
      rows
        .filter((row) => ACCESS_LEVELS.indexOf(row.access) >= ACCESS_LEVELS.indexOf(needed))
        .map((row) => row.name),
    );
  }

  async requireSpecial(caller: Caller, action: string, event: number): Promise<void> {
    if (!(await this.userOf(caller)).special)
      await this.refuse(caller, `${caller.user} needs the SPECIAL attribute for this.`, { action, event });
  }

  /** The refusal is on record before the caller hears of it. */
  async refuse(
    caller: Caller,
    description: string,
    entry: Pick<AuditEntry, 'action'> & Partial<AuditEntry>,
  ): Promise<never> {
    const record = await this.store.audit({
      ...actor(caller),
      outcome: 'violation',
      event: SMF_EVENT.access,
      qualifier: INSUFFICIENT_AUTHORITY,
      description,
      ...entry,
    });
    throw new Refusal('forbidden', description, { record });
  }
}
