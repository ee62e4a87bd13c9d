import { isMasked, modeFor, type Acf2Database, type Entry } from '#acf2';
import { levelAt, operand, quote } from '#racf';
import type { Finding } from '#saf';
import { settingsFor } from '../circumstances';
import type { Family } from '../names/families';
import { profilesFor, type Planned } from '../names/profiles';
import { AccessLists, type Listing, type Permit } from './access-lists';
import { command, commandsFor, textOperand } from './commands';
import { loggedFrom } from './levels';

export interface Writing extends Listing {
  /** Set if modes are kept: the database whose options give them. */
  readonly modes?: Acf2Database;
  readonly findings: Finding[];
  /** Gathers the entries that rule some name. */
  readonly used: Set<Entry>;
}

/** RACF's own limit on an access list. */
const MAX_LIST = 5957;

/** A family's profiles with their lists. */
export function profileCommands(writing: Writing, family: Family): { names: string[]; commands: string[] } {
  const planned = profilesFor(writing.db, family);
  return {
    names: planned.map(({ name }) => name),
    commands: planned.flatMap((each) => commandsOf(writing, family, each)),
  };
}

function commandsOf(writing: Writing, family: Family, { name, targets }: Planned): string[] {
  const { db, modes, findings, used, groups } = writing;
  const entries = [...new Set(targets.flatMap(({ trail }) => trail?.reachable() ?? []))];
  for (const entry of entries) used.add(entry);
  const set = targets[0]?.trail?.set;
  const place = entries[0]?.place ?? set?.place;
  if (targets.length > 1)
    findings.push({
      ...place,
      code: 'names',
      message: `No generic names tell ${targets
        .map((each) => each.name)
        .slice(0, 3)
        .join(' from ')}, so ${name} gives only what all have.`,
    });
  const { first } = family;
  const mode = first !== undefined && modes ? modeFor(modes, set) : 'ABORT';
  const open = mode === 'QUIET' || mode === 'LOG';
  const logged = loggedFrom(entries);
  const audit = open
    ? mode === 'LOG'
      ? 'ALL'
      : 'NONE'
    : logged
      ? `SUCCESS(${logged}) FAILURES(READ)`
      : mode === 'WARN'
        ? 'FAILURES'
        : undefined;
  const described = [
    ...[`UACC(${open ? 'ALTER' : 'NONE'})`, `OWNER(${first ?? groups.top})`, operand('AUDIT', audit)],
    ...[mode === 'WARN' && 'WARNING', textOperand('DATA', set?.userData, 255)],
  ];

  // An entry that names one data set and one volume gets a discrete profile there.
  const all = settingsFor(db, entries);
  const volumes = /[*%]/.test(name)
    ? []
    : [
        ...new Set(
          entries.flatMap(({ volume }) =>
            volume && /^[A-Z0-9@#$]{1,6}$/.test(volume) && !isMasked(volume) ? volume : [],
          ),
        ),
      ];
  return [undefined, ...volumes].flatMap((volume) => {
    const settings = all.filter((each) =>
      volume === undefined ? !volumes.includes(each.volume ?? '') : each.volume === volume,
    );
    const permits = open ? [] : new AccessLists(writing, family, targets, entries, settings).permits();
    if (permits.length > MAX_LIST)
      findings.push({
        ...place,
        code: 'long-list',
        message: `The list of ${name} has ${permits.length} entries, and RACF on z/OS takes ${MAX_LIST}.`,
      });
    const word = first !== undefined || name.includes('/') ? quote(name) : name;
    const which =
      first === undefined ? `CLASS(${family.class})` : volume === undefined ? 'GENERIC' : `VOLUME(${volume})`;
    const defines =
      first === undefined
        ? ['RDEFINE', family.class, word]
        : ['ADDSD', word, which, volume && 'UNIT(SYSALLDA) NOSET'];
    return [command(...defines, ...described), ...permitCommands(['PERMIT', word, which], permits)];
  });
}

function permitCommands(start: readonly string[], permits: readonly Permit[]): string[] {
  const alike = new Map<string, Set<string>>();
  // A group that stands for two masks may come twice, and the later, higher level then counts.
  for (const { id, rank, program } of permits.toSorted((left, right) => left.rank - right.rank)) {
    const what = `ACCESS(${levelAt(rank)})${program === undefined ? '' : ` WHEN(PROGRAM(${program}))`}`;
    alike.set(what, (alike.get(what) ?? new Set<string>()).add(id));
  }
  return [...alike].flatMap(([what, ids]) => commandsFor(start, 'ID', [...ids], what.split(' ')));
}
