import {
  LOCAL_REALM,
  Refusal,
  signOn,
  signOnLines,
  SMF_EVENT,
  verifyUser,
  type LineCredentials,
  type LineSignOn,
  type LinesReply,
  type LinesRequest,
  type SignedOn,
  type SignOnRequest,
  type VerifyReply,
  type VerifyRequest,
} from '#contracts';
import { Handles, Store, type Call } from '#platform';
import { formatCodes, identify, interfaceError, type InterfaceError, type Product } from '#saf';
import { Controller } from '@nestjs/common';
import { Guard, whoAsked } from '../decisions/guard';
import { RIGHTS } from '../decisions/rights';
import type { Realm } from '../realms/realm';
import { realmName, Realms } from '../realms/realms';
import { HOUR_MS, Tokens } from '../tokens/tokens';
import { TOKEN_QUALIFIER } from '../tokens/tokens.controller';
import { Verifier } from './verifier';

/** The resource of class APPL that guards signing on to Pacworks. */
const APPLICATION = 'PACWORKS';
const SIGN_ON = { kind: 'sign-on', lifeMs: 8 * HOUR_MS } as const;
const DECK = { kind: 'deck', lifeMs: HOUR_MS } as const;
const WRONG_PASSWORD = 8;

@Controller()
export class SignOnController {
  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
    private readonly tokens: Tokens,
    private readonly verifier: Verifier,
  ) {}

  /** Only someone who gave the right password learns why it was not enough. */
  @Handles(signOn)
  async signOn(request: SignOnRequest, call: Call): Promise<SignedOn> {
    const local = await this.realms.read(LOCAL_REALM);
    if (request.newPassword !== undefined && local.interfaceOf('pacbase').restricted)
      throw new Refusal(
        'password-refused',
        'The security interface bans changing a password at sign-on. Use the PASSWORD command.',
      );
    const verified = await this.verifier.verify(
      LOCAL_REALM,
      { ...request, application: APPLICATION },
      call,
      SIGN_ON,
    );
    const { issued, outcome, daysLeft } = verified;
    if (issued) return { ...issued, daysLeft };
    if (!verified.authenticated) throw new Refusal('sign-on-failed', 'The user or the password is wrong.');
    const code =
      outcome === 'expired'
        ? 'password-expired'
        : outcome === 'new-password-refused'
          ? 'password-refused'
          : 'sign-on-failed';
    throw new Refusal(code, `${verified.description}.`, { codes: formatCodes(verified) });
  }

  @Handles(verifyUser)
  async verify(request: VerifyRequest, call: Call): Promise<VerifyReply> {
    const name = realmName(request.realm);
    await this.guard.require(call, RIGHTS.verify(name), 'verify');
    const verified = await this.verifier.verify(name, request, call);
    const { saf, outcome, description, daysLeft, record } = verified;
    return { saf, codes: formatCodes(verified), outcome, why: `${description}.`, daysLeft, record };
  }

  @Handles(signOnLines)
  async signOnLines({ product, lines }: LinesRequest, call: Call): Promise<LinesReply> {
    const local = await this.guard.admit(call);
    const signOns: LineSignOn[] = [];
    for (const line of lines) signOns.push(await this.signOnLine(local, product, line, call));
    return { lines: signOns };
  }

  private async signOnLine(
    local: Realm,
    product: Product,
    line: LineCredentials,
    call: Call,
  ): Promise<LineSignOn> {
    const { caller } = call;
    const settings = local.interfaceOf(product);
    const refused = ({ message, type, code }: InterfaceError): LineSignOn => ({
      message,
      errorType: type,
      racf: code,
    });
    const identity = identify(local.product, settings, caller.user, line);
    if (identity.as === 'submitter') return {};
    if (identity.as === 'password') {
      const { issued, authenticated, code } = await this.verifier.verify(
        LOCAL_REALM,
        { ...line, application: APPLICATION },
        call,
        DECK,
      );
      return issued
        ? { token: issued.token }
        : refused(interfaceError(settings, 'T', authenticated ? code : WRONG_PASSWORD));
    }
    const standing = local.product.standing(line.user);
    const entry = {
      ...whoAsked(call),
      action: 'sign-on',
      event: SMF_EVENT.signOn,
      class: 'USER',
      resource: standing && line.user,
    };
    if (identity.as === 'surrogate' && standing?.revoked === false) {
      return this.store.transaction(async (tx) => {
        const { token, id } = await this.tokens.issue(tx, line.user, {
          ...DECK,
          issuer: caller.issuer ?? caller.user,
        });
        const description = `Submitted a deck as ${line.user}, by a SURROGAT permit`;
        await tx.audit({
          ...entry,
          outcome: 'success',
          qualifier: TOKEN_QUALIFIER.created,
          description,
          details: { token: id },
        });
        return { token };
      });
    }
    const error = 'error' in identity ? identity.error : interfaceError(settings, 'T', standing ? 0x1c : 4);
    await this.store.audit({ ...entry, outcome: 'violation', qualifier: 1, description: error.message });
    return refused(error);
  }
}
