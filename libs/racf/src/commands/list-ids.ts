import { isRevoked, julian } from '../calendar';
import type { Database } from '../database';
import { CommandError, type Word } from '../deck/words';
import {
  ATTRIBUTES,
  DAYS,
  USER_FLAGS,
  type Connection,
  type Group,
  type Hours,
  type Owned,
  type Revocable,
  type User,
} from '../model';
import { sortedByName } from '../names/pattern';
import type { CommandDefinition, Context } from './context';
import { keywords, type Operands } from './operands';
import { GROUP_SEGMENTS, isSegment, USER_SEGMENTS } from './segments';
import { namesOf } from './values';

const RULE = ' ---------------------------------------------';

/** The segments that a listing asks for. */
export function segmentLines(operands: Operands, { segments }: Owned): string[] {
  return operands.all
    .filter(({ key }) => isSegment(key))
    .flatMap(({ key }) => {
      const fields = segments?.[key];
      if (!fields) return ['', `NO ${key} INFORMATION`];
      const lines = Object.entries(fields).map(([field, value]) => `${field}= ${value}`);
      return ['', `${key} INFORMATION`, '-'.repeat(key.length + 12), ...lines];
    });
}

export function hoursText(hours: Hours | undefined): string {
  const days = hours?.days?.map((day) => `${DAYS[day]?.slice(0, 3) ?? ''}.`).join(' ') ?? 'ANYDAY';
  const time = hours?.time?.replace(/(\d\d)(\d\d):(\d\d)(\d\d)/, '$1:$2 - $3:$4') ?? 'ANYTIME';
  return `${(days === 'MON. TUE. WED. THU. FRI.' ? 'WEEKDAYS' : days).padEnd(31)} ${time}`;
}

function dates({ revokeDate = 'NONE', resumeDate = 'NONE' }: Revocable): string {
  return `REVOKE DATE=${revokeDate}   RESUME DATE=${resumeDate}`;
}

function connectAttributes(db: Database, connection: Connection): string {
  const names = ATTRIBUTES.filter((attribute) => connection[attribute]).map((name) => name.toUpperCase());
  return [...names, ...(isRevoked(connection, db.now) ? ['REVOKED'] : [])].join(' ') || 'NONE';
}

export function attributesOf(db: Database, user: User, audits = true): string[] {
  return [
    ...USER_FLAGS.filter((flag) => user[flag] && (audits || flag !== 'uaudit')).map((flag) =>
      flag.toUpperCase(),
    ),
    ...(isRevoked(user, db.now) ? ['REVOKED'] : []),
    ...(user.protected ? ['PROTECTED'] : []),
  ];
}

function userLines({ db, issuer }: Context, user: User): string[] {
  const changed = (kind: 'password' | 'phrase'): string => {
    const secret = user[kind];
    return secret ? (secret.expired ? '00.000' : julian(secret.changed)) : 'N/A';
  };
  const interval = user.protected ? 'N/A' : (user.interval ?? 'N/A');
  return [
    `USER=${user.id}  NAME=${user.name ?? 'UNKNOWN'}  OWNER=${user.owner.padEnd(8)}  CREATED=${julian(user.created)}`,
    ` DEFAULT-GROUP=${(user.defaultGroup ?? '').padEnd(8)} PASSDATE=${changed('password')} PASS-INTERVAL=${interval} PHRASEDATE=${changed('phrase')}`,
    ` ATTRIBUTES=${attributesOf(db, user, issuer.audits(user.id)).join(' ') || 'NONE'}`,
    ` ${dates(user)}`,
    ` LAST-ACCESS=${user.lastAccess === undefined ? 'UNKNOWN' : julian(user.lastAccess)}`,
    ` CLASS AUTHORIZATIONS=${user.clauth?.join(' ') ?? 'NONE'}`,
    user.data === undefined ? ' NO-INSTALLATION-DATA' : ` INSTALLATION-DATA=${user.data}`,
    ' LOGON ALLOWED   (DAYS)          (TIME)',
    RULE,
    ` ${hoursText(user.when)}`,
    ...user.connections.flatMap((each) => [
      `  GROUP=${each.group.padEnd(8)}  AUTH=${each.authority.padEnd(7)}  CONNECT-OWNER=${each.owner.padEnd(8)}  CONNECT-DATE=${julian(each.created)}`,
      `    UACC=${each.uacc}`,
      `    CONNECT ATTRIBUTES=${connectAttributes(db, each)}`,
      `    ${dates(each)}`,
    ]),
    `SECURITY-LABEL=${user.seclabel ?? 'NONE SPECIFIED'}`,
  ];
}

