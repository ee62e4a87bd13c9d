import type { FileCall, Line } from '#model';
import type { Item } from '../layout/item';
import type { Records } from '../layout/records';

export type FileUsage = NonNullable<FileCall['usage']>;

/** A call of a data structure, with its defaults filled in and its keys and links resolved. */
export interface ProgramFile {
  readonly code: string;
  readonly origin: Line;
  readonly call: FileCall;
  /** The COBOL file name. */
  readonly name: string;
  readonly external: string;
  readonly usage: FileUsage;
  readonly organization: 'sequential' | 'lines' | 'indexed' | 'memory';
  readonly access: 'sequential' | 'random' | 'dynamic';
  readonly open: 'input' | 'output' | 'extend' | 'sort' | 'update';
  readonly variable: boolean;
  /** Absent for a print file. */
  readonly records?: Records;
  /** The error vectors that its records start with. */
  readonly carried: readonly Item[];
  /** The key elements, major first. */
  readonly keys: readonly Item[];
  readonly recordType?: Item;
  readonly recordKey?: Item;
  /** The FILE STATUS field. */
  readonly status?: string;
  /** The main loop reads it, one record an iteration. */
  readonly looped: boolean;
  /** Only the generated SORT reads it. */
  readonly sorted: boolean;
  /** Levels of control break and of matching; 0 for a file that the loop does not read. */
  readonly breaks: number;
  readonly matches: number;
  /** The code of the file that this output is written from. */
  readonly from?: string;
}

export type DataFile = ProgramFile & { readonly records: Records };

export const INPUT_USAGES: readonly FileUsage[] = [
  'input',
  'table',
  'partial-table',
  'transaction',
  'unchecked-transaction',
  'master',
];

export function isTable({ usage }: Pick<ProgramFile, 'usage'>): boolean {
  return usage === 'table' || usage === 'partial-table';
}

export function isTransaction({ usage }: Pick<ProgramFile, 'usage'>): boolean {
  return usage === 'transaction' || usage === 'unchecked-transaction';
}

export function isPrint({ usage }: Pick<ProgramFile, 'usage'>): boolean {
  return usage === 'print' || usage === 'spool';
}

export function hasRecords(file: ProgramFile): file is DataFile {
  return file.records !== undefined;
}

/** The program itself opens and closes it. */
export function isOpened(file: ProgramFile): boolean {
  return file.organization !== 'memory' && file.open !== 'sort' && !file.sorted;
}

/** The prefix of the area that holds the current record: `1-` when the file is read one record ahead. */
export function currentArea(file: ProgramFile): string {
  return file.breaks > 0 ? '1-' : '';
}

export function levels(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index + 1);
}
