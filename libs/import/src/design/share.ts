import { defined, storageKey, type DraftSegment, type DraftStructure } from '../draft';
import { structuresOf, type Design } from './design';

export interface Shared {
  readonly drafts: DraftStructure[];
  /** The structure that a draft was merged into. */
  readonly standsFor: (draft: DraftStructure) => DraftStructure;
}

type Keys = Record<string, unknown>;

/**
 * Files with the same records call one structure, which is the copybook's if that was imported too. Each
 * program adds what it knows, such as keys; one that disagrees gets a structure of its own.
 */
export function shareStructures(copybooks: readonly DraftStructure[], designs: readonly Design[]): Shared {
  const groups = new Map<DraftStructure, { merged: DraftStructure }>();
  const byShape = new Map<string, { merged: DraftStructure }[]>();
  const given = new Set(copybooks);
  for (const draft of [...copybooks, ...designs.flatMap(structuresOf)]) {
    const shape = draft.native ? shapeOf(draft) : '';
    const alike = byShape.get(shape) ?? [];
    const candidates = given.has(draft)
      ? []
      : [...alike].sort((a, b) => Number(b.merged.own === draft.own) - Number(a.merged.own === draft.own));
    const found = candidates.find((group) => {
      const merged = merge(group.merged, draft);
      if (merged) group.merged = merged;
      return merged !== undefined;
    });
    const group = found ?? { merged: draft };
    groups.set(draft, group);
    if (!found && draft.native) byShape.set(shape, [...alike, group]);
  }
  return {
    drafts: [...new Set(groups.values())].map((group) => group.merged),
    standsFor: (draft) => groups.get(draft)?.merged ?? draft,
  };
}

function shapeOf({ segments }: DraftStructure): string {
  const lines = segments.map(({ code, lines: own }) => [
    code,
    own.map(({ name, storage, counter, keys }) => [
      name,
      storageKey(storage),
      storage?.format,
      counter?.name,
      keys.occurs,
      keys.group,
      keys.redefines,
      keys.clauses,
    ]),
  ]);
  return JSON.stringify(lines);
}

function mergeKeys(a: Keys, b: Keys): Keys | undefined {
  const [left, right] = [defined(a), defined(b)];
  const agree = Object.keys(right).every(
    (key) => !(key in left) || JSON.stringify(left[key]) === JSON.stringify(right[key]),
  );
  return agree ? { ...left, ...right } : undefined;
}

/** Of two drafts of the same shape. */
function merge(a: DraftStructure, b: DraftStructure): DraftStructure | undefined {
  const segments: DraftSegment[] = [];
  for (const [at, segment] of a.segments.entries()) {
    const other = b.segments[at];
    const keys = mergeKeys(segment.keys, other?.keys ?? {});
    const merged = segment.lines.map((line, index) => mergeKeys(line.keys, other?.lines[index]?.keys ?? {}));
    const markers = merged.flatMap((each) => each?.key ?? []);
    if (!keys || merged.includes(undefined) || new Set(markers).size < markers.length) return undefined;
    segments.push({
      ...segment,
      keys,
      lines: segment.lines.map((line, index) => ({
        ...line,
        values: line.values ?? other?.lines[index]?.values,
        keys: merged[index] ?? {},
      })),
    });
  }
  return { ...a, segments };
}
