/** The repository line that a piece of COBOL comes from. */
export interface SourceLine {
  readonly type: string;
  readonly entity: string;
  readonly kind: string;
  readonly key: string;
  readonly place?: { readonly file: string; readonly line: number; readonly column: number };
}

export interface Origin {
  readonly source: SourceLine;
  /** Columns 73-80. */
  readonly tag: string;
  /** The automatic function or data block, when the user did not write the text. */
  readonly automatic?: string;
}

/** A node without an origin has that of the node around it. */
export interface Node {
  readonly origin?: Origin;
}
