import { LOCAL_REALM, SMF_EVENT, type IssuedToken } from '#contracts';
import type { Call } from '#platform';
import type { Verification, VerifyRequest } from '#racf';
import { formatCodes } from '#saf';
import { Injectable } from '@nestjs/common';
import { Realms } from '../realms/realms';
import { Tokens, type TokenTerms } from '../tokens/tokens';
import { Attempts } from './attempts';
import { Hashing } from './hashing';

export interface Verified extends Verification {
  readonly record: string;
  readonly issued?: IssuedToken;
}

/** VERIFY, with its limit, its record, and a token if one is wanted. */
@Injectable()
export class Verifier {
  constructor(
    private readonly realms: Realms,
    private readonly tokens: Tokens,
    private readonly attempts: Attempts,
  ) {}

  async verify(
    name: string,
    request: VerifyRequest,
    { caller, source }: Call,
    terms?: TokenTerms,
  ): Promise<Verified> {
    const succeeded = await this.attempts.begin(request.user, source);
    const hashing = new Hashing();
    // The slow part is done before the realm is locked, and again only if the user changes meanwhile.
    const { engine } = await this.realms.read(name);
    await hashing.until(() => engine.records.trial(() => engine.verify(hashing, request)));
    const verified = await hashing.until(() =>
      this.realms.write(name, {}, async ({ realm, tx, save }): Promise<Verified> => {
        const { result, changes } = realm.engine.records.trial(() => realm.engine.verify(hashing, request));
        if (hashing.owes) return { ...result, record: '' };
        await save(changes);
        const { user, saf } = result;
        const issued =
          saf === 0 && user !== undefined && terms ? await this.tokens.issue(tx, user, terms) : undefined;
        const record = await tx.audit({
          action: 'sign-on',
          event: SMF_EVENT.signOn,
          qualifier: result.qualifier,
          outcome: saf === 0 ? 'success' : 'violation',
          user: user ?? '?',
          group: result.group,
          realm: name === LOCAL_REALM ? undefined : name,
          source,
          description: result.description,
          details: {
            codes: formatCodes(result),
            token: issued?.id,
            askedBy: caller.user || undefined,
            terminal: request.terminal,
            passwordChanged: (saf === 0 && request.newPassword !== undefined) || undefined,
          },
        });
        return { ...result, record, issued };
      }),
    );
    if (verified.authenticated) succeeded();
    return verified;
  }
}
