import {
  byteLength,
  SIGN_CLAUSES,
  USAGE_WORDS,
  type AnyUsage,
  type Picture,
  type Sign,
  type Usage,
} from '#cobol';
import type { Element, Line, SegmentLine } from '#model';

export type Format = 'internal' | 'input' | 'output';

export interface Stored {
  readonly picture: Picture;
  /** The nearest of Pacbase's three usages. */
  readonly usage: Usage;
  /** The usage itself, when it is not one of those. */
  readonly rareUsage?: AnyUsage;
  readonly sign?: Sign;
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
  /** A FILLER that stands for the slack bytes of SYNCHRONIZED items. Only the internal format has them. */
  readonly slack?: boolean;
}

export const FILLER = 'FILLER';
export const VECTORS: readonly string[] = ['ENPR', 'GRPR', 'ERUT'];

export function storedLength({ picture, usage, rareUsage, sign }: Stored): number {
  return byteLength(picture, rareUsage ?? usage, sign);
}

/** The PICTURE, USAGE and SIGN clauses that declare an item. */
export function storageClauses({ picture, usage, rareUsage, sign }: Stored): string[] {
  const exact = rareUsage ?? usage;
  return [
    ...(picture.text === '' ? [] : [`PICTURE ${picture.text}`]),
    ...(exact === 'display' ? [] : [USAGE_WORDS[exact]]),
    ...(sign ? [SIGN_CLAUSES[sign]] : []),
  ];
}

/** The bytes of one occurrence. */
export function unitLength(item: Item, format: Format): number {
  const stored = item.formats?.[format];
  return stored ? storedLength(stored) : lengthOf(item.children, format);
}

export function lengthOf(items: readonly Item[], format: Format): number {
  let length = 0;
  let start = 0;
  for (const item of items) {
    if (!item.redefines) start = length;
    length = Math.max(length, start + unitLength(item, format) * (item.occurs ?? 1));
  }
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
