import {
  Refusal,
  SMF_EVENT,
  type AuditEntry,
  type DsmsNotice,
  type DsmsScope,
  type EventType,
} from '#contracts';
import {
  levelsOf,
  Mistake,
  one,
  tableForm,
  type Domain,
  type Fields,
  type Levels,
  type TableName,
} from '#dsms';
import { Access, actor, Store, type Call, type Caller, type Transaction } from '#platform';
import { Injectable } from '@nestjs/common';

export interface Update {
  readonly action: 'C' | 'M' | 'D';
  readonly screen: string;
  readonly key: string;
  readonly part?: string;
  /** The action of the audit record, where it is more than a creation, an update or a deletion. */
  readonly audited?: string;
  readonly description: string;
  readonly details?: Readonly<Record<string, unknown>>;
}

/** A user signed on to a product and a subsidiary, within one transaction. */
export class Desk {
  readonly warnings: string[] = [];
  readonly user: string;
  readonly product: string;
  readonly subsidiary: string;
  readonly language: string;
  readonly levels: Levels;
  /** The site to which the user is confined, as its fields `site` and `subCode`. */
  readonly confined?: { readonly site: string; readonly subCode: string };

  private constructor(
    readonly tx: Transaction,
    readonly access: Access,
    readonly caller: Caller,
    scope: DsmsScope,
    rows: readonly { name: string; data: Fields }[],
  ) {
    const find = (table: string, name?: string, value?: string): Fields | undefined =>
      rows.find((row) => row.name === table && (!name || one(row.data, name) === value))?.data;
    const general = find('TUG');
    this.user = caller.user;
    if (!general || one(find('TUD'), 'flag') === 'D')
      throw new Refusal(
        'forbidden',
        `${this.user} is not a DSMS user. An administrator adds one with dsms user.`,
      );
    this.product = scope.product?.toUpperCase() ?? one(general, 'product');
    this.subsidiary = scope.subsidiary?.toUpperCase() ?? one(general, 'subsidiary');
    if (!find('TPR', 'code', this.product))
      throw new Refusal('not-found', `There is no product ${this.product}.`);
    if (!find('TSU', 'code', this.subsidiary))
      throw new Refusal('not-found', `There is no subsidiary ${this.subsidiary}.`);
    this.language = one(find('TUD'), 'language');
    this.levels = levelsOf(
      general,
      find('TUG', 'product', this.product) ?? find('TUP', 'product', this.product),
      find('TUG', 'subsidiary', this.subsidiary) ?? find('TUS', 'subsidiary', this.subsidiary),
    );
    if (one(general, 'site'))
      this.confined = { site: one(general, 'site'), subCode: one(general, 'subCode') };
  }

  static async open(tx: Transaction, access: Access, caller: Caller, scope: DsmsScope): Promise<Desk> {
    const rows = await tx.rows<{ name: string; data: Fields }>(
      `SELECT name, data FROM table_rows WHERE name IN ('TPR', 'TSU')
       OR name IN ('TUD', 'TUG', 'TUP', 'TUS') AND scope = '' AND key >= $1 AND key < $1 || '0' AND data->>'user' = $1`,
      [caller.user],
    );
    return new Desk(tx, access, caller, scope, rows);
  }

  require(domain: Domain, level: number): void {
    if (this.levels[domain] >= level) return;
    const where =
      { changes: ` in product ${this.product}`, general: '', tables: '' }[domain as string] ??
      ` in subsidiary ${this.subsidiary}`;
    throw new Refusal(
      'forbidden',
      `This needs DSMS level ${level} for ${domain}${where}, and ${this.user} has ${this.levels[domain]}.`,
    );
  }

  /** The scopes of the product's events that the user may read, a subsidiary each. */
  async eventScopes(): Promise<string[]> {
    const general = (await this.row('TUG', this.user)) ?? {};
    const others = (await this.rows('TUS')).filter(({ user }) => user === this.user);
    return (await this.rows('TSU'))
      .map((row) => one(row, 'code'))
      .filter(
        (code) =>
          levelsOf(
            general,
            undefined,
            [general, ...others].find(({ subsidiary }) => subsidiary === code),
          ).events > 0,
      )
      .map((code) => `${this.product}/${code}`);
  }

  scopeOf(table: TableName): string {
    return tableForm(table).perProduct ? this.product : '';
  }

