// Who has access to any of the names under a mask. It asks as the comparison does: on one name of every region.
import {
  DATA_SETS,
  entryText,
  setTitle,
  targetOf,
  weigh,
  type Acf2Database,
  type Subject,
  type Target,
} from '#acf2';
import { firstQualifier, rankOf } from '#racf';
import type { AccessLevel } from '#saf';
import { settingsFor } from './circumstances';
import { siteClass } from './classes';
import { ANYONE } from './deck/access-lists';
import { LEVELS } from './deck/levels';
import { dataSetsOf, masksOf, regionsIn, type Family } from './names/families';
import { ofProfile } from './names/patterns';
import { Population } from './population';

/** The most that someone has, with a name and a setting in which it holds. */
export interface Holding {
  readonly access: AccessLevel;
  readonly resource: string;
  readonly when?: string;
  /** The entry, privilege or mode that gives it. */
  readonly through: string;
}

export class Survey {
  private readonly people: Population;

  constructor(private readonly db: Acf2Database) {
    this.people = new Population(db);
  }

  /** `mask` is written as for RACF's data sets. The key `*` stands for a logonid that no entry names. Throws ConversionError. */
  holdings(type: string, mask: string): Map<string, Holding> {
    const { people } = this;
    const found = new Map<string, Holding>();
    const note = (ids: Iterable<string>, holding: Holding | undefined): void => {
      for (const id of holding ? ids : [])
        if (holding && rankOf(holding.access) > rankOf(found.get(id)?.access ?? 'NONE'))
          found.set(id, holding);
    };
    for (const name of this.namesUnder(type, mask)) {
      const target = targetOf(this.db, type, name);
      const sets = [
        people.unbounded(type),
        people.readers,
        people.entitled(type, name),
        ...(target.trail?.reachable() ?? []).map((entry) => people.of(entry)),
      ];
      note(['*'], this.highest(ANYONE, target));
      for (const members of Population.cut(people.everyone, sets))
        note(people.ids(members), this.highest(people.first(members), target));
    }
    return found;
  }

  private highest(subject: Subject, target: Target): Holding | undefined {
    const settings = settingsFor(this.db, target.trail?.reachable() ?? []);
    for (const access of LEVELS.toReversed()) {
      for (const setting of settings) {
        const { allowed, step, ruling, mode } = weigh(this.db, subject, target, access, setting);
        if (!allowed) continue;
        const entry =
          step === 'rule' &&
          ruling?.entry &&
          `${setTitle(ruling.set)} ${entryText(target.type, ruling.entry)}`;
        return {
          access,
          resource: target.name,
          when: setting.text || undefined,
          through: entry || (mode ? `MODE(${mode})` : step.toUpperCase()),
        };
      }
    }
    return undefined;
  }

  private namesUnder(type: string, mask: string): string[] {
    const start = firstQualifier(mask);
    const keys = [...this.db.all('rule').values()].flatMap((set) => (set.type === DATA_SETS ? set.key : []));
    const qualifiers = /[*%]/.test(start)
      ? new Set([...keys, ...this.people.prefixes, start.replace(/\*+|%/g, '@')])
      : [start];
    const families: Family[] =
      type === DATA_SETS
        ? Array.from(qualifiers, dataSetsOf)
        : [{ class: type, type, descriptor: siteClass(type) }];
    return families.flatMap((family) => {
      const masks = [...masksOf(this.db, family), { pattern: ofProfile(mask, false) }];
      return regionsIn(family, masks, []).regions.flatMap(({ name, matched }) =>
        matched.includes(masks.length - 1) ? name : [],
      );
    });
  }
}
