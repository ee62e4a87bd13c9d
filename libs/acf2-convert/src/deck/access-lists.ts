// Fills a profile's lists by asking the ACF2 rules about every logonid, so that broader entries are inherited.
import { DATA_SETS, isMasked, type Acf2Database, type Entry, type Subject, type Target } from '#acf2';
import { dayOf } from '#racf';
import type { Setting } from '../circumstances';
import type { Family } from '../names/families';
import { Population, type People } from '../population';
import type { Groups } from './groups';
import { ALTER, rankFor, type Leveling } from './levels';

export interface Listing extends Leveling {
  readonly db: Acf2Database;
  readonly people: Population;
  readonly groups: Groups;
  /** The programs that get a PROGRAM profile, each with its libraries. */
  readonly programs: ReadonlyMap<string, ReadonlySet<string>>;
}

export interface Permit {
  readonly id: string;
  readonly rank: number;
  readonly program?: string;
}

/** Those whom one mask, role or privilege takes, and a logonid whom nothing else does. */
interface Audience {
  readonly title: string;
  readonly name: string;
  readonly members: People;
  readonly typical: Subject;
}

type RankOf = (subject: Subject) => number;

/** No mask of a rule holds this character. */
const UNLIKE = '\u0001';
export const ANYONE: Subject = {
  id: UNLIKE.repeat(8),
  uid: UNLIKE.repeat(24),
  fields: {},
  inRole: () => false,
};

function audienceOf(people: Population, entry: Entry): Audience[] {
  const { uid, role, user } = entry;
  const sample = (mask: string): string => mask.replace(/-$/, UNLIKE).replaceAll('*', UNLIKE);
  const about = (keyword: string, name: string, own: Partial<Subject>): Audience[] => [
    { title: `${keyword}(${name})`, name, members: people.of(entry), typical: { ...ANYONE, ...own } },
  ];
  if (uid !== undefined) return about('UID', uid, { uid: sample(uid).padEnd(24, UNLIKE) });
  if (role !== undefined) return about('ROLE', role, { inRole: (each) => each === role });
  return user === undefined ? [] : about('USER', user, { id: sample(user) });
}

/** One profile's lists. */
export class AccessLists {
  private readonly audiences: Audience[];
  private readonly unbounded: Audience;
  /** Logonids who get the same answers, with one of them. */
  private readonly cohorts: readonly { readonly members: People; readonly subject: Subject }[];

  constructor(
    private readonly listing: Listing,
    private readonly family: Family,
    private readonly targets: readonly Target[],
    private readonly entries: readonly Entry[],
    private readonly settings: readonly Setting[],
  ) {
    const { people } = listing;
    const { type, first } = family;
    const privileged = (title: string, name: string, members: People, field: string): Audience => ({
      ...{ title, name, members },
      typical: { ...ANYONE, fields: { [field]: true } },
    });
    const named = new Map(
      entries.flatMap((entry) => audienceOf(people, entry)).map((each) => [each.title, each]),
    );
    const readers =
      type === DATA_SETS && people.readers !== 0n
        ? [privileged('READALL', 'READALL', people.readers, 'READALL')]
        : [];
    this.audiences = [...named.values(), ...readers];
    this.unbounded =
      type === DATA_SETS
        ? privileged('NON-CNCL OR SECURITY, ON DATA SETS', 'ALLDATA', people.unbounded(type), 'NON-CNCL')
        : privileged('NON-CNCL OR SECURITY, ON RESOURCES', 'ALLRSRC', people.unbounded(type), 'NON-CNCL');
    const entitled = first === undefined ? 0n : people.entitled(type, first);
    // RACF gives users the data sets of their own id, whatever the lists say.
    const asked = people.everyone ^ people.named(first === undefined ? [] : [first]);
    const sets = [this.unbounded.members, entitled, ...this.audiences.map(({ members }) => members)];
    this.cohorts = Population.cut(asked, sets).map((members) => {
      const subject = people.first(members);
      // A scope on resources goes by their keys, which a profile may mix.
      const scoped = type !== DATA_SETS && subject.fields.SCPLIST !== undefined;
      return {
        members,
        subject: scoped ? { ...subject, fields: { ...subject.fields, RSRCVLD: true } } : subject,
      };
    });
  }

  permits(): Permit[] {
    const always = this.least(this.settings);
    return [...this.standard(always), ...this.dated(always), ...this.byProgram(always)];
  }

  /** What holds for all the profile's names in all these settings. */
  private least(settings: readonly Setting[]): RankOf {
    const { listing, targets } = this;
    const known = new Map<Subject, number>();
    return (subject) => {
      let rank = known.get(subject);
      if (rank !== undefined) return rank;
      rank = targets.length > 0 && settings.length > 0 ? ALTER : 0;
      for (const target of targets)
        for (const setting of settings)
          if (rank > 0) rank = Math.min(rank, rankFor(listing.db, subject, target, setting, listing));
      known.set(subject, rank);
      return rank;
    };
  }

