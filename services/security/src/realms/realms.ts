import { LOCAL_REALM, Refusal } from '#contracts';
import { Store, type Queries, type Transaction } from '#platform';
import type { User } from '#racf';
import type { ProductName, RecordChange as Change } from '#saf';
import { Injectable } from '@nestjs/common';
import { Tokens } from '../tokens/tokens';
import { Realm, type RealmRow } from './realm';

/** A replica answers from memory for this long, and then only once it has caught up. */
const FRESH_MS = 500;
const BATCH = 5000;

/** A realm while it is locked for a write. */
export interface Writing {
  readonly realm: Realm;
  readonly tx: Transaction;
  readonly created: boolean;
  /** Stores changes, and settings if given. Memory follows once they are committed. Call it once. */
  readonly save: (changes: readonly Change[], settings?: RealmRow['settings']) => Promise<void>;
}

export interface WriteOptions {
  /** Makes the realm, in this user's name, if it is not there. It stays only if something is saved. */
  readonly creator?: string;
  /** Of a realm that is made; RACF by default. */
  readonly product?: ProductName;
  /** The token that asks, which a change of its user's password leaves alive. */
  readonly tokenId?: string;
  readonly transaction?: <T extends object>(work: (tx: Transaction) => Promise<T>) => Promise<T>;
}

export function realmName(given: string | undefined): string {
  return given?.toLowerCase() ?? LOCAL_REALM;
}

/** Keeps each realm in memory, and PostgreSQL as its truth. */
@Injectable()
export class Realms {
  private readonly loaded = new Map<string, Realm>();
  private readonly catchingUp = new Map<string, Promise<Realm | undefined>>();
  private readonly turns = new Map<string, Promise<unknown>>();

  constructor(
    private readonly store: Store,
    private readonly tokens: Tokens,
  ) {}

  /** The realm, if it can be had without asking the database. */
  fresh(name: string): Realm | undefined {
    const realm = this.loaded.get(name);
    return realm && performance.now() - realm.checkedAt < FRESH_MS ? realm : undefined;
  }

  async read(name: string): Promise<Realm> {
    return (await this.find(name)) ?? noRealm(name);
  }

  async find(name: string): Promise<Realm | undefined> {
    return this.fresh(name) ?? this.poll(name);
  }

  /** Writers take turns here first, so that waiting for the row's lock does not use up the connections. */
  write<T extends object>(
    name: string,
    options: WriteOptions,
    work: (writing: Writing) => Promise<T>,
  ): Promise<T> {
    const result = (this.turns.get(name) ?? Promise.resolve()).then(() => this.locked(name, options, work));
    const turn: Promise<unknown> = result
      .catch(() => undefined)
      .then(() => this.turns.get(name) === turn && this.turns.delete(name));
    this.turns.set(name, turn);
    return result;
  }

  forget(name: string): void {
    this.loaded.delete(name);
  }

  private poll(name: string): Promise<Realm | undefined> {
    const running =
      this.catchingUp.get(name) ??
      this.catchUp(this.store, name, '').finally(() => this.catchingUp.delete(name));
    this.catchingUp.set(name, running);
    return running;
  }

  private async catchUp(queries: Queries, name: string, lock: '' | 'FOR UPDATE'): Promise<Realm | undefined> {
    const started = performance.now();
    const [row] = await queries.rows<RealmRow>(
      `SELECT id, product, version, settings FROM realms WHERE name = $1 ${lock}`,
      [name],
    );
    const known = this.loaded.get(name);
    if (!row) {
      this.loaded.delete(name);
      return undefined;
    }
    const realm = known?.id === row.id ? known : new Realm(name, row.id, row.product);
    this.loaded.set(name, realm);
    if (row.version > realm.version) {
      // One statement, so that the records and the version are of one moment.
      const records = await queries.rows<{ kind: Change['kind'] | null; key: string; value: unknown }>(
        `SELECT kind, key, value FROM records WHERE realm = $1 AND version > $2
         UNION ALL SELECT NULL, version::text, settings::json FROM realms WHERE id = $1`,
        [row.id, realm.version],
      );
      const head = records.find(({ kind }) => kind === null);
      if (!head) return undefined;
      const changes = records.flatMap(({ kind, key, value }) =>
        kind ? { kind, key, value: value ?? undefined } : [],
      );
      realm.advance(Number(head.key), changes, head.value as RealmRow['settings']);
    }
    realm.checkedAt = Math.max(realm.checkedAt, started);
    return realm;
  }

