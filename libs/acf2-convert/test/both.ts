import * as acf2 from '#acf2';
import * as racf from '#racf';
import type { AuthRequest } from '#saf';
import { convert, type ConvertOptions } from '../src';

const HASHER = { hash: () => 'hash', matches: () => false };
const STEWARD = { id: 'STEWARD', steward: true };
/** A Wednesday. */
export const NOW = new Date(2026, 2, 4, 10, 30);

/** Converts, and loads the source and the deck into databases of their own, through their command processors. */
export function both(text: string, options: ConvertOptions = {}) {
  const { deck, report } = convert([{ name: 'site.acf', text }], { now: NOW, ...options });
  let time = NOW;
  const before = acf2.initialize(new acf2.Acf2Database(() => time));
  acf2.runDeck(before, HASHER, STEWARD, acf2.readDeck(text), { file: '' });
  acf2.refresh(before, 'ALL');
  const after = new racf.Database(() => time).initialize();
  const failed = racf.runDeck(after, HASHER, STEWARD, racf.readDeck(deck)).filter(({ code }) => code > 0);
  expect(failed).toEqual([]);
  return {
    ...{ deck, report, before, after },
    /** The commands, a line each. */
    commands: racf.readDeck(deck).map((item) => ('text' in item ? item.text.replace(/\s+/g, ' ') : '')),
    differences: report.differences.map(({ direction, class: name, resource, access, users, when, cause }) =>
      [direction, name, resource, access.join(), [...users].join(), when, cause].filter(Boolean).join(' '),
    ),
    profile: (name: string, className = 'DATASET') =>
      [...after.profilesOf(className).current.values()].find((each) => each.name === name),
    names: (className = 'DATASET') =>
      [...after.profilesOf(className).current.values()].map(({ name }) => name).sort(),
    ask(request: AuthRequest, at = NOW) {
      time = at;
      return { acf2: acf2.authorize(before, request), racf: racf.authorize(after, request) };
    },
  };
}
