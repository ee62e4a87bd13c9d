import { Refusal, type LibraryContext } from '#contracts';
import type { Queries, Transaction } from '#platform';
import { Library, Session } from './network.entity';

export interface Timeline {
  /** The number of the current session. */
  readonly session: number;
  readonly revision: number;
}

export type SessionChoice =
  { readonly state: 'current' } | { readonly state: 'frozen' | 'test'; readonly number: number };

/** Where a read or a write takes place. */
export interface Context {
  readonly library: string;
  /** The library, then its ancestors. */
  readonly chain: readonly string[];
  readonly session: SessionChoice;
  /** The revision at which the current session's lines are read. */
  readonly base: number;
  /** The test session laid over them, or 0, and the revision at which it is read. */
  readonly branch: number;
  readonly revision: number;
}

export const CURRENT_SESSION = 9999;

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

export async function chainOf({ manager }: Queries, library: string): Promise<string[]> {
  const chain: string[] = [];
  for (let code: string | null = library; code !== null;) {
    const found: Library | null = await manager.findOneBy(Library, { code });
    if (!found) throw new Refusal('not-found', `There is no library ${code}.`);
    chain.push(code);
    code = found.parent;
  }
  return chain;
}

export async function openContext(
  queries: Queries,
  asked: LibraryContext,
  revision: number,
): Promise<Context> {
  const library = asked.library.toUpperCase();
  const chain = await chainOf(queries, library);
  const session = parseSession(asked.session);
  if (session.state === 'current') return { library, chain, session, base: revision, branch: 0, revision };
  const frozen = await queries.manager.findOneBy(Session, { number: session.number });
  if (!frozen)
    throw new Refusal('not-found', `Session ${sessionNumber(session.number)} has not been frozen.`);
  return {
    library,
    chain,
    session,
    base: frozen.revision,
    branch: session.state === 'test' ? session.number : 0,
    revision,
  };
}
