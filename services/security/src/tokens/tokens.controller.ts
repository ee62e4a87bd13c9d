import {
  createToken,
  Refusal,
  signOn,
  signOnLines,
  type LinesReply,
  type LinesRequest,
  SMF_EVENT,
  subjects,
  type IssuedToken,
  type SignOnRequest,
  type TokenRequest,
} from '#contracts';
import { Access, actor, Bus, Handles, Store, type Call } from '#platform';
import { Controller, type OnApplicationBootstrap } from '@nestjs/common';
import { Decisions } from '../decisions/decisions';
import { passwordMatches } from '../users/passwords';
import { LOCAL, User } from '../users/user.entity';
import { DAY_MS, HOUR_MS, Tokens } from './tokens';

const SIGN_ON_LIFE_MS = 8 * HOUR_MS;
const DEFAULT_DAYS = 30;

/** Qualifiers of the sign-on event. */
const QUALIFIER = { started: 0, wrongPassword: 1, revoked: 6, unknownUser: 9, created: 12 };

@Controller()
export class TokensController implements OnApplicationBootstrap {
  constructor(
    private readonly store: Store,
    private readonly tokens: Tokens,
    private readonly decisions: Decisions,
    private readonly bus: Bus,
    private readonly access: Access,
  ) {}

  onApplicationBootstrap(): void {
    this.access.useKeys(() => this.tokens.publicKeys());
    this.bus.serve(subjects.keys, () => this.tokens.publicKeys());
    this.bus.serve(subjects.identity('*'), ({ subject }) =>
      this.tokens.issueToService(subject.slice(subjects.identity('').length)),
    );
  }

  @Handles(signOn)
  async signOn(request: SignOnRequest): Promise<IssuedToken> {
    const user = await this.store.manager.findOneBy(User, { realm: LOCAL, id: request.user.toUpperCase() });
    const matches = await passwordMatches(user?.passwordHash, request.password);
    const entry = { action: 'sign-on', event: SMF_EVENT.signOn };
    if (user && matches && !user.revoked) {
      return this.store.transaction(async (tx) => {
        await tx.audit({
          ...entry,
          user: user.id,
          outcome: 'success',
          qualifier: QUALIFIER.started,
          description: 'Signed on',
        });
        return this.tokens.issue(tx, user.id, SIGN_ON_LIFE_MS);
      });
    }
    const [qualifier, description] = !user
      ? [QUALIFIER.unknownUser, 'Unknown user']
      : user.revoked
        ? [QUALIFIER.revoked, 'Revoked user']
        : [QUALIFIER.wrongPassword, 'Wrong password'];
    // An unknown name is not kept, since it is often a password typed in the wrong field.
    await this.store.audit({ ...entry, user: user?.id ?? '?', outcome: 'violation', qualifier, description });
    throw new Refusal('sign-on-failed', 'The user or the password is wrong.');
  }

  @Handles(signOnLines)
  async signOnLines({ lines }: LinesRequest, { caller }: Call): Promise<LinesReply> {
    await this.decisions.userOf(caller);
    const signOns = lines.map(async (line) => {
      if (line.user === '' || line.user === caller.user) return {};
      if (line.password === '') return { errorType: 'P', message: 'The password is blank.' };
      return this.signOn(line).catch(() => ({ errorType: 'T', racf: 8, message: 'User code in error.' }));
    });
    return { lines: await Promise.all(signOns) };
  }

  @Handles(createToken)
  async create(request: TokenRequest, { caller }: Call): Promise<IssuedToken> {
    const id = request.user.toUpperCase();
    if (id === caller.user) await this.decisions.userOf(caller);
    else await this.decisions.requireSpecial(caller, 'create-token', SMF_EVENT.signOn);
    // A token made with a borrowed token is still borrowed.
    const issuer = caller.issuer ?? (id === caller.user ? undefined : caller.user);
    return this.store.transaction(async (tx) => {
      if (!(await tx.manager.existsBy(User, { realm: LOCAL, id, revoked: false })))
        throw new Refusal('not-found', `There is no user ${id}.`);
      await tx.audit({
        ...actor(caller),
        action: 'create-token',
        outcome: 'success',
        event: SMF_EVENT.signOn,
        qualifier: QUALIFIER.created,
        class: 'USER',
        resource: id,
        description: `Issued a token for ${id}`,
      });
      return this.tokens.issue(tx, id, (request.days ?? DEFAULT_DAYS) * DAY_MS, issuer);
    });
  }
}
