import { foldName } from '#saf';
import { julian } from '../calendar';
import type { ClassState } from '../database';
import { shownName } from '../decide/authorize';
import { anchorsOf } from '../decide/scope';
import { CommandError } from '../deck/words';
import {
  DATASET,
  DEFAULT_AUDIT,
  firstQualifier,
  type Audit,
  type Member,
  type Owned,
  type Profile,
} from '../model';
import { Matcher, matching } from '../names/matcher';
import { GENERAL_NAMES, sortedByName } from '../names/pattern';
import { canonicalName, dialectOf, wildcardProblem } from '../names/syntax';
import type { CommandDefinition, Context } from './context';
import { hoursText, segmentLines } from './list-ids';
import { invalid, keywords, type Operands } from './operands';
import { findProfile, storedName } from './profile-names';
import { resourceClass } from './resources';
import { DATA_SET_SEGMENTS, RESOURCE_SEGMENTS } from './segments';

const COMMON = 'ALL AUTHUSER GENERIC! HISTORY STATISTICS NORACF';

export function auditText({ success, failures }: Audit): string {
  if (success !== undefined && success === failures) return `ALL(${success})`;
  return (
    [success && `SUCCESS(${success})`, failures && `FAILURES(${failures})`].filter(Boolean).join(',') ||
    'NONE'
  );
}

function memberText({ name, level, volume, pads }: Member): string {
  return [name, level ?? volume ?? '', pads ?? ''].join('/').replace(/\/+$/, '');
}

function table(titles: readonly string[], rows: readonly (readonly string[])[], empty = 'NONE'): string[] {
  const widths = titles.map((title) => Math.max(title.length, 8));
  const line = (cells: readonly string[]): string =>
    cells
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join('  ')
      .trimEnd();
  return [
    '',
    line(titles),
    line(widths.map((width) => '-'.repeat(width))),
    ...(rows.length > 0 ? rows.map(line) : [empty]),
  ];
}

function profileLines({ db, issuer }: Context, operands: Operands, profile: Profile): string[] {
  const name = `${shownName(db, profile)}${profile.generic ? ' (G)' : ''}`;
  const section = (title: string, text: string | undefined): string[] =>
    table([title], text === undefined ? [] : [[text]]);
  const isDataSet = profile.class === DATASET;
  const heading = isDataSet
    ? [`INFORMATION FOR DATASET ${name}`]
    : table(['CLASS', 'NAME'], [[profile.class, name]]).slice(1);
  if (operands.flag('NORACF')) return heading;
  const level = String(profile.level ?? 0).padStart(2, '0');
  return [
    ...heading,
    ...(profile.members
      ? table(
          ['MEMBERS'],
          profile.members.map((member) => [memberText(member)]),
        )
      : []),
    ...table(
      ['LEVEL', 'OWNER', 'UNIVERSAL ACCESS', 'YOUR ACCESS', 'WARNING', 'CREATED'],
      [
        [
          level,
          profile.owner,
          profile.uacc,
          issuer.levelIn(profile),
          profile.warning ? 'YES' : 'NO',
          julian(profile.created),
        ],
      ],
    ),
    ...(profile.volume
      ? section('VOLUMES', [profile.volume, ...(profile.otherVolumes ?? [])].join(' '))
      : []),
    ...section('INSTALLATION DATA', profile.data),
    ...(isDataSet
      ? section('ERASE', profile.erase ? 'YES' : 'NO')
      : section('APPLICATION DATA', profile.appldata)),
    ...section('AUDITING', auditText(profile.audit ?? DEFAULT_AUDIT)),
    ...(issuer.audits(...anchorsOf(profile))
      ? section('GLOBALAUDIT', auditText(profile.globalAudit ?? {}))
      : []),
    ...section('NOTIFY', profile.notify ?? 'NO USER TO BE NOTIFIED'),
    ...(profile.seclabel ? section('SECLABEL', profile.seclabel) : []),
    ...(profile.when ? section('LOGON ALLOWED (DAYS, TIME)', hoursText(profile.when)) : []),
  ];
}

