import {
  LOCAL_REALM,
  LOG_STREAMS,
  LOGGER_OPERATOR,
  LOGGER_SCRIPTS,
  logResource,
  SMF_EVENT,
} from '#contracts';
import { StartError } from '#platform';
import { highestCode, kindOf, readDeck, ROOT_GROUP, runDeck, withSecret, type Database } from '#racf';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { MIN_PASSWORD_LENGTH } from './commands/commands.controller';
import { FIRST_OPTIONS } from './commands/decks';
import { OWN_CLASS, RIGHTS } from './decisions/rights';
import { Realms, type Writing } from './realms/realms';
import { SecuritySettings } from './settings';
import { Hashing, prepareDecoy } from './sign-on/hashing';
import { DAY_MS, Tokens } from './tokens/tokens';
import { TOKEN_QUALIFIER } from './tokens/tokens.controller';

export const ADMIN = 'ADMIN';

const CLASSES = `PACB PACT ${OWN_CLASS} LOGSTRM XFACILIT`;

const FIRST_DECK = [
  FIRST_OPTIONS,
  `SETROPTS CLASSACT(${CLASSES}) GENERIC(${CLASSES}) AUDIT(*) PASSWORD(INTERVAL(90) WARNING(14))`,
  `ADDUSER ${ADMIN} DFLTGRP(${ROOT_GROUP}) AUTHORITY(JOIN) SPECIAL AUDITOR`,
  `PASSWORD USER(${ADMIN}) NOINTERVAL`,
  `ALTGROUP ${ROOT_GROUP} OWNER(${ADMIN})`,
  ...[
    ['PACB', '4$$$'],
    [OWN_CLASS, LOGGER_SCRIPTS],
    ...LOG_STREAMS.map((stream) => ['LOGSTRM', logResource(stream)]),
  ].flatMap(([className = '', name = '']) => [
    `RDEFINE ${className} ${name}`,
    `PERMIT ${name} CLASS(${className}) ID(${ADMIN})`,
  ]),
  ...[RIGHTS.commands.resource, 'SECURITY.SELF.*'].map((name) => `RDEFINE ${OWN_CLASS} ${name} UACC(READ)`),
  `RDEFINE ${OWN_CLASS} ${LOGGER_OPERATOR}`,
  `PERMIT ${LOGGER_OPERATOR} CLASS(${OWN_CLASS}) ID(${ADMIN}) ACCESS(UPDATE)`,
  `RDEFINE ${OWN_CLASS} OPERATIONS.**`,
  `PERMIT OPERATIONS.** CLASS(${OWN_CLASS}) ID(${ADMIN}) ACCESS(UPDATE)`,
  // As little specific as can be, so that the profiles of a site's own decks overrule them.
  'RDEFINE XFACILIT CKX.CKXLOG.LOG.** UACC(READ)',
  'RDEFINE XFACILIT C4R.**.=CKXLOG UACC(UPDATE)',
].join('\n');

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
    const { token } = await this.realms.write(LOCAL_REALM, { creator: ADMIN }, async (writing) => {
      const { tx } = writing;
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

  private async firstStart({ realm: { db }, tx, save }: Writing): Promise<void> {
    const secret = await this.secret();
    const hashing = new Hashing();
    const { changes } = await hashing.until(() => db.trial(() => populate(db, hashing, secret)));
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

function populate(db: Database, hashing: Hashing, secret: string): void {
  const outcomes = runDeck(db.initialize(), hashing, { id: ADMIN, steward: true }, readDeck(FIRST_DECK));
  const admin = db.users.get(ADMIN);
  if (!admin || highestCode(outcomes) > 0)
    throw new Error(`The first deck failed: ${JSON.stringify(outcomes)}`);
  db.setUser(withSecret(db, hashing, admin, kindOf(secret), secret, false));
}
