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
  /** The origins already listed for each repository line, which are few. */
  const known = new Map<Origin['source'], number[]>();
  const indexOf = ({ source, automatic }: Origin): number => {
    let listed = known.get(source);
    if (!listed) known.set(source, (listed = []));
    for (const index of listed) if (origins[index]?.automatic === automatic) return index;
    const { type, entity, kind, key, place } = source;
    listed.push(origins.length);
    return (
      origins.push({
        type,
        entity,
        kind,
        key,
        automatic,
        file: place?.file,
        line: place?.line,
        column: place?.column,
      }) - 1
    );
  };
  let previous: Origin | undefined;
  let index = 0;
  const lines = printed.map(({ origin }) => {
    if (origin !== previous) index = indexOf((previous = origin));
    return index;
  });
  return { version: 1, origins, lines };
}
