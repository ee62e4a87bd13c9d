import { allBlocks, walk } from '../build';
import { endLabel, turnLabel, type Block, type Origin, type Procedure } from '../tree';
import { labelsNamedIn } from './raw-text';

/** The label of the block that stands for the main loop. No COBOL word can be the same. */
export const MAIN_LOOP = '*LOOP';
/** The point after the last block, where the run stops. */
export const END = '*END';

/** One mention of a label. */
export interface Reference {
  readonly kind: 'jump' | 'call';
  readonly label: string;
  /** The label as the statement has it. */
  readonly written: string;
  readonly from: Block;
  readonly origin: Origin;
}

/** Where each label of a procedure is, and what mentions it. */
export class Points {
  /** The outermost blocks, with those that repeat gathered in one. */
  readonly top: readonly Block[];
  readonly blocks = new Map<string, Block>();
  readonly sections: string[] = [];
  readonly references: Reference[] = [];
  private readonly owners = new Map<string, Block>();
  private readonly parents = new Map<Block, Block>();

  constructor(
    private readonly procedure: Procedure,
    origin: Origin,
  ) {
    this.top = withMainLoop(procedure, origin);
    const all = allBlocks([...procedure.declaratives.flatMap((each) => each.blocks), ...this.top]);
    for (const block of all) this.place(block);
    for (const block of all) this.collect(block);
  }

  has(label: string): boolean {
    return this.owners.has(label);
  }

  /** The block that a label starts, ends or stands in. */
  owner(label: string): Block | undefined {
    return this.owners.get(label);
  }

  parent(block: Block): Block | undefined {
    return this.parents.get(block);
  }

  contains(outer: Block, inner: Block | undefined): boolean {
    for (let block = inner; block; block = this.parents.get(block)) if (block === outer) return true;
    return false;
  }

  /** Whether a label lies between a block's first and last, which are its caller's business. */
  isInside(label: string, block: Block): boolean {
    return (
      label !== block.label && label !== endLabel(block.label) && this.contains(block, this.owner(label))
    );
  }

  /** The one name used for a point that has several. */
  target(label: string, from: Block): string {
    const { loop } = this.procedure;
    if (label === loop?.label) return turnLabel(MAIN_LOOP);
    if (label === loop?.first) return this.precedesLoop(from) ? MAIN_LOOP : turnLabel(MAIN_LOOP);
    const ended = label.endsWith('-FN') ? this.blocks.get(label.slice(0, -3)) : undefined;
    const around = ended && this.parents.get(ended);
    // Seen from outside, the end of a plain block's last child is the end of that block.
    if (
      around?.children.at(-1) === ended &&
      around?.control.kind === 'always' &&
      !repeats(around) &&
      !this.contains(around, from)
    )
      return this.target(endLabel(around.label), from);
    const counted = label.endsWith('-A') ? this.blocks.get(label.slice(0, -2)) : undefined;
    return counted?.control.kind === 'for' ? turnLabel(counted.label) : label;
  }

  private precedesLoop(block: Block): boolean {
    const loop = this.top.findIndex((each) => each.label === MAIN_LOOP);
    return this.top.slice(0, loop).some((each) => this.contains(each, block));
  }

  private place(block: Block): void {
    this.blocks.set(block.label, block);
    for (const label of [block.label, turnLabel(block.label), endLabel(block.label)])
      this.owners.set(label, block);
    for (const child of block.children) this.parents.set(child, block);
    for (const statement of block.body) {
      if (statement.kind === 'label' || statement.kind === 'section') this.owners.set(statement.name, block);
      if (statement.kind === 'section') this.sections.push(statement.name);
    }
  }

  private collect(from: Block): void {
    walk(from.body, from.origin, (statement, origin) => {
      const note = (kind: Reference['kind'], label: string, written = label): void =>
        void this.references.push({ kind, label, written, from, origin });
      if (statement.kind === 'jump') note('jump', this.target(statement.label, from), statement.label);
      else if (statement.kind === 'section') note('call', statement.name);
      else if (statement.kind === 'perform') {
        note('call', statement.first);
        note('call', endLabel(statement.last));
      } else if (statement.kind === 'do')
        for (const label of labelsNamedIn(statement.text, this)) note('call', label);
    });
  }
}

function withMainLoop({ blocks, loop }: Procedure, origin: Origin): readonly Block[] {
  if (!loop) return blocks;
  const first = blocks.findIndex((block) => block.label === loop.first);
  const after = blocks.findIndex((block) => block.label === loop.last) + 1;
  const children = blocks.slice(first, after);
  const main: Block = {
    label: MAIN_LOOP,
    title: '',
    control: { kind: 'always' },
    body: [],
    children,
    origin,
  };
  return [...blocks.slice(0, first), main, ...blocks.slice(after)];
}

export function repeats({ label, control }: Block): boolean {
  return label === MAIN_LOOP || ['while', 'until', 'for'].includes(control.kind);
}
