import { lineId } from '#model';
import type { OwnedLine } from './entities';

export const VIEWS = ['C', 'A', 'U', '>', '<', 'Z', 'I'] as const;
export type View = (typeof VIEWS)[number];

export const MAX_DEPTH = 9;

/** Stands for every library at once. Nothing can be written there. */
export const ALL_LIBRARIES = '***';

/** The hierarchy of libraries. */
export class Network {
  private readonly seen = new Map<string, ReadonlyMap<string, number>>();

  constructor(readonly parents: ReadonlyMap<string, string | undefined>) {}

  has(library: string): boolean {
    return this.parents.has(library);
  }

  /** From the parent up to the root. */
  ancestors(library: string): string[] {
    const parent = this.parents.get(library);
    return parent === undefined ? [] : [parent, ...this.ancestors(parent)];
  }

  /** Each library before its children. */
  descendants(library: string | undefined): string[] {
    const children = [...this.parents].filter(([, parent]) => parent === library).map(([code]) => code);
    return children.sort().flatMap((child) => [child, ...this.descendants(child)]);
  }

  /** 1 for a root. */
  level(library: string): number {
    return this.ancestors(library).length + 1;
  }

  /** The libraries that a view reads, highest first. */
  librariesIn(library: string, view: View): string[] {
    if (library === ALL_LIBRARIES) return this.descendants(undefined);
    return [
      ...('CA>I'.includes(view) ? this.ancestors(library).reverse() : []),
      ...('CAUZI'.includes(view) ? [library] : []),
      ...('<ZI'.includes(view) ? this.descendants(library) : []),
    ];
  }

  /** What a view keeps of some lines. Lines of one key come highest library first. */
  view(lines: Iterable<OwnedLine>, library: string, view: View = 'C'): OwnedLine[] {
    const ranks = this.ranks(library, view);
    const kept: OwnedLine[] = [];
    for (const line of lines) if (ranks.has(line.library)) kept.push(line);
    if (kept.every((line) => line.library === kept[0]?.library)) return kept;
    kept.sort((a, b) => (ranks.get(a.library) ?? 0) - (ranks.get(b.library) ?? 0));
    const masks = view === 'C' && library !== ALL_LIBRARIES;
    return masks ? [...new Map(kept.map((line) => [lineId(line), line])).values()] : kept;
  }

  private ranks(library: string, view: View): ReadonlyMap<string, number> {
    const ranks =
      this.seen.get(view + library) ?? new Map(this.librariesIn(library, view).map((code, at) => [code, at]));
    this.seen.set(view + library, ranks);
    return ranks;
  }
}
