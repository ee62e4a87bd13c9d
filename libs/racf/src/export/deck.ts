import { ACCESS_LEVELS } from '#saf';
import { isRevoked } from '../calendar';
import { auditText } from '../commands/list-profiles';
import { ruleOperands } from '../commands/password-options';
import { segmentOperand } from '../commands/segments';
import type { Database } from '../database';
import { quote } from '../deck/words';
import {
  ATTRIBUTES,
  CLASS_SWITCHES,
  DATASET,
  DAYS,
  firstQualifier,
  LOG_OPTIONS,
  ROOT_GROUP,
  SYSTEM_FLAGS,
  USER_FLAGS,
  type ConditionalEntry,
  type Entry,
  type Hours,
  type Member,
  type Owned,
  type Profile,
  type Revocable,
  type User,
} from '../model';
import { sortedByName } from '../names/pattern';
import {
  canonicalName,
  dataSetProblem,
  dialectOf,
  GROUP_NAME,
  looksGeneric,
  resourceProblem,
  USER_ID,
} from '../names/syntax';
import { cardsFor, comment, listOperand, operand } from './cards';

const MEMBERS_A_COMMAND = 100;

type Words = (string | false | undefined)[];

/**
 * The database as commands that build it again. What commands cannot make (passwords, entries of deleted ids,
 * certificates) is named in comments. A RACLISTed class is built as checks see it, and then changed.
 */
export function exportDeck(db: Database): string {
  return new DeckWriter(db).write();
}

class DeckWriter {
  private readonly lines: string[] = [];
  private readonly ids = new Set<string>();

  constructor(private readonly db: Database) {}

  write(): string {
    const { db } = this;
    this.note('Passwords and phrases are not exported: every user starts PROTECTED');
    this.command(['SETROPTS', 'EGN', 'NOADDCREATOR', 'PASSWORD(INTERVAL(254))']);
    this.groupsAndUsers();
    // Classes must be known before their profiles, and a global table names any of them.
    const names = [...db.populated.keys()].filter((name) => name !== 'CDT').sort();
    this.profiles('CDT');
    if (db.options.classact.includes('CDT') && 'CDT' in db.options.raclist)
      this.command(['SETROPTS', 'CLASSACT(CDT)', 'RACLIST(CDT)']);
    for (const name of names) this.profiles(name);
    const known = (classes: readonly string[]): string[] =>
      classes.filter((name) => db.classes.has(name) || name === 'USER' || name === 'GROUP');
    this.option(listOperand('RACLIST', known(Object.keys(db.options.raclist)).sort()));
    for (const name of ['CDT', ...names]) this.awaitingRefresh(name);
    for (const option of CLASS_SWITCHES)
      this.option(listOperand(option.toUpperCase(), known(db.options[option])));
    for (const option of LOG_OPTIONS) {
      const classes = known(Object.keys(db.options.logOptions)).filter(
        (name) => db.options.logOptions[name] === option,
      );
      this.option(listOperand('LOGOPTIONS', listOperand(option, classes.sort())));
    }
    this.systemOptions();
    return `${this.lines.join('\n')}\n`;
  }

  private command(words: Words): void {
    this.lines.push(...cardsFor(words));
  }

  private option(words: Words): void {
    if (words.length > 0) this.command(['SETROPTS', ...words]);
  }

  private note(text: string): void {
    this.lines.push(comment(text));
  }

  private groupsAndUsers(): void {
    const { db, ids } = this;
    const depth = (name: string): number => {
      const above = new Set<string>();
      for (let at = db.groups.get(name); at && !above.has(at.name); at = db.groups.get(at.superior ?? ''))
        above.add(at.name);
      return above.size;
    };
    const groups = sortedByName(db.groups.values(), ({ name }) => name)
      .map((group) => ({ group, depth: depth(group.name) }))
      .sort((left, right) => left.depth - right.depth)
      .map(({ group }) => group);
    ids.add(ROOT_GROUP);
    for (const { name, superior = '', universal } of groups.filter((group) => group.name !== ROOT_GROUP)) {
      this.command([
        'ADDGROUP',
        name,
        `SUPGROUP(${ids.has(superior) ? superior : ROOT_GROUP})`,
        universal && 'UNIVERSAL',
      ]);
      ids.add(name);
    }
    const users = sortedByName(db.users.values(), ({ id }) => id).filter((user) => this.addUser(user));
    for (const group of groups)
      this.command([
        'ALTGROUP',
        group.name,
        group.noTermuacc ? 'NOTERMUACC' : 'TERMUACC',
        ...this.owned(group, group.name),
      ]);
    for (const user of users) this.describeUser(user);
  }

  private addUser({ id, defaultGroup = '' }: User): boolean {
    const possible = USER_ID.test(id) && this.db.groups.has(defaultGroup);
    if (possible) this.command(['ADDUSER', id, `DFLTGRP(${defaultGroup})`]);
    else this.note(`User ${id} has no valid id or default group, and is left out`);
    if (possible) this.ids.add(id);
    return possible;
  }

