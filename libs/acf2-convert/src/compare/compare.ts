// Puts the same requests to both products: for every logonid, level and setting, on one name of every region.
import {
  barOf,
  DATA_SETS,
  fits,
  listOf,
  targetOf,
  textOf,
  weigh,
  type Acf2Database,
  type Entry,
  type Subject,
  type Target,
} from '#acf2';
import { authorize, GROUP_NAME, isRevoked, rankOf, type Profile, type RacfDecision } from '#racf';
import type { AccessLevel, Difference, Place } from '#saf';
import { settingsFor, type Setting } from '../circumstances';
import { READ_ONLY } from '../classes';
import { LEVELS } from '../deck/levels';
import { dataSetsOf, limitsOf, masksOf, regionsIn, type Family, type Mask } from '../names/families';
import { DATA_SET_LIMITS, ofMask } from '../names/patterns';
import { signatureOf } from '../names/profiles';
import { regionsOf } from '../names/regions';
import { Population, type People } from '../population';
import { causeOf, placeOf, type Cause } from './causes';
import type { Deck, Material } from '../deck/deck';
import type { RacfSide } from './racf-side';

interface Outcome {
  readonly direction: Difference['direction'];
  readonly cause: Cause;
  readonly place?: Place;
  readonly access: AccessLevel[];
}

export class Comparison {
  readonly differences: Difference[] = [];
  /** One for each logonid, though one logonid is asked for all who cannot be told from it. */
  requests = 0;
  names = 0;
  /** The levels that the site's rules give up on purpose, and that were met. */
  readonly givenUp = new Set<'write' | 'allow'>();
  /** All but those who can never be used again. */
  private readonly asked: People;
  private readonly askedCount: number;

  constructor(
    private readonly material: Material,
    private readonly racf: RacfSide,
    private readonly extras: Deck['extras'],
  ) {
    const { people, source } = material;
    this.asked = people.where(
      'usable',
      ({ fields }) => barOf({ ...fields, ACTIVE: '' }, source.today) === undefined,
    );
    this.askedCount = this.asked === 0n ? 0 : people.count(this.asked);
  }

  run(): this {
    const { source, people, classes, progress } = this.material;
    this.compareStanding();
    const keys = [...source.all('rule').values()].flatMap(({ type, key }) => (type === DATA_SETS ? key : []));
    const known = new Set([...keys, ...people.prefixes, ...this.racf.qualifiers]);
    const families = [...[...known, ...otherQualifiers(source, known)].sort().map(dataSetsOf), ...classes];
    for (const [at, family] of families.entries()) {
      this.racf.withProfiles(family, (profiles) => this.compareFamily(family, profiles));
      progress?.('Comparing', at + 1, families.length);
    }
    return this;
  }

  private compareStanding(): void {
    const { people, source } = this.material;
    for (const { id, fields } of people.all) {
      const user = this.racf.db.users.get(id);
      const usable = user !== undefined && !isRevoked(user, source.now);
      if (usable === (barOf(fields, source.today) === undefined)) continue;
      const about = {
        ...source.get('user', id)?.place,
        class: 'USER',
        resource: id,
        access: ['SIGNON'],
        users: [id],
        count: 1,
      };
      this.differences.push({
        ...about,
        ...(usable
          ? { direction: 'widened', cause: 'unexplained' }
          : { direction: 'narrowed', cause: 'revoked' }),
      });
    }
  }

  private compareFamily(family: Family, profiles: readonly string[]): void {
    const { source, people } = this.material;
    const masks = [...masksOf(source, family), ...scopeMasks(source, family)];
    const seen = new Set<string>();
    const extras = new Set(this.extras.get(family.class));
    for (const { name } of regionsIn(family, masks, profiles).regions) {
      const target = targetOf(source, family.type, name);
      const entries = target.trail?.reachable() ?? [];
      const entitled = people.entitled(family.type, name);
      const { selected } = this.ask('', family, name, 'READ', { time: source.now(), volume: '?', text: '' });
      const key = `${selected?.name ?? ''} ${signatureOf(entries)} ${family.first ?? entitled.toString(32)}`;
      if (seen.has(key) || extras.has(selected?.name ?? '')) continue;
      seen.add(key);
      this.names += 1;
      const byProfile = new Map<Profile | undefined, Setting[]>();
      const settings = settingsFor(source, [
        ...entries,
        ...this.racf.conditions(family.class, name, selected),
      ]);
      for (const setting of settings) {
        const profile =
          setting.volume === undefined ? selected : this.ask('', family, name, 'READ', setting).selected;
        (byProfile.get(profile) ?? byProfile.set(profile, []).get(profile))?.push(setting);
      }
      for (const [profile, some] of byProfile)
        this.compareName(family, target, entries, entitled, profile, some, byProfile.size > 1);
    }
  }

