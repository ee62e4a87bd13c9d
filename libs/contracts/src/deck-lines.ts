import { Refusal } from './errors';

/** More than fit in an upload as full cards. Short lines would otherwise take many times their size in memory. */
export const MAX_DECK_LINES = 2_000_000;

export function checkDeckLines(deck: string): void {
  if (hasMoreLines(deck, MAX_DECK_LINES))
    throw new Refusal('too-large', `A deck may have ${MAX_DECK_LINES} lines.`);
}

/** Counts without splitting, so that a text of very many lines costs no memory. A line ends with LF, CR LF or CR. */
export function hasMoreLines(text: string, most: number): boolean {
  if (text.length <= most) return false;
  const after = (end: string, from: number): number => text.indexOf(end, from) + 1 || Infinity;
  let [from, feed, carriage] = [0, 0, 0];
  for (let count = 0; count < most && from < text.length; count += 1) {
    if (feed <= from) feed = after('\n', from);
    if (carriage <= from) carriage = after('\r', from);
    from = feed === carriage + 1 ? feed : Math.min(feed, carriage);
  }
  return from < text.length;
}
