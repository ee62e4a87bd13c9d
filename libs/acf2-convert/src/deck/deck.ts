import { DATA_SETS, entryText, isMasked, type Acf2Database, type Entry } from '#acf2';
import { comment, GROUP_NAME } from '#racf';
import type { Finding } from '#saf';
import { dataSetsOf, masksOf, type Family } from '../names/families';
import type { Population } from '../population';
import type { SiteRules } from '../site';
import type { Choices, Translation } from '../translate';
import { Groups } from './groups';
import { closingCommands, openingCommands, programCommands } from './options';
import { privilegeCommands } from './privileges';
import { profileCommands } from './profiles';
import { connectCommands, groupCommands, userCommands } from './users';

export interface Material extends Choices {
  readonly source: Acf2Database;
  readonly translation: Translation;
  readonly people: Population;
  readonly classes: readonly Family[];
  readonly site: SiteRules;
  readonly findings: Finding[];
  readonly newPassword?: () => string;
  /** Told of each family that is done. */
  readonly progress?: (what: string, done: number, total: number) => void;
}

export interface Deck {
  /** Commands and comments, each of one line or more. */
  readonly commands: readonly string[];
  /** By class, the profiles that stand for fields of logonids. */
  readonly extras: ReadonlyMap<string, readonly string[]>;
}

export function writeDeck(material: Material): Deck {
  const {
    source,
    translation,
    people,
    classes,
    site,
    findings,
    strict,
    keepModes = false,
    newPassword,
    progress,
  } = material;
  const { db } = translation;
  const qualifiers = qualifiersOf(db, people, findings);
  const groups = new Groups(source, people, site, qualifiers);
  const programs = programsOf(db);
  const used = new Set<Entry>();
  const writing = {
    ...site,
    db,
    people,
    groups,
    programs,
    strict,
    findings,
    used,
    modes: keepModes ? source : undefined,
  };
  const families = [...qualifiers.map(dataSetsOf), ...classes];
  const ruled = new Map<string, Set<string>>();
  const profiles = families.flatMap((family, at) => {
    const { names, commands } = profileCommands(writing, family);
    if (family.first === undefined) ruled.set(family.class, new Set(names));
    progress?.('Converting', at + 1, families.length);
    return commands;
  });
  reportUnused(material, used);

  const ofUsers = {
    db: source,
    people,
    groups,
    findings,
    newPassword,
    applications: site.applications ?? ['CICS', 'IMS'],
  };
  const extras = privilegeCommands(ofUsers, ruled);
  const classNames = [...new Set([...ruled.keys(), ...extras.profiles.keys()])];
  const sections: Record<string, readonly string[]> = {
    'Converted from ACF2. It needs SPECIAL and AUDITOR': openingCommands(source, classNames),
    Groups: groupCommands(ofUsers),
    Users: userCommands(ofUsers),
    Connections: connectCommands(ofUsers),
    Programs: programCommands(programs, groups.top, findings),
    Rules: profiles,
    'Privileges of logonids': extras.commands,
    Protection: closingCommands(source, classNames, programs.size > 0, keepModes, findings),
  };
  const commands = Object.entries(sections).flatMap(([title, lines]) =>
    lines.length > 0 ? [comment(title)].concat(lines) : [],
  );
  return { commands, extras: extras.profiles };
}

/** The first qualifiers that have rules or an owner. The key of a set that only serves another's NEXTKEY is none. */
function qualifiersOf(db: Acf2Database, people: Population, findings: Finding[]): string[] {
  const keys = [...db.all('rule').values()].flatMap((set) => {
    const own =
      set.type === DATA_SETS &&
      (set.prefix === undefined || set.prefix === set.key || masksOf(db, dataSetsOf(set.key)).length > 0);
    if (own && !GROUP_NAME.test(set.key))
      findings.push({
        ...set.place,
        code: 'name',
        message: `No group can be called ${set.key}, so its data sets get no profile.`,
      });
    return own ? set.key : [];
  });
  return [...new Set([...keys, ...people.prefixes])].filter((key) => GROUP_NAME.test(key)).sort();
}

function programsOf(db: Acf2Database): Map<string, Set<string>> {
  const programs = new Map<string, Set<string>>();
  for (const { entries } of db.all('rule').values()) {
    for (const { program, library } of entries) {
      if (program === undefined || !GROUP_NAME.test(program)) continue;
      const libraries = programs.get(program) ?? new Set<string>();
      programs.set(program, library === undefined || isMasked(library) ? libraries : libraries.add(library));
    }
  }
  return programs;
}

function reportUnused(
  { translation: { db, origins }, classes, findings }: Material,
  used: ReadonlySet<Entry>,
): void {
  const told = new Set(
    findings.flatMap(({ code, file, line }) => (code === 'unreached' ? `${file ?? ''} ${line ?? ''}` : [])),
  );
  for (const { type, entries, place } of db.all('rule').values()) {
    if (
      told.has(`${place?.file ?? ''} ${place?.line ?? ''}`) ||
      (type !== DATA_SETS && !classes.some((each) => each.type === type))
    )
      continue;
    for (const entry of entries.filter((each) => !used.has(each)))
      findings.push({
        ...entry.place,
        code: 'unused',
        message: `"${entryText(type, origins.get(entry) ?? entry)}" rules no name that RACF can be asked about, and is left out.`,
      });
  }
}
