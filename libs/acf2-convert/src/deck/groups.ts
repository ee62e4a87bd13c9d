import { textOf, uidLayout, type Acf2Database, type Subject } from '#acf2';
import { ROOT_GROUP } from '#racf';
import type { People, Population } from '../population';
import { refuse } from '../refusal';
import type { SiteRules } from '../site';

export interface Group {
  readonly name: string;
  /** What it stands for. */
  readonly data: string;
  readonly members: People;
  /** The last day of its connections. */
  readonly until?: string;
}

/** The groups of a conversion, under names that RACF takes and that nothing else has. */
export class Groups {
  readonly all: Group[] = [];
  readonly top: string;
  private readonly defaults = new Map<string, string>();
  private readonly taken: Set<string>;
  private readonly byKey = new Map<string, Group>();
  /** The groups of UID fields, by their first member. */
  private readonly ofFields = new Map<string, Group[]>();
  private readonly clashes = new Map<string, number>();

  /** `qualifiers` are those of data sets. Each needs a user or a group of its very name. */
  constructor(
    db: Acf2Database,
    private readonly people: Population,
    private readonly site: SiteRules,
    qualifiers: readonly string[],
  ) {
    const root = db.get('user', ROOT_GROUP);
    if (root) refuse(root.place, 'name', `No user can be called ${ROOT_GROUP}, which is RACF's first group.`);
    this.taken = new Set([ROOT_GROUP, ...db.all('user').keys(), ...qualifiers]);
    this.top = site.top === ROOT_GROUP ? ROOT_GROUP : this.named(site.top ?? 'ACF2');
    for (const name of qualifiers)
      if (name !== ROOT_GROUP && !db.get('user', name))
        this.all.push({ name, data: `DATA SETS ${name}`, members: 0n });
    this.addFieldGroups(db);
  }

  defaultOf(id: string): string {
    return this.defaults.get(id) ?? this.top;
  }

  /** The group for some people: that of a UID field if it has just them, else one of its own. */
  for(data: string, wanted: string, members: People, until?: string): Group {
    const key = until === undefined ? data : `${until} ${members.toString(32)}`;
    const candidates =
      until === undefined && members !== 0n ? this.ofFields.get(this.people.first(members).id) : undefined;
    const group =
      this.byKey.get(key) ??
      candidates?.find((each) => each.members === members) ??
      this.add(data, wanted, members, until);
    this.byKey.set(key, group);
    return group;
  }

  private add(data: string, wanted: string, members: People, until?: string): Group {
    const group = { name: this.named(wanted), data, members, until };
    this.all.push(group);
    return group;
  }

  /** Blanks and stars go, other characters that RACF does not take become #, and a name that is taken gets a number. */
  private named(wanted: string): string {
    const legal = wanted
      .replace(/[\s*]/g, '')
      .replace(/[^A-Z0-9@#$]/g, '#')
      .replace(/^(?=\d|$)/, '#')
      .slice(0, 8);
    const base = this.site.rename?.[legal] ?? legal;
    let name = base;
    for (let count = this.clashes.get(base) ?? 1; this.taken.has(name); count += 1) {
      name = `${base.slice(0, 7 - String(count).length)}#${count}`;
      this.clashes.set(base, count + 1);
    }
    this.taken.add(name);
    return name;
  }

  private addFieldGroups(db: Acf2Database): void {
    const { people } = this;
    const layout = uidLayout(db);
    const valueOf = ({ uid, fields }: Subject, field: string): string => {
      const at = layout.findIndex(({ name }) => name === field);
      const start = layout.slice(0, at).reduce((sum, { width }) => sum + width, 0);
      return (
        at < 0 ? (textOf(fields, field) ?? '') : uid.slice(start, start + (layout[at]?.width ?? 0))
      ).trimEnd();
    };
    for (const template of this.site.groups ??
      layout.flatMap(({ name }) => (name === 'LID' ? [] : `{${name}}`))) {
      const fields = Array.from(template.matchAll(/\{(.*?)\}/g), ([, field = '']) => field);
      const byValues = new Map<string, { name: string; ids: string[] }>();
      for (const subject of people.all) {
        if (fields.some((field) => valueOf(subject, field) === '')) continue;
        const data = fields.map((field) => `${field}(${valueOf(subject, field)})`).join(' ');
        const found = byValues.get(data) ?? {
          name: template.replace(/\{(.*?)\}/g, (_, field: string) => valueOf(subject, field)),
          ids: [],
        };
        byValues.set(data, found);
        found.ids.push(subject.id);
      }
      if (this.site.groups && people.size > 0 && byValues.size === 0)
        refuse(undefined, 'site', `No logonid has the fields of the group name ${template}.`);
      for (const [data, { name, ids }] of byValues) {
        const group = this.add(data, name, people.named(ids));
        const [first = ''] = ids;
        this.ofFields.set(first, [...(this.ofFields.get(first) ?? []), group]);
        for (const id of ids) if (!this.defaults.has(id)) this.defaults.set(id, group.name);
      }
    }
  }
}
