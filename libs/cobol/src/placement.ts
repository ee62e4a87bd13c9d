/** What placing needs to know of a data item. */
export interface Placeable<T> {
  /** The bytes of an elementary item; nothing for a group. */
  readonly bytes?: number;
  /** Above 1 for a SYNCHRONIZED item. */
  readonly alignment?: number;
  readonly occurs?: number;
  /** It starts where the last item before it that redefines nothing does. */
  readonly redefines: boolean;
  readonly children: readonly T[];
}

export interface Placed<T> {
  readonly item: T;
  /** From the start of the record, in the first occurrence of every table. */
  readonly offset: number;
  /** Of one occurrence, with the slack bytes inside it. */
  length: number;
  readonly children: readonly Placed<T>[];
}

/**
 * Lays items end to end by IBM's rules. Tables have their largest size. Slack bytes before a SYNCHRONIZED
 * item belong with the elementary item before it, and each occurrence of a table is padded so that the
 * next is aligned like the first.
 */
export function placeItems<T>(
  items: readonly T[],
  view: (item: T) => Placeable<T>,
): { readonly placed: Placed<T>[]; readonly length: number } {
  const leadingAlignment = ({ children: [first], alignment }: Placeable<T>): number =>
    first === undefined ? (alignment ?? 1) : leadingAlignment(view(first));

  const absorb = (previous: Placed<T> | undefined, end: number, slack: number): void => {
    if (!previous || previous.offset + previous.length !== end) return;
    const { bytes, occurs, redefines } = view(previous.item);
    if (bytes !== undefined || occurs !== undefined || redefines) return;
    previous.length += slack;
    absorb(previous.children.at(-1), end, slack);
  };

  const place = (
    members: readonly T[],
    start: number,
  ): { placed: Placed<T>[]; end: number; widest: number } => {
    const placed: Placed<T>[] = [];
    let end = start;
    let original = start;
    let widest = 1;
    for (const item of members) {
      const shape = view(item);
      if (!shape.redefines) {
        const slack = slackFor(end, leadingAlignment(shape));
        if (slack > 0) absorb(placed.at(-1), end, slack);
        original = end + slack;
      }
      const inner = shape.bytes === undefined ? place(shape.children, original) : undefined;
      let length = inner ? inner.end - original : (shape.bytes ?? 0);
      if (inner && shape.occurs !== undefined) length += slackFor(length, inner.widest);
      placed.push({ item, offset: original, length, children: inner?.placed ?? [] });
      widest = Math.max(widest, inner?.widest ?? shape.alignment ?? 1);
      end = Math.max(end, original + length * (shape.occurs ?? 1));
    }
    return { placed, end, widest };
  };

  const { placed, end } = place(items, 0);
  return { placed, length: end };
}

function slackFor(bytes: number, boundary: number): number {
  return (boundary - (bytes % boundary)) % boundary;
}
