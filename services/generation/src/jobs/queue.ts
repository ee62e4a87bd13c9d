import type { PinnedContext, StampedContext } from '#contracts';
import type { Style } from '#generator';
import { currentTraceparent, type Transaction } from '#platform';
import { randomUUID } from 'node:crypto';
import { Job, type Purpose } from './job.entity';

export interface Order {
  readonly purpose: Purpose;
  readonly style: Style;
  readonly user: string;
  readonly issuer?: string;
  readonly codes?: readonly string[];
  readonly stamped?: boolean;
  readonly automatic?: boolean;
}

/** The id of a context, which is made if need be. */
export async function contextFor(
  tx: Transaction,
  { library, session = '', revision }: PinnedContext,
  style: Style,
): Promise<number> {
  const key = [library, session, style];
  await tx.rows(
    'INSERT INTO contexts (library, session, style, checked) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING',
    [...key, revision],
  );
  return (
    await tx.one<{ id: number }>(
      'SELECT id FROM contexts WHERE (library, session, style) = ($1, $2, $3)',
      key,
    )
  ).id;
}

/** Gives the job's id. */
export async function enqueue(tx: Transaction, pinned: StampedContext, order: Order): Promise<string> {
  const id = randomUUID();
  const { library, session, revision, stamp: sessionStamp } = pinned;
  await tx.manager.insert(Job, {
    stamped: false,
    automatic: false,
    ...order,
    id,
    context: await contextFor(tx, pinned, order.style),
    library,
    session,
    revision,
    sessionStamp,
    codes: [...(order.codes ?? [])],
    traceparent: currentTraceparent(),
    state: 'queued',
    created: new Date(),
  });
  await tx.rows("INSERT INTO parts (job, number, targets) VALUES ($1, 0, '[]')", [id]);
  return id;
}

export function pinnedOf({ library, session, revision }: Job): PinnedContext {
  return { library, session: session ?? undefined, revision };
}
