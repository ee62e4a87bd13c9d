import { all, one, type Fields } from './forms';
import { EMERGENCY, NO_CHANGE } from './objects';

/** An entity as DSMS names it. The type of a user entity is `$` and its call code. */
export interface Element {
  readonly type: string;
  readonly code: string;
}

export interface Update extends Element {
  readonly user: string;
  /** `9999`, or a test session such as `0001T`. */
  readonly session: string;
}

export interface ChangeInForce {
  readonly number: string;
  readonly state: 'unknown' | 'open' | 'closed';
  readonly users: readonly string[];
  /** Its concerned elements in the library checked. */
  readonly elements: readonly Fields[];
}

export interface Verdict {
  readonly step: number;
  /** Why the update is refused; nothing if it is allowed. */
  readonly refusal?: string;
}

/** From the repository's `E:AMOUNT` or `$:APHR`. */
export function elementOf(id: string): Element {
  const [type, code] = [id.slice(0, 1), id.slice(2)];
  return type === '$' ? { type: type + code.slice(0, 2), code: code.slice(2) } : { type, code };
}

export function covers(lock: Fields | undefined, session: string): boolean {
  return ['*', session === '9999' ? 'Z' : 'T'].includes(one(lock, 'sessions'));
}

/** The ten steps. The first that answers is final. */
export function checkUpdate(
  lock: Fields | undefined,
  change: ChangeInForce | undefined,
  update: Update,
): Verdict {
  if (!covers(lock, update.session)) return { step: 1 };
  if (!change || change.number === NO_CHANGE)
    return { step: 2, refusal: 'the library is under change control, so the write needs a change' };
  const { user, type } = update;
  const name = `change ${change.number}`;
  const unlisted = change.users.includes(user) ? undefined : `${name} does not list ${user}`;
  if (change.number === EMERGENCY) return { step: 3, refusal: unlisted };
  if (change.state !== 'open')
    return { step: 4, refusal: change.state === 'closed' ? `${name} is closed` : `there is no ${name}` };
  if (unlisted) return { step: 4, refusal: unlisted };

  const lines = change.elements.filter(
    (line) => [update.session, '*****'].includes(one(line, 'session')) && one(line, 'state') !== 'N',
  );
  const named = lines.filter((line) => one(line, 'type') === type);
  const isUserType = type.startsWith('$');
  const general = lines.filter((line) =>
    ['', '**', '***', ...(isUserType ? ['$**'] : [])].includes(one(line, 'type')),
  );
  // The library entity has no code, so that a blank one cannot forbid it.
  const forbids = (line: Fields): boolean => one(line, 'type') !== '' && one(line, 'code') === '';
  if (update.code !== '' && [...named, ...general].some(forbids))
    return { step: 6, refusal: `${name} forbids type ${type}` };
  const decide = (step: number, among: readonly Fields[]): Verdict | undefined => {
    const best = Math.max(-1, ...among.map((line) => precision(line, update.code)));
    if (best < 0) return undefined;
    const done = among.some((line) => precision(line, update.code) === best && one(line, 'state') === 'C');
    return { step, refusal: done ? `its line in ${name} is marked done` : undefined };
  };
  const locked = [...all(lock, 'types'), ...all(lock, 'userTypes')];
  const isLocked = locked.includes(type) || (isUserType && locked.includes('$**'));
  return (
    decide(7, named) ??
    (isLocked ? { step: 8, refusal: `type ${type} is locked, and ${name} does not open it` } : undefined) ??
    decide(9, general) ?? { step: 10, refusal: `${name} does not open it` }
  );
}

/** Higher for an exact code than for a prefix, and for a longer prefix; -1 if the line does not match. */
function precision(line: Fields, code: string): number {
  const pattern = one(line, 'code');
  if (one(line, 'type') === '') return 0;
  if (pattern === code) return 100;
  const prefix = /^([^*]*)\*+$/.exec(pattern)?.[1];
  return prefix !== undefined && code.startsWith(prefix) ? prefix.length + 1 : -1;
}
