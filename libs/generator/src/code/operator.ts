import type { Control, Statement } from '#cobol';
import type { Context } from '../program/context';
import type { Located } from '#model';

/** A function or sub-function around a line. */
export interface Enclosing {
  readonly label: string;
  readonly level: number;
  readonly control: Control;
}

/** One use of an operator. */
export interface Use {
  readonly context: Context;
  readonly line: Located;
  /** Outermost first; the last is the line's own block. */
  readonly blocks: readonly Enclosing[];
  readonly text: string;
  readonly operands: readonly string[];
  /** Reports a mistake on the line, and gives no statements. */
  readonly refuse: (message: string) => Statement[];
}

export interface Operator {
  /** The operands as the manual would show them; those in brackets may be left out. */
  readonly form: string;
  readonly compile: (use: Use) => Statement[];
}

export type Operators = Readonly<Record<string, Operator>>;
