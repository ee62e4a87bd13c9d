import type { Block, Statement } from '../tree';
import type { FlowState } from './flow-state';

/** Statements without jumps, and how control can leave them. */
export interface Lowered {
  readonly statements: readonly Statement[];
  /** The labels that control may be bound for afterwards. */
  readonly escapes: ReadonlySet<string>;
  /** Control can also go on in sequence. */
  readonly completes: boolean;
}

export const NONE: ReadonlySet<string> = new Set();

/** What the lowering of one list of steps needs to know of the rest of the program. */
export interface Surroundings {
  readonly state: FlowState;
  /** What is already known of where control may be bound after a statement. */
  readonly escapes: Map<Statement, ReadonlySet<string>>;
  /** A perform, a sentence or a piece of text, as calls of paragraphs. */
  leaf(step: Statement): Lowered;
  /** The block that a step runs, if any of those labels is inside it, and those that are. */
  entries(step: Statement, labels: ReadonlySet<string>): { block: Block; labels: string[] } | undefined;
  /** Notes that control may reach a block already bound for a label inside it. */
  enter(block: Block, label: string): void;
  /** Notes that a label is reached backwards. */
  rewind(label: string): void;
}

export function hasCode(statements: readonly Statement[]): boolean {
  return statements.some(({ kind }) => kind !== 'comment' && kind !== 'label');
}

export function negated(condition: string): string {
  const simple = /^([\w-]+) (NOT )?([=<>]) ([\w-]+|'\w*'|"\w*")$/.exec(condition);
  return simple
    ? `${simple[1] ?? ''} ${simple[2] ? '' : 'NOT '}${simple[3] ?? ''} ${simple[4] ?? ''}`
    : `NOT (${condition})`;
}
