import type { Origin, PrintedLine } from '#cobol';

/** A repository line, and the automatic function or data block that it gave rise to, if the user did not write the text. */
export interface MappedOrigin {
  readonly type: string;
  readonly entity: string;
  readonly kind: string;
  readonly key: string;
  readonly automatic?: string;
  /** Where the line is in a source file, when it was read from one. */
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface SourceMap {
  readonly version: 1;
  readonly origins: readonly MappedOrigin[];
  /** For each line of COBOL, its index in `origins`. */
  readonly lines: readonly number[];
}

export function sourceMapOf(printed: readonly PrintedLine[]): SourceMap {
  const origins: MappedOrigin[] = [];
  const known = new Map<Origin['source'], Map<string | undefined, number>>();
  const lines = printed.map(({ origin: { source, automatic } }) => {
    const ofSource = known.get(source) ?? new Map<string | undefined, number>();
    known.set(source, ofSource);
    const { type, entity, kind, key, place } = source;
    const index =
      ofSource.get(automatic) ?? origins.push({ type, entity, kind, key, automatic, ...place }) - 1;
    ofSource.set(automatic, index);
    return index;
  });
  return { version: 1, origins, lines };
}
