import {
  createUser,
  Refusal,
  setLevel,
  SMF_EVENT,
  type LibraryLevel,
  type NewUser,
  type UserSummary,
} from '#contracts';
import { actor, Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { In } from 'typeorm';
import { Decisions, grant } from '../decisions/decisions';
import { GENERAL, levelResources, PACB } from '../decisions/levels';
import { Permit } from '../decisions/profile.entity';
import { hashPassword, MIN_PASSWORD_LENGTH } from './passwords';
import { LOCAL, User } from './user.entity';

@Controller()
export class UsersController {
  constructor(
    private readonly store: Store,
    private readonly decisions: Decisions,
  ) {}

  @Handles(createUser)
  async create({ user, name, password }: NewUser, { caller }: Call): Promise<UserSummary> {
    await this.decisions.requireSpecial(caller, 'create-user', SMF_EVENT.addUser);
    if (password !== undefined && password.length < MIN_PASSWORD_LENGTH) {
      throw new Refusal('invalid-request', `A password has at least ${MIN_PASSWORD_LENGTH} characters.`);
    }
    const id = user.toUpperCase();
    const passwordHash = password === undefined ? null : await hashPassword(password);
    return this.store.transaction(async (tx) => {
      const added = await tx.rows(
        'INSERT INTO users (realm, id, name, password_hash) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING RETURNING id',
        [LOCAL, id, name, passwordHash],
      );
      if (added.length === 0) throw new Refusal('conflict', `User ${id} already exists.`);
      await tx.audit({
        ...actor(caller),
        action: 'create-user',
        outcome: 'success',
        event: SMF_EVENT.addUser,
        qualifier: 0,
        class: 'USER',
        resource: id,
        description: `Defined user ${id}`,
      });
      return { user: id, protected: passwordHash === null };
    });
  }

  @Handles(setLevel)
  async setLevel(request: LibraryLevel, call: Call): Promise<LibraryLevel> {
    await this.decisions.requireSpecial(call.caller, 'set-level', SMF_EVENT.permit);
    const id = request.user.toUpperCase();
    const library = request.library?.toUpperCase();
    const resource = `${request.level}${library ?? GENERAL}`;
    return this.store.write(call, async (tx) => {
      const user = await tx.manager.findOne(User, {
        where: { realm: LOCAL, id },
        lock: { mode: 'pessimistic_write' },
      });
      if (!user) throw new Refusal('not-found', `There is no user ${id}.`);
      await tx.manager.delete(Permit, {
        realm: LOCAL,
        class: PACB,
        id,
        profile: In(levelResources(library ?? GENERAL)),
      });
      await grant(tx, PACB, resource, id, call.caller.user);
      await tx.audit({
        ...actor(call.caller),
        action: 'set-level',
        outcome: 'success',
        event: SMF_EVENT.permit,
        qualifier: 0,
        class: PACB,
        resource,
        description: `Permitted ${resource} to ${id}`,
        details: { target: id },
      });
      return { user: id, library, level: request.level };
    });
  }
}
