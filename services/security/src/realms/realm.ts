import { Refusal } from '#contracts';
import type { Database } from '#racf';
import {
  DEFAULT_INTERFACES,
  PRODUCT_TITLES,
  type InterfaceSettings,
  type Product,
  type ProductName,
  type RecordChange,
  type SecurityProduct,
} from '#saf';
import { newEngine, type AnyEngine } from '../products';
import type { EngineRecords } from '../products/engine';

export interface RealmRow {
  readonly id: string;
  readonly product: ProductName;
  readonly version: number;
  readonly settings: {
    readonly interfaces?: Readonly<Partial<Record<Product, InterfaceSettings>>>;
    /** An import made it, and assumed its system options. */
    readonly imported?: boolean;
  };
}

/** A realm as this replica has it in memory. */
export class Realm {
  readonly engine: AnyEngine;
  /** All that decisions need of the realm. */
  readonly product: SecurityProduct;
  version = 0;
  settings: RealmRow['settings'] = {};
  /** When it was last known to be up to date. */
  checkedAt = -Infinity;

  constructor(
    readonly name: string,
    readonly id: string,
    product: ProductName,
  ) {
    this.engine = newEngine(product);
    this.product = this.engine.product;
  }

  /** For what only RACF has. Any other realm refuses. */
  get db(): Database {
    return this.racf('This');
  }

  racf(what: string): Database {
    if (this.engine.name === 'racf') return this.engine.records;
    throw this.lacks(what);
  }

  lacks(what: string): Refusal {
    return new Refusal(
      'unsupported',
      `${what} is not offered under ${PRODUCT_TITLES[this.engine.name]}, the security product of realm ${this.name}.`,
    );
  }

  interfaceOf(product: Product): InterfaceSettings {
    const settings = this.settings.interfaces?.[product] ?? DEFAULT_INTERFACES[product];
    return this.engine.name === 'tss' ? { ...settings, system: 'TSS' } : settings;
  }

  /** `changes` lead to `version` from the present one or an earlier one. News that is no longer new is dropped. */
  advance(version: number, changes: Iterable<RecordChange>, settings: RealmRow['settings']): void {
    if (version <= this.version) return;
    const records: EngineRecords = this.engine.records;
    for (const change of changes) records.apply(change);
    this.version = version;
    this.settings = settings;
  }
}
