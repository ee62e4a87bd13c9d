import type { Picture, Sign, AnyUsage } from '#cobol';
import type { Place } from '#model';

/** What stands before an entry and takes no storage. */
export interface Notes {
  /** Each line from after its asterisk. */
  comments: string[];
  /** The lines of EXEC blocks, as they were written. */
  exec: string[];
}

/** A level-88 or level-78 entry. */
export interface Condition extends Notes {
  readonly name: string;
  /** What follows VALUE, as COBOL. */
  readonly value: string;
}

/** A level-66 entry. */
export interface Renaming extends Notes {
  readonly place: Place;
  readonly name: string;
  /** Each with its qualifiers, as in `A OF B`. */
  readonly from: string;
  readonly through?: string;
}

/** A data description entry. The usage, sign and SYNCHRONIZED of a group are moved to its elementary items. */
export interface Entry extends Notes {
  readonly place: Place;
  readonly level: number;
  /** FILLER if it has none. */
  readonly name: string;
  /** Absent for a group. */
  picture?: Picture;
  usage?: AnyUsage;
  sign?: Sign;
  synchronized?: boolean;
  redefines?: string;
  /** The largest number of occurrences. */
  occurs?: number;
  minOccurs?: number;
  dependingOn?: string;
  value?: string;
  /** The clauses that move no byte, such as INDEXED BY and JUSTIFIED, the table's first. */
  readonly clauses: string[];
  readonly conditions: Condition[];
  readonly children: Entry[];
}

export interface Copybook extends Notes {
  /** Each is one 01 or 77 entry, or the entries of a fragment that has none. */
  readonly records: { readonly entries: Entry[]; readonly renames: Renaming[] }[];
  readonly constants: Condition[];
  /** The first thing in it that is not part of a record, such as an FD entry. */
  foreign?: { readonly place: Place; readonly what: string };
}
