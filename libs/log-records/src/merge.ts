const BATCH = 1000;

interface Head<T> {
  readonly input: AsyncIterator<readonly T[]>;
  batch: readonly T[];
  at: number;
}

/** Merges inputs that are each in the order of their keys. Of items with one key, those that are `same` come once: the first, unless it `yields`. */
export async function* merge<T>(
  inputs: readonly AsyncIterable<readonly T[]>[],
  keyOf: (item: T) => string,
  same: (left: T, right: T) => boolean,
  yields: (item: T) => boolean = () => false,
): AsyncGenerator<T[]> {
  const all = inputs.map((input): Head<T> => ({ input: input[Symbol.asyncIterator](), batch: [], at: 0 }));
  const heads = new Set(all);
  let merged: T[] = [];
  let last: { key: string; items: T[] } | undefined;
  try {
    for (;;) {
      let least: { head: Head<T>; item: T; key: string } | undefined;
      for (const head of heads) {
        while (head.at === head.batch.length && heads.has(head)) {
          const next = await head.input.next();
          if (next.done) heads.delete(head);
          else Object.assign(head, { batch: next.value, at: 0 });
        }
        const item = head.batch[head.at];
        if (item === undefined) continue;
        const key = keyOf(item);
        if (!least || key < least.key || (key === least.key && yields(least.item)))
          least = { head, item, key };
      }
      if (!least) break;
      const { head, item, key } = least;
      head.at += 1;
      if (last?.key !== key) last = { key, items: [] };
      if (last.items.some((earlier) => same(earlier, item))) continue;
      last.items.push(item);
      if (merged.push(item) < BATCH) continue;
      yield merged;
      merged = [];
    }
    yield merged;
  } finally {
    for (const { input } of all) await input.return?.();
  }
}

const MAX_LINE_BYTES = 16 * 1024 * 1024;

/** Splits bytes into lines, a batch for each chunk, and changes no byte of them. A line with no end in 16 MB is cut there. */
export async function* linesOf(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer[]> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const lines: Buffer[] = [];
    let from = 0;
    for (let end = bytes.indexOf(10); end >= 0; from = end + 1, end = bytes.indexOf(10, from))
      lines.push(bytes.subarray(from, end));
    rest = bytes.subarray(from);
    if (rest.length > MAX_LINE_BYTES) {
      lines.push(rest);
      rest = Buffer.alloc(0);
    }
    yield lines;
  }
  if (rest.length > 0) yield [rest];
}
