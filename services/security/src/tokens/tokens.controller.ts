import {
  createToken,
  listSigningKeys,
  listTokens,
  Refusal,
  revokeToken,
  rotateSigningKey,
  signOff,
  SMF_EVENT,
  subjects,
  type AuditEntry,
  type Empty,
  type IssuedToken,
  type KeyRotated,
  type KeyRotation,
  type SigningKeySet,
  type TokenListRequest,
  type TokenName,
  type TokenPage,
  type TokenRequest,
  type TokenSummary,
} from '#contracts';
import { Access, Bus, Handles, Store, type Call } from '#platform';
import { Controller, type OnApplicationBootstrap } from '@nestjs/common';
import { Guard, whoAsked } from '../decisions/guard';
import { RIGHTS } from '../decisions/rights';
import { DAY_MS, Tokens } from './tokens';

const DEFAULT_DAYS = 30;
const PAGE = 200;

/** Qualifiers of the sign-on event. */
export const TOKEN_QUALIFIER = { ended: 8, created: 12, deleted: 13 };

function tokenRecord(
  call: Call,
  action: string,
  qualifier: number,
  user: string,
  id: string,
  description: string,
): AuditEntry {
  const about = { class: 'USER', resource: user, details: { token: id } };
  return {
    ...whoAsked(call),
    ...about,
    action,
    outcome: 'success',
    event: SMF_EVENT.signOn,
    qualifier,
    description,
  };
}

@Controller()
export class TokensController implements OnApplicationBootstrap {
  constructor(
    private readonly store: Store,
    private readonly tokens: Tokens,
    private readonly guard: Guard,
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

  @Handles(createToken)
  async create({ user, days = DEFAULT_DAYS, name }: TokenRequest, call: Call): Promise<IssuedToken> {
    const { caller } = call;
    const id = user.toUpperCase();
    const local = await this.guard.require(
      call,
      id === caller.user ? RIGHTS.ownTokens : RIGHTS.tokenFor(id),
      'create-token',
    );
    const standing = local.product.standing(id);
    if (!standing) throw new Refusal('not-found', `There is no user ${id}.`);
    if (standing.revoked) throw new Refusal('conflict', `User ${id} is revoked.`);
    // A token made with a borrowed token is still borrowed.
    const issuer = caller.issuer ?? (id === caller.user ? undefined : caller.user);
    return this.store.transaction(async (tx) => {
      const issued = await this.tokens.issue(tx, id, { kind: 'api', lifeMs: days * DAY_MS, issuer, name });
      await tx.audit(
        tokenRecord(call, 'create-token', TOKEN_QUALIFIER.created, id, issued.id, `Issued a token for ${id}`),
      );
      return issued;
    });
  }

  @Handles(listTokens)
  async list({ user, all, cursor, limit = PAGE }: TokenListRequest, call: Call): Promise<TokenPage> {
    const id = all ? undefined : (user?.toUpperCase() ?? call.caller.user);
    await this.guard.require(
      call,
      id === call.caller.user ? RIGHTS.ownTokens : RIGHTS.allTokens('READ'),
      'list-tokens',
    );
    return this.tokens.list(id, Number(cursor ?? 0), limit);
  }

  @Handles(revokeToken)
  async revoke({ id }: TokenName, call: Call): Promise<TokenSummary> {
    const token = await this.tokens.find(id);
    const own = [token?.user, token?.issuer].includes(call.caller.user);
    await this.guard.require(call, own ? RIGHTS.ownTokens : RIGHTS.allTokens('UPDATE'), 'revoke-token');
    if (!token) throw new Refusal('not-found', `There is no token ${id}.`);
    await this.end(
      tokenRecord(
        call,
        'revoke-token',
        TOKEN_QUALIFIER.deleted,
        token.user,
        id,
        `Revoked a token of ${token.user}`,
      ),
      id,
    );
    return { ...token, revoked: true };
  }

  @Handles(signOff)
  async signOff(_request: Empty, call: Call): Promise<Empty> {
    const { user, tokenId } = call.caller;
    await this.guard.admit(call);
    await this.end(
      tokenRecord(call, 'sign-off', TOKEN_QUALIFIER.ended, user, tokenId, 'Signed off'),
      tokenId,
    );
    return {};
  }

  @Handles(listSigningKeys)
  async keys(_request: Empty, call: Call): Promise<SigningKeySet> {
    await this.guard.require(call, RIGHTS.keys('READ'), 'list-keys');
    return this.tokens.publicKeys();
  }

  @Handles(rotateSigningKey)
  async rotate({ retire = false }: KeyRotation, call: Call): Promise<KeyRotated> {
    await this.guard.require(call, RIGHTS.keys('UPDATE'), 'rotate-key');
    const rotated = await this.store.write(call, async (tx) => {
      const details = await this.tokens.rotate(tx, retire);
      const description = `Made a new signing key${retire ? ', and retired the earlier ones' : ''}`;
      const event = { event: SMF_EVENT.setOptions, qualifier: 0 };
      await tx.audit({
        ...whoAsked(call),
        ...event,
        action: 'rotate-key',
        outcome: 'success',
        description,
        details,
      });
      return details;
    });
    this.tokens.forget();
    return rotated;
  }

  private async end(entry: AuditEntry, id: string): Promise<void> {
    await this.store.transaction(async (tx) => {
      await this.tokens.revoke(tx, id);
      await tx.audit(entry);
    });
    this.tokens.forget();
  }
}
