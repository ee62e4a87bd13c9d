import { AlertError } from '#alerts';
import { Refusal, type PageRequest } from '#contracts';
import { readInstant } from '#log-records';

const PAGE = 100;

/** Turns a mistake that the rules find into a refusal. */
export function checked<T>(work: () => T, about = ''): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof AlertError ? new Refusal('invalid-request', about + error.message) : error;
  }
}

export function dateOf(text: string | undefined): Date | undefined {
  const time = text === undefined ? undefined : readInstant(text);
  if (text !== undefined && time === undefined)
    throw new Refusal('invalid-request', `There is no such time as ${text}.`);
  return time === undefined ? undefined : new Date(time);
}

/** A page of rows, newest first. `select` gives up to `count` of those whose number is below `before`. */
export async function pageOf<Row extends { readonly number: number }>(
  { cursor, limit = PAGE }: PageRequest,
  select: (before: number, count: number) => Promise<Row[]>,
): Promise<{ readonly rows: Row[]; readonly next?: string }> {
  const rows = await select(Number(cursor ?? Number.MAX_SAFE_INTEGER), limit + 1);
  return {
    rows: rows.slice(0, limit),
    next: rows.length > limit ? String(rows[limit - 1]?.number) : undefined,
  };
}
