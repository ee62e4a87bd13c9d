import type { Origin } from '#cobol';
import type { Diagnostics, Located, Program } from '#model';
import type { Operator } from '../code/operator';
import type { Resolver } from '../layout/resolver';
import { hasRecords, type DataFile, type ProgramFile } from './file';
import { SKELETONS, type Names } from './names';
import type { Options } from './options';
import type { Variant } from './variants';

export interface Index {
  readonly initial: number;
  /** The largest value that it must hold. */
  readonly largest: number;
  readonly origin: Origin;
}

/** One program being generated: its resolved files, and the work data that its code turns out to need. */
export class Context {
  readonly names: Names;
  readonly quote: string;
  readonly diagnostics: Diagnostics;
  readonly dataFiles: readonly DataFile[];
  /** The files that the main loop reads, and those of them that are matched. */
  readonly inputs: readonly DataFile[];
  readonly matched: readonly DataFile[];
  /** The files whose breaks decide the program's: the matched ones, or else the first that has any. */
  readonly breaking: readonly DataFile[];
  readonly breakLevels: number;

  readonly indexes = new Map<string, Index>();
  /** Operators that a screen adds to those of batch programs, or puts in their place. */
  readonly operators = new Map<string, Operator>();
  usesDateRoutine = false;
  /** The highest number given to the E operator. */
  userErrors = 0;

  constructor(
    readonly program: Program,
    readonly options: Options,
    readonly variant: Variant,
    readonly files: readonly ProgramFile[],
    readonly resolver: Resolver,
  ) {
    this.names = SKELETONS[options.skeleton];
    this.quote = options.quote === 'double' ? '"' : "'";
    this.diagnostics = resolver.diagnostics;
    this.dataFiles = files.filter(hasRecords);
    this.inputs = this.dataFiles.filter((file) => file.looped);
    this.matched = this.inputs.filter((file) => file.matches > 0);
    const matchedBreaks = this.matched.filter((file) => file.breaks > 0);
    this.breaking =
      matchedBreaks.length > 0 ? matchedBreaks : this.inputs.filter((file) => file.breaks > 0).slice(0, 1);
    this.breakLevels = Math.max(0, ...this.breaking.map((file) => file.breaks));
  }

  file(code: string | undefined): ProgramFile | undefined {
    return this.files.find((file) => file.code === code);
  }

  /** The origin of generated text: the automatic function or data block, and the line that asks for it. */
  automatic(name: string, cause: Located = this.program): Origin {
    return { source: cause.origin, tag: this.program.code, automatic: name };
  }

  /** Declares an index, and gives its name back. */
  index(name: string, cause: Located, initial = 0, largest = initial): string {
    if (!this.indexes.has(name))
      this.indexes.set(name, { initial, largest, origin: this.automatic(this.names.indexes, cause) });
    return name;
  }

  /** Declares the entries loaded, the search position and the capacity of table `ddss`. */
  tableIndexes(table: string, capacity: number, cause: Located): void {
    this.index(`I${table}L`, cause, 0, capacity + 1);
    this.index(`I${table}R`, cause, 0, capacity + 1);
    this.index(`I${table}M`, cause, capacity);
  }

  counter(file: ProgramFile): string {
    return `5-${file.code}00-${this.names.counter}`;
  }

  /** The condition that a flag is on. */
  on(flag: string): string {
    return `${flag} = ${this.digit(1)}`;
  }

  off(flag: string): string {
    return `${flag} = ${this.digit(0)}`;
  }

  digit(value: number): string {
    return `${this.quote}${value}${this.quote}`;
  }

  /** The condition that this iteration closes a matching key of that level, if breaks can tell. */
  closes(level: number): string | undefined {
    const known = level > 0 && level <= this.breakLevels && this.breaking.some((file) => file.matches > 0);
    return known ? this.on(`${this.names.closes}${level}`) : undefined;
  }

  /** The condition that a file's current record takes part in this iteration. */
  takesPart(file: ProgramFile): string {
    return file.matches > 0 ? this.on(`${file.code}-CF${file.matches}`) : this.off(`${file.code}-FT`);
  }
}

export function allOf(...conditions: readonly (string | undefined | false)[]): string | undefined {
  return conditions.filter(Boolean).join(' AND ') || undefined;
}
