import { CommandError } from '../deck/words';
import { ATTRIBUTES, AUTHORITIES, connectionOf, ROOT_GROUP, type Connection, type Group } from '../model';
import { GROUP_NAME } from '../names/syntax';
import type { CommandDefinition, Context } from './context';
import { invalid, keywords, type Operands } from './operands';
import { GROUP_SEGMENTS, segmentKeywords, segmentsOf } from './segments';
import { groupNamed, refuseIfQualifier, userNamed } from './users';
import { dataOf, namesOf, revocationOf, uaccOf } from './values';

const COMMON = `SUPGROUP() OWNER() DATA()! TERMUACC! ${segmentKeywords(GROUP_SEGMENTS)}`;

function described(context: Context, operands: Operands, old: Group): Group {
  const termuacc = operands.flag('TERMUACC');
  return {
    ...old,
    owner: context.idOf(operands, 'OWNER') ?? old.owner,
    data: dataOf(operands, old.data),
    noTermuacc: termuacc === undefined ? old.noTermuacc : !termuacc,
    segments: segmentsOf(context, operands, old.segments, () => context.db.groups.values()),
  };
}

function requireSuperior(context: Context, name: string): void {
  const may = context.issuer.mayInGroup(groupNamed(context, name), 'JOIN');
  context.require(may, `ICH00007I INSUFFICIENT AUTHORITY TO SUPERIOR GROUP ${name}`);
}

export const addGroup: CommandDefinition = {
  name: 'ADDGROUP',
  alias: 'AG',
  event: 9,
  positional: ['GROUP'],
  keywords: keywords(`${COMMON} UNIVERSAL`),
  run(context, operands, names) {
    const { db, issuer } = context;
    context.each('GROUP', namesOf(names), (name) => {
      const superior = operands.name('SUPGROUP') ?? issuer.group;
      requireSuperior(context, superior);
      if (!GROUP_NAME.test(name))
        throw invalid('GROUP', name, 'it is 1 to 8 characters, and starts with no digit');
      if (db.knows(name)) throw invalid('GROUP', name, 'a user or a group of that name exists');
      const universal = operands.flag('UNIVERSAL');
      db.setGroup(
        described(context, operands, { name, superior, universal, owner: issuer.id, created: db.today }),
      );
    });
  },
};

export const alterGroup: CommandDefinition = {
  name: 'ALTGROUP',
  alias: 'ALG',
  event: 12,
  positional: ['GROUP'],
  keywords: keywords(COMMON),
  run(context, operands, names) {
    const { db, issuer } = context;
    context.each('GROUP', namesOf(names), (name) => {
      const old = groupNamed(context, name);
      context.require(issuer.ownsGroup(old), `ICH20005I NOT AUTHORIZED TO ALTER GROUP ${name}`);
      const superior = operands.name('SUPGROUP');
      if (superior !== undefined) requireSuperior(context, superior);
      // An unload may already hold a loop.
      const above = new Set<string>();
      for (let at = superior; at !== undefined && !above.has(at); at = db.groups.get(at)?.superior)
        above.add(at);
      if (above.has(name)) throw invalid('SUPGROUP', superior ?? '', `${name} would be above itself`);
      db.setGroup({ ...described(context, operands, old), superior: superior ?? old.superior });
    });
  },
};

export const deleteGroup: CommandDefinition = {
  name: 'DELGROUP',
  alias: 'DG',
  event: 16,
  positional: ['GROUP'],
  keywords: new Map(),
  run(context, _operands, names) {
    const { db, issuer } = context;
    context.each('GROUP', namesOf(names), (name) => {
      const group = groupNamed(context, name);
      const superior = db.groups.get(group.superior ?? '');
      const may = issuer.ownsGroup(group) || (superior !== undefined && issuer.mayInGroup(superior, 'JOIN'));
      context.require(may, `ICH05003I NOT AUTHORIZED TO DELETE GROUP ${name}`);
      const member = [...db.users.values()].find((user) => connectionOf(user, name));
      const subgroup = [...db.groups.values()].find((each) => each.superior === name);
      if (name === ROOT_GROUP) throw new CommandError(`ICH05005I ${name} CANNOT BE DELETED`);
      if (member)
        throw new CommandError(`ICH05004I ${name} CANNOT BE DELETED: ${member.id} IS CONNECTED TO IT`);
      if (subgroup)
        throw new CommandError(`ICH05005I ${name} CANNOT BE DELETED: IT HAS SUBGROUP ${subgroup.name}`);
      refuseIfQualifier(context, name, 'ICH05007I');
      db.apply({ kind: 'group', key: name });
    });
  },
};

