import { namesIn } from '../text';
import type { DataItem, Entry } from '../tree';

/** Adds the names that some entries declare, or that their text holds. */
export function addNames(entries: readonly Entry[], into: Set<string>): Set<string> {
  for (const entry of entries) {
    if (entry.kind === 'text') for (const name of namesIn(entry.text)) into.add(name);
    else if (entry.kind === 'item') addNames(entry.children ?? [], into.add(entry.name));
  }
  return into;
}

/** The entries, without the optional ones that nothing in `used` names. */
export function withoutUnused(
  entries: readonly Entry[],
  isOptional: (entry: Entry) => boolean,
  used: ReadonlySet<string>,
): Entry[] {
  const redefined = new Set<string>();
  // Backwards, since a redefinition follows what it needs.
  const kept = entries.toReversed().flatMap((entry): Entry[] => {
    if (entry.kind !== 'item') return [entry];
    const whole =
      !isOptional(entry) || redefined.has(entry.name) || (entry.name !== 'FILLER' && used.has(entry.name));
    const item = whole ? entry : entry.loose ? pruned(entry, used) : isNamed(entry, used) ? entry : undefined;
    if (item?.redefines !== undefined) redefined.add(item.redefines);
    return item ? [item] : [];
  });
  return kept.reverse();
}

function pruned(item: DataItem, used: ReadonlySet<string>): DataItem | undefined {
  const children = withoutUnused(item.children ?? [], () => true, used).filter(
    (each) => each.kind === 'item',
  );
  return children.length > 0 ? { ...item, children } : undefined;
}

function isNamed({ name, children = [] }: DataItem, used: ReadonlySet<string>): boolean {
  return (name !== 'FILLER' && used.has(name)) || children.some((child) => isNamed(child, used));
}
