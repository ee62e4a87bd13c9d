import { LOCAL_REALM, SMF_EVENT } from '#contracts';
import { accountName } from '#platform';
import { hostname } from 'node:os';
import { randomSecret } from './bootstrap';
import type { Realms } from './realms/realms';
import { Hashing } from './sign-on/hashing';
import { HOUR_MS, type Tokens } from './tokens/tokens';

export interface Recovered {
  readonly user: string;
  /** Expired, so that the first sign-on replaces it. */
  readonly password: string;
  readonly token: string;
  readonly record: string;
}

/**
 * Makes a user a working administrator again, defining the user if need be. No route offers this: it takes
 * the credentials of the service's own database.
 */
export async function recover(realms: Realms, tokens: Tokens, user: string): Promise<Recovered> {
  const password = randomSecret();
  const hashing = new Hashing();
  return realms.write(LOCAL_REALM, {}, async ({ realm: { engine }, tx, save }) => {
    const { result: commands, changes } = await hashing.until(() =>
      engine.records.trial(() => engine.restore(hashing, user, password)),
    );
    await save(changes);
    const { token, id } = await tokens.issue(tx, user, { kind: 'recovery', lifeMs: 8 * HOUR_MS });
    const record = await tx.audit({
      user,
      action: 'recover',
      outcome: 'warning',
      event: SMF_EVENT.alterUser,
      qualifier: 0,
      class: 'USER',
      resource: user,
      command: commands.join('; '),
      description: `Recovered ${user} as an administrator, from the host`,
      details: { token: id, host: hostname(), account: accountName() },
    });
    return { user, password, token, record };
  });
}