  private describeUser(user: User): void {
    const { db } = this;
    this.command([
      ...['ALTUSER', user.id, operand('NAME', user.name && quote(user.name)), ...this.owned(user, user.id)],
      ...USER_FLAGS.map((flag) => user[flag] && flag.toUpperCase()),
      ...[...this.revocation(user), ...whenOperand(user.when), operand('SECLABEL', user.seclabel)],
    ]);
    this.command([
      'PASSWORD',
      `USER(${user.id})`,
      operand('INTERVAL', user.interval && Math.min(user.interval, 254)) ?? 'NOINTERVAL',
    ]);
    for (const each of user.connections.filter(({ group }) => db.groups.has(group))) {
      this.command([
        ...[
          'CONNECT',
          user.id,
          `GROUP(${each.group})`,
          `AUTHORITY(${each.authority})`,
          `UACC(${levelOf(each.uacc)})`,
        ],
        ...[this.ids.has(each.owner) && `OWNER(${each.owner})`, ...this.revocation(each)],
        ...ATTRIBUTES.map((attribute) => each[attribute] && attribute.toUpperCase()),
      ]);
    }
  }

  private revocation(record: Revocable): Words {
    const coming = (day: string | undefined): string | undefined =>
      day && day > this.db.today ? day : undefined;
    return [
      isRevoked(record, this.db.now) && 'REVOKE',
      operand('REVOKE', coming(record.revokeDate)),
      operand('RESUME', coming(record.resumeDate)),
    ];
  }

  private owned({ owner, data, segments = {} }: Owned, name: string): Words {
    if (!this.ids.has(owner)) this.note(`The owner of ${name}, ${owner}, is not defined`);
    return [
      this.ids.has(owner) && `OWNER(${owner})`,
      operand('DATA', data && quote(data)),
      ...Object.entries(segments).map(([segment, fields]) => segmentOperand(segment, fields)),
    ];
  }

  private profiles(className: string): void {
    const visible = this.db.profilesOf(className).allVisible();
    const profiles = sortedByName(visible, ({ name }) => name, dialectOf(className));
    if (profiles.length > 0 || className === DATASET)
      this.byKind(className, profiles, (profile) => this.define(profile));
  }

  private awaitingRefresh(className: string): void {
    const { held, current } = this.db.profilesOf(className);
    if (held.size === 0) return;
    this.note(`These changes to ${className} await a REFRESH`);
    const keys = [...held.keys()].sort();
    const old = keys.flatMap((key) => held.get(key)?.profile ?? []);
    this.byKind(className, old, (profile) => this.command(['RDELETE', className, nameOf(profile)]));
    this.byKind(
      className,
      keys.flatMap((key) => current.get(key) ?? []),
      (profile) => this.define(profile),
    );
  }

  /** Commands take a name with wildcards as discrete only while generics are off, and leave them off. */
  private byKind(className: string, profiles: readonly Profile[], write: (profile: Profile) => void): void {
    const generic = profiles.filter((profile) => profile.generic);
    const switches = this.db.classes.get(className)?.descriptor.generics ?? false;
    if (switches) this.option([`NOGENERIC(${className})`, `NOGENCMD(${className})`]);
    for (const profile of profiles) if (!profile.generic) write(profile);
    if (switches && generic.length > 0) this.option([`GENCMD(${className})`]);
    for (const profile of generic) write(profile);
    if (switches && generic.length > 0) this.option([`NOGENCMD(${className})`]);
  }