  /** A row as it is stored. Holding it keeps it from being deleted before this transaction ends. */
  async row(table: TableName, key: string, lock?: 'hold' | 'update'): Promise<Fields | undefined> {
    const locking = lock && { hold: 'FOR KEY SHARE', update: 'FOR NO KEY UPDATE' }[lock];
    const [found] = await this.tx.rows<{ data: Fields }>(
      `SELECT data FROM table_rows WHERE (name, scope, key) = ($1, $2, $3) ${locking ?? ''}`,
      [table, this.scopeOf(table), key],
    );
    return found?.data;
  }

  async rows(table: TableName): Promise<Fields[]> {
    const rows = await this.tx.rows<{ data: Fields }>(
      'SELECT data FROM table_rows WHERE (name, scope) = ($1, $2) ORDER BY key',
      [table, this.scopeOf(table)],
    );
    return rows.map(({ data }) => data);
  }

  /** Writes an update to the journal and the audit log. */
  async record({ action, screen, key, part = '', audited, description, details }: Update): Promise<void> {
    const { product, subsidiary } = this;
    const change = screen === 'C' ? key : undefined;
    const record = await this.tx.audit({
      ...auditOf(
        this.caller,
        audited ?? `dsms-${{ C: 'create', M: 'update', D: 'delete' }[action]}`,
        description,
      ),
      resource: `${screen}.${key}`,
      details: { product, subsidiary, change, part: part || undefined, ...details },
    });
    await this.tx.rows(
      `INSERT INTO journal (user_id, product, subsidiary, action, screen, key, part, record)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
      [this.user, product, subsidiary, action, screen, key, part, record],
    );
  }

  async announce(type: EventType<DsmsNotice>, notice: Omit<DsmsNotice, 'user' | 'product'>): Promise<void> {
    await this.tx.publish(type, { user: this.user, product: this.product, ...notice });
  }
}

function auditOf(caller: Caller, action: string, description: string): AuditEntry {
  return {
    ...actor(caller),
    action,
    outcome: 'success',
    event: SMF_EVENT.access,
    qualifier: 0,
    class: 'DSMS',
    description,
  };
}

/** Opens a desk for each request. */
@Injectable()
export class Desks {
  constructor(
    private readonly store: Store,
    readonly access: Access,
  ) {}

  read<T extends object>({ caller }: Call, scope: DsmsScope, work: (desk: Desk) => Promise<T>): Promise<T> {
    return this.guarded(caller, () =>
      this.store.transaction(async (tx) => work(await Desk.open(tx, this.access, caller, scope))),
    );
  }

  write<T extends object>(call: Call, scope: DsmsScope, work: (desk: Desk) => Promise<T>): Promise<T> {
    return this.guarded(call.caller, () =>
      this.store.write(call, async (tx) => work(await Desk.open(tx, this.access, call.caller, scope))),
    );
  }

  /** Security says whether the token is still good. A refusal of DSMS's own is recorded here. */
  async guarded<T>(caller: Caller, work: () => Promise<T>): Promise<T> {
    await this.access.levelOf(caller);
    try {
      return await work();
    } catch (error) {
      if (error instanceof Mistake) throw new Refusal('invalid-data', error.message);
      const code = error instanceof Error && 'code' in error ? error.code : undefined;
      if (code === '57014') throw new Refusal('too-slow', 'The query took too long. Narrow its criteria.');
      if (code === '23505' || code === '23503' || code === '40P01')
        throw new Refusal('conflict', 'Another request wrote the same data at the same time. Try again.');
      if (!(error instanceof Refusal) || error.code !== 'forbidden' || 'record' in error.details) throw error;
      const entry = auditOf(caller, 'dsms-access', error.message);
      const record = await this.store.audit({ ...entry, outcome: 'violation', qualifier: 1 });
      throw new Refusal('forbidden', error.message, { record });
    }
  }
}

/** Does something for each line of a request, and says which line a mistake is on. */
export async function eachLine<T>(lines: readonly T[], work: (line: T) => Promise<void>): Promise<void> {
  for (const [at, line] of lines.entries()) {
    try {
      await work(line);
    } catch (error) {
      throw error instanceof Mistake && lines.length > 1
        ? new Mistake(`Line ${at + 1}: ${error.message}`)
        : error;
    }
  }
}

/** Refuses an action that does not fit whether its target exists. */
export function checkAction(action: string, exists: boolean, name: string): void {
  if (action === 'create' && exists) throw new Mistake(`${name} already exists.`);
  if ((action === 'modify' || action === 'delete') && !exists) throw new Mistake(`There is no ${name}.`);
}

export function letterOf(action: string, exists: boolean): Update['action'] {
  if (action === 'delete') return 'D';
  return exists ? 'M' : 'C';
}
