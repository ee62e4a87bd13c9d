import { foldCase, matchesMask, readMask } from '#carla';

/** Whether a name is one of those given, has one of their prefixes (`11*`), or lies in a range (`1101-1109`). */
export function inRange(patterns: readonly string[] | undefined, name: string): boolean {
  return (
    patterns?.some((given) => {
      const pattern = given.toUpperCase();
      if (pattern.endsWith('*')) return name.startsWith(pattern.slice(0, -1));
      const [low = '', high = low] = pattern.split('-');
      return name >= low && name <= high;
    }) ?? true
  );
}

/** A test against names and EGN masks, in any case. */
export function masksOf(names: readonly string[] = []): (text: string) => boolean {
  const folded = names.map(foldCase);
  const plain = new Set(folded);
  const masks = folded.filter((name) => /[%*]/.test(name)).map((name) => readMask(name, 'EGN'));
  if (names.length === 0) return () => false;
  return (given) => {
    const text = foldCase(given);
    return plain.has(text) || masks.some((mask) => matchesMask(mask, text));
  };
}
