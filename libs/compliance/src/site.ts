import { CarlaError, MASK_TYPES, Operands, Simulation, statementsOf } from '#carla';
import type { Label, Scope, Tokens } from '#carla';
import { startOfDay } from '#log-records';

export const CLASSIFY = 'CLASSIFY';
const MAX_LABELS = 2000;
const ID = /^[A-Z0-9@#$]{1,8}$/;

/** What the site has said of a realm. A member that was never given is absent, which is not the same as empty. */
export interface Site {
  readonly labels?: readonly Label[];
  readonly populations: ReadonlyMap<string, ReadonlySet<string>>;
}

export function newScope(now: number): Scope {
  return {
    today: startOfDay(now),
    maskType: 'EGN',
    looksUp: false,
    symbolics: new Map(),
    likeList: ({ line }) => {
      throw new CarlaError(line, 'LIKELIST is not supported in a standard', 'PWC0002');
    },
  };
}

/** Reads the rest of a SIMULATE or an OPTION, if the verb is one. */
export function readSetting(verb: string, tokens: Tokens, scope: Scope, simulation: Simulation): boolean {
  if (verb === 'OPTION') {
    const given = new Operands(tokens, verb, 'MASKTYPE');
    const wanted = given.required('MASKTYPE');
    scope.maskType = MASK_TYPES.find((type) => type === wanted) ?? given.refuse('takes MASKTYPE=EGN or ACF2');
    return true;
  }
  if (verb !== 'SIMULATE' && verb !== 'SIM') return false;
  simulation.read(tokens, scope);
  if (simulation.labels.length > MAX_LABELS)
    throw new CarlaError(tokens.line, `At most ${MAX_LABELS} resources can be labelled`);
  return true;
}

export function readClassify(text: string): Label[] {
  const [scope, simulation] = [newScope(Date.now()), new Simulation()];
  for (const tokens of statementsOf(text)) {
    const { text: verb, line } = tokens.word('A statement');
    if (!readSetting(verb, tokens, scope, simulation))
      throw new CarlaError(line, `CLASSIFY holds SIMULATE and OPTION statements, not ${verb}`, 'PWC0002');
    if (!tokens.done) tokens.wanted('The end of the statement');
  }
  return simulation.labels;
}

/** Ids, with blanks, commas, line ends or comments between them. */
export function readPopulation(text: string): Set<string> {
  const ids = new Set<string>();
  for (const tokens of statementsOf(text)) {
    while (!tokens.done) {
      const { text: written, line } = tokens.value('An id');
      const id = written.toUpperCase();
      if (!ID.test(id))
        throw new CarlaError(line, `${written} is not an id: 1 to 8 letters, digits, @, # or $, and no mask`);
      ids.add(id);
    }
  }
  return ids;
}

/** `members` has each member's text by its name. */
export function readSite(members: ReadonlyMap<string, string>): Site {
  const classify = members.get(CLASSIFY);
  return {
    labels: classify === undefined ? undefined : readClassify(classify),
    populations: new Map(
      [...members].filter(([name]) => name !== CLASSIFY).map(([name, text]) => [name, readPopulation(text)]),
    ),
  };
}
