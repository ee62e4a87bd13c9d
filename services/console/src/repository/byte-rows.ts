import type { LayoutItem } from '#contracts';

/** A run of bytes, in one row of the picture, that belongs to one occurrence of one item. */
export interface Run {
  readonly item: number;
  readonly row: number;
  /** From 0, within the row. */
  readonly column: number;
  readonly length: number;
  /** It lies in an occurrence after the first. */
  readonly repeated: boolean;
}

/** Cuts a record's elementary items into rows, up to byte `end`. What only redefines other bytes is left out. */
export function runsOf(items: readonly LayoutItem[], width: number, end: number): Run[] {
  const runs: Run[] = [];
  const membersOf = (parent: number, depth: number): number[] => {
    const members: number[] = [];
    for (let at = parent + 1; (items[at]?.depth ?? -1) >= depth; at += 1)
      if (items[at]?.depth === depth && items[at]?.redefines === undefined) members.push(at);
    return members;
  };
  const draw = (index: number, shift: number): void => {
    const item = items[index];
    if (!item || item.length === 0) return;
    const members = item.clauses === undefined ? membersOf(index, item.depth + 1) : [];
    for (let occurrence = 0; occurrence < (item.occurs ?? 1); occurrence += 1) {
      const moved = shift + occurrence * item.length;
      const start = item.offset + moved;
      if (start >= end) return;
      for (const member of members) draw(member, moved);
      const stop = members.length > 0 ? start : Math.min(end, start + item.length);
      for (let at = start; at < stop;) {
        const length = Math.min(stop - at, width - (at % width));
        runs.push({
          item: index,
          row: Math.floor(at / width),
          column: at % width,
          length,
          repeated: moved > 0,
        });
        at += length;
      }
    }
  };
  for (const top of membersOf(-1, 0)) draw(top, 0);
  return runs;
}
