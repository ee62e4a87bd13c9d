import { alignmentOf, NO_PICTURE, placeItems, type Placeable, type Placed } from '#cobol';
import { storedAs } from './formats';
import { FILLER, flatten, storedLength, type Item, type Stored } from './item';

const NOTHING: Stored = { picture: { ...NO_PICTURE, category: 'alphanumeric' }, usage: 'display' };

/**
 * Spells out as FILLERs the slack bytes that IBM's compilers would insert, counted from the start of the
 * segment. Programs then have the same layout on any compiler, and wherever the segment is described.
 */
export function withSlack(items: readonly Item[]): readonly Item[] {
  if (!flatten(items).some((item) => item.line.synchronized)) return items;
  const { placed, length } = placeItems(items, view);
  return filled(placed, 0, length);
}

function view({ formats, line, occurs, redefines, children, slack }: Item): Placeable<Item> {
  const stored = formats?.internal;
  return {
    bytes: stored && storedLength(stored),
    alignment:
      stored && line.synchronized && !slack
        ? alignmentOf(stored.picture, stored.rareUsage ?? stored.usage)
        : 1,
    occurs,
    redefines: redefines !== undefined,
    children,
  };
}

function filled(placed: readonly Placed<Item>[], start: number, end: number): Item[] {
  const items: Item[] = [];
  let reached = start;
  const fillTo = (offset: number, { origin, line }: Item): void => {
    if (offset <= reached) return;
    const formats = { internal: storedAs(`X(${offset - reached})`), input: NOTHING, output: NOTHING };
    const bare = { origin, code: line.code, prefix: line.prefix };
    items.push({ code: FILLER, origin, line: bare, lines: [bare], formats, children: [], slack: true });
  };
  for (const { item, offset, length, children } of placed) {
    fillTo(offset, item);
    items.push(item.formats ? item : { ...item, children: filled(children, offset, offset + length) });
    reached = Math.max(reached, offset + length * (item.occurs ?? 1));
  }
  const last = placed.at(-1);
  if (last) fillTo(end, last.item);
  return items;
}
