import { foldCase } from '#carla';
import { EVENTS, type EventRecord } from '#log-records';
import { DATASET, rankOf, type Effect } from '#racf';
import { commands, onEffect, type Given, type Rule } from './rule';

const ACCESS = [EVENTS.ACCESS];
const ALLOWED = [0, 3, 5];
const BY_WARNING = 3;
const ON_DATA_SETS = commands('ADDSD', 'ALTDSD', 'PERMIT');
const ON_RESOURCES = commands('RDEFINE', 'RALTER', 'PERMIT');

function isAllowedDataSet({ class: className, qualifier, outcome }: EventRecord): boolean {
  return (
    className === DATASET && ALLOWED.includes(qualifier) && (outcome === 'success' || outcome === 'warning')
  );
}

/** The data set has that label, at a level that the access reaches. */
function isLabelled(
  { resource = '', intent = 'READ' }: EventRecord,
  label: string,
  { environment }: Given,
): boolean {
  return environment
    .labelsOf(DATASET, resource)
    .some(
      (each) => foldCase(each.label) === foldCase(label) && rankOf(intent) >= rankOf(each.access ?? 'READ'),
    );
}

function cardData(id: string, label: string, list: 'pcipan' | 'pcipancl' | 'pciauth'): Rule {
  return {
    id,
    title: `Non-regular access to ${label} data`,
    events: ACCESS,
    find: (record, given) => {
      if (!isAllowedDataSet(record) || !isLabelled(record, label, given)) return false;
      const { user, intent = 'READ', resource = '' } = record;
      const regular = given.environment.lists[list] ?? [];
      if (regular.includes(foldCase(user))) return false;
      const groups = given.environment.idNamed(user)?.connectGroups ?? [];
      return (
        !groups.some((group) => regular.includes(group)) && {
          text: `${intent} access by ${user} on ${label} data set ${resource}`,
        }
      );
    },
  };
}

function siteSensitive(id: string, level: 'READ' | 'UPDATE', label: string): Rule {
  return {
    id,
    title: `Access on site-sensitive ${level} data set`,
    names: { of: 'data sets', listed: true },
    events: ACCESS,
    find: (record, given) => {
      const { user, intent = 'READ', resource = '' } = record;
      return (
        isAllowedDataSet(record) &&
        rankOf(intent) >= rankOf(level) &&
        (given.named(resource) || isLabelled(record, label, given)) && {
          text: `${intent} access by ${user} on site-sensitive ${level} data set ${resource}`,
        }
      );
    },
  };
}

/** The level that everyone now has, if the effect gives one. */
function publicLevel({ field, to }: Effect): string | undefined {
  return field === 'UACC' || field === 'ID(*)' ? to : undefined;
}

function publicDataSet(id: string, title: string, updates: boolean): Rule {
  return {
    id,
    title,
    events: ON_DATA_SETS,
    find: onEffect((effect, actor) => {
      const level = publicLevel(effect);
      return (
        effect.class === DATASET &&
        level !== undefined &&
        rankOf(level) >= rankOf('UPDATE') === updates &&
        `Public access set to ${level} by ${actor} on data set: ${effect.name}`
      );
    }),
  };
}

const setsWarning = ({ field, to }: Effect): boolean => field === 'WARNING' && to !== undefined;

export const RESOURCE_RULES: readonly Rule[] = [
  {
    id: '1201',
    title: 'WARNING mode access on data set',
    events: ACCESS,
    find: ({ qualifier, class: className, intent = 'READ', user, resource = '' }) =>
      qualifier === BY_WARNING &&
      className === DATASET && { text: `WARNING mode ${intent} by ${user} on data set ${resource}` },
  },
  publicDataSet('1202', 'Public access of UPDATE or more set on data set profile', true),
  publicDataSet('1203', 'Public access of READ or EXECUTE set on data set profile', false),
  cardData('1209', 'PCI-PAN', 'pcipan'),
  cardData('1210', 'PCI-PAN-clr', 'pcipancl'),
  cardData('1211', 'PCI-AUTH', 'pciauth'),
  siteSensitive('1212', 'READ', 'Site-Dsn-R'),
  siteSensitive('1213', 'UPDATE', 'Site-Dsn-U'),
  {
    id: '1215',
    title: 'WARNING mode set on data set profile',
    events: ON_DATA_SETS,
    find: onEffect(
      (effect, actor) =>
        effect.class === DATASET &&
        setsWarning(effect) &&
        `WARNING mode set by ${actor} on data set: ${effect.name}`,
    ),
  },
  {
    id: '1303',
    title: 'WARNING mode access on general resource',
    events: ACCESS,
    find: ({ qualifier, class: className = DATASET, intent = 'READ', user, resource = '' }) =>
      qualifier === BY_WARNING &&
      className !== DATASET && { text: `WARNING mode ${intent} by ${user} on ${className} ${resource}` },
  },
  {
    id: '1304',
    title: 'Public access set on general resource profile',
    events: ON_RESOURCES,
    find: onEffect((effect, actor) => {
      const level = publicLevel(effect);
      return (
        effect.class !== DATASET &&
        level !== undefined &&
        `${effect.field} set to ${level} by ${actor}: ${effect.class} ${effect.name}`
      );
    }),
  },
  {
    id: '1305',
    title: 'WARNING mode set on general resource profile',
    events: ON_RESOURCES,
    find: onEffect(
      (effect, actor) =>
        effect.class !== DATASET &&
        setsWarning(effect) &&
        `WARNING mode set by ${actor} on ${effect.class} ${effect.name}`,
    ),
  },
];
