import type { Located } from './diagnostic';
import type { CodeRule, Fields, ValuesOf } from './fields';

/**
 * One kind of line: its own keys, and the collections of lines under it. The reader, the writer, the
 * JSON Schema and the typed definitions are all derived from shapes.
 */
export interface Shape<F extends Fields = Fields, C extends Collections = Collections> {
  readonly kind: string;
  /** Set on a definition. An entity inside another one has the two codes joined. */
  readonly type?: string;
  /** The key that a plain value stands for. */
  readonly shorthand?: string;
  readonly fields: F;
  readonly children: C;
}

export interface Collection<S extends Shape = Shape> {
  readonly description: string;
  /** One rule for each level of maps between the collection and its lines. */
  readonly keys: readonly CodeRule[];
  readonly of: S;
}

export type Collections = Readonly<Record<string, Collection>>;

interface Keyed extends Located {
  /** The line's own key, or the entity's code. */
  readonly code: string;
  /** The outer key, in a collection of two levels. */
  readonly prefix: string;
}

/** A line with its values, and the lines under it in Pacbase's order. */
export type Definition<S extends Shape> = Keyed &
  ValuesOf<S['fields']> & {
    readonly [K in keyof S['children']]: readonly Definition<S['children'][K]['of']>[];
  };

export function shape<F extends Fields, C extends Collections>(definition: Shape<F, C>): Shape<F, C> {
  return definition;
}

export function collection<S extends Shape>(
  keys: readonly CodeRule[],
  of: S,
  description: string,
): Collection<S> {
  return { keys, of, description };
}
