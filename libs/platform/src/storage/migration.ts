import type { MigrationInterface, QueryRunner } from 'typeorm';

export interface SqlMigration extends MigrationInterface {
  readonly name: string;
  readonly sql: string;
}

export type Migration = new () => SqlMigration;

/** A migration made of SQL. Its name ends with the time, in milliseconds, that orders it among the others. */
export function migration(name: string, sql: string): Migration {
  return class implements SqlMigration {
    readonly name = name;
    readonly sql = sql;

    async up(runner: QueryRunner): Promise<void> {
      await runner.query(sql);
    }

    down(): Promise<void> {
      return Promise.reject(new Error('Migrations only go forward. Restore a backup instead.'));
    }
  };
}
