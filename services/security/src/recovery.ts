import { LOCAL_REALM, SMF_EVENT } from '#contracts';
import { StartError } from '#platform';
import { highestCode, readDeck, ROOT_GROUP, runDeck, withSecret, type Database } from '#racf';
import { hostname, userInfo } from 'node:os';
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
  return realms.write(LOCAL_REALM, {}, async ({ realm: { db }, tx, save }) => {
    const { result: commands, changes } = await hashing.until(() =>
      db.trial(() => restore(db, hashing, user, password)),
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

function restore(db: Database, hashing: Hashing, id: string, password: string): string[] {
  const deck = [
    db.users.has(id) ? '' : `ADDUSER ${id} DFLTGRP(${ROOT_GROUP})`,
    `CONNECT ${id} GROUP(${db.users.get(id)?.defaultGroup ?? ROOT_GROUP}) RESUME NOREVOKE`,
    `ALTUSER ${id} SPECIAL AUDITOR NORESTRICTED RESUME NOREVOKE NOPASSWORD WHEN(DAYS(ANYDAY) TIME(ANYTIME))`,
  ];
  const outcomes = runDeck(db, hashing, { id, steward: true }, readDeck(deck.join('\n')));
  const user = db.users.get(id);
  if (!user || highestCode(outcomes) >= 8)
    throw new StartError(
      `${id} cannot be recovered: ${outcomes.find(({ code }) => code >= 8)?.messages.join('; ') ?? ''}.`,
    );
  db.setUser(withSecret(db, hashing, user, 'phrase', password, true));
  return outcomes.map(({ command }) => command);
}

/** A container's user may have a number and no name. */
function accountName(): string {
  try {
    return userInfo().username;
  } catch {
    return String(process.getuid?.());
  }
}
