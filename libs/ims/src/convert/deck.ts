import { cardsFor, comment, listOperand, operand, ROOT_GROUP } from '#racf';
import { CLASS_LETTERS, classOf, groupingClassOf, type ResourceType } from '../names';
import { EVERY } from '../smu/matrix';
import { ANYWHERE, type Plan, type PlannedProfile } from './plan';

type Words = readonly (string | false | undefined)[];

const NAMES_AT_ONCE = 100;
const ANY_CHARACTER = 'ALPHA NUMERIC NATIONAL SPECIAL';

function batches(names: Iterable<string>): string[][] {
  const all = [...names];
  return Array.from({ length: Math.ceil(all.length / NAMES_AT_ONCE) }, (_, at) =>
    all.slice(at * NAMES_AT_ONCE, (at + 1) * NAMES_AT_ONCE),
  );
}

/** The parameters with which IMS must then be cold started. */
export function parametersOf({ matrix, site, profiles }: Plan): string[] {
  const locks = [...matrix.passwords.keys()].some((key) => !/^(COMMAND|PTERM) /.test(key));
  return [
    ...[`RCLASS=${site.rclass}`, 'RCF=A', 'TCORACF=Y', 'PASSWD=NO', 'TERMNL=NO', 'TRANCMD=NO'],
    [...profiles.values()].some(({ reverify }) => reverify) && 'RVFY=Y',
    locks && 'LOCKSEC=Y',
    matrix.operators.size > 0 && 'AOI1=R',
    matrix.agns.size > 0 && 'ISIS=R',
    matrix.signOnNodes.size > 0 && `SIGNON=${matrix.signOnNodes.has(EVERY) ? 'ALL' : 'SPECIFIC'}`,
  ].filter((word) => word !== false);
}

/** Those of the site's users who are connected to each AGN's group. */
function connectionsOf({ groups, site }: Plan): Words[] {
  return [...groups].flatMap(([agn, group]) =>
    [...(site.regions.get(agn) ?? [])].map((id) => ['CONNECT', id, `GROUP(${group})`]),
  );
}

function classDefinitions(types: readonly ResourceType[], rclass: string, posit: number): Words[] {
  const define = (name: string, type: ResourceType, ...more: string[]): Words => [
    ...[
      'RDEFINE CDT',
      name,
      `CDTINFO(POSIT(${posit + Object.keys(CLASS_LETTERS).indexOf(type)})`,
      'MAXLENGTH(8)',
    ],
    ...[`FIRST(${ANY_CHARACTER})`, `OTHER(${ANY_CHARACTER})`, ...more, ')'],
  ];
  return [
    ...types.flatMap((type) => {
      const [member, grouping] = [classOf(type, rclass), groupingClassOf(type, rclass)];
      return [
        define(member, type, `GROUP(${grouping})`, 'RACLIST(ALLOWED)'),
        define(grouping, type, `MEMBER(${member})`),
      ];
    }),
    ['SETROPTS CLASSACT(CDT) RACLIST(CDT)'],
    ['SETROPTS RACLIST(CDT) REFRESH'],
  ];
}

/** Groups, users, connections, profiles, permits, CLASSACT and refresh, in that order. */
export function writeDeck(plan: Plan): string {
  const { site, matrix } = plan;
  const profiles = [...plan.profiles.values()];
  const types = [...new Set(profiles.map(({ type }) => type))];
  const classes = types.map((type) => classOf(type, site.rclass)).join(' ');
  const classFor = ({ type, members }: PlannedProfile): string =>
    (members ? groupingClassOf : classOf)(type, site.rclass);
  const byTerminal = profiles.some(({ permits }) =>
    [...permits].some(([node, ids]) => node !== ANYWHERE && ids.size > 0),
  );
  const newUsers = [...plan.users, ...plan.standIns].filter((id) => !site.existingUsers.has(id));
  const needsGroup = newUsers.length > 0 && site.group !== ROOT_GROUP && !site.existingGroups.has(site.group);

  const commands: Words[] = [
    ...[...(needsGroup ? [site.group] : []), ...plan.groups.values()].map((name) => [
      'ADDGROUP',
      name,
      `SUPGROUP(${ROOT_GROUP})`,
    ]),
    ...newUsers.map((id) => [
      'ADDUSER',
      id,
      `DFLTGRP(${site.group})`,
      'NOPASSWORD',
      plan.standIns.has(id) && 'RESTRICTED',
    ]),
    ...connectionsOf(plan),
    ...(site.posit === undefined || types.length === 0
      ? []
      : classDefinitions(types, site.rclass, site.posit)),
    ...(classes ? [[`SETROPTS GENERIC(${classes})`]] : []),
    ...profiles.flatMap((profile): Words[] => {
      const [first, ...more] = batches(profile.members ?? []);
      const named = [classFor(profile), profile.name];
      return [
        [
          'RDEFINE',
          ...named,
          `UACC(${profile.uacc})`,
          profile.reverify && "APPLDATA('REVERIFY')",
          ...listOperand('ADDMEM', first),
        ],
        ...more.map((members) => ['RALTER', ...named, ...listOperand('ADDMEM', members)]),
      ];
    }),
    ...profiles.flatMap((profile) =>
      [...profile.permits].flatMap(([node, ids]) =>
        batches(ids).map((batch) => [
          ...[
            'PERMIT',
            profile.name,
            `CLASS(${classFor(profile)})`,
            ...listOperand('ID', batch),
            'ACCESS(READ)',
          ],
          operand('WHEN', operand('TERMINAL', node)),
        ]),
      ),
    ),
    ...(byTerminal ? [['SETROPTS CLASSACT(TERMINAL)']] : []),
    ...(classes
      ? [
          ['SETROPTS', `CLASSACT(${classes})`, `RACLIST(${classes})`],
          [`SETROPTS RACLIST(${classes}) REFRESH`],
        ]
      : []),
  ];
  const notes = [
    'Run this deck, then cold start IMS with:',
    ...parametersOf(plan).map((parameter) => `  ${parameter}`),
    ...[...plan.operators].map((transaction) => `  TRANSACT ${transaction}: AOI=${site.aoi}`),
    ...[...matrix.signOnNodes]
      .filter((node) => node !== EVERY)
      .map((node) => `  TERMINAL ${node}: OPTIONS=SIGNON`),
  ];
  return `${[...notes.map(comment), ...commands.flatMap(cardsFor)].join('\n')}\n`;
}
