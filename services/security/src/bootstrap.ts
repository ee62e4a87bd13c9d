import { LOCAL_REALM, SMF_EVENT } from '#contracts';
import { StartError } from '#platform';
import { PRODUCT_TITLES } from '#saf';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { MIN_PASSWORD_LENGTH } from './commands/commands.controller';
import { ADMIN } from './first-rights';
import { Realms, type Writing } from './realms/realms';
import { SecuritySettings } from './settings';
import { Hashing, prepareDecoy } from './sign-on/hashing';
import { DAY_MS, Tokens } from './tokens/tokens';
import { TOKEN_QUALIFIER } from './tokens/tokens.controller';

export function randomSecret(): string {
  return randomBytes(24).toString('base64url');
}

/** Gives a new system its signing key and its administrator. There is no default password. */
@Injectable()
export class Bootstrap implements OnModuleInit {
  constructor(
    private readonly realms: Realms,
    private readonly tokens: Tokens,
    private readonly settings: SecuritySettings,
  ) {}

  async onModuleInit(): Promise<void> {
    const file = this.settings.PACWORKS_ADMIN_TOKEN_FILE;
    const product = this.settings.PACWORKS_SECURITY_PRODUCT;
    const { token } = await this.realms.write(LOCAL_REALM, { creator: ADMIN, product }, async (writing) => {
      const { tx } = writing;
      const { name } = writing.realm.engine;
      if (product !== undefined && product !== name)
        throw new StartError(
          `${PRODUCT_TITLES[name]} guards this system, and ${PRODUCT_TITLES[product]} cannot take its place. The product is chosen at the first start.`,
        );
      if (writing.created) await this.firstStart(writing);
      if (file === undefined) return { token: '' };
      const issued = await this.tokens.issue(tx, ADMIN, { kind: 'local', lifeMs: 30 * DAY_MS });
      await tx.audit({
        ...ABOUT_ADMIN,
        action: 'create-token',
        event: SMF_EVENT.signOn,
        qualifier: TOKEN_QUALIFIER.created,
        description: 'Issued the local token for ADMIN',
        details: { token: issued.id },
      });
      return issued;
    });
    if (file !== undefined) await writeFile(file, token, { mode: 0o600 });
    await prepareDecoy();
  }

  private async firstStart({ realm: { engine }, tx, save }: Writing): Promise<void> {
    const secret = await this.secret();
    const hashing = new Hashing();
    const { changes } = await hashing.until(() =>
      engine.records.trial(() => engine.firstStart(hashing, secret)),
    );
    await this.tokens.rotate(tx, false);
    await save(changes);
    const description = 'Defined user ADMIN at the first start';
    await tx.audit({
      ...ABOUT_ADMIN,
      action: 'create-user',
      event: SMF_EVENT.addUser,
      qualifier: 0,
      description,
    });
  }

  private async secret(): Promise<string> {
    const file = this.settings.PACWORKS_ADMIN_SECRET_FILE;
    if (file === undefined)
      throw new StartError("A first start needs PACWORKS_ADMIN_SECRET_FILE, the file for ADMIN's password.");
    if (!existsSync(file)) await writeFile(file, `${randomSecret()}\n`, { mode: 0o600, flush: true });
    const secret = (await readFile(file, 'utf8')).trim();
    if (secret.length < MIN_PASSWORD_LENGTH || secret.length > 100)
      throw new StartError(`${file} must hold a password of ${MIN_PASSWORD_LENGTH} to 100 characters.`);
    return secret;
  }
}

const ABOUT_ADMIN = { user: ADMIN, outcome: 'success', class: 'USER', resource: ADMIN } as const;
