import { definitionOf, knownIds, parametersTaken, PREDEFINED } from './catalogue';
import {
  AlertError,
  CODE,
  DEFAULT_SET,
  DEFAULT_SETTINGS,
  type Built,
  type Draft,
  type Listing,
  type Parameters,
  type SiteAlert,
} from './model';
import { inRange } from './patterns';
import type { Definition } from './rules/rule';
import { siteRule } from './rules/site';

export function firstDraft(): Draft {
  return {
    set: DEFAULT_SET,
    description: 'The predefined alerts',
    settings: {},
    selected: [...PREDEFINED],
    parameters: [],
  };
}

/** The ids that patterns name. A pattern that names none is a mistake. */
export function idsIn(
  patterns: readonly string[],
  siteAlerts: readonly SiteAlert[],
  also: readonly string[] = [],
): string[] {
  const numbered = patterns.filter((each) => /^\d{4}$/.test(each) && definitionOf(each, siteAlerts));
  const known = [...new Set([...knownIds(siteAlerts), ...numbered, ...also])].sort();
  const idle = patterns.find((pattern) => !known.some((id) => inRange([pattern], id)));
  if (idle !== undefined) throw new AlertError(`There is no alert ${idle}.`);
  return known.filter((id) => inRange(patterns, id));
}

export function withSelection(draft: Draft, ids: readonly string[], select: boolean): Draft {
  const others = draft.selected.filter((id) => !ids.includes(id));
  return { ...draft, selected: select ? [...others, ...ids].sort() : others };
}

export function withParameters(draft: Draft, given: Parameters): Draft {
  const merged = { ...draft.parameters.find(({ id }) => id === given.id), ...given };
  const parameters = [...draft.parameters.filter(({ id }) => id !== given.id), merged];
  return { ...draft, parameters: parameters.sort((a, b) => a.id.localeCompare(b.id)) };
}

/** What is wrong with an alert's parameters, if anything is. */
export function parameterProblem(definition: Definition, given: Parameters): string | undefined {
  const { id, names } = definition;
  const taken = parametersTaken(definition);
  const stray = (['limit', 'names', 'exempt'] as const).find(
    (name) => given[name] !== undefined && !taken.includes(name),
  );
  if (stray) return `Alert ${id} takes no ${stray}.`;
  if ((given.names?.length ?? 0) > (names?.most ?? Infinity))
    return `Alert ${id} takes at most ${names?.most ?? 0} names.`;
  const shapeless = id === '1214' ? given.names?.find((name) => !/^[^()]+\([^()]+\)$/.test(name)) : undefined;
  return shapeless && `Alert 1214 takes members as LIBRARY(TYPE:CODE), and not ${shapeless}.`;
}

function siteProblem(alert: SiteAlert): string | undefined {
  try {
    siteRule(alert);
    return undefined;
  } catch (error) {
    if (error instanceof AlertError) return `Alert ${alert.id} is wrong. ${error.message}`;
    throw error;
  }
}

/** Verify: checks a configuration, and gives its verify set unless the code is 12. */
export function build(
  draft: Draft,
  siteAlerts: readonly SiteAlert[],
  ids = draft.selected,
): Listing & { built?: Built } {
  const settings = { ...DEFAULT_SETTINGS, ...draft.settings };
  const messages: string[] = [];
  let code = 0;
  const say = (severity: number, message: string): void => {
    code = Math.max(code, severity);
    messages.push(message);
  };
  if (
    settings.averageSeconds < settings.intervalSeconds ||
    settings.averageSeconds % settings.intervalSeconds !== 0
  )
    say(
      CODE.failed,
      `PWA0101E Average, ${settings.averageSeconds} seconds, is no multiple of Interval, ${settings.intervalSeconds}.`,
    );
  const alerts = ids.filter((id) => {
    const definition = definitionOf(id, siteAlerts);
    if (!definition) say(CODE.leftOut, `PWA0102E Alert ${id} is not defined, and is left out.`);
    else if (definition.neverFires)
      say(CODE.warning, `PWA0103W Alert ${id} never fires: ${definition.neverFires}.`);
    if (!definition || definition.neverFires) return false;
    const given = draft.parameters.find((each) => each.id === id) ?? { id };
    const site = siteAlerts.find((each) => each.id === id);
    const problem = parameterProblem(definition, given) ?? (site && siteProblem(site));
    if (problem) say(CODE.failed, `PWA0104E ${problem}`);
    const { names } = definition;
    if (names && !names.listed && (given.names ?? names.initial ?? []).length === 0)
      say(0, `PWA0105I Alert ${id} fires only once it has names: ${names.of}.`);
    return true;
  });
  if (ids.length === 0) say(CODE.warning, 'PWA0106W No alert is selected.');
  if (code >= CODE.failed)
    return { code, messages: [...messages, `PWA0107E The verify set of ${draft.set} is not built.`] };
  const used = ({ id }: { id: string }): boolean => alerts.includes(id);
  return {
    code,
    messages: [
      ...messages,
      `PWA0100I The verify set of ${draft.set} is built, with ${alerts.length} alert(s).`,
    ],
    built: {
      set: draft.set,
      settings,
      alerts,
      parameters: draft.parameters.filter(used),
      siteAlerts: siteAlerts.filter(used),
    },
  };
}
