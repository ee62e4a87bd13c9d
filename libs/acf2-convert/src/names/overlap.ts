import { WILD, type Pattern } from './patterns';

/** What all of some patterns ask of one name that they match, character by character. */
class Demands {
  readonly literal = new Set<number>();
  readonly present = new Set<number>();
  /** The periods before which no more characters may come. */
  readonly closed = new Set<number>();
  /** How far anything is asked, and whether more qualifiers may follow. */
  end = 0;
  more = true;

  constructor(private readonly name: string) {}

  add(pattern: Pattern): void {
    const { name } = this;
    let [at, open] = [0, false];
    for (const token of pattern) {
      if (token === WILD.qualifiers) return;
      if (token === WILD.star || token === WILD.rest) {
        [at, open] = [name.indexOf('.', at), true];
        this.end = Math.max(this.end, at + 1);
        if (token === WILD.rest) return;
        continue;
      }
      if (token === WILD.maybeOne ? name[at] === '.' : token === WILD.maybeAny && at === name.length - 1)
        continue;
      if (name[at] === '.' && !open) this.closed.add(at);
      (token >= 0 ? this.literal : this.present).add(at);
      [at, open] = [at + 1, false];
      this.end = Math.max(this.end, at);
    }
    this.more = false;
  }
}

/**
 * Generic names for the overlap of patterns, in the shape that it has around one name: the widest first, then the
 * narrower ones that serve where RACF cannot take that. With `deeper`, the name's next qualifier is asked for too.
 */
export function overlapNames(patterns: readonly Pattern[], name: string, deeper: boolean): string[] {
  const demands = new Demands(`${name}.`);
  for (const pattern of patterns) demands.add(pattern);
  const { literal, present, closed, end, more } = demands;
  const [loose, exact]: [string[], string[]] = [[], []];
  let start = 0;
  for (const qualifier of name.split('.')) {
    const marks = qualifier
      .split('')
      .map((character, at) => (literal.has(start + at) ? character : present.has(start + at) ? '%' : ' '));
    const [asked, whole] = [marks.join('').trimEnd(), marks.join('')].map((text) =>
      text.replaceAll(' ', '%'),
    ) as [string, string];
    exact.push(whole);
    if (start < end) loose.push(closed.has(start + qualifier.length) ? whole : `${asked}*`);
    start += qualifier.length + 1;
  }
  const base = deeper && exact.length > loose.length ? [...loose, '*'] : loose;
  // In a general class a name may not end in %*, and there a ** after it changes nothing.
  const names = more ? [[...base, '**'], base] : [base, [...base, '**']];
  return [...names, exact].map((parts) => parts.join('.'));
}