  private async locked<T extends object>(
    name: string,
    {
      creator,
      product = 'racf',
      tokenId,
      transaction = (inner) => this.store.transaction(inner),
    }: WriteOptions,
    work: (writing: Writing) => Promise<T>,
  ): Promise<T> {
    const committed: (() => void)[] = [];
    const result = await transaction(async (tx) => {
      const [made] = await (creator === undefined
        ? []
        : tx.rows<RealmRow>(
            'INSERT INTO realms (name, creator, product) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING id',
            [name, creator, product],
          ));
      const realm = made
        ? new Realm(name, made.id, product)
        : ((await this.catchUp(tx, name, 'FOR UPDATE')) ?? noRealm(name));
      const save: Writing['save'] = async (changes, settings = realm.settings) => {
        if (changes.length === 0 && settings === realm.settings) return;
        const version = realm.version + 1;
        await persist(tx, realm.id, version, changes, settings);
        if (name === LOCAL_REALM) await this.endCredentials(tx, changes, tokenId);
        committed.push(() => {
          realm.advance(version, changes, settings);
          this.loaded.set(name, realm);
          if (changes.some(({ kind }) => kind === 'user')) this.tokens.forget();
        });
      };
      const reply = await work({ realm, tx, created: made !== undefined, save });
      if (made && committed.length === 0) await tx.rows('DELETE FROM realms WHERE id = $1', [made.id]);
      return reply;
    });
    for (const step of committed) step();
    return result;
  }

  /** Nothing of a deleted user passes to the next one of that id, and a new password ends the sign-ons made with the old. */
  private async endCredentials(
    tx: Transaction,
    changes: readonly Change[],
    tokenId: string | undefined,
  ): Promise<void> {
    const users = changes.filter((change) => change.kind === 'user');
    const reborn = users
      .filter(({ before, value, deleted }) => deleted === true || !before || !value)
      .map(({ key }) => key);
    const rekeyed = users
      .filter(({ before, value }) => hashesOf(before) !== hashesOf(value))
      .map(({ key }) => key);
    if (reborn.length > 0) await tx.rows('DELETE FROM product_levels WHERE user_id = ANY($1)', [reborn]);
    if (reborn.length > 0)
      await tx.rows(
        "UPDATE queued_decks SET state = 'withdrawn' WHERE user_id = ANY($1) AND state IN ('held', 'awaiting-approval', 'scheduled')",
        [reborn],
      );
    if (reborn.length + rekeyed.length > 0) await this.tokens.revokeOf(tx, reborn, rekeyed, tokenId);
  }
}

/** Every product keeps a user's secrets as RACF does. */
function hashesOf(user: unknown): string {
  const { password, phrase } = (user ?? {}) as Pick<User, 'password' | 'phrase'>;
  return `${password?.hash ?? ''} ${phrase?.hash ?? ''}`;
}

function noRealm(name: string): never {
  throw new Refusal('not-found', `There is no realm ${name}.`);
}

async function persist(
  tx: Transaction,
  realm: string,
  version: number,
  changes: readonly Change[],
  settings: RealmRow['settings'],
): Promise<void> {
  await tx.rows('UPDATE realms SET version = $2, settings = $3 WHERE id = $1', [
    realm,
    version,
    JSON.stringify(settings),
  ]);
  for (let from = 0; from < changes.length; from += BATCH) {
    const batch = changes.slice(from, from + BATCH);
    await tx.rows(
      `INSERT INTO records (realm, version, kind, key, value)
       SELECT $1, $2, * FROM unnest($3::text[], $4::text[], $5::json[])
       ON CONFLICT (realm, kind, key) DO UPDATE SET version = excluded.version, value = excluded.value`,
      [
        realm,
        version,
        batch.map(({ kind }) => kind),
        batch.map(({ key }) => key),
        batch.map(({ value }) => (value === undefined ? null : JSON.stringify(value))),
      ],
    );
  }
}