  private define(profile: Profile): void {
    const problem = this.problemOf(profile);
    if (problem !== undefined) {
      this.note(`${profile.class} ${profile.name} is left out: ${problem}`);
      return;
    }
    const isDataSet = profile.class === DATASET;
    const first = firstQualifier(profile.name);
    if (isDataSet && !this.ids.has(first)) {
      this.note(`${first} is not defined, but a data set profile needs it`);
      this.command(['ADDGROUP', first, `SUPGROUP(${ROOT_GROUP})`]);
      this.ids.add(first);
    }
    const name = nameOf(profile);
    const members = profile.members?.map(memberOperand) ?? [];
    const finding = isDataSet ? [profile.generic && 'GENERIC', operand('VOLUME', profile.volume)] : [];
    this.command([
      ...(isDataSet ? ['ADDSD', name, profile.generic && 'GENERIC'] : ['RDEFINE', profile.class, name]),
      ...listOperand('VOLUME', [profile.volume ?? [], profile.otherVolumes ?? []].flat()),
      ...[
        `UACC(${levelOf(profile.uacc)})`,
        profile.warning && 'WARNING',
        profile.erase && 'ERASE',
        operand('UNIT', profile.unit),
      ],
      ...[
        operand('AUDIT', profile.audit && auditText(profile.audit)),
        operand('LEVEL', profile.level),
        operand('SECLABEL', profile.seclabel),
      ],
      ...[
        this.db.users.has(profile.notify ?? '') && operand('NOTIFY', profile.notify),
        ...whenOperand(profile.when),
      ],
      ...[
        operand('APPLDATA', profile.appldata && quote(profile.appldata)),
        ...this.owned(profile, profile.name),
      ],
      ...listOperand('ADDMEM', members.slice(0, MEMBERS_A_COMMAND)),
    ]);
    for (let from = MEMBERS_A_COMMAND; from < members.length; from += MEMBERS_A_COMMAND)
      this.command([
        'RALTER',
        profile.class,
        name,
        ...listOperand('ADDMEM', members.slice(from, from + MEMBERS_A_COMMAND)),
      ]);
    if (profile.globalAudit) {
      const verb = isDataSet ? ['ALTDSD'] : ['RALTER', profile.class];
      this.command([...verb, name, ...finding, `GLOBALAUDIT(${auditText(profile.globalAudit)})`]);
    }
    for (const entry of [...profile.access, ...(profile.conditional ?? [])]) {
      if (entry.id !== '*' && !this.ids.has(entry.id))
        this.note(`${entry.id}, on the list of ${profile.name}, is not defined`);
      else
        this.command([
          'PERMIT',
          name,
          `CLASS(${profile.class})`,
          ...finding,
          `ID(${entry.id})`,
          `ACCESS(${levelOf(entry.level)})`,
          conditionOperand(entry),
        ]);
    }
  }

  private problemOf({ class: className, name, generic }: Profile): string | undefined {
    const descriptor = this.db.classes.get(className)?.descriptor;
    if (!descriptor) return 'its class is not known';
    if (className.startsWith('DIGT') && className !== 'DIGTCRIT') return 'only RACDCERT makes it';
    if (canonicalName(descriptor, name) !== name) return 'commands would fold its name';
    if (className === DATASET)
      return GROUP_NAME.test(firstQualifier(name)) ? dataSetProblem(name) : 'its first qualifier is no id';
    if (generic && !looksGeneric(descriptor, name)) return 'it is flagged generic, and cannot be';
    return resourceProblem(descriptor, name, generic);
  }

  private systemOptions(): void {
    const { options, users, classes } = this.db;
    const { password } = options;
    for (const { id, clauth = [] } of sortedByName(users.values(), (user) => user.id)) {
      const known = clauth.filter((name) => name === 'USER' || classes.has(name));
      if (known.length > 0 && this.ids.has(id))
        this.command(['ALTUSER', id, ...listOperand('CLAUTH', known)]);
    }
    const either = (keyword: string, value: string | number | boolean | undefined): string =>
      value === undefined || value === false
        ? `NO${keyword}`
        : value === true
          ? keyword
          : `${keyword}(${value})`;
    this.option([
      ...SYSTEM_FLAGS.map((flag) => either(flag.toUpperCase(), options[flag])),
      ...[
        either('PROTECTALL', options.protectAll),
        either('PREFIX', options.prefix),
        either('ERASE', options.erase),
      ],
      ...[
        either('INACTIVE', options.inactive),
        `TERMINAL(${options.terminal})`,
        either('WHEN(PROGRAM)', options.whenProgram),
      ],
      ...listOperand('JES', options.jes),
    ]);
    this.option(
      listOperand('PASSWORD', [
        ...[
          `INTERVAL(${password.interval})`,
          `MINCHANGE(${password.minChange ?? 0})`,
          either('HISTORY', password.history),
        ],
        ...[
          either('REVOKE', password.revoke),
          either('WARNING', password.warning),
          either('MIXEDCASE', password.mixedCase),
        ],
        ...[either('SPECIALCHARS', password.specialChars), 'NORULES'],
        ...Object.entries(password.rules).map(([number, rule]) => `RULE${number}(${ruleOperands(rule)})`),
      ]),
    );
  }
}

function nameOf({ class: className, name }: Profile): string {
  return className === DATASET || name.includes('/*') ? quote(name) : name;
}

function levelOf(level: string): string {
  return ACCESS_LEVELS.find((each) => each === level) ?? 'NONE';
}

function memberOperand({ name, level, volume, pads }: Member): string {
  return [quote(name), level ?? (volume ? quote(volume) : ''), pads ?? ''].join('/').replace(/\/+$/, '');
}

function whenOperand(hours: Hours | undefined): string[] {
  const days = hours?.days?.map((day) => DAYS[day] ?? '');
  return listOperand('WHEN', [...listOperand('DAYS', days), ...(hours?.time ? [`TIME(${hours.time})`] : [])]);
}

function conditionOperand({ kind, value = '' }: Entry & Partial<ConditionalEntry>): string | undefined {
  const [, name, criterion = ''] = /^([^=]*)=(.*)$/.exec(value) ?? [];
  return (
    kind && `WHEN(${kind}(${kind === 'CRITERIA' ? `${name ?? ''}(${quote(criterion)})` : quote(value)}))`
  );
}
