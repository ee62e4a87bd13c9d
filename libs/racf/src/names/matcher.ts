import { compareNames, stepsOf, WILD, type Dialect, type Step } from './pattern';

/** A variable's members, in stored order. */
export type Variables = (name: string) => readonly string[];

export const NO_VARIABLES: Variables = () => [];

const PERIOD = 46;

/** A wildcard, and either the one pattern that goes on from it or the node of several that do. */
class Edge<T> {
  node: Node<T> | undefined = undefined;

  constructor(
    readonly wild: number,
    readonly variable: string,
    readonly tail: Step | undefined,
    readonly pattern: string,
    readonly value: T,
  ) {}
}

/** Patterns by their next run of literal characters. */
class Node<T> {
  /** Several edges are in order of specificity. */
  readonly runs = new Map<string, Edge<T> | Edge<T>[]>();
  /** The lengths of runs, longest first, each with a bit for every last character, to spare look-ups. */
  readonly lengths: { readonly length: number; endings: number }[] = [];

  edgesOf(run: string): Edge<T>[] {
    const found = this.runs.get(run) ?? [];
    return Array.isArray(found) ? found : [found];
  }

  setEdges(run: string, edges: Edge<T>[]): void {
    const [first] = edges;
    if (!first) {
      this.runs.delete(run);
      return;
    }
    // A slice points into its parent, which would cost every look-up one more miss of the cache.
    this.runs.set(JSON.parse(JSON.stringify(run)) as string, edges.length === 1 ? first : edges);
    const ending = endingBit(run, run.length);
    const known = this.lengths.find(({ length }) => length === run.length);
    if (known) known.endings |= ending;
    else this.lengths.push({ length: run.length, endings: ending });
    if (!known) this.lengths.sort((left, right) => right.length - left.length);
  }
}

function endingBit(text: string, end: number): number {
  return end === 0 ? 1 : 1 << (text.charCodeAt(end - 1) % 30);
}

/**
 * Finds the most specific pattern that matches a name, in a time that does not depend on how many there are.
 * A literal outranks any wildcard, so trying the longest literal run first, and then the wildcards in their
 * order, meets the best match first. Only `**` has several ways to go on, and compares what they find.
 */
export class Matcher<T> {
  private readonly root = new Node<T>();

  constructor(private readonly dialect: Dialect) {}

  set(pattern: string, value: T): void {
    this.insert(this.root, stepsOf(pattern, this.dialect), pattern, value);
  }

  delete(pattern: string): void {
    this.remove(this.root, stepsOf(pattern, this.dialect), pattern);
  }

  best(name: string, variables: Variables = NO_VARIABLES): T | undefined {
    return this.search(this.root, `${name}.`, 0, variables)?.value;
  }

  private insert(node: Node<T>, step: Step, pattern: string, value: T): void {
    const edges = node.edgesOf(step.run);
    const same = edges.find(({ wild, variable }) => wild === step.wild && variable === step.variable);
    if (same?.tail && step.next && (same.node || same.pattern !== pattern)) {
      if (!same.node) this.insert((same.node = new Node()), same.tail, same.pattern, same.value);
      this.insert(same.node, step.next, pattern, value);
      return;
    }
    const added = new Edge(step.wild, step.variable, step.next, pattern, value);
    node.setEdges(
      step.run,
      [...edges.filter((edge) => edge !== same), added].sort(
        (left, right) => left.wild - right.wild || compareNames(left.variable, right.variable, this.dialect),
      ),
    );
  }

  private remove(node: Node<T>, step: Step, pattern: string): void {
    const edges = node.edgesOf(step.run);
    const same = edges.find(({ wild, variable }) => wild === step.wild && variable === step.variable);
    if (same?.node && step.next) this.remove(same.node, step.next, pattern);
    if (same?.node ? same.node.runs.size === 0 : same?.pattern === pattern) {
      node.setEdges(
        step.run,
        edges.filter((edge) => edge !== same),
      );
    }
  }

  private search(node: Node<T>, text: string, at: number, variables: Variables): Edge<T> | undefined {
    for (const { length, endings } of node.lengths) {
      const end = at + length;
      if (end > text.length || (length > 0 && (endings & endingBit(text, end)) === 0)) continue;
      const edges = node.runs.get(text.slice(at, end));
      if (edges === undefined) continue;
      if (edges instanceof Edge) {
        const found = this.cross(edges, edges, edges.tail, text, end, variables);
        if (found) return found;
        continue;
      }
      for (const edge of edges) {
        const found = this.cross(edge, edge, edge.tail, text, end, variables);
        if (found) return found;
      }
    }
    return undefined;
  }

  /** Matches one wildcard of an edge at `at`, then what follows it. */
  private cross(
    edge: Edge<T>,
    { wild, variable }: Pick<Step, 'wild' | 'variable'>,
    tail: Step | undefined,
    text: string,
    at: number,
    variables: Variables,
  ): Edge<T> | undefined {
    const left = text.length - at;
    switch (wild) {
      case WILD.end:
        return left === 0 ? edge : undefined;
      case WILD.lastStar:
        return left > 0 ? edge : undefined;
      case WILD.lastStars:
        return edge;
      case WILD.one:
        return left > 1 && (this.dialect.general || text.charCodeAt(at) !== PERIOD)
          ? this.goOn(edge, tail, text, at + 1, variables)
          : undefined;
      case WILD.star:
        return left > 0 ? this.goOn(edge, tail, text, text.indexOf('.', at), variables) : undefined;
      case WILD.variable: {
        const member = variables(variable).find((each) => each.length < left && text.startsWith(each, at));
        return member === undefined ? undefined : this.goOn(edge, tail, text, at + member.length, variables);
      }
      default: {
        let best: Edge<T> | undefined;
        for (let from = at; from < text.length; from = text.indexOf('.', from) + 1) {
          const found = this.goOn(edge, tail, text, from, variables);
          if (found && (!best || compareNames(found.pattern, best.pattern, this.dialect) < 0)) best = found;
        }
        return best;
      }
    }
  }

  private goOn(
    edge: Edge<T>,
    tail: Step | undefined,
    text: string,
    at: number,
    variables: Variables,
  ): Edge<T> | undefined {
    if (edge.node) return this.search(edge.node, text, at, variables);
    if (!tail || !text.startsWith(tail.run, at)) return undefined;
    return this.cross(edge, tail, tail.next, text, at + tail.run.length, variables);
  }
}

/** The test of names against one pattern. */
export function matching(
  pattern: string,
  dialect: Dialect,
  variables?: Variables,
): (name: string) => boolean {
  const matcher = new Matcher<true>(dialect);
  matcher.set(pattern, true);
  return (name) => matcher.best(name, variables) ?? false;
}
