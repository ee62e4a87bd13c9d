import { build, firstDraft, OwnAlerts, type Built, type Finding } from '#alerts';
import type { Queries, Transaction } from '#platform';

/** The state of C2POLICE, which all replicas share. */
export interface Task {
  readonly active: boolean;
  readonly debug: boolean;
  readonly running: Built;
  readonly refreshed: Date;
  readonly revision: number;
  readonly receivers: number;
  /** Since when the log has not answered, once that has been said. */
  readonly outage: Date | null;
}

export function taskOf(queries: Queries, lock: '' | 'FOR UPDATE' = ''): Promise<Task> {
  return queries.one(`SELECT * FROM task ${lock}`);
}

/** The service's first start, in a new data folder or an old one, puts the predefined alerts in force. */
export async function firstStart(tx: Transaction): Promise<void> {
  await tx.rows('LOCK TABLE task IN SHARE ROW EXCLUSIVE MODE');
  if ((await tx.rows('SELECT FROM task')).length > 0) return;
  const draft = firstDraft();
  const built = JSON.stringify(build(draft, []).built);
  await tx.rows('INSERT INTO sets (name, draft, verified, production) VALUES ($1, $2, $3, $3)', [
    draft.set,
    JSON.stringify(draft),
    built,
  ]);
  await tx.rows('INSERT INTO task (set_name, running) VALUES ($1, $2)', [draft.set, built]);
}

/** The environment refresh: reads the production set again, and has the judging start afresh. */
export async function refresh(tx: Transaction): Promise<Built> {
  const { running } = await tx.one<Task>(
    `UPDATE task SET running = production, refreshed = now(), revision = revision + 1
     FROM sets WHERE name = set_name RETURNING running`,
  );
  return running;
}

export async function receiversChanged(tx: Transaction): Promise<void> {
  await tx.rows('UPDATE task SET receivers = receivers + 1');
}

/** `cause` must be the same whenever the same thing is found again, so that it is stored once. */
export function ownAlerts(
  built: Built,
  system: string,
  cause: string,
  more: Partial<Finding> = {},
): OwnAlerts {
  return new OwnAlerts(built, { cause, system, time: new Date().toISOString(), ...more });
}
