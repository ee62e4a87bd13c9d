import { checkWrite, Refusal, type LibraryWrite, type RefusedEntity, type WriteAnswer } from '#contracts';
import { entityId } from '#model';
import type { Access, Transaction } from '#platform';
import type { Draft, Edit } from '../lines/draft';
import type { Snapshot } from '../lines/snapshot';
import type { Authorship } from './revisions';

const NAMED_IN_A_REFUSAL = 5;
const LISTED_IN_A_REFUSAL = 1000;

/**
 * A write holds its change's lease from before it asks change control until its transaction ends, however
 * it ends. Closing a change makes change control refuse, and then waits here for the writes already allowed.
 */
export async function lease(tx: Transaction, change: string, mode: 'hold' | 'await'): Promise<void> {
  const take = mode === 'hold' ? 'pg_advisory_xact_lock_shared' : 'pg_advisory_xact_lock';
  await tx.rows(`SELECT ${take}(hashtext('pacworks lease'), $1)`, [Number(change)]);
}

/** If change control cannot answer, the write is refused. */
export async function askChangeControl(
  access: Access,
  tx: Transaction,
  { sessionName: session = '9999' }: Snapshot,
  { caller, product, change, promotes, procedure }: Authorship,
  writes: LibraryWrite[],
): Promise<WriteAnswer> {
  if (change !== undefined) await lease(tx, change, 'hold');
  const backsOut = procedure === 'backout';
  return access.ask(checkWrite, { user: caller.user, product, change, session, writes, promotes, backsOut });
}

/** The entities that some edits change in a library, and in each library that would inherit a line of them. */
export function reachOf(draft: Draft, library: string, edits: readonly Edit[]): LibraryWrite {
  const { network } = draft;
  const entities = [...new Set(edits.map(({ key }) => entityId(key)))];
  const lower = network.descendants(library);
  const overriding = new Set(lower);
  const below = lower.map((heir) => {
    const inherited = edits.filter(({ key }) => !overriding.has(draft.find(key, heir)?.library ?? ''));
    const reached = new Set(inherited.map(({ key }) => entityId(key)));
    return { library: heir, masked: entities.filter((id) => !reached.has(id)) };
  });
  return { library, entities, below };
}

export function refusedMessage({ entity, library, reason }: RefusedEntity): string {
  return `${entity} in ${library}: ${reason}.`;
}

export function refuseUnlessAllowed({ refused }: WriteAnswer): void {
  if (refused.length === 0) return;
  const more = refused.length > NAMED_IN_A_REFUSAL ? [`${refused.length} are refused in all.`] : [];
  const sentences = [...refused.slice(0, NAMED_IN_A_REFUSAL).map(refusedMessage), ...more];
  throw new Refusal('change-refused', `${sentences.join(' ')} Nothing was stored.`, {
    refused: refused.slice(0, LISTED_IN_A_REFUSAL),
  });
}