export const connect: CommandDefinition = {
  name: 'CONNECT',
  alias: 'CO',
  event: 14,
  positional: ['USERID'],
  keywords: keywords(
    'GROUP() OWNER() AUTHORITY() UACC() SPECIAL! OPERATIONS! AUDITOR! REVOKE(?)! RESUME(?)!',
  ),
  run(context, operands, ids) {
    const { db, issuer } = context;
    context.each('USER', namesOf(ids), (id) => {
      const group = groupNamed(context, operands.name('GROUP') ?? issuer.group);
      const authority = operands.choice('AUTHORITY', AUTHORITIES);
      const may = issuer.mayInGroup(group, authority === 'JOIN' ? 'JOIN' : 'CONNECT');
      context.require(may, `ICH02003I INSUFFICIENT AUTHORITY TO GROUP ${group.name}`);
      const user = userNamed(context, id);
      const old = connectionOf(user, group.name);
      const attributes = ATTRIBUTES.flatMap((attribute) => {
        const key = attribute.toUpperCase();
        const given = operands.flag(key);
        const message = `ICH02006I NOT AUTHORIZED TO SPECIFY ${key}, OPERAND IGNORED`;
        return given !== undefined && context.permits(issuer.has('special', group.name), message)
          ? [[attribute, given] as const]
          : [];
      });
      const connection: Connection = {
        ...old,
        ...Object.fromEntries(attributes),
        group: group.name,
        created: old?.created ?? db.today,
        owner: context.idOf(operands, 'OWNER') ?? old?.owner ?? issuer.id,
        authority: authority ?? old?.authority ?? 'USE',
        uacc: uaccOf(operands) ?? old?.uacc ?? 'NONE',
      };
      const changed = revocationOf(operands, connection, db.today);
      const connections = user.connections.map((each) => (each === old ? changed : each));
      db.setUser({ ...user, connections: old ? connections : [...connections, changed] });
    });
  },
};

export const remove: CommandDefinition = {
  name: 'REMOVE',
  alias: 'RE',
  event: 23,
  positional: ['USERID'],
  keywords: keywords('GROUP() OWNER()'),
  run(context, operands, ids) {
    const { db, issuer } = context;
    context.each('USER', namesOf(ids), (id) => {
      const group = groupNamed(context, operands.name('GROUP') ?? issuer.group);
      const { name } = group;
      context.require(
        issuer.mayInGroup(group, 'CONNECT'),
        `ICH03003I INSUFFICIENT AUTHORITY TO GROUP ${name}`,
      );
      const user = userNamed(context, id);
      if (!connectionOf(user, name))
        throw new CommandError(`ICH03002I ${id} IS NOT CONNECTED TO GROUP ${name}`);
      if (user.defaultGroup === name)
        throw new CommandError(`ICH03005I ${id} CANNOT BE REMOVED FROM THE DEFAULT GROUP`);
      const owner = context.idOf(operands, 'OWNER');
      for (const profile of [...db.profilesOf('DATASET').current.values()]) {
        if (profile.owner !== id || !profile.name.startsWith(`${name}.`)) continue;
        if (owner === undefined)
          throw new CommandError(`ICH03004I ${id} OWNS DATA SET PROFILES OF ${name}: NAME THEIR NEW OWNER`);
        db.setProfile({ ...profile, owner });
      }
      db.setUser({ ...user, connections: user.connections.filter((each) => each.group !== name) });
    });
  },
};
