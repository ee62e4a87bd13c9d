import { one, type Fields } from './forms';

export type Domain = 'general' | 'tables' | 'changes' | 'events' | 'sites';
export type Levels = Readonly<Record<Domain, number>>;

/** From a user's row of TUG, and those of TUP and TUS for the product and subsidiary signed on to. */
export function levelsOf(
  general: Fields,
  product: Fields | undefined,
  subsidiary: Fields | undefined,
): Levels {
  const fallback = Number(one(general, 'general'));
  const level = (row: Fields | undefined, name: Domain, otherwise = fallback): number =>
    one(row, name) === '' ? otherwise : Number(one(row, name));
  return {
    general: fallback,
    // General level 3 updates all but the tables.
    tables: level(general, 'tables', fallback === 3 ? 1 : fallback),
    changes: level(product, 'changes'),
    events: level(subsidiary, 'events'),
    sites: level(subsidiary, 'sites'),
  };
}
