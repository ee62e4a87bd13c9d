import { Queries, type Store } from '#platform';
import type { QueryRunner } from 'typeorm';

/** One replica at a time judges and sends. It holds a lock that PostgreSQL frees as soon as its connection ends. */
export class Leader {
  private runner?: QueryRunner;
  private leads = false;

  constructor(private readonly store: Store) {}

  /** Runs a query on the connection that holds the lock, and so proves that it still does. Undefined on a standby. */
  async ask<T>(query: (queries: Queries) => Promise<T>): Promise<T | undefined> {
    this.runner ??= this.store.manager.dataSource.createQueryRunner();
    const queries = new Queries(this.runner.manager);
    this.leads ||= (
      await queries.one<{ got: boolean }>(
        "SELECT pg_try_advisory_lock(hashtext('pacworks alert leader')) AS got",
      )
    ).got;
    return this.leads ? query(queries) : undefined;
  }

  async resign(): Promise<void> {
    const { runner } = this;
    [this.runner, this.leads] = [undefined, false];
    // A connection that is broken has lost its lock already.
    await runner?.query('SELECT pg_advisory_unlock_all()').catch(() => undefined);
    await runner?.release().catch(() => undefined);
  }
}
