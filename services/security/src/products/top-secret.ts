import type { Profiles } from '#ckxlog';
import type { SnapshotKind } from '#contracts';
import { firstQualifier, kindOf, quote, type Hasher, type Setting } from '#racf';
import { LEVELS_DOWNWARD } from '#saf';
import { authorize, runDeck, TopSecretDatabase, topSecretProduct, verify, withSecret } from '#top-secret';
import { OWN_CLASS } from '../decisions/rights';
import { ADMIN, FIRST_RIGHTS } from '../first-rights';
import { FIRST_FAILED, runOwn, type Engine } from './engine';

/** The department that owns Pacworks' own resources. */
const OWNER = 'PACWORKS';

/** A name as RACF writes it, up to its first wildcard. */
function prefixOf(name: string): string {
  return name.replace(/\*.*/, '');
}

export class TopSecretEngine implements Engine {
  readonly name = 'tss';
  readonly records = new TopSecretDatabase();
  readonly product = topSecretProduct(this.records);
  readonly runDeck: Engine['runDeck'] = (...given) => runDeck(this.records, ...given);
  readonly verify: Engine['verify'] = (...given) => verify(this.records, ...given);

  initialize(): void {
    this.records.set('options', '', { mode: 'FAIL' });
  }

  firstStart(hasher: Hasher, secret: string): void {
    const owned = FIRST_RIGHTS.map(
      ({ class: className, resource }) =>
        `${className}(${resource.includes('.') ? `${firstQualifier(resource)}.` : resource})`,
    );
    const deck = [
      `TSS CREATE(${ADMIN}) TYPE(SCA)`,
      `TSS CREATE(${OWNER}) TYPE(DEPARTMENT)`,
      'TSS ADDTO(RDT) RESCLASS(PACB) MAXLEN(4)',
      'TSS ADDTO(RDT) RESCLASS(PACT) MAXLEN(9)',
      `TSS ADDTO(RDT) RESCLASS(${OWN_CLASS}) MAXLEN(246) ACLST(NONE,READ,UPDATE,CONTROL,ALL)`,
      ...[...new Set(owned)].map((resource) => `TSS ADDTO(${OWNER}) ${resource}`),
      ...FIRST_RIGHTS.map(
        ({ class: className, resource, to, access }) =>
          `TSS PERMIT(${to === 'everyone' ? 'ALL' : to}) ${className}(${prefixOf(resource)})${className === 'PACB' ? '' : ` ACCESS(${access})`}`,
      ),
    ];
    this.initialize();
    runOwn(this, hasher, ADMIN, deck, FIRST_FAILED);
    this.makeAdministrator(hasher, ADMIN, secret, false);
  }

  restore(hasher: Hasher, id: string, password: string): string[] {
    const command = this.records.get('user', id)
      ? `TSS REMOVE(${id}) SUSPEND`
      : `TSS CREATE(${id}) TYPE(SCA)`;
    const commands = runOwn(this, hasher, id, [command], `${id} cannot be recovered`);
    this.makeAdministrator(hasher, id, password, true);
    return commands;
  }

  userCommands(id: string, name?: string, password?: string): string[] {
    const secret = password === undefined ? 'PROTECTED' : `${kindOf(password)}(${quote(password)})`;
    return [`TSS CREATE(${id}) ${name ? `NAME(${quote(name)})` : ''} ${secret}`];
  }

  levelCommands(className: string, user: string, code: string, level: number): string[] {
    const db = this.records;
    const wanted = `${level}${code}`;
    const others = LEVELS_DOWNWARD.map((each) => `${each}${code}`).filter(
      (name) =>
        name !== wanted &&
        db.acid(user)?.permits.some((permit) => permit.class === className && permit.resource === name),
    );
    const resourceClass = db.resourceClass(className);
    return [
      ...(resourceClass && db.ownerOf(resourceClass, wanted)
        ? []
        : [`TSS ADDTO(${OWNER}) ${className}(${wanted})`]),
      ...others.map((name) => `TSS REVOKE(${user}) ${className}(${name})`),
      `TSS PERMIT(${user}) ${className}(${wanted})`,
    ];
  }

  knows(id: string): boolean {
    return this.records.acid(id) !== undefined;
  }

  answers(className: string): boolean {
    return this.records.resourceClass(className) !== undefined;
  }

  loggerProfiles(className: string, user: string): Profiles {
    const db = this.records;
    return {
      granting(resource, access) {
        const { saf, step, warning } = authorize(db, { user, class: className, resource, access });
        return saf === 0 && step === 'permit' && !warning ? resource : undefined;
      },
      defines(name) {
        const resourceClass = db.resourceClass(className);
        return resourceClass !== undefined && db.ownerOf(resourceClass, prefixOf(name)) !== undefined;
      },
    };
  }

  /** The options and the administrators; or what ALL is permitted. */
  settings(kind: SnapshotKind): Setting[] {
    const db = this.records;
    if (kind === 'profiles')
      return (db.acid('ALL')?.permits ?? []).map((permit) => ({
        class: permit.class,
        name: permit.resource,
        field: 'ALL',
        value: permit.access,
      }));
    return [
      ...Object.entries(db.options).flatMap(([field, value]) =>
        value ? { class: 'TSS', name: '', field: field.toUpperCase(), value: String(value) } : [],
      ),
      ...db
        .acids()
        .flatMap(({ id, type }) =>
          type === 'SCA' ? { class: 'USER', name: id, field: 'SCA', value: 'YES' } : [],
        ),
    ];
  }

  private makeAdministrator(hasher: Hasher, id: string, secret: string, expired: boolean): void {
    const acid = this.records.get('user', id);
    if (acid)
      this.records.setAcid(withSecret(this.records, hasher, { ...acid, type: 'SCA' }, secret, expired));
  }
}
