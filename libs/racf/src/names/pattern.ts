import { charactersOf } from '#model';

export interface Dialect {
  /** A general resource name: a last star spans qualifiers, and `%` may be a period. */
  readonly general: boolean;
  readonly variables: boolean;
}

export const GENERAL_NAMES: Dialect = { general: true, variables: true };
export const DATA_SET_NAMES: Dialect = { general: false, variables: false };

/** What follows a run of literal characters, from the most specific to the least. */
export const WILD = { end: 0, variable: 1, one: 2, star: 3, stars: 4, lastStar: 5, lastStars: 6 } as const;

/**
 * A pattern is a chain of steps, read against a name with a period added to it. Every qualifier then ends in
 * a period, and `**` with its period stands for whole qualifiers, even none.
 */
export interface Step {
  readonly run: string;
  readonly wild: number;
  /** The variable's name, with its `&`. */
  readonly variable: string;
  readonly next: Step | undefined;
}

const WILDCARD = /\*\*\.|\*|%/;
const WILDCARD_OR_VARIABLE = /\*\*\.|\*|%|&[^.&%*]{1,7}/;

/** Most patterns end in one of a few ways, and sharing those ends keeps a large index in the cache. */
const sharedTails = new Map<string, Step>();
const MAX_SHARED_TAILS = 4096;

export function stepsOf(pattern: string, dialect: Dialect): Step {
  return read(`${pattern}.`, dialect);
}

function read(text: string, dialect: Dialect): Step {
  const found = (dialect.variables ? WILDCARD_OR_VARIABLE : WILDCARD).exec(text);
  if (!found) return { run: text, wild: WILD.end, variable: '', next: undefined };
  const [token] = found;
  const rest = text.slice(found.index + token.length);
  const wild = wildOf(token, rest, dialect);
  return {
    run: text.slice(0, found.index),
    wild,
    variable: wild === WILD.variable ? token : '',
    next: wild >= WILD.lastStar ? undefined : tailOf(rest, dialect),
  };
}

function wildOf(token: string, rest: string, { general }: Dialect): number {
  if (token === '**.') return rest === '' ? WILD.lastStars : WILD.stars;
  if (token === '*') return general && rest === '.' ? WILD.lastStar : WILD.star;
  return token === '%' ? WILD.one : WILD.variable;
}

function tailOf(text: string, dialect: Dialect): Step {
  const key = `${Number(dialect.general)}${Number(dialect.variables)}${text}`;
  const tail = sharedTails.get(key) ?? read(text, dialect);
  if (sharedTails.size >= MAX_SHARED_TAILS) sharedTails.clear();
  sharedTails.set(key, tail);
  return tail;
}

const EBCDIC = new Map(Array.from(charactersOf('ibm-037'), (character, code) => [character, code]));
const WILD_RANKS = 0x20_0000;

function literalRank(character: string): number {
  return character === '.' ? 1 : 2 + (EBCDIC.get(character) ?? 256 + character.charCodeAt(0));
}

/** Numbers whose order, compared from the left, is the order of search. */
export function ranksOf(pattern: string, dialect: Dialect): number[] {
  const ranks: number[] = [];
  for (let step: Step | undefined = stepsOf(pattern, dialect); step; step = step.next) {
    ranks.push(...Array.from(step.run, literalRank), step.wild === WILD.end ? 0 : WILD_RANKS + step.wild);
    if (step.variable) ranks.push(...Array.from(step.variable, literalRank), 0);
  }
  return ranks;
}

export function compareRanks(left: readonly number[], right: readonly number[]): number {
  const at = left.findIndex((rank, index) => rank !== right[index]);
  return at < 0 ? left.length - right.length : (left[at] ?? 0) - (right[at] ?? 0);
}

/** Negative when `left` is the more specific. Length never counts. */
export function compareNames(left: string, right: string, dialect: Dialect): number {
  return compareRanks(ranksOf(left, dialect), ranksOf(right, dialect));
}

/** In the order of search, which for names without wildcards is EBCDIC order. */
export function sortedByName<T>(
  items: Iterable<T>,
  nameOf: (item: T) => string,
  dialect = GENERAL_NAMES,
): T[] {
  return Array.from(items, (item) => ({ item, ranks: ranksOf(nameOf(item), dialect) }))
    .sort((left, right) => compareRanks(left.ranks, right.ranks))
    .map(({ item }) => item);
}

export function hasWildcards(name: string, { variables }: Dialect): boolean {
  return (variables ? WILDCARD_OR_VARIABLE : WILDCARD).test(name);
}
