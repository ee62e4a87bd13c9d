import type { DataItem } from './data-item';
import type { Node, Origin } from './origin';

export type { DataItem } from './data-item';
export type { Origin, SourceLine } from './origin';

/** COBOL text that the tree does not look into. */
export interface Text extends Node {
  readonly kind: 'text';
  readonly area: 'A' | 'B';
  readonly text: string;
  readonly indent?: number;
}

export interface Comment extends Node {
  readonly kind: 'comment';
  readonly text: string;
}

/** A paragraph whose content is free text, such as AUTHOR. */
export interface Remark extends Node {
  readonly kind: 'remark';
  readonly name: string;
  readonly text: string;
}

export type Entry = DataItem | Text | Comment | Remark;

export interface Arm {
  readonly condition: string;
  readonly body: readonly Statement[];
}

export type Statement = Node &
  (
    | Comment
    | { readonly kind: 'do'; readonly text: string }
    | {
        readonly kind: 'if';
        readonly condition: string;
        readonly body: readonly Statement[];
        readonly otherwise: readonly Statement[];
      }
    /** The first arm whose condition holds; with a subject, each condition is one of its values. */
    | {
        readonly kind: 'choice';
        readonly subject?: string;
        readonly arms: readonly Arm[];
        readonly otherwise: readonly Statement[];
      }
    /** An input-output statement and what to do AT END or on INVALID KEY. */
    | {
        readonly kind: 'io';
        readonly text: string;
        readonly phrase: 'AT END' | 'INVALID KEY';
        readonly body: readonly Statement[];
        readonly otherwise?: readonly Statement[];
      }
    /** An in-line PERFORM; `phrase` is its UNTIL or VARYING phrase. */
    | { readonly kind: 'loop'; readonly phrase: string; readonly body: readonly Statement[] }
    /** Runs the blocks from `first` to the end of `last`. */
    | { readonly kind: 'perform'; readonly first: string; readonly last: string }
    | { readonly kind: 'jump'; readonly label: string }
    /** A paragraph name inside a block, directly in its body. */
    | { readonly kind: 'label'; readonly name: string }
    | { readonly kind: 'section'; readonly name: string }
    /**
     * Ends a block's body. The first rung whose condition holds runs its `body`, then its `step` and
     * that of every later rung.
     */
    | { readonly kind: 'cascade'; readonly rungs: readonly Rung[] }
    /** User text that only a period can close, since it may hold an unterminated IF. */
    | { readonly kind: 'sentence'; readonly body: readonly Statement[] }
    /** The normal end of the run. */
    | { readonly kind: 'stop'; readonly text: string }
  );

export interface Rung extends Arm {
  readonly label: string;
  readonly step: readonly Statement[];
}

/** When, and how often, a block runs. */
export type Control =
  | { readonly kind: 'always' }
  | { readonly kind: 'if'; readonly condition: string }
  /** Runs when the `if` block just before it did not. */
  | { readonly kind: 'else' }
  | { readonly kind: 'while'; readonly condition: string }
  | { readonly kind: 'until'; readonly condition: string }
  | {
      readonly kind: 'for';
      readonly index: string;
      readonly from: string;
      readonly to: string;
      readonly step: string;
      readonly descending: boolean;
    }
  /** Runs its first `when` child that holds, or else what follows those children. */
  | { readonly kind: 'case'; readonly subject: string }
  | { readonly kind: 'when'; readonly value: string };

/**
 * A function or sub-function: what runs and in which order, without saying how control gets there.
 * Each style decides that. A block can be jumped to by `label`, `label-900` (next turn of its loop)
 * and `label-FN` (its end).
 */
export interface Block {
  readonly label: string;
  readonly title: string;
  readonly control: Control;
  readonly body: readonly Statement[];
  readonly children: readonly Block[];
  readonly origin: Origin;
}

export interface Declarative {
  readonly section: string;
  readonly file: string;
  readonly blocks: readonly Block[];
}

/** The blocks from `first` to `last` repeat until the run stops. */
export interface MainLoop {
  readonly first: string;
  readonly last: string;
  readonly label: string;
}

export interface Procedure {
  readonly header: Text;
  readonly declaratives: readonly Declarative[];
  readonly blocks: readonly Block[];
  readonly loop?: MainLoop;
}

export interface CobolProgram {
  readonly origin: Origin;
  /** Everything before WORKING-STORAGE. */
  readonly heading: readonly Entry[];
  readonly storage: readonly Entry[];
  /** The entries of `storage` that a style may leave out when nothing names them. */
  readonly optional: ReadonlySet<Entry>;
  /** Absent when the text of the other divisions is all there is. */
  readonly procedure?: Procedure;
}

export function endLabel(label: string): string {
  return `${label}-FN`;
}

export function turnLabel(label: string): string {
  return `${label}-900`;
}
