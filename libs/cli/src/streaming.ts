import { once } from 'node:events';

/** Waits while the reader is behind, so that output of any size takes little memory. */
export async function write(text: string | Uint8Array): Promise<void> {
  if (text.length > 0 && !process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Prints batches of items as one JSON array, or each as a line for a person. */
export async function writeAll<T>(
  batches: AsyncIterable<readonly T[]>,
  json: boolean | undefined,
  line: (item: T) => string,
): Promise<void> {
  let count = 0;
  for await (const batch of batches)
    await write(
      batch
        .map((item) =>
          json ? `${(count += 1) === 1 ? '[' : ','}\n${JSON.stringify(item)}` : `${printable(line(item))}\n`,
        )
        .join(''),
    );
  if (json) await write(count === 0 ? '[]\n' : '\n]\n');
}

/** What another user wrote cannot start a line, or steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, ' ');
}
