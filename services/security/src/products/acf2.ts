import {
  Acf2Database,
  acf2Product,
  authorize,
  entryText,
  initialize,
  ruleSettings,
  runDeck,
  systemSettings,
  typeOfClass,
  USUAL_TYPES,
  verify,
  withSecret,
} from '#acf2';
import type { Profiles } from '#ckxlog';
import type { SnapshotKind } from '#contracts';
import { kindOf, quote, type Hasher, type Setting } from '#racf';
import { LEVELS_DOWNWARD } from '#saf';
import { ADMIN, FIRST_CLASSES, FIRST_RIGHTS } from '../first-rights';
import { FIRST_FAILED, runOwn, type Engine } from './engine';

const ADMINISTERS = 'SECURITY ACCOUNT AUDIT REFRESH';
/** Without these, SECURITY alone would give every library and both logs. */
const BOUND_BY_RULES = 'RULEVLD RSRCVLD';
const UNBARRED = `NOCANCEL NOSUSPEND NORESTRICT NOSTC NONO-STORE SCPLIST() SHIFT() SOURCE() ACTIVE() EXPIRE()`;

/** A name as RACF writes it, as a key and a mask. */
function keyAndMask(name: string): [key: string, mask: string] {
  const [key = '', ...rest] = name.split('.');
  return [key, rest.map((part) => (part.startsWith('*') ? '-' : part)).join('.')];
}

export class Acf2Engine implements Engine {
  readonly name = 'acf2';
  readonly records = new Acf2Database();
  readonly product = acf2Product(this.records);
  readonly runDeck: Engine['runDeck'] = (hasher, issuer, deck, checkTime, exit) =>
    runDeck(this.records, hasher, issuer, deck, { checkTime, exit });
  readonly verify: Engine['verify'] = (...given) => verify(this.records, ...given);

  initialize(): void {
    initialize(this.records);
  }

  /** Entries name ADMIN with USER, since a UID mask is a prefix and would take ADMIN2 too. */
  firstStart(hasher: Hasher, secret: string): void {
    const deck = [
      `INSERT ${ADMIN} ${ADMINISTERS} ${BOUND_BY_RULES} LIDZMAX`,
      'SET CONTROL(GSO)',
      'CHANGE PSWD PSWDMAX(90) WRNDAYS(14)',
      // So that a site's own SAFMAPS record leaves them as they are.
      ...FIRST_CLASSES.map(
        (name) => `INSERT CLASMAP.${name} RESOURCE(${name}) RSRCTYPE(${USUAL_TYPES[name] ?? 'SAF'})`,
      ),
      'F ACF2,REFRESH(ALL)',
      ...FIRST_RIGHTS.flatMap(({ class: className, resource, to, access }) => {
        const [key, mask] = keyAndMask(resource);
        const entry = `${mask} ${to === 'everyone' ? 'UID(*)' : `USER(${to})`} SERVICE(READ${access === 'UPDATE' ? ',UPDATE' : ''}) ALLOW`;
        return [`SET RESOURCE(${USUAL_TYPES[className] ?? 'SAF'})`, `RECKEY ${key} ADD(${entry})`];
      }),
    ];
    this.initialize();
    runOwn(this, hasher, ADMIN, deck, FIRST_FAILED);
    this.setSecret(hasher, ADMIN, secret, false);
  }

  restore(hasher: Hasher, id: string, password: string): string[] {
    const logonid = this.records.get('user', id);
    const exits = Object.keys(logonid?.fields ?? {}).flatMap((name) =>
      name.startsWith('AUTHSUP') ? `NO${name}` : [],
    );
    const command = logonid
      ? [`CHANGE ${id}`, ADMINISTERS, UNBARRED, ...exits]
      : [`INSERT ${id}`, ADMINISTERS, BOUND_BY_RULES];
    const commands = runOwn(this, hasher, id, [command.join(' ')], `${id} cannot be recovered`);
    this.setSecret(hasher, id, password, true);
    return commands;
  }

  userCommands(id: string, name?: string, password?: string): string[] {
    const secret =
      password === undefined
        ? ''
        : `${kindOf(password) === 'phrase' ? 'PWPHRASE' : 'PASSWORD'}(${quote(password)}) NOPSWD-EXP`;
    return [`INSERT ${id} ${name ? `NAME(${quote(name)})` : ''} ${secret}`];
  }

  /** A new rule set hands everyone else on to the masked key that it hides. */
  levelCommands(className: string, user: string, code: string, level: number): string[] {
    const db = this.records;
    const type = typeOfClass(db, className);
    const wanted = `${level}${code}`;
    const hidden = db.bestKey(type, wanted)?.key ?? wanted;
    const others = LEVELS_DOWNWARD.flatMap((each) => {
      const entries = db
        .ruleSet(type, `${each}${code}`)
        ?.entries.filter((entry) => each !== level && entry.user === user);
      return entries?.map((entry) => `RECKEY ${each}${code} DELETE(${entryText(type, entry)})`) ?? [];
    });
    return [
      `SET RESOURCE(${type})`,
      ...others,
      ...(hidden === wanted ? [] : [`RECKEY ${wanted} ADD(UID(*) NEXTKEY(${hidden}))`]),
      `RECKEY ${wanted} ADD(USER(${user}) SERVICE(READ) ALLOW)`,
    ];
  }

  knows(id: string): boolean {
    return this.records.get('user', id) !== undefined || this.records.get('role', id) !== undefined;
  }

  answers(className: string): boolean {
    return (
      className === 'DATASET' ||
      (this.records.option('OPTS').SAF === true && typeOfClass(this.records, className) !== 'SAF')
    );
  }

  /** Only an entry switches logging or tickets on; a privilege that passes every rule does not. */
  loggerProfiles(className: string, user: string): Profiles {
    const db = this.records;
    return {
      granting(resource, access) {
        const { saf, step } = authorize(db, { user, class: className, resource, access });
        return saf === 0 && step === 'rule' ? resource : undefined;
      },
      defines(name) {
        const [key, wanted] = keyAndMask(name);
        return (
          db.ruleSet(typeOfClass(db, className), key)?.entries.some(({ mask }) => mask === wanted) ?? false
        );
      },
    };
  }

  settings(kind: SnapshotKind): Setting[] {
    return kind === 'system' ? systemSettings(this.records) : ruleSettings(this.records);
  }

  private setSecret(hasher: Hasher, id: string, secret: string, expired: boolean): void {
    const logonid = this.records.get('user', id);
    if (logonid) this.records.set('user', id, withSecret(this.records, hasher, logonid, secret, expired));
  }
}
