import { RANKS } from './clause';
import type { Cell } from './formats';
import type { Column } from './statements';

/** A line of a report, as JSON, under bytes that sort as it should. */
export interface Keyed {
  readonly key: Buffer;
  readonly cells: string;
}

export type Sort = (batches: AsyncIterable<readonly Keyed[]>) => AsyncIterable<readonly string[]>;

const BATCH = 2000;
/** Keeps times before 1970 positive. */
const SHIFT = 2 ** 50;

/** Text sorts by code point, levels by rank, and a missing value first. COUNT counts only when it is DESCENDING, and then first. */
export function sortKey(columns: readonly Column[], cells: readonly Cell[]): Buffer {
  const parts: Buffer[] = [];
  columns.forEach(({ source, descending }, at) => {
    if (source === 'count' && !descending) return;
    const ranked = source !== 'count' && 'kind' in source && source.kind === 'level';
    const texts = [cells[at] ?? []].flat().map((value) => {
      const number = ranked ? (RANKS.get(value) ?? value) : value;
      return typeof number === 'number' ? String(number + SHIFT).padStart(16, '0') : String(number);
    });
    const bytes = Buffer.from(`${texts.join('\x01')}\0`);
    if (descending) bytes.forEach((byte, index) => (bytes[index] = ~byte));
    if (source === 'count') parts.unshift(bytes);
    else parts.push(bytes);
  });
  return Buffer.concat(parts);
}

/** Lines with equal keys keep their order. */
export async function* sortInMemory(
  batches: AsyncIterable<readonly Keyed[]> | Iterable<readonly Keyed[]>,
): AsyncGenerator<string[]> {
  const lines: Keyed[] = [];
  for await (const batch of batches) for (const line of batch) lines.push(line);
  lines.sort((left, right) => Buffer.compare(left.key, right.key));
  for (let from = 0; from < lines.length; from += BATCH)
    yield lines.slice(from, from + BATCH).map(({ cells }) => cells);
}