  /** A mask that takes one logonid needs no group. Without logonids every mask gets one, for the site to fill. */
  private worthGroups(audiences: readonly Audience[]): Audience[] {
    const { people } = this.listing;
    return audiences.filter(({ members }) => (members === 0n ? people.size === 0 : !people.isOne(members)));
  }

  private permitFor({ title, name, members }: Audience, rank: number, program?: string): Permit {
    return { id: this.listing.groups.for(title, name, members).name, rank, program };
  }

  private permitsFor(members: People, rank: number, program?: string): Permit[] {
    return Array.from(this.listing.people.ids(members), (id) => ({ id, rank, program }));
  }

  /** RACF takes a user's highest group where ACF2 takes the first entry. Whoever that serves wrongly gets an own entry. */
  private standard(rankOf: RankOf): Permit[] {
    const base = rankOf(ANYONE);
    const candidates = this.worthGroups(this.audiences);
    const lowers = candidates.some(({ typical }) => rankOf(typical) < base);
    const listed = candidates.filter(({ typical }) => rankOf(typical) !== base || (lowers && base > 0));
    // OPERATIONS serves for data sets, unless an entry for one of the user's groups caps it.
    const { members: unbounded } = this.unbounded;
    const operations = this.family.type === DATA_SETS ? unbounded : 0n;
    const needed =
      operations === 0n ? base < ALTER || lowers : listed.some(({ members }) => (members & unbounded) !== 0n);
    if (unbounded !== 0n && needed) listed.push(...this.worthGroups([this.unbounded]));
    const exceptions = this.cohorts.flatMap(({ members, subject }) => {
      const ranks = listed.flatMap((each) => ((each.members & members) === 0n ? [] : rankOf(each.typical)));
      const given = ranks.length > 0 ? Math.max(...ranks) : (members & operations) === 0n ? base : ALTER;
      return given === rankOf(subject) ? [] : this.permitsFor(members, rankOf(subject));
    });
    return [
      ...(base > 0 ? [{ id: '*', rank: base }] : []),
      ...listed.map((each) => this.permitFor(each, rankOf(each.typical))),
      ...exceptions,
    ];
  }

  /** What holds only until a date goes to a holding group, whose connections end then. */
  private dated(always: RankOf): Permit[] {
    const { db, groups, people } = this.listing;
    const dates = [
      ...new Set(
        this.entries.flatMap(({ until }) => (until !== undefined && until >= db.today ? until : [])),
      ),
    ];
    let later = always;
    return dates
      .sort()
      .reverse()
      .flatMap((date) => {
        const [rankOf, before] = [this.least(this.settings.filter(({ time }) => dayOf(time) <= date)), later];
        later = rankOf;
        const wanted = `U${date.slice(2).replaceAll('-', '')}`;
        if (people.size === 0)
          return this.audiences.flatMap(({ title, typical }) =>
            rankOf(typical) > before(typical)
              ? { id: groups.for(`${title} UNTIL ${date}`, wanted, 0n).name, rank: rankOf(typical) }
              : [],
          );
        const byRank = new Map<number, People>();
        for (const { members, subject } of this.cohorts)
          if (rankOf(subject) > before(subject))
            byRank.set(rankOf(subject), (byRank.get(rankOf(subject)) ?? 0n) | members);
        return [...byRank].map(([rank, members]) => ({
          id: groups.for(`ACCESS UNTIL ${date}`, wanted, members, date).name,
          rank,
        }));
      });
  }

  /** A conditional entry can only add, so a group gets one only if none of its members has less. */
  private byProgram(always: RankOf): Permit[] {
    const { programs, strict, people } = this.listing;
    const named = new Set(
      this.entries.flatMap(({ program }) =>
        program !== undefined && !isMasked(program) && programs.has(program) ? program : [],
      ),
    );
    return [...named].flatMap((program) => {
      const settings = this.settings.filter((each) => each.program === program);
      const libraries = [...(programs.get(program) ?? [])];
      const from =
        libraries.length === 0
          ? [this.least(settings)]
          : libraries.map((library) => this.least(settings.map((each) => ({ ...each, library }))));
      const rankOf: RankOf = (subject) => Math[strict ? 'min' : 'max'](...from.map((each) => each(subject)));
      const everyone = { title: '', name: '*', members: people.everyone, typical: ANYONE };
      const listed = [everyone, ...this.worthGroups(this.audiences)].filter(
        ({ members, typical }) =>
          rankOf(typical) > always(typical) &&
          this.cohorts.every(
            (each) => (each.members & members) === 0n || rankOf(each.subject) >= rankOf(typical),
          ),
      );
      const others = this.cohorts.flatMap(({ members, subject }) => {
        const served = listed.some(
          (each) => (each.members & members) !== 0n && rankOf(each.typical) >= rankOf(subject),
        );
        return served || rankOf(subject) <= always(subject)
          ? []
          : this.permitsFor(members, rankOf(subject), program);
      });
      return [
        ...listed.map((each) =>
          each === everyone
            ? { id: '*', rank: rankOf(ANYONE), program }
            : this.permitFor(each, rankOf(each.typical), program),
        ),
        ...others,
      ];
    });
  }
}
