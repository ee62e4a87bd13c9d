import type { Call, Store, Transaction } from '#platform';

/** Carries a result out of a transaction that must not be kept. */
class Rehearsed extends Error {
  constructor(readonly result: object) {
    super();
  }
}

/** A request's transaction. For a dry run, all that it did is taken back afterwards. */
export async function writeOrRehearse<T extends object>(
  store: Store,
  call: Call,
  dryRun: boolean | undefined,
  work: (tx: Transaction) => Promise<T>,
): Promise<T> {
  try {
    return await store.write(call, async (tx) => {
      const result = await work(tx);
      if (dryRun) throw new Rehearsed(result);
      return result;
    });
  } catch (error) {
    if (error instanceof Rehearsed) return error.result as T;
    throw error;
  }
}
