import { LOG_STREAMS, logResource, SMF_EVENT } from '#contracts';
import { StartError, Store, type Transaction } from '#platform';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { grant } from './decisions/decisions';
import { GENERAL, PACB } from './decisions/levels';
import { SecuritySettings } from './settings';
import { DAY_MS, Tokens } from './tokens/tokens';
import { hashPassword, MIN_PASSWORD_LENGTH } from './users/passwords';
import { LOCAL, User } from './users/user.entity';

const ADMIN = 'ADMIN';
const LOCAL_TOKEN_LIFE_MS = 30 * DAY_MS;

/** Gives a new system its signing key and its administrator. There is no default password. */
@Injectable()
export class Bootstrap implements OnModuleInit {
  constructor(
    private readonly store: Store,
    private readonly tokens: Tokens,
    private readonly settings: SecuritySettings,
  ) {}

  async onModuleInit(): Promise<void> {
    await this.store.transaction(async (tx) => {
      await tx.rows('LOCK TABLE signing_keys IN EXCLUSIVE MODE');
      if (!(await tx.manager.existsBy(User, { realm: LOCAL }))) await this.firstStart(tx);
    });
    const file = this.settings.PACWORKS_ADMIN_TOKEN_FILE;
    if (file === undefined) return;
    const { token } = await this.store.transaction(async (tx) => {
      await tx.audit({
        user: ADMIN,
        action: 'create-token',
        outcome: 'success',
        event: SMF_EVENT.signOn,
        qualifier: 12,
        class: 'USER',
        resource: ADMIN,
        description: 'Issued the local token for ADMIN',
      });
      return this.tokens.issue(tx, ADMIN, LOCAL_TOKEN_LIFE_MS);
    });
    await writeFile(file, token, { mode: 0o600 });
  }

  private async firstStart(tx: Transaction): Promise<void> {
    await this.tokens.addKey(tx);
    await tx.manager.insert(User, {
      realm: LOCAL,
      id: ADMIN,
      special: true,
      auditor: true,
      passwordHash: await hashPassword(await this.secret()),
    });
    await grant(tx, PACB, `4${GENERAL}`, ADMIN, ADMIN);
    for (const stream of LOG_STREAMS) await grant(tx, 'LOGSTRM', logResource(stream), ADMIN, ADMIN);
    await tx.audit({
      user: ADMIN,
      action: 'create-user',
      outcome: 'success',
      event: SMF_EVENT.addUser,
      qualifier: 0,
      class: 'USER',
      resource: ADMIN,
      description: 'Defined user ADMIN at the first start',
    });
  }

  private async secret(): Promise<string> {
    const file = this.settings.PACWORKS_ADMIN_SECRET_FILE;
    if (file === undefined)
      throw new StartError("A first start needs PACWORKS_ADMIN_SECRET_FILE, the file for ADMIN's password.");
    if (!existsSync(file))
      await writeFile(file, `${randomBytes(24).toString('base64url')}\n`, { mode: 0o600, flush: true });
    const secret = (await readFile(file, 'utf8')).trim();
    if (secret.length < MIN_PASSWORD_LENGTH)
      throw new StartError(`${file} must hold a password of at least ${MIN_PASSWORD_LENGTH} characters.`);
    return secret;
  }
}
