import { Refusal, type LevelSubject } from '#contracts';
import { Store, type Queries } from '#platform';
import { heldLevel, interfaceError, libraryCodes, tableCodes, type HeldLevel, type Product } from '#saf';
import { Injectable } from '@nestjs/common';
import type { Realm } from '../realms/realm';

/** A library or a table, as the codes under which its level is sought. The first is its own. */
export interface Target {
  readonly product: Product;
  readonly codes: readonly string[];
}

export function targetOf({ library, table, subSchema, subSystem }: Omit<LevelSubject, 'user'>): Target {
  if (table === undefined ? (subSchema ?? subSystem) !== undefined : library !== undefined)
    throw new Refusal('invalid-request', 'Name a library, or a table with its sub-schema and sub-system.');
  if (table === undefined) return { product: 'pacbase', codes: libraryCodes(library) };
  return { product: 'pactable', codes: tableCodes(table, subSchema, subSystem) };
}

/** Users' levels, from profiles or from the product's own table, as the interface is set. */
@Injectable()
export class Levels {
  constructor(private readonly store: Store) {}

  async held(
    local: Realm,
    user: string,
    { product, codes }: Target,
    queries: Queries = this.store,
  ): Promise<HeldLevel> {
    const settings = local.interfaceOf(product);
    if (!settings.productManaged) return heldLevel(local.product, settings, user, codes);
    const [row] = await queries.rows<{ code: string; level: number }>(
      `SELECT code, level FROM product_levels WHERE user_id = $1 AND product = $2 AND code = ANY($3)
       ORDER BY array_position($3, code) LIMIT 1`,
      [user, product, codes],
    );
    const error = local.product.standing(user)
      ? { message: 'Library not authorized.' }
      : interfaceError(settings, 'T', 4);
    return {
      level: row?.level ?? 0,
      resource: row && `${row.level}${row.code}`,
      error: row?.level ? undefined : error,
    };
  }

  async keep(
    queries: Queries,
    user: string,
    { product, codes }: Target,
    level: number,
    replace = true,
  ): Promise<void> {
    await queries.rows(
      `INSERT INTO product_levels (user_id, product, code, level) VALUES ($1, $2, $3, $4)
       ON CONFLICT (user_id, product, code) DO UPDATE SET level = excluded.level WHERE $5`,
      [user, product, codes[0], level, replace],
    );
  }
}
