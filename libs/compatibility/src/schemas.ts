export type Node = Readonly<Record<string, unknown>>;

export function nodeOf(value: unknown): Node {
  return typeof value === 'object' && value !== null ? (value as Node) : {};
}

export function listOf(value: unknown): unknown[] {
  return value === undefined ? [] : [value].flat();
}

const UPPER_BOUNDS = ['maximum', 'maxLength', 'maxItems'];
const LOWER_BOUNDS = ['minimum', 'minLength', 'minItems'];

/** Two versions of one document, and what the later takes away from the JSON Schemas in the earlier. */
export class Versions {
  constructor(
    readonly before: Node,
    readonly after: Node,
  ) {}

  earlier(value: unknown): Node {
    return resolve(this.before, value);
  }

  later(value: unknown): Node {
    return resolve(this.after, value);
  }

  /** All that was accepted must still be. A pattern cannot be compared, so it may only stay or go. */
  inputBreaks(earlier: unknown, later: unknown, at: string): string[] {
    const own = (from: Node, to: Node): string[] => [
      ...('type' in to
        ? lacking(from.type ?? 'any', to.type).map((type) => `${at} no longer takes ${type}`)
        : []),
      ...('enum' in to
        ? lacking(from.enum ?? 'any value', to.enum).map((word) => `${at} no longer takes ${word}`)
        : []),
      ...lacking(to.required, from.required).map((name) => `${at}.${name} is now required`),
      ...('pattern' in to && to.pattern !== from.pattern ? [`${at} has another pattern`] : []),
      ...UPPER_BOUNDS.filter((bound) => Number(to[bound]) < Number(from[bound] ?? Infinity)).map(
        (bound) => `${at} has a lower ${bound}`,
      ),
      ...LOWER_BOUNDS.filter((bound) => Number(to[bound]) > Number(from[bound] ?? -Infinity)).map(
        (bound) => `${at} has a higher ${bound}`,
      ),
      ...this.inner(from, to, at, this.inputBreaks.bind(this)),
    ];
    // Each earlier alternative must live on in some later one. The nearest miss says what was lost.
    const candidates = alternativesOf(this.after, later);
    return alternativesOf(this.before, earlier).flatMap(
      (from) => candidates.map((to) => own(from, to)).sort((a, b) => a.length - b.length)[0] ?? [],
    );
  }

  /** All that was promised must still be given. A word may be added to a list of them. */
  outputBreaks(earlier: unknown, later: unknown, at: string): string[] {
    const [old, now] = [this.earlier(earlier), this.later(later)];
    return [
      ...('type' in old
        ? lacking(now.type ?? 'any', old.type).map((type) => `${at} may now be ${type}`)
        : []),
      ...('enum' in now ? lacking(old.enum, now.enum).map((word) => `${at} is no longer ever ${word}`) : []),
      ...lacking(old.required, now.required).map((name) => `${at}.${name} may now be absent`),
      ...lacking(old.const, now.const).map((value) => `${at} is no longer ${value}`),
      ...listOf(old.allOf).flatMap((each, index) => this.outputBreaks(each, listOf(now.allOf)[index], at)),
      ...this.inner(old, now, at, this.outputBreaks.bind(this)),
    ];
  }

  private inner(
    old: Node,
    now: Node,
    at: string,
    breaks: (earlier: unknown, later: unknown, at: string) => string[],
  ): string[] {
    const properties = nodeOf(now.properties);
    const parts = { items: '[]', additionalProperties: '.*', propertyNames: ' key' };
    return [
      ...Object.entries(nodeOf(old.properties)).flatMap(([name, schema]) =>
        name in properties ? breaks(schema, properties[name], `${at}.${name}`) : `${at}.${name} is gone`,
      ),
      ...Object.entries(parts).flatMap(([part, sign]) => {
        if (typeof old[part] !== 'object') return [];
        return now[part] === false ? `${at}${sign} is gone` : breaks(old[part], now[part], at + sign);
      }),
    ];
  }
}

/** Those of the first that the second does not have. */
export function lacking(wanted: unknown, had: unknown): string[] {
  const present = new Set(listOf(had).map(String));
  return listOf(wanted)
    .map(String)
    .filter((each) => !present.has(each));
}

function resolve(document: Node, value: unknown): Node {
  const { $ref: reference, ...own } = nodeOf(value);
  if (typeof reference !== 'string') return own;
  const keys = reference.split('/').slice(1);
  return {
    ...resolve(
      document,
      keys.reduce<unknown>((node, key) => nodeOf(node)[key], document),
    ),
    ...own,
  };
}

function alternativesOf(document: Node, value: unknown): Node[] {
  const { anyOf, ...shared } = resolve(document, value);
  if (anyOf === undefined) return [shared];
  return listOf(anyOf).flatMap((each) =>
    alternativesOf(document, each).map((one) => ({ ...shared, ...one })),
  );
}
