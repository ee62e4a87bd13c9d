import type { Corner, WindowDefinition } from './definition';

/** Where an element is in a record. */
export interface Slice {
  readonly offset: number;
  readonly length: number;
}

export interface Column extends Corner, Slice {
  readonly element: string;
  readonly numeric: boolean;
  /** Once in the window, not once a row. */
  readonly fixed: boolean;
  readonly editable: 'always' | 'new' | 'never';
  readonly required: boolean;
}

/** A window tied to a file: all that running it takes. */
export interface Window extends Pick<WindowDefinition, 'name' | 'back' | 'next' | 'base' | 'rows' | 'texts'> {
  /** The external name of the screen program that has it. */
  readonly program: string;
  readonly file: string;
  readonly maintain: boolean;
  readonly routine: boolean;
  readonly columns: readonly Column[];
  /** What every record listed has in common with the current one. */
  readonly dependent: readonly Slice[];
  /** The numbers of a new record, which start as zeros. */
  readonly zeros: readonly Slice[];
  /** The enquiry indexes, the initial one first. */
  readonly indexes: readonly { readonly name: string; readonly parts: readonly Slice[] }[];
  readonly height: number;
  readonly width: number;
}
