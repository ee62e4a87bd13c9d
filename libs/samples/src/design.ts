import type { Random } from './random';

export type Presence = 'optional' | 'required' | 'forbidden';
export type Rule = Readonly<Record<'create' | 'modify' | 'delete', Presence>>;

/** An element of the transaction, with the master field that it updates. */
export interface Field {
  readonly code: string;
  /** The rank of its record type, or 0 for the common part. */
  readonly type: number;
  readonly presence: Rule;
  readonly class: 'alphabetic' | 'numeric' | 'leading-blanks';
  /** The values that it must not exceed, or that it must find in the table. */
  readonly check?: 'limit' | 'table';
  readonly mode: 'replace' | 'add' | 'subtract';
}

/** The files and the report of a made-up update, in terms that a model can follow too. */
export interface Design {
  /** Tells this design's entities from the others' in one dictionary. */
  readonly number: number;
  /** The matching levels, each a key of one digit. */
  readonly levels: number;
  /** The presence of each record type, if there are several. */
  readonly types: readonly Rule[];
  readonly fields: readonly Field[];
  /** The levels of a further matched input, or 0 for none. */
  readonly extra: number;
  readonly totals: readonly number[];
  readonly queued: boolean;
  readonly pageLines: number;
}

/** Transaction fields have two characters; numbers have six digits in the master, and start here when created. */
export const FIELD_SIZE = 2;
export const NUMBER_SIZE = 6;
export const CREATED_NUMBER = 500_000;
export const LIMIT = 89;
export const TABLE = ['AA', 'AB', 'BA', 'CC'];

export function isNumber(field: Field): boolean {
  return field.class !== 'alphabetic';
}

export function randomDesign(random: Random, number = 0): Design {
  const rule = (): Rule => ({
    create: random.pick(['optional', 'required']),
    modify: random.pick(['optional', 'optional', 'optional', 'required']),
    delete: random.pick(['optional', 'forbidden']),
  });
  const levels = random.between(1, 4);
  const types = random.chance(0.5) ? random.several(2, 3, rule) : [];
  const field = (index: number): Field => {
    const numeric = index === 0 || random.chance(0.5);
    return {
      code: `F${index + 1}`,
      type: index < types.length ? index + 1 : random.between(0, types.length),
      presence: rule(),
      class: numeric ? random.pick(['numeric', 'leading-blanks']) : 'alphabetic',
      check: random.chance(0.4) ? (numeric ? 'limit' : 'table') : undefined,
      mode: numeric ? random.pick(['replace', 'add', 'subtract']) : 'replace',
    };
  };
  return {
    number,
    levels,
    types,
    fields: random.several(3, 7, field),
    extra: random.between(0, levels),
    totals: Array.from({ length: levels }, (_, index) => levels - index).filter(() => random.chance(0.7)),
    queued: random.chance(0.6),
    pageLines: random.between(4, 12),
  };
}
