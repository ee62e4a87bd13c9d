import type { Content } from '#model';
import { isDeepStrictEqual } from 'node:util';

export type Merged = { readonly content: Content | undefined } | { readonly conflict: readonly string[] };

/**
 * Lays the change from `base` to `theirs` over `ours`, key by key. A missing line is undefined. A conflict
 * lists the keys that both sides changed differently, or none if one side deleted what the other changed.
 */
export function mergeContent(
  base: Content | undefined,
  theirs: Content | undefined,
  ours: Content | undefined,
): Merged {
  if (isDeepStrictEqual(ours, base)) return { content: theirs };
  if (isDeepStrictEqual(ours, theirs) || isDeepStrictEqual(base, theirs)) return { content: ours };
  if (!ours || !theirs) return { conflict: [] };
  const changed = changedKeys(base ?? {}, theirs);
  const differing = changedKeys(ours, theirs);
  // Two lines created apart under one key are different lines, and are not blended.
  const conflict = base
    ? changedKeys(base, ours).filter((key) => changed.includes(key) && differing.includes(key))
    : differing;
  if (conflict.length > 0) return { conflict };
  const merged = { ...ours, ...Object.fromEntries(changed.map((key) => [key, theirs[key]])) };
  return { content: Object.fromEntries(Object.entries(merged).filter(([, value]) => value !== undefined)) };
}

export function changedKeys(a: Content, b: Content): string[] {
  return Object.keys({ ...a, ...b }).filter((key) => !isDeepStrictEqual(a[key], b[key]));
}
