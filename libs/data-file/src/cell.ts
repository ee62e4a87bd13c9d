import type { CodePage } from '#model';

/** A field's value. A number is its exact decimal digits; a blank or absent field has no cell. */
export interface Cell {
  readonly text: string;
  readonly number: boolean;
}

/** How a file stores characters and signs. EBCDIC also means big-endian COMP-5 and IBM's floating point. */
export interface Coding {
  /** `ebcdic` is a page that is not known: only what all pages agree on can be read. */
  readonly page: CodePage | 'utf-8' | 'ebcdic';
  /** How a negative DISPLAY digit is written in a file that is not EBCDIC: `J` or `q` for -1. */
  readonly sign?: 'ebcdic' | 'ascii';
}

/** Data or a request that cannot be used, said in a sentence for the user. */
export class DataError extends Error {}

export function hex(bytes: Uint8Array): string {
  return `X'${Buffer.from(bytes.subarray(0, 24)).toString('hex').toUpperCase()}'`;
}