function list(context: Context, operands: Operands, profile: Profile, messageId: string): void {
  const { db, issuer } = context;
  context.require(issuer.lists(profile), `${messageId} NOT AUTHORIZED TO LIST ${profile.name}`);
  const wantsList = operands.flag('ALL') ?? operands.flag('AUTHUSER');
  const conditional = (profile.conditional ?? []).map(({ id, level, kind, value }) => [
    id,
    level,
    kind,
    value,
  ]);
  const entries =
    wantsList && issuer.reviews(profile)
      ? [
          ...table(
            ['ID', 'ACCESS'],
            profile.access.map(({ id, level }) => [id, level]),
            'NO ENTRIES IN STANDARD ACCESS LIST',
          ),
          ...table(
            ['ID', 'ACCESS', 'CLASS', 'ENTITY NAME'],
            conditional,
            'NO ENTRIES IN CONDITIONAL ACCESS LIST',
          ),
        ]
      : [];
  const grouping = db.classes.get(profile.class)?.descriptor.group;
  const groups =
    operands.flag('RESGROUP') && grouping !== undefined ? groupLines(context, grouping, profile.name) : [];
  context.print(profileLines(context, operands, profile), groups, entries, segmentLines(operands, profile), [
    '',
  ]);
}

function groupLines(context: Context, grouping: string, member: string): string[] {
  const holders = listable(
    context,
    context.classNamed(grouping),
    ({ members }) => members?.some(({ name }) => name === member) ?? false,
  );
  return table(
    ['RESOURCE GROUPS'],
    holders.map(({ name }) => [name]),
  );
}

/** Discrete profiles first, then generic ones in the order of search. */
function listable({ issuer }: Context, state: ClassState, wanted: (profile: Profile) => boolean): Profile[] {
  const found = [...state.profiles.current.values()].filter(
    (profile) => wanted(profile) && issuer.lists(profile),
  );
  const sorted = sortedByName(found, ({ name }) => name, dialectOf(state.descriptor.name));
  return [...sorted.filter(({ generic }) => !generic), ...sorted.filter(({ generic }) => generic)];
}

/** Commands see profiles as they are now, where checks may still see a snapshot. */
function coveringGeneric(
  { db }: Context,
  { descriptor, profiles }: ClassState,
  name: string,
): Profile | undefined {
  if (profiles.held.size === 0) return profiles.bestGeneric(name, db.variables);
  const matcher = new Matcher<Profile>(dialectOf(descriptor.name));
  for (const profile of profiles.current.values()) if (profile.generic) matcher.set(profile.name, profile);
  return matcher.best(name, db.variables);
}

function ofKind(operands: Operands): (profile: Profile) => boolean {
  return ({ generic }) => (operands.flag('GENERIC') ?? generic) === generic;
}

export const listResource: CommandDefinition = {
  name: 'RLIST',
  alias: 'RL',
  positional: ['CLASS', 'ENTITY'],
  keywords: keywords(`${COMMON} RESGROUP ${RESOURCE_SEGMENTS}`),
  run(context, operands, classWords, words) {
    const state = resourceClass(context, classWords);
    const { name: className, group } = state.descriptor;
    context.each(
      className,
      words.map((word) => storedName(context, state, word)),
      (name) => {
        const best = (): Profile[] =>
          [findProfile(state, name) ?? [], coveringGeneric(context, state, name) ?? []]
            .flat()
            .filter(ofKind(operands))
            .slice(0, 1);
        const found = name === '*' ? listable(context, state, ofKind(operands)) : best();
        if (found.length === 0 && operands.flag('RESGROUP') && group !== undefined)
          context.print(groupLines(context, group, name));
        else if (found.length === 0) throw new CommandError(`ICH13003I ${name} NOT FOUND`, 4);
        for (const profile of found) list(context, operands, profile, 'ICH13002I');
      },
    );
  },
};

