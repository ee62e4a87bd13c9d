// Finds every combination of patterns that some name matches, by walking all their automata at once.
import { PERIOD, WILD, type Limits, type Pattern } from './patterns';

/** The names that match exactly the same patterns. */
export interface Region {
  /** The shortest of them. */
  readonly name: string;
  /** Indexes of the patterns, in order. */
  readonly matched: readonly number[];
}

export interface Search {
  readonly limits: Limits;
  /** Only names with this first qualifier. */
  readonly first?: string;
  /** A qualifier starts with a letter, @, # or $. */
  readonly dataSets?: boolean;
  /** Told of each state and of each region, with the first pattern that is still in the running. It may throw. */
  readonly charge: (what: 'states' | 'regions', pattern: number) => void;
}

interface State {
  readonly name: string;
  /** Places in the patterns. */
  readonly threads: readonly number[];
  /** Of the qualifier so far. */
  readonly length: number;
}

const END = -100;
const FILLERS = Array.from('XYZQWVUTSRPONMLKJIHGFEDCBA@#$0123456789-_=:', (character) =>
  character.charCodeAt(0),
);
const STARTS_QUALIFIER = /[A-Z@#$]/;
const IN_QUALIFIER = /[A-Z@#$0-9-]/;

class Automaton {
  readonly start: number[] = [];
  private readonly tokens: number[] = [];
  private readonly owners: number[] = [];

  constructor(patterns: readonly Pattern[]) {
    const starts = patterns.map((pattern, index) => {
      const start = this.tokens.length;
      for (const token of pattern) this.tokens.push(token);
      this.tokens.push(END);
      while (this.owners.length < this.tokens.length) this.owners.push(index);
      return start;
    });
    for (const start of starts) this.enter(this.start, start);
  }

  ownerOf(thread: number): number {
    return this.owners[thread] ?? 0;
  }

  matched(threads: readonly number[]): number[] {
    return threads.filter((thread) => this.tokens[thread] === END).map((thread) => this.ownerOf(thread));
  }

  /** Where a period leads, where any other character does, and where each literal leads besides. */
  moves(threads: readonly number[]): { period: number[]; other: number[]; literals: Map<number, number[]> } {
    const [period, other]: [number[], number[]] = [[], []];
    const literals = new Map<number, number[]>();
    for (const at of threads) {
      const token = this.tokens[at] ?? END;
      if (token === PERIOD) this.enter(period, at + 1);
      else if (token >= 0) {
        const next = literals.get(token) ?? [];
        literals.set(token, next);
        this.enter(next, at + 1);
      } else if (token !== END) {
        const stays = token === WILD.star || token === WILD.rest || token === WILD.inside;
        this.enter(other, stays ? at : at + 1);
        if (token === WILD.inside) this.enter(period, at - 1);
        else if (token === WILD.any || token === WILD.maybeAny || token === WILD.rest)
          this.enter(period, stays ? at : at + 1);
      }
    }
    return { period: ordered(period), other, literals };
  }

  /** Adds a place, and those that can be reached from it without reading anything. */
  private enter(threads: number[], at: number): void {
    threads.push(at);
    const token = this.tokens[at];
    if (token === WILD.qualifiers) this.enter(threads, at + 2);
    else if (token === WILD.star || token === WILD.rest) this.enter(threads, at + 1);
    else if (token === WILD.maybeOne || token === WILD.maybeAny) {
      let end = at;
      while (this.tokens[end] === token) end += 1;
      this.enter(threads, end);
    }
  }
}

function ordered(threads: number[]): number[] {
  let sorted = true;
  for (let at = 1; sorted && at < threads.length; at += 1)
    sorted = (threads[at - 1] ?? 0) < (threads[at] ?? 0);
  return sorted
    ? threads
    : threads.sort((left, right) => left - right).filter((thread, at) => thread !== threads[at - 1]);
}

/** Names have no empty qualifier, and keep within the limits. Those that match nothing are a region too. */
export function regionsOf(
  patterns: readonly Pattern[],
  { limits, first, dataSets, charge }: Search,
): Region[] {
  const automaton = new Automaton(patterns);
  const regions = new Map<string, Region>();
  /** Breadth first, so a state that comes again has a longer name, and is of use only with a shorter qualifier. */
  const seen = new Map<string, number>();
  let level: State[] = [];
  const visit = (name: string, threads: readonly number[], length: number): void => {
    const key = `${length === 0 ? '.' : ''}${threads.join()}`;
    const weight = limits.qualifier < limits.name ? length : 0;
    if (name.length > limits.name || (seen.get(key) ?? Infinity) <= weight) return;
    seen.set(key, weight);
    charge('states', automaton.ownerOf(threads[0] ?? 0));
    level.push({ name, threads, length });
  };

  let start = ordered(automaton.start);
  for (const character of first ?? '') {
    const { other, literals } = automaton.moves(start);
    start = ordered([...other, ...(literals.get(character.charCodeAt(0)) ?? [])]);
  }
  level.push({ name: first ?? '', threads: start, length: first === undefined ? 0 : limits.qualifier });
  while (level.length > 0) {
    const states = level;
    level = [];
    for (const { name, threads, length } of states) {
      const { period, other, literals } = automaton.moves(threads);
      if (length > 0) {
        const matched = automaton.matched(period);
        const known = regions.get(matched.join());
        if (!known) charge('regions', matched[0] ?? 0);
        // The first qualifier alone is a poor example of its region.
        if (!known || known.name === first) regions.set(matched.join(), { name, matched });
        visit(`${name}.`, period, 0);
      }
      if (length >= limits.qualifier) continue;
      const allowed = (code: number): boolean =>
        !dataSets || (length === 0 ? STARTS_QUALIFIER : IN_QUALIFIER).test(String.fromCharCode(code));
      const filler = FILLERS.find((code) => !literals.has(code) && allowed(code));
      if (filler !== undefined) visit(name + String.fromCharCode(filler), ordered([...other]), length + 1);
      for (const [code, next] of literals)
        if (allowed(code)) visit(name + String.fromCharCode(code), ordered(other.concat(next)), length + 1);
    }
  }
  return [...regions.values()];
}
