import { CommandError } from '../deck/words';
import {
  AUTHORITIES,
  connectionOf,
  DATASET,
  firstQualifier,
  USER_FLAGS,
  type Group,
  type User,
} from '../model';
import { USER_ID } from '../names/syntax';
import {
  changeProblem,
  formProblem,
  isCurrent,
  ruleProblem,
  withSecret,
  type SecretKind,
} from '../passwords';
import type { CommandDefinition, Context } from './context';
import { invalid, keywords, missing, type Operands } from './operands';
import { isSegment, segmentKeywords, segmentsOf, USER_SEGMENTS } from './segments';
import { dataOf, hoursOf, namesOf, revocationOf, uaccOf } from './values';

const KINDS = { PASSWORD: 'password', PHRASE: 'phrase' } as const;
const SECRETS = Object.keys(KINDS);
const COMMON = `NAME() DFLTGRP() OWNER() PASSWORD()! PHRASE()! NOOIDCARD AUTHORITY() UACC() DATA()! SPECIAL! OPERATIONS!
  AUDITOR! ROAUDIT! RESTRICTED! ADSP! GRPACC! WHEN() EXPIRED! SECLABEL()! ${segmentKeywords(USER_SEGMENTS)}`;

export function userNamed({ db }: Context, id: string): User {
  const user = db.users.get(id);
  if (!user) throw invalid('USERID', id, 'there is no such user');
  return user;
}

export function groupNamed({ db }: Context, name: string): Group {
  const group = db.groups.get(name);
  if (!group) throw invalid('GROUP', name, 'there is no such group');
  return group;
}

/** Refuses to delete an id that is still the first qualifier of a data set profile. */
export function refuseIfQualifier({ db }: Context, id: string, messageId: string): void {
  for (const { name } of db.profilesOf(DATASET).current.values()) {
    if (firstQualifier(name) === id)
      throw new CommandError(
        `${messageId} ${id} CANNOT BE DELETED: DATA SET PROFILES SUCH AS ${name} STILL EXIST`,
      );
  }
}

export const addUser: CommandDefinition = {
  name: 'ADDUSER',
  alias: 'AU',
  event: 10,
  positional: ['USERID'],
  keywords: keywords(`${COMMON} CLAUTH()!`),
  secrets: SECRETS,
  run(context, operands, ids) {
    const { db, issuer } = context;
    context.each('USER', namesOf(ids), (id) => {
      const group = groupNamed(context, operands.name('DFLTGRP') ?? issuer.group);
      context.require(
        issuer.hasClauth('USER') && issuer.mayInGroup(group, 'JOIN'),
        `ICH01011I INSUFFICIENT AUTHORITY: ADDUSER NEEDS SPECIAL, OR CLAUTH(USER) AND AUTHORITY OVER GROUP ${group.name}`,
      );
      if (!USER_ID.test(id)) throw invalid('USERID', id, 'it is 1 to 8 letters, digits, @, # or $');
      if (db.knows(id)) throw invalid('USERID', id, 'a user or a group of that name exists');
      const made = { owner: context.idOf(operands, 'OWNER') ?? issuer.id, created: db.today };
      const authority = operands.choice('AUTHORITY', AUTHORITIES) ?? 'USE';
      const fresh: User = {
        ...made,
        id,
        defaultGroup: group.name,
        connections: [{ ...made, group: group.name, authority, uacc: uaccOf(operands) ?? 'NONE' }],
        interval: db.options.password.interval,
        protected: true,
      };
      const allowed = (key: string): boolean =>
        context.permits(
          mayGive(context, key, fresh),
          `ICH01001I NOT AUTHORIZED TO SPECIFY ${key}, OPERAND IGNORED`,
        );
      const user = withSecrets(context, operands, described(context, operands, fresh, allowed), allowed);
      if (user.protected) context.say(`ICH01024I User ${id} is defined as PROTECTED.`);
      db.setUser(user);
    });
  },
};

/** The operands that need more than the right to the user. */
function mayGive({ issuer }: Context, key: string, user: User): boolean {
  if (key === 'UAUDIT') return issuer.overUser(user, 'auditor');
  if (key === 'NOEXPIRED') return issuer.special || issuer.mayUse('IRR.PASSWORD.RESET', user, 'UPDATE');
  if (key.startsWith('CLAUTH')) return issuer.hasClauth(key.slice('CLAUTH('.length, -1));
  return issuer.special || !['SPECIAL', 'OPERATIONS', 'AUDITOR', 'ROAUDIT', 'SECLABEL'].includes(key);
}