  private compareName(
    family: Family,
    target: Target,
    entries: readonly Entry[],
    entitled: People,
    profile: Profile | undefined,
    settings: readonly Setting[],
    partial: boolean,
  ): void {
    const { people } = this.material;
    const sets = new Set([
      ...[
        people.unbounded(family.type),
        people.readers,
        entitled,
        people.named([family.first ?? '']),
        ...this.racf.marked,
      ],
      ...entries.map((entry) => people.of(entry)),
      ...(profile ? this.racf.listed(profile) : []),
    ]);
    this.requests += this.askedCount * settings.length * LEVELS.length;
    const found = new Map<string, Outcome & { when?: string; members: People }>();
    for (const members of Population.cut(this.asked, sets)) {
      const subject = people.first(members);
      const outcomes = settings.map((setting) => this.outcomes(subject, family, target, entries, setting));
      if (outcomes.every(({ length }) => length === 0)) continue;
      const texts = outcomes.map((each) => JSON.stringify(each));
      const always = !partial && texts.every((text) => text === texts[0]);
      for (const [at, some] of (always ? outcomes.slice(0, 1) : outcomes).entries()) {
        const when = always ? undefined : settings[at]?.text;
        for (const outcome of some) {
          const key = JSON.stringify([outcome, when]);
          found.set(key, { ...outcome, when, members: members | (found.get(key)?.members ?? 0n) });
        }
      }
    }
    for (const { place, members, ...rest } of found.values()) {
      const about = { class: family.class, resource: target.name, profile: profile?.name };
      this.differences.push({
        ...about,
        ...rest,
        ...place,
        users: { [Symbol.iterator]: () => people.ids(members) },
        count: people.count(members),
      });
    }
  }

  private outcomes(
    subject: Subject,
    family: Family,
    target: Target,
    entries: readonly Entry[],
    setting: Setting,
  ): Outcome[] {
    const { source, translation } = this.material;
    const outcomes: Outcome[] = [];
    let decision: RacfDecision | undefined;
    for (const level of LEVELS) {
      const acf2 = weigh(source, subject, target, level, setting);
      // RACF denies what is above a level that it denies, and grants whatever the deciding entry gives.
      if (!decision || (decision.saf !== 8 && rankOf(decision.allowed ?? 'NONE') < rankOf(level)))
        decision = this.ask(subject.id, family, target.name, level, setting);
      const { saf, step, allowed } = decision;
      // Code 4 leaves it to the caller, and some callers then allow.
      if (acf2.allowed === (saf !== 8)) continue;
      const choice =
        family.type === DATA_SETS
          ? level === 'CONTROL' && allowed === 'UPDATE' && 'write'
          : READ_ONLY.includes(family.class) && allowed === 'READ' && 'allow';
      if (acf2.allowed && choice) {
        this.givenUp.add(choice);
        continue;
      }
      const cause = causeOf(translation, {
        subject,
        target,
        entries,
        level,
        circumstances: setting,
        acf2,
        step,
      });
      const direction = acf2.allowed ? 'narrowed' : 'widened';
      const same = outcomes.find((each) => each.direction === direction && each.cause === cause);
      if (same) same.access.push(level);
      else
        outcomes.push({ direction, cause, place: placeOf(cause, subject, entries, acf2), access: [level] });
    }
    return outcomes;
  }

  private ask(
    user: string,
    family: Family,
    resource: string,
    access: AccessLevel,
    setting: Setting,
  ): RacfDecision {
    const { time, volume, library, program } = setting;
    this.racf.time = time;
    const when = program === undefined ? undefined : { PROGRAM: program };
    return authorize(
      this.racf.db,
      { user, class: family.class, resource, access, volume, library, when },
      true,
    );
  }
}

/** Qualifiers without rules or profiles: one for each overlap of masked prefixes and scopes, and one outside them all. */
function otherQualifiers(db: Acf2Database, known: ReadonlySet<string>): string[] {
  const prefixes = [...db.all('user').values()].flatMap(({ fields }) => textOf(fields, 'PREFIX') ?? []);
  const masks = [
    ...new Set([
      ...known,
      ...prefixes,
      ...[...db.all('scope').values()].flatMap(({ fields }) => listOf(fields, 'DSN')),
    ]),
  ];
  const search = { limits: { name: 8, qualifier: 8 }, dataSets: true, charge: (): void => undefined };
  const regions = regionsOf(
    masks.map((mask) => ofMask(mask === '-' ? '*-' : mask, DATA_SET_LIMITS)),
    search,
  );
  return regions
    .map(({ name }) => name)
    .filter((name) => !known.has(name) && (GROUP_NAME.test(name) || !name.includes('.')));
}

/** The keys that a scope's INF list takes, since SECURITY reaches those whatever the rules say. */
function scopeMasks(db: Acf2Database, family: Family): Mask[] {
  const start = `R${family.type}`;
  const masks =
    family.first === undefined
      ? [...db.all('scope').values()].flatMap(({ fields }) => listOf(fields, 'INF'))
      : [];
  return masks
    .filter((mask) => mask.length > start.length && fits(mask.slice(0, start.length), start))
    .map((mask) => ({
      pattern: ofMask(`${mask.slice(start.length).replace(/^-$/, '*-')}.-`, limitsOf(family)),
    }));
}
