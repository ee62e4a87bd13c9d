import { awaitLeases } from '#contracts';
import type { Queries } from '#platform';
import type { Desk } from '../desk';

const GATE = "hashtext('pacworks closing ' || $1), $2";

/**
 * Shuts a change's gate until this transaction ends, so that no further write is allowed under it, and then
 * waits for the writes that were. A crash opens the gate again, and leaves the change open.
 */
export async function closeGate({ tx, access, product }: Desk, change: string): Promise<void> {
  await tx.rows(`SELECT pg_advisory_xact_lock(${GATE})`, [product, Number(change)]);
  await access.ask(awaitLeases, { product, change });
}

/** False while the change is being closed. It never waits, since the closing may be waiting for this very write. */
export async function passGate(tx: Queries, product: string, change: string): Promise<boolean> {
  const { open } = await tx.one<{ open: boolean }>(
    `SELECT pg_try_advisory_xact_lock_shared(${GATE}) AS open`,
    [product, Number(change)],
  );
  return open;
}
