import { Refusal, sessionFrozen } from '#contracts';
import type { Caller, Queries, Transaction } from '#platform';
import { ALL_LIBRARIES } from '#repository-rules';
import { written } from '../audit';
import { Session } from './network.entity';

export interface Timeline {
  /** The number of the current session. */
  readonly session: number;
  readonly revision: number;
}

export type SessionChoice =
  { readonly state: 'current' } | { readonly state: 'frozen' | 'test'; readonly number: number };

export const CURRENT_SESSION = 9999;
const TODAY = "(now() AT TIME ZONE 'UTC')::date";

export function parseSession(text: string | undefined): SessionChoice {
  const number = Number(text?.slice(0, 4) ?? CURRENT_SESSION);
  const state = text?.slice(4).toUpperCase() ?? '';
  if (number === CURRENT_SESSION && (state === '' || state === 'Z')) return { state: 'current' };
  if (state === 'Z')
    throw new Refusal('invalid-request', 'Only the current session, 9999, can be written with Z.');
  return { state: state === 'T' ? 'test' : 'frozen', number };
}

export function sessionNumber(number: number): string {
  return String(number).padStart(4, '0');
}

/** Nothing for the current session. */
export function sessionName(session: SessionChoice): string | undefined {
  return session.state === 'current'
    ? undefined
    : sessionNumber(session.number) + (session.state === 'test' ? 'T' : 'H');
}

export function readTimeline(queries: Queries): Promise<Timeline> {
  return queries.one('SELECT session, revision FROM timeline');
}

/** Waits for the writers before this one. */
export function lockTimeline(tx: Transaction): Promise<Timeline> {
  return tx.one('SELECT session, revision FROM timeline FOR UPDATE');
}

/** Gives the number that the frozen session takes. */
export async function freeze(tx: Transaction, caller: Caller, comment: string | undefined): Promise<string> {
  const { session: number, revision } = await lockTimeline(tx);
  if (number + 1 >= CURRENT_SESSION) throw new Refusal('conflict', 'Every session number has been used.');
  await tx.manager.insert(Session, { number, revision, comment, user: caller.user });
  await tx.rows(`UPDATE timeline SET session = session + 1, day = ${TODAY}`);
  const session = sessionNumber(number);
  await tx.publish(sessionFrozen, { session });
  await tx.audit(written(caller, 'freeze', ALL_LIBRARIES, `Froze session ${session}`, { session, revision }));
  return session;
}

/** The first batch update of a day raises the session number, unless a freeze already has. */
export async function openDay(tx: Transaction): Promise<void> {
  await tx.rows(
    `UPDATE timeline SET session = session + 1, day = ${TODAY} WHERE day < ${TODAY} AND session < $1`,
    [CURRENT_SESSION - 1],
  );
}