/** What ADDUSER and ALTUSER share, secrets apart. */
function described(context: Context, operands: Operands, old: User, allowed: (key: string) => boolean): User {
  const flags = USER_FLAGS.flatMap((flag) => {
    const given = operands.flag(flag.toUpperCase());
    return given !== undefined && allowed(flag.toUpperCase()) ? [[flag, given] as const] : [];
  });
  const classes = (keyword: string): string[] =>
    operands.names(keyword).filter((name) => {
      if (name !== 'USER' && keyword === 'CLAUTH') context.classNamed(name);
      return allowed(`CLAUTH(${name})`);
    });
  const dropped = classes('NOCLAUTH');
  const clauth = [...new Set([...(old.clauth ?? []), ...classes('CLAUTH')])].filter(
    (name) => !dropped.includes(name),
  );
  const labelled = operands.flag('SECLABEL') !== undefined && allowed('SECLABEL');
  if (labelled && operands.flag('SECLABEL'))
    context.say('PWS011I SECURITY LABELS ARE KEPT, BUT NOT ENFORCED', 4);
  return {
    ...old,
    ...Object.fromEntries(flags),
    name: operands.text('NAME', 20) ?? old.name,
    data: dataOf(operands, old.data),
    when: hoursOf(operands, old.when),
    clauth: clauth.length > 0 ? clauth : undefined,
    seclabel: labelled ? operands.name('SECLABEL') : old.seclabel,
    segments: segmentsOf(context, operands, old.segments, () => context.db.users.values()),
  };
}

function refused(kind: SecretKind, problem: string): CommandError {
  return new CommandError(`ICH21039I NEW ${kind.toUpperCase()} REJECTED: ${problem}`);
}

/** An administrator's secret is expired at once, and so spared the rules, unless NOEXPIRED is given. */
function withSecrets(
  context: Context,
  operands: Operands,
  old: User,
  allowed: (key: string) => boolean,
): User {
  const { db, hasher } = context;
  const sets = SECRETS.some((key) => operands.flag(key));
  const lasting = sets && operands.flag('EXPIRED') === false && allowed('NOEXPIRED');
  let user = old;
  for (const [key, kind] of Object.entries(KINDS)) {
    const secret = operands.word(key)?.text;
    const current = user[kind];
    if (secret !== undefined) {
      const problem = (lasting ? ruleProblem : formProblem)(db.options.password, user.id, kind, secret);
      if (problem !== undefined) throw refused(kind, problem);
      user = withSecret(db, hasher, user, kind, secret, !lasting);
    } else if (operands.flag(key) === false) user = { ...user, [kind]: undefined };
    else if (!sets && operands.flag('EXPIRED') && current)
      user = { ...user, [kind]: { ...current, expired: true } };
  }
  if (!sets && operands.flag('EXPIRED') === false)
    context.say('PWS012I NOEXPIRED IS IGNORED WITHOUT A PASSWORD OR A PHRASE', 4);
  const removed =
    operands.flag('PASSWORD') === false || old.password !== user.password || old.phrase !== user.phrase;
  return removed ? { ...user, protected: !user.password && !user.phrase } : user;
}

const OWN_OPERANDS = ['NAME', 'DFLTGRP'];
const CONNECTION_OPERANDS = ['GROUP', 'AUTHORITY', 'UACC'];
const HELP_DESK_OPERANDS = ['PASSWORD', 'PHRASE', 'RESUME', 'EXPIRED', 'NOEXPIRED'];

function mayAlter({ db, issuer }: Context, operands: Operands, user: User): boolean {
  if (issuer.ownsUser(user)) return true;
  const group = db.groups.get(operands.name('GROUP') ?? user.defaultGroup ?? '');
  return (
    operands.all.length > 0 &&
    operands.all.every(({ keyword, key, items }) => {
      if (key === 'UAUDIT') return issuer.overUser(user, 'auditor');
      if (OWN_OPERANDS.includes(key)) return user.id === issuer.id;
      if (CONNECTION_OPERANDS.includes(key)) return group !== undefined && issuer.mayInGroup(group, 'JOIN');
      if (!HELP_DESK_OPERANDS.includes(keyword) || isSegment(key) || (key === 'RESUME' && items))
        return false;
      return !user.protected && issuer.mayUse('IRR.PASSWORD.RESET', user);
    })
  );
}

