import { daysAfter, type Entry } from '#acf2';
import { Database, DATASET, readDeck, runDeck, type Profile } from '#racf';
import { NO_HASHES, STEWARD } from '../load';
import type { Family } from '../names/families';
import type { People, Population } from '../population';

const COMMANDS_AT_ONCE = 500;
const ON_DATA_SETS = /^(?:ADDSD|PERMIT)[\s(-]+'([^.']+)\.(?![^]*\sCLASS\()/;

/** What the deck builds when RACF's own command processor runs it. The comparison knows the deck only through this. */
export class RacfSide {
  /** The time of the next request. */
  time: Date;
  readonly db: Database;
  private readonly members = new Map<
    string,
    { readonly ids: string[]; readonly until: Set<string>; people?: People }
  >();
  /** The commands on data set profiles. */
  private readonly byQualifier = new Map<string, string[]>();
  /** Those whom an attribute sets apart. */
  readonly marked: readonly People[];

  constructor(
    commands: readonly string[],
    private readonly people: Population,
    private readonly now: Date,
  ) {
    this.time = now;
    const db = (this.db = new Database(() => this.time).initialize());
    // Nobody reads the records of these commands.
    db.setOptions({ ...db.options, saudit: false });
    const general = commands.filter((text) => {
      const first = ON_DATA_SETS.exec(text)?.[1];
      if (first !== undefined)
        (this.byQualifier.get(first) ?? this.byQualifier.set(first, []).get(first))?.push(text);
      return first === undefined;
    });
    this.run(general);
    for (const { id, connections } of db.users.values()) {
      for (const { group, revokeDate } of connections) {
        const known = this.members.get(group) ?? { ids: [], until: new Set<string>() };
        this.members.set(group, known);
        known.ids.push(id);
        if (revokeDate !== undefined) known.until.add(daysAfter(revokeDate, -1));
      }
    }
    this.marked = (['special', 'operations', 'restricted'] as const).map((flag) =>
      people.where(`RACF ${flag}`, ({ id }) => db.users.get(id)?.[flag] === true),
    );
  }

  get qualifiers(): Iterable<string> {
    return this.byQualifier.keys();
  }

  /**
   * Gives work the names of a family's profiles. Those of data sets are there only meanwhile: no request meets the
   * profiles of another first qualifier, and all of them at once would take most of the memory.
   */
  withProfiles({ class: className, first }: Family, work: (names: string[]) => void): void {
    this.time = this.now;
    this.db.trial(() => {
      this.run(this.byQualifier.get(first ?? '') ?? []);
      work([...new Set(Array.from(this.db.profilesOf(className).current.values(), ({ name }) => name))]);
    });
  }

  private run(commands: readonly string[]): void {
    for (let from = 0; from < commands.length; from += COMMANDS_AT_ONCE) {
      const deck = readDeck(commands.slice(from, from + COMMANDS_AT_ONCE).join('\n'));
      const failed = runDeck(this.db, NO_HASHES, STEWARD, deck).find(({ code }) => code >= 8);
      if (failed)
        throw new Error(
          `RACF refuses the converted command ${failed.command}: ${failed.messages.join('; ')}`,
        );
    }
  }

  /** Those whom a profile's lists tell apart: each group's members, and the users that have the same entry. */
  listed({ access, conditional = [] }: Profile): People[] {
    const alike = new Map<string, string[]>();
    const groups = [...access, ...conditional].flatMap((entry) => {
      const group = this.members.get(entry.id);
      if (group) return (group.people ??= this.people.named(group.ids));
      const key = `${entry.level} ${'value' in entry ? String(entry.value) : ''}`;
      (alike.get(key) ?? alike.set(key, []).get(key))?.push(entry.id);
      return [];
    });
    return [...groups, ...Array.from(alike.values(), (ids) => this.people.named(ids))];
  }

  /** What RACF's answer for a name may depend on, written as the conditions of entries. */
  conditions(className: string, name: string, profile: Profile | undefined): Entry[] {
    const discrete = className === DATASET ? (this.db.profilesOf(className).discrete.get(name) ?? []) : [];
    return [...discrete, ...(profile ? [profile] : [])].flatMap(
      ({ volume, access, conditional = [] }): Entry[] => [
        ...(volume === undefined ? [] : [{ volume }]),
        ...access.flatMap(({ id }) => Array.from(this.members.get(id)?.until ?? [], (until) => ({ until }))),
        ...conditional.flatMap(({ value: program }) => {
          const libraries = this.db.profilesOf('PROGRAM').named.get(program)?.[0]?.members ?? [];
          return [{ program }, ...libraries.map(({ name: library }) => ({ library }))];
        }),
      ],
    );
  }
}