/** The names asked for; `*` is all that the issuer may list. */
function selected<T>(
  words: readonly Word[],
  own: string,
  all: ReadonlyMap<string, T>,
  may: (each: T) => boolean,
): string[] {
  const names =
    words.length === 0
      ? [own]
      : words.map((word) => (all.has(word.text) ? word.text : namesOf([word]).join()));
  if (!names.includes('*')) return names;
  return sortedByName(
    [...all].filter(([, each]) => may(each)),
    ([name]) => name,
  ).map(([name]) => name);
}

export const listUser: CommandDefinition = {
  name: 'LISTUSER',
  alias: 'LU',
  positional: ['USERID?'],
  keywords: keywords(`NORACF ${USER_SEGMENTS}`),
  run(context, operands, words) {
    const { db, issuer } = context;
    context.each(
      'USER',
      selected(words, issuer.id, db.users, (user) => issuer.listsUser(user)),
      (id) => {
        const user = db.users.get(id);
        if (!user) throw new CommandError(`ICH30001I UNABLE TO LOCATE USER ENTRY ${id}`, 4);
        context.require(issuer.listsUser(user), `ICH30002I NOT AUTHORIZED TO LIST ${id}`);
        context.print(
          operands.flag('NORACF') ? [`USER=${id}`] : userLines(context, user),
          segmentLines(operands, user),
        );
      },
    );
  },
};

function groupLines(db: Database, group: Group, members: readonly (readonly [User, Connection])[]): string[] {
  const subgroups = [...db.groups.values()]
    .filter(({ superior }) => superior === group.name)
    .map(({ name }) => name);
  return [
    `    SUPERIOR GROUP=${(group.superior ?? 'NONE').padEnd(8)}     OWNER=${group.owner.padEnd(8)}    CREATED=${julian(group.created)}`,
    group.data === undefined ? '    NO INSTALLATION DATA' : `    INSTALLATION DATA=${group.data}`,
    `    ${group.noTermuacc ? 'NO' : ''}TERMUACC${group.universal ? '  UNIVERSAL' : ''}`,
    subgroups.length === 0 ? '    NO SUBGROUPS' : `    SUBGROUP(S)= ${subgroups.sort().join(' ')}`,
    members.length === 0 ? '    NO USERS' : '    USER(S)=      ACCESS=      UNIVERSAL ACCESS=',
    ...sortedByName(members, ([user]) => user.id).flatMap(([user, connection]) => [
      `      ${user.id.padEnd(14)}${connection.authority.padEnd(13)}${connection.uacc}`,
      `         CONNECT ATTRIBUTES=${connectAttributes(db, connection)}`,
      `         ${dates(connection)}`,
    ]),
  ];
}

export const listGroup: CommandDefinition = {
  name: 'LISTGRP',
  alias: 'LG',
  positional: ['GROUP?'],
  keywords: keywords(`NORACF ${GROUP_SEGMENTS}`),
  run(context, operands, words) {
    const { db, issuer } = context;
    const names = selected(words, issuer.group, db.groups, (group) => issuer.listsGroup(group));
    const members = new Map(names.map((name) => [name, [] as [User, Connection][]]));
    for (const user of db.users.values())
      for (const connection of user.connections) members.get(connection.group)?.push([user, connection]);
    context.each('GROUP', names, (name) => {
      const group = db.groups.get(name);
      if (!group) throw new CommandError(`ICH51003I NAME NOT FOUND IN RACF DATA SET: ${name}`, 4);
      context.require(issuer.listsGroup(group), `ICH32002I NOT AUTHORIZED TO LIST GROUP ${name}`);
      const lines = operands.flag('NORACF') ? [] : groupLines(db, group, members.get(name) ?? []);
      context.print([`INFORMATION FOR GROUP ${name}`], lines, segmentLines(operands, group));
    });
  },
};
