import { entityLocked, entityUnlocked, Refusal, type EntityLock } from '#contracts';
import type { Caller, Transaction } from '#platform';
import { nameOf, unitOf } from '#repository-rules';
import { written } from '../audit';
import type { Snapshot } from '../lines/snapshot';

/** The locks of some libraries, by entity. A lock holds in one library, and in the current or one test session. */
export async function locksIn(
  snapshot: Snapshot,
  libraries: readonly string[],
): Promise<Map<string, EntityLock>> {
  const rows = await snapshot.queries.rows<{
    entity: string;
    library: string;
    user: string;
    comment: string | null;
  }>(
    `SELECT entity, library, user_id AS user, comment FROM locks
     WHERE library = ANY($1) AND branch = $2 ORDER BY entity, array_position($1, library)`,
    [libraries, snapshot.session.state === 'frozen' ? -1 : snapshot.branch],
  );
  return new Map(
    rows.map(({ entity, library, user, comment }) => [
      entity,
      { ...nameOf(entity), library, session: snapshot.sessionName, user, comment: comment ?? undefined },
    ]),
  );
}

/** A structure's lock covers its segments. */
export function lockAgainst(
  locks: ReadonlyMap<string, EntityLock>,
  id: string,
  user: string,
): EntityLock | undefined {
  return [locks.get(id), locks.get(unitOf(id))].find((lock) => lock && lock.user !== user);
}

export function lockedMessage({ type, code, library, user, comment }: EntityLock): string {
  return `${type}:${code} is locked by ${user} in ${library}${comment === undefined ? '' : ` (${comment})`}.`;
}

export async function refuseIfLocked(
  snapshot: Snapshot,
  library: string,
  ids: readonly string[],
  user: string,
): Promise<void> {
  const all = await locksIn(snapshot, [library]);
  const locks = all.size === 0 ? [] : [...new Set(ids.flatMap((id) => lockAgainst(all, id, user) ?? []))];
  if (locks.length > 0)
    throw new Refusal('locked', locks.slice(0, 10).map(lockedMessage).join(' '), { locks });
}

export async function placeLock(
  tx: Transaction,
  { branch }: Snapshot,
  lock: EntityLock,
  caller: Caller,
): Promise<void> {
  const id = `${lock.type}:${lock.code}`;
  await tx.rows(
    `INSERT INTO locks (library, branch, entity, user_id, comment) VALUES ($1, $2, $3, $4, $5)
     ON CONFLICT (library, branch, entity) DO UPDATE SET user_id = $4, comment = $5`,
    [lock.library, branch, id, lock.user, lock.comment],
  );
  await tx.publish(entityLocked, lock);
  await tx.audit(written(caller, 'lock', lock.library, `Locked ${id} for ${lock.user}`, { ...lock }));
}

export async function liftLock(
  tx: Transaction,
  { branch }: Snapshot,
  lock: EntityLock,
  caller: Caller,
): Promise<void> {
  const id = `${lock.type}:${lock.code}`;
  await tx.rows('DELETE FROM locks WHERE library = $1 AND branch = $2 AND entity = $3', [
    lock.library,
    branch,
    id,
  ]);
  await tx.publish(entityUnlocked, lock);
  await tx.audit(
    written(caller, 'unlock', lock.library, `Lifted the lock of ${lock.user} on ${id}`, { ...lock }),
  );
}
