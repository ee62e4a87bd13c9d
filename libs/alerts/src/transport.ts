import { DEFAULT_SETTINGS, type Draft, type Parameters, type SiteAlert } from './model';
import { inRange } from './patterns';
import { withParameters } from './sets';

export type Kind = 'SET' | 'ALERT' | 'DEST' | 'LIST' | 'MEMBER';

interface Named {
  readonly name: string;
}

/** What a system holds, or what an export brings. */
export interface Tables<Destination extends Named = Named, List extends Named = Named> {
  readonly sets: Draft[];
  readonly siteAlerts: SiteAlert[];
  readonly destinations: Destination[];
  readonly lists: List[];
  readonly members: { readonly name: string; readonly text: string }[];
}

export interface Range {
  readonly sets?: readonly string[];
  readonly alerts?: readonly string[];
  readonly members?: readonly string[];
}

export interface ImportOptions extends Range {
  readonly add?: readonly Kind[];
  readonly replace?: readonly Kind[];
  readonly compare?: readonly Kind[];
}

/** The sets and alerts in range. A set keeps its whole selection. */
export function within<T extends Tables>(tables: T, { sets, alerts }: Range): T {
  const wanted = ({ id }: { id: string }): boolean => inRange(alerts, id);
  return {
    ...tables,
    sets: tables.sets
      .filter(({ set }) => inRange(sets, set))
      .map((draft) => ({ ...draft, parameters: draft.parameters.filter(wanted) })),
    siteAlerts: tables.siteAlerts.filter(wanted),
  };
}

const SHOWN = 32;

function textOf(value: unknown): string {
  if (Array.isArray(value)) return value.map(textOf).join(' ');
  if (typeof value === 'object' && value !== null)
    return Object.entries(value)
      .sort()
      .map(([, each]) => textOf(each))
      .join(' ');
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value)
    : '';
}

/** A setting that is absent is the same as one that has its default. */
function fieldsOf({ description, settings, selected }: Draft): object {
  return { description, ...DEFAULT_SETTINGS, ...settings, selected: selected.toSorted() };
}

function differing(here: object, there: object): string[] {
  const [own, other] = [new Map(Object.entries(here)), new Map(Object.entries(there))];
  const shown = (text: string): string => Array.from(text.replace(/\s/g, ' ')).slice(0, SHOWN).join('');
  return [...new Set([...own.keys(), ...other.keys()])].flatMap((field) => {
    const [a, b] = [textOf(own.get(field)), textOf(other.get(field))];
    return a === b ? [] : `  ${field.padEnd(20)} ${shown(a).padEnd(SHOWN)} ${shown(b)}`.trimEnd();
  });
}

/** What an import would say, and the entries that it would store. */
export function planImport<Destination extends Named, List extends Named>(
  here: Tables<Destination, List>,
  transport: Tables<Destination, List>,
  options: ImportOptions,
): { readonly messages: string[]; readonly store: Tables<Destination, List> } {
  const { add = [], replace = [], compare = [] } = options;
  const brought = within(transport, options);
  const messages: string[] = [];
  const changed = { entries: 0, members: 0 };
  const takes = (kind: Kind, label: string, key: string, own: object | undefined, other: object): boolean => {
    const fields = own ? differing(own, other) : [];
    const status = own ? (fields.length > 0 ? 'Different' : 'Identical') : 'Unmatched';
    const taken = own ? fields.length > 0 && replace.includes(kind) : add.includes(kind);
    messages.push(`${status} ${label} ${key}${taken ? (own ? ', replaced' : ', added') : ''}`);
    if (fields.length > 0 && compare.includes(kind))
      messages.push(`  ${'Field'.padEnd(20)} ${'Here'.padEnd(SHOWN)} Import`, ...fields);
    if (taken) changed.entries += 1;
    return taken;
  };
  const named = <T extends Named>(kind: Kind, label: string, own: readonly T[], others: readonly T[]): T[] =>
    others.filter((each) =>
      takes(
        kind,
        label,
        each.name,
        own.find(({ name }) => name === each.name),
        each,
      ),
    );

  const drafts = new Map<string, Draft>();
  const draftOf = (set: string): Draft | undefined =>
    drafts.get(set) ?? here.sets.find((each) => each.set === set);
  for (const draft of brought.sets) {
    const own = draftOf(draft.set);
    if (takes('SET', 'Configuration', draft.set, own && fieldsOf(own), fieldsOf(draft)))
      drafts.set(draft.set, {
        ...draft,
        selected: [...new Set(draft.selected)].sort(),
        parameters: own?.parameters ?? [],
      });
  }
  const siteAlerts = brought.siteAlerts.filter((each) =>
    takes(
      'ALERT',
      'Custom Alert',
      each.id,
      here.siteAlerts.find(({ id }) => id === each.id),
      each,
    ),
  );
  const lists = named('LIST', 'Mailing List', here.lists, brought.lists);
  const destinations = named('DEST', 'Destination', here.destinations, brought.destinations);
  for (const { set, parameters } of brought.sets)
    for (const given of parameters) {
      const draft = draftOf(set);
      const same = ({ id }: Parameters): boolean => id === given.id;
      if (!draft) messages.push(`Unmatched Alert Parms ${set} ${given.id}`);
      else if (takes('ALERT', 'Alert Parms', `${set} ${given.id}`, draft.parameters.find(same), given))
        drafts.set(
          set,
          withParameters({ ...draft, parameters: draft.parameters.filter((each) => !same(each)) }, given),
        );
    }
  const members = brought.members.filter(({ name, text }) => {
    if (!inRange(options.members, name)) return false;
    const own = here.members.find((each) => each.name === name);
    const status = own ? (own.text === text ? 'identical' : 'different') : 'new';
    const taken = own ? status === 'different' && replace.includes('MEMBER') : add.includes('MEMBER');
    messages.push(`${taken ? (own ? 'Replace' : 'Add') : 'Skip'} ${status} Member ${name}`);
    if (taken) changed.members += 1;
    return taken;
  });
  messages.push(
    'Import summary',
    `${changed.entries || 'No'} table ${changed.entries === 1 ? 'entry' : 'entries'} changed`,
    `${changed.members || 'No'} member${changed.members === 1 ? '' : 's'} changed`,
    'Batch utility complete, return code 0',
  );
  return { messages, store: { sets: [...drafts.values()], siteAlerts, destinations, lists, members } };
}