export const alterUser: CommandDefinition = {
  name: 'ALTUSER',
  alias: 'ALU',
  event: 13,
  positional: ['USERID'],
  keywords: keywords(`${COMMON} CLAUTH()!! REVOKE(?)! RESUME(?)! UAUDIT! GROUP()`),
  secrets: SECRETS,
  run(context, operands, ids) {
    const { db } = context;
    context.each('USER', namesOf(ids), (id) => {
      const old = userNamed(context, id);
      context.require(mayAlter(context, operands, old), `ICH21005I NOT AUTHORIZED TO ALTER USER ${id}`);
      const allowed = (key: string): boolean => {
        const message = `ICH21005I NOT AUTHORIZED TO SPECIFY ${key}`;
        // A command of which nothing would be left is refused outright.
        if (operands.all.length === 1) context.require(mayGive(context, key, old), message);
        return context.permits(mayGive(context, key, old), `${message}, OPERAND IGNORED`);
      };
      const connected = (key: string): string | undefined => {
        const group = operands.name(key);
        if (group !== undefined && !connectionOf(old, group))
          throw invalid(key, group, `${id} is not connected to it`);
        return group ?? old.defaultGroup;
      };
      const group = connected('GROUP');
      const authority = operands.choice('AUTHORITY', AUTHORITIES);
      if (authority && group !== undefined) {
        const may = context.issuer.mayInGroup(groupNamed(context, group), 'JOIN');
        context.require(may, `ICH21005I NOT AUTHORIZED TO SPECIFY AUTHORITY IN GROUP ${group}`);
      }
      const user = withSecrets(context, operands, described(context, operands, old, allowed), allowed);
      const resumed = operands.flag('RESUME') === true && !operands.word('RESUME');
      db.setUser({
        ...revocationOf(operands, user, db.today),
        ...(resumed && { failures: 0, lastAccess: db.today }),
        owner: context.idOf(operands, 'OWNER') ?? old.owner,
        defaultGroup: connected('DFLTGRP'),
        connections: old.connections.map((each) =>
          each.group === group
            ? { ...each, authority: authority ?? each.authority, uacc: uaccOf(operands) ?? each.uacc }
            : each,
        ),
      });
    });
  },
};

export const deleteUser: CommandDefinition = {
  name: 'DELUSER',
  alias: 'DU',
  event: 17,
  positional: ['USERID'],
  keywords: new Map(),
  run(context, _operands, ids) {
    context.each('USER', namesOf(ids), (id) => {
      context.require(
        context.issuer.ownsUser(userNamed(context, id)),
        `ICH04010I NOT AUTHORIZED TO DELETE ${id}`,
      );
      refuseIfQualifier(context, id, 'ICH04009I');
      context.db.apply({ kind: 'user', key: id });
    });
  },
};

export const password: CommandDefinition = {
  name: 'PASSWORD',
  alias: 'PW',
  event: 18,
  positional: [],
  keywords: keywords('PASSWORD() PHRASE() INTERVAL()! USER()'),
  secrets: SECRETS,
  run(context, operands) {
    const { db, issuer, hasher } = context;
    const ids = operands.flag('USER') ? operands.names('USER') : [issuer.id];
    if (operands.all.every(({ key }) => key === 'USER'))
      throw missing('PASSWORD, PHRASE OR INTERVAL: ALTUSER RESETS THE PASSWORD OF ANOTHER USER');
    context.each('USER', ids, (id) => {
      let user = userNamed(context, id);
      const administers = issuer.overUser(user);
      context.require(
        id === issuer.id || administers,
        `ICH08005I NOT AUTHORIZED TO CHANGE THE INTERVAL OF ${id}`,
      );
      context.require(
        administers || operands.flag('INTERVAL') !== false,
        'ICH08005I NOINTERVAL NEEDS SPECIAL',
      );
      for (const [key, kind] of Object.entries(KINDS).filter(([each]) => operands.flag(each))) {
        const [current, next, ...others] = operands.words(key);
        if (!current || !next || others.length > 0)
          throw missing(`VALUE: ${key} TAKES THE CURRENT AND THE NEW ONE`);
        context.require(id === issuer.id, `ICH08005I ONLY ${id} MAY CHANGE THIS ${key}: USE ALTUSER`);
        context.require(isCurrent(hasher, user, current.text), `ICH08008I THE CURRENT ${key} IS WRONG`);
        const problem = changeProblem(db, hasher, user, kind, next.text);
        if (problem !== undefined) throw refused(kind, problem);
        user = withSecret(db, hasher, user, kind, next.text, false);
      }
      const ceiling = db.options.password.interval;
      db.setUser({
        ...user,
        interval: operands.or('INTERVAL', user.interval, (key) => operands.number(key, 1, ceiling)),
      });
    });
  },
};
