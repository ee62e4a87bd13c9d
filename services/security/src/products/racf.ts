import type { Profiles } from '#ckxlog';
import type { SnapshotKind } from '#contracts';
import {
  authorize,
  Database,
  kindOf,
  profileSettings,
  quote,
  racfProduct,
  ROOT_GROUP,
  runDeck,
  systemSettings,
  verify,
  withSecret,
  type Hasher,
  type IssuerName,
  type Setting,
} from '#racf';
import { LEVELS_DOWNWARD } from '#saf';
import { ADMIN, FIRST_CLASSES, FIRST_RIGHTS } from '../first-rights';
import { FIRST_FAILED, runOwn, type Engine } from './engine';

export class RacfEngine implements Engine {
  readonly name = 'racf';
  readonly records = new Database();
  readonly product = racfProduct(this.records);
  readonly runDeck: Engine['runDeck'] = (...given) => runDeck(this.records, ...given);
  readonly verify: Engine['verify'] = (...given) => verify(this.records, ...given);

  initialize(hasher: Hasher, { id }: IssuerName): void {
    this.records.initialize();
    runOwn(this, hasher, id, ['SETROPTS EGN GRPLIST NOADDCREATOR GENERIC(DATASET)'], FIRST_FAILED);
  }

  firstStart(hasher: Hasher, secret: string): void {
    const classes = FIRST_CLASSES.join(' ');
    const deck = [
      `SETROPTS CLASSACT(${classes}) GENERIC(${classes}) AUDIT(*) PASSWORD(INTERVAL(90) WARNING(14))`,
      `ADDUSER ${ADMIN} DFLTGRP(${ROOT_GROUP}) AUTHORITY(JOIN) SPECIAL AUDITOR`,
      `PASSWORD USER(${ADMIN}) NOINTERVAL`,
      `ALTGROUP ${ROOT_GROUP} OWNER(${ADMIN})`,
      ...FIRST_RIGHTS.flatMap(({ class: className, resource, to, access }) =>
        to === 'everyone'
          ? `RDEFINE ${className} ${resource} UACC(${access})`
          : [
              `RDEFINE ${className} ${resource}`,
              `PERMIT ${resource} CLASS(${className}) ID(${to}) ACCESS(${access})`,
            ],
      ),
    ];
    this.initialize(hasher, { id: ADMIN });
    runOwn(this, hasher, ADMIN, deck, FIRST_FAILED);
    this.setSecret(hasher, ADMIN, secret, false);
  }

  restore(hasher: Hasher, id: string, password: string): string[] {
    const user = this.records.users.get(id);
    const deck = [
      ...(user ? [] : [`ADDUSER ${id} DFLTGRP(${ROOT_GROUP})`]),
      `CONNECT ${id} GROUP(${user?.defaultGroup ?? ROOT_GROUP}) RESUME NOREVOKE`,
      `ALTUSER ${id} SPECIAL AUDITOR NORESTRICTED RESUME NOREVOKE NOPASSWORD WHEN(DAYS(ANYDAY) TIME(ANYTIME))`,
    ];
    const commands = runOwn(this, hasher, id, deck, `${id} cannot be recovered`);
    this.setSecret(hasher, id, password, true);
    return commands;
  }

  userCommands(id: string, name?: string, password?: string): string[] {
    const secret = password === undefined ? '' : `${kindOf(password)}(${quote(password)}) NOEXPIRED`;
    return [`ADDUSER ${id} ${name ? `NAME(${quote(name)})` : ''} ${secret}`];
  }

  /** A new profile copies the generic one that it hides. */
  levelCommands(className: string, user: string, code: string, level: number): string[] {
    const db = this.records;
    const { named } = db.profilesOf(className);
    const permit = (name: string, what: string): string =>
      `PERMIT ${name} CLASS(${className}) ID(${user}) ${what}`;
    const wanted = `${level}${code}`;
    const others = LEVELS_DOWNWARD.map((each) => `${each}${code}`).filter(
      (name) => name !== wanted && named.get(name)?.[0]?.access.some(({ id }) => id === user),
    );
    const hidden = authorize(db, { user, class: className, resource: wanted, access: 'READ' }, true);
    const model =
      hidden.generic && hidden.selected?.class === className ? `FROM(${hidden.selected.name})` : 'UACC(NONE)';
    return [
      ...(named.has(wanted) ? [] : [`RDEFINE ${className} ${wanted} ${model}`]),
      ...others.map((name) => permit(name, 'DELETE')),
      permit(wanted, 'ACCESS(READ)'),
    ];
  }

  knows(id: string): boolean {
    return this.records.knows(id);
  }

  answers(className: string): boolean {
    return this.records.classes.get(className)?.active ?? false;
  }

  loggerProfiles(className: string, user: string): Profiles {
    const db = this.records;
    return {
      granting(resource, access) {
        const { saf, profile } = authorize(db, { user, class: className, resource, access });
        return saf === 0 ? profile : undefined;
      },
      defines: (name) => db.populated.get(className)?.current.has(name) ?? false,
    };
  }

  settings(kind: SnapshotKind): Setting[] {
    return kind === 'system' ? systemSettings(this.records) : profileSettings(this.records);
  }

  private setSecret(hasher: Hasher, id: string, secret: string, expired: boolean): void {
    const user = this.records.users.get(id);
    if (user) this.records.setUser(withSecret(this.records, hasher, user, kindOf(secret), secret, expired));
  }
}
