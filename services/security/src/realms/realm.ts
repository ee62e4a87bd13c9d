import { Database, racfProduct, type Change } from '#racf';
import { DEFAULT_INTERFACES, type InterfaceSettings, type Product, type SecurityProduct } from '#saf';

export interface RealmRow {
  readonly id: string;
  readonly version: number;
  readonly settings: {
    readonly interfaces?: Readonly<Partial<Record<Product, InterfaceSettings>>>;
    /** An import made it, and assumed its system options. */
    readonly imported?: boolean;
  };
}

/** A realm as this replica has it in memory. */
export class Realm {
  readonly db = new Database();
  /** All that decisions need of the realm. */
  readonly product: SecurityProduct = racfProduct(this.db);
  version = 0;
  settings: RealmRow['settings'] = {};
  /** When it was last known to be up to date. */
  checkedAt = -Infinity;

  constructor(
    readonly name: string,
    readonly id: string,
  ) {}

  interfaceOf(product: Product): InterfaceSettings {
    return this.settings.interfaces?.[product] ?? DEFAULT_INTERFACES[product];
  }

  /** `changes` lead to `version` from the present one or an earlier one. News that is no longer new is dropped. */
  advance(version: number, changes: Iterable<Change>, settings: RealmRow['settings']): void {
    if (version <= this.version) return;
    for (const change of changes) this.db.apply(change);
    this.version = version;
    this.settings = settings;
  }
}
