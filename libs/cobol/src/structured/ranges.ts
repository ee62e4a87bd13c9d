import { endLabel, type Block, type Statement } from '../tree';
import type { Outline } from './outline';
import { END, repeats, type Points } from './points';

/** Finds the steps that a PERFORM THRU or a SORT runs, from one label to another. */
export class Ranges {
  constructor(
    private readonly points: Points,
    private readonly outline: Outline,
    /** The steps of the main program and of each declarative section. */
    private readonly outermost: readonly (readonly Statement[])[],
  ) {}

  /** Nothing if the range starts or ends in the middle of a loop or of a conditioned block. */
  steps(first: string, last: string = first): Statement[] | undefined {
    const end = this.endOf(last);
    const steps: Statement[] = [];
    let from = first;
    let block = this.holder(first);
    while (end !== undefined) {
      const list = this.listOf(block, from);
      const start = list.findIndex((step) => isLabel(step, from));
      if (start < 0) break;
      const reached = this.take(list.slice(start), end, steps);
      if (reached !== false) return reached && steps;
      if (!block || repeats(block)) break;
      from = endLabel(block.label);
      block = this.points.parent(block);
    }
    return undefined;
  }

  /** The label at which the paragraph or section of that name has ended. */
  private endOf(name: string): string | undefined {
    const { sections } = this.points;
    if (sections.includes(name)) return sections[sections.indexOf(name) + 1] ?? END;
    const block = this.points.owner(name);
    if (!block) return undefined;
    if (name === endLabel(block.label)) return name;
    if (name === block.label && block.control.kind !== 'always') return undefined;
    const next = block.body
      .slice(block.body.findIndex((step) => isLabel(step, name)) + 1)
      .find((step) => step.kind === 'label' || step.kind === 'section');
    return next?.name ?? block.children[0]?.label ?? endLabel(block.label);
  }

  /** The block among whose steps a label stands. */
  private holder(name: string): Block | undefined {
    const block = this.points.owner(name);
    const [first] = block?.body ?? [];
    const heads = name === block?.label || (first?.kind === 'section' && first.name === name);
    return block && heads ? this.points.parent(block) : block;
  }

  private listOf(block: Block | undefined, name: string): readonly Statement[] {
    const list = block
      ? this.outline.routines.get(block.label)?.steps
      : this.outermost.find((steps) => steps.some((step) => isLabel(step, name)));
    return list ?? [];
  }

  /** True once the end is reached, false if the list runs out first, and nothing if the end cannot be reached. */
  private take(list: readonly Statement[], end: string, into: Statement[]): boolean | undefined {
    for (const [index, step] of list.entries()) {
      const before = list[index - 1];
      const child = step.kind === 'perform' && before && isLabel(before, step.first) ? step.first : '';
      const routine = this.outline.routines.get(child);
      if (
        routine &&
        this.points.isInside(end, routine.block) &&
        this.holder(end) !== this.points.parent(routine.block)
      ) {
        const whole = routine.control.kind === 'always' && !repeats(routine.block);
        return whole ? this.take(routine.steps, end, into) || undefined : undefined;
      }
      into.push(step);
      if (isLabel(step, end)) return true;
    }
    return false;
  }
}

function isLabel(step: Statement, name: string): boolean {
  return step.kind === 'label' && step.name === name;
}