export const listDataSet: CommandDefinition = {
  name: 'LISTDSD',
  alias: 'LD',
  positional: [],
  keywords: keywords(`${COMMON} DATASET() ID() PREFIX() VOLUME() ${DATA_SET_SEGMENTS}`),
  run(context, operands) {
    const state = context.classNamed(DATASET);
    const named = operands.words('DATASET').map((word) => storedName(context, state, word));
    const prefixes = operands.names('PREFIX');
    const ids =
      operands.flag('ID') || named.length + prefixes.length > 0 ? operands.names('ID') : [context.issuer.id];
    const show = (names: readonly string[], find: (name: string) => readonly Profile[]): void =>
      context.each(DATASET, names, (name) => {
        const found = find(name);
        if (found.length === 0) throw new CommandError(`ICH35003I NO RACF DESCRIPTION FOUND FOR ${name}`, 4);
        for (const profile of found) list(context, operands, profile, 'ICH35002I');
      });
    const starting = (test: (name: string) => boolean): Profile[] =>
      listable(context, state, (profile) => test(profile.name) && ofKind(operands)(profile));
    show(named, (name) => {
      const generic = operands.flag('GENERIC') ?? /[*%]/.test(name);
      if (generic)
        return [state.profiles.current.get(name) ?? coveringGeneric(context, state, name) ?? []].flat();
      const volumes = operands.names('VOLUME');
      return (state.profiles.named.get(name) ?? []).filter(
        ({ volume = '' }) => volumes.length === 0 || volumes.includes(volume),
      );
    });
    show(prefixes, (prefix) => starting((name) => name.startsWith(prefix)));
    show(ids, (id) => starting((name) => firstQualifier(name) === id));
  },
};

export const search: CommandDefinition = {
  name: 'SEARCH',
  alias: 'SR',
  positional: [],
  keywords: keywords('CLASS() MASK()! FILTER() GENERIC! WARNING ALL LIST UID() GID()'),
  run(context, operands) {
    const { db, issuer } = context;
    const className = operands.name('CLASS') ?? DATASET;
    const state = className === 'USER' || className === 'GROUP' ? undefined : context.classNamed(className);
    const test = nameTest(operands, state);
    const profiles = (from: ClassState): string[] =>
      listable(
        context,
        from,
        (each) =>
          test(shownName(db, each)) &&
          ofKind(operands)(each) &&
          (!operands.flag('WARNING') || each.warning === true),
      ).map(
        (each) => `${shownName(db, each)}${each.generic ? ' (G)' : each.volume ? ` (${each.volume})` : ''}`,
      );
    const [uid, gid] = ['UID', 'GID'].map((key) => operands.number(key, 0, 2 ** 31 - 1));
    if ((uid !== undefined && className !== 'USER') || (gid !== undefined && className !== 'GROUP'))
      throw invalid('CLASS', className, 'UID searches class USER, and GID class GROUP');
    const numbered = ({ segments }: Owned): boolean =>
      (uid ?? gid) === undefined ||
      segments?.OMVS?.[uid === undefined ? 'GID' : 'UID'] === String(uid ?? gid);
    const ids = (): string[] =>
      className === 'USER'
        ? [...db.users.values()]
            .filter((user) => numbered(user) && issuer.listsUser(user))
            .map(({ id }) => id)
        : [...db.groups.values()]
            .filter((group) => numbered(group) && issuer.listsGroup(group))
            .map(({ name }) => name);
    const found = state ? profiles(state) : sortedByName(ids().filter(test), (name) => name);
    context.className = className;
    if (found.length === 0) context.say('ICH31005I NO ENTRIES MEET SEARCH CRITERIA', 4);
    context.print(found);
  },
};

/** MASK gives the start of a name and, second, text that comes after it; FILTER is a generic name. */
function nameTest(operands: Operands, state: ClassState | undefined): (name: string) => boolean {
  const fold = (text: string): string => (state ? canonicalName(state.descriptor, text) : foldName(text));
  const filter = operands.word('FILTER');
  const [start = '', inner = ''] = operands.words('MASK').map(({ text }) => (text === '*' ? '' : fold(text)));
  const problem = filter && wildcardProblem(filter.text, GENERAL_NAMES);
  if (problem) throw invalid('FILTER', filter.raw, problem);
  const dialect = { ...dialectOf(state?.descriptor.name ?? ''), variables: false };
  const passes = filter ? matching(fold(filter.text), dialect) : (): boolean => true;
  return (name) => name.startsWith(start) && name.includes(inner, start.length) && passes(name);
}
