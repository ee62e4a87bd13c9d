import { byteLength, type Picture, type Usage } from '#cobol';
import type { Element, Line, SegmentLine } from '#model';

export type Format = 'internal' | 'input' | 'output';

export interface Stored {
  readonly picture: Picture;
  readonly usage: Usage;
  /** The date format, when the picture stands for one. */
  readonly date?: string;
}

export type Formats = Readonly<Record<Format, Stored>>;

/** An element in a segment, with included segments expanded and groups nested. */
export interface Item {
  readonly code: string;
  readonly origin: Line;
  readonly line: SegmentLine;
  /** The line, then its continuation lines. */
  readonly lines: readonly SegmentLine[];
  readonly element?: Element;
  /** Absent for a group. */
  readonly formats?: Formats;
  readonly children: readonly Item[];
  readonly occurs?: number;
  readonly dependingOn?: string;
  readonly redefines?: string;
}

export const FILLER = 'FILLER';
export const VECTORS: readonly string[] = ['ENPR', 'GRPR', 'ERUT'];

/** The bytes of one occurrence. */
export function unitLength(item: Item, format: Format): number {
  const stored = item.formats?.[format];
  return stored ? byteLength(stored.picture, stored.usage) : lengthOf(item.children, format);
}

export function lengthOf(items: readonly Item[], format: Format): number {
  let length = 0;
  for (const item of items) if (!item.redefines) length += unitLength(item, format) * (item.occurs ?? 1);
  return length;
}

/** Every item at any depth, each group before its members. */
export function flatten(items: readonly Item[], into: Item[] = []): Item[] {
  for (const item of items) {
    into.push(item);
    flatten(item.children, into);
  }
  return into;
}

export function findItem(items: readonly Item[], code: string): Item | undefined {
  return pathTo(items, code)?.at(-1);
}

/** The groups around an item, outermost first, and the item. */
export function pathTo(items: readonly Item[], code: string): Item[] | undefined {
  for (const item of items) {
    if (item.code === code) return [item];
    const inner = pathTo(item.children, code);
    if (inner) return [item, ...inner];
  }
  return undefined;
}

export function isRepeated(items: readonly Item[], code: string): boolean {
  return pathTo(items, code)?.some((item) => item.occurs !== undefined) ?? false;
}

export function isNumeric(item: Item, format: Format): boolean {
  return item.formats?.[format].picture.category === 'numeric';
}

/** The elements that count the repetitions of others. */
export function countersOf(items: readonly Item[]): string[] {
  return [...new Set(flatten(items).flatMap((item) => item.dependingOn ?? []))];
}
