import { EVENTS, type EventRecord } from '#log-records';
import { masksOf } from '../patterns';
import type { Hit, Rule } from './rule';

const ACCESS = [EVENTS.ACCESS];
const EMERGENCY = 'emergency-change';

/** How many entities a write to a library changed; 0 for any other record. */
function changedBy({ service, outcome, action, details }: EventRecord): number {
  const wrote = service === 'repository' && outcome === 'success' && action !== EMERGENCY;
  return wrote && typeof details?.entityCount === 'number' ? details.entityCount : 0;
}

const underChange = ({ change }: EventRecord): string =>
  change === undefined ? '' : ` under change ${change}`;

export const REPOSITORY_RULES: readonly Rule[] = [
  {
    id: '1214',
    title: 'Action on sensitive member',
    names: { of: 'members, each as LIBRARY(TYPE:CODE)' },
    events: ACCESS,
    find: (record, { named, names }) => {
      const count = changedBy(record);
      if (count === 0) return false;
      const { action, user, resource: library = '', details } = record;
      const hit = (member: string): Hit => ({
        key: member,
        text: `${action.toUpperCase()} action by ${user} on UPDATE sensitive member ${member} in data set ${library}`,
      });
      const members = Array.isArray(details?.entities) ? details.entities.map(String) : [];
      const hits = members.filter((member) => named(`${library}(${member})`)).map(hit);
      // A record names only the first entities of a large write, which must not hide the others.
      const watched =
        count > members.length && masksOf(names.map((name) => name.replace(/\(.*/, '')))(library);
      return watched ? [...hits, hit(`(possibly, among ${count - members.length} not named)`)] : hits;
    },
  },
  {
    id: '1901',
    title: 'Emergency change used',
    events: ACCESS,
    find: ({ service, action, user, resource = '' }) =>
      service === 'repository' &&
      action === EMERGENCY && { text: `Emergency change used by ${user} in library ${resource}` },
  },
  {
    id: '1902',
    title: 'Write to a production library',
    names: { of: 'libraries', initial: ['PRD'] },
    events: ACCESS,
    find: (record, { named }) => {
      const { action, user, resource = '' } = record;
      return (
        changedBy(record) > 0 &&
        named(resource) && {
          text: `${action.toUpperCase()} by ${user} wrote to production library ${resource}${underChange(record)}`,
        }
      );
    },
  },
  {
    id: '1903',
    title: 'Promotion refused',
    events: ACCESS,
    find: ({ sender, action, outcome, user, description }) =>
      sender === undefined &&
      action === 'promote' &&
      (outcome === 'violation' || outcome === 'failure') && {
        text: `Promotion by ${user} refused: ${description}`,
      },
  },
];
