import {
  build,
  definitionOf,
  parameterProblem,
  siteRule,
  type Built,
  type Draft,
  type SiteAlert,
} from '#alerts';
import { Refusal, type AlertSet, type LogStream } from '#contracts';
import type { Queries, Transaction } from '#platform';
import { isDeepStrictEqual } from 'node:util';
import { checked } from '../requests';
import { taskOf } from '../task/task';

export interface SetRow {
  readonly name: string;
  readonly version: number;
  readonly draft: Draft;
  readonly verified: Built | null;
  readonly production: Built | null;
}

/** Those who change the configurations take turns. */
export async function lockSets(tx: Transaction): Promise<void> {
  await tx.rows("SELECT pg_advisory_xact_lock(hashtext('pacworks alert sets'))");
}

export function allSets(queries: Queries): Promise<SetRow[]> {
  return queries.rows('SELECT * FROM sets ORDER BY name');
}

export async function setNamed(queries: Queries, given: string): Promise<SetRow> {
  const name = given.toUpperCase();
  const [row] = await queries.rows<SetRow>('SELECT * FROM sets WHERE name = $1', [name]);
  if (!row) throw new Refusal('not-found', `There is no alert configuration ${name}.`);
  return row;
}

export async function siteAlertsOf(queries: Queries): Promise<SiteAlert[]> {
  return (
    await queries.rows<{ definition: SiteAlert }>('SELECT definition FROM site_alerts ORDER BY id')
  ).map(({ definition }) => definition);
}

export function streamOf({ type }: SiteAlert): LogStream {
  return type === 'SMF' ? 'events' : 'commands';
}

export async function storeSiteAlert(tx: Transaction, alert: SiteAlert): Promise<void> {
  checked(() => siteRule(alert), `Alert ${alert.id}: `);
  await tx.rows('INSERT INTO site_alerts VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET definition = $2', [
    alert.id,
    JSON.stringify(alert),
  ]);
}

export function checkParameters(parameters: Draft['parameters'], siteAlerts: readonly SiteAlert[]): void {
  for (const given of parameters) {
    const definition = definitionOf(given.id, siteAlerts);
    const problem = definition ? parameterProblem(definition, given) : `There is no alert ${given.id}.`;
    if (problem !== undefined) throw new Refusal('invalid-request', problem);
  }
}

export function storeDraft(tx: Transaction, draft: Draft): Promise<SetRow> {
  return tx.one(
    'INSERT INTO sets (name, draft) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET draft = $2, version = sets.version + 1 RETURNING *',
    [draft.set, JSON.stringify(draft)],
  );
}

/** Gives a function that shows a set, with how far its draft has come. */
export async function viewer(queries: Queries): Promise<(row: SetRow) => AlertSet> {
  const [{ running }, siteAlerts] = [await taskOf(queries), await siteAlertsOf(queries)];
  return ({ name, version, draft, verified, production }) => {
    const { built } = build(draft, siteAlerts);
    const is = (other: Built | null): boolean => isDeepStrictEqual(built, other);
    const stage = is(production)
      ? is(running)
        ? 'in-force'
        : 'refreshed'
      : is(verified)
        ? 'verified'
        : 'edited';
    return { ...draft, version, stage, active: running.set === name };
  };
}
