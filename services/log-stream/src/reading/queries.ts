import { Refusal, type LogStream } from '#contracts';
import type { Range } from '#log-records';
import type { Queries, Store, Transaction } from '#platform';

const STATEMENT_SECONDS = 60;
const CANCELED = '57014';

/** The numbers between which a range of arrivals lies: after the first, and through the second. */
export async function numbersOf(
  queries: Queries,
  stream: LogStream,
  { from, until }: Range,
  size: number,
): Promise<[number, number]> {
  const before = async (time: number): Promise<number> =>
    (await queries.one<{ count: number }>('SELECT arrived_before($1, $2) AS count', [stream, new Date(time)]))
      .count;
  return [
    from === undefined ? 0 : await before(from),
    until === undefined ? size : Math.min(size, await before(until)),
  ];
}

/** A transaction in which no statement may search for long. */
export async function searching<T>(store: Store, work: (tx: Transaction) => Promise<T>): Promise<T> {
  try {
    return await store.transaction(async (tx) => {
      // Compiling a selection of many tests would take longer than running it.
      await tx.rows(
        `SELECT set_config('statement_timeout', '${STATEMENT_SECONDS}s', true), set_config('jit', 'off', true)`,
      );
      return work(tx);
    });
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && error.code === CANCELED)) throw error;
    throw new Refusal(
      'too-slow',
      `The selection searched for ${STATEMENT_SECONDS} seconds. Narrow it by date, user, event, resource or ticket.`,
    );
  }
}
