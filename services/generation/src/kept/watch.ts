import { Refusal } from '#contracts';
import type { Style } from '#generator';
import type { Transaction } from '#platform';
import { enqueue } from '../jobs/queue';
import type { Repository } from '../repository';

interface Due {
  readonly library: string;
  readonly session: string;
  readonly style: Style;
  readonly automatic: string | null;
  readonly stamped: boolean;
  readonly checked: number;
}

/** A runner that is woken from inside another transaction waits here for its commit. */
export async function holdWatch(tx: Transaction): Promise<void> {
  await tx.rows("SELECT pg_advisory_xact_lock(hashtext('pacworks generation watch'))");
}

/** Starts a job for each context that may have changed and has none running. */
export async function startDueChecks(tx: Transaction, repository: Repository): Promise<void> {
  await holdWatch(tx);
  const due = await tx.rows<Due>(
    `UPDATE contexts SET due = false
     WHERE due AND NOT EXISTS (SELECT FROM jobs WHERE context = contexts.id AND state IN ('queued', 'running'))
     RETURNING library, session, style, automatic, stamped, checked`,
  );
  for (const { library, session, style, automatic, stamped, checked } of due) {
    const pinned = await repository
      .pin({ library, session: session || undefined })
      .catch((error: unknown) => {
        // The library has been deleted.
        if (error instanceof Refusal && error.code === 'not-found') return undefined;
        throw error;
      });
    if (pinned && automatic !== null)
      await enqueue(tx, pinned, { purpose: 'regenerate', style, user: automatic, stamped, automatic: true });
    else if (pinned && pinned.revision > checked)
      await enqueue(tx, pinned, { purpose: 'check', style, user: '', automatic: true });
  }
}
