import { branchesOf, say, withBranches } from '../build';
import { endLabel, type Block, type Origin, type Statement } from '../tree';
import type { FlowState } from './flow-state';
import { lowerRoutine } from './lower-routine';
import { lowerSentence } from './lower-sentence';
import { lowerSequence } from './lower-sequence';
import { hasCode, NONE, type Lowered, type Surroundings } from './lowered';
import type { Namer } from './namer';
import type { Outline } from './outline';
import { MAIN_LOOP, type Points } from './points';
import type { Ranges } from './ranges';
import { endsTheRun, labelsNamedIn, mayTransfer, renameCalls } from './raw-text';

export interface Paragraph extends Lowered {
  readonly name: string;
  readonly origin: Origin;
  readonly block?: Block;
  /** The name of an empty paragraph after it, where its GO TO lands. */
  readonly exit?: string;
}

export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly origin: Origin;
  readonly message: string;
}

/** What stays the same from one pass to the next, or only grows. */
export interface Plan {
  readonly points: Points;
  readonly outline: Outline;
  readonly ranges: Ranges;
  readonly namer: Namer;
  readonly state: FlowState;
  /** The labels inside each block that jumps from outside aim at. */
  readonly entries: Map<Block, Set<string>>;
  /** How each paragraph that performs itself was found to end. */
  readonly recursive: Map<string, ReadonlySet<string>>;
}

/** One pass over a program, which makes each paragraph when something first performs it. */
export class Paragraphs implements Surroundings {
  readonly state: FlowState;
  readonly escapes = new Map<Statement, ReadonlySet<string>>();
  readonly made = new Map<string, Paragraph>();
  readonly problems: Problem[] = [];
  /** Labels that a jump reaches backwards, or in the middle of a block. */
  readonly irregular = new Set<string>();
  /** The pass learned something that it had needed earlier, so that another must follow. */
  unsettled = false;
  private readonly making = new Set<string>();
  private readonly leaves = new Map<Statement, Lowered>();
  private sentences = 0;

  constructor(
    private readonly plan: Plan,
    private readonly origin: Origin,
  ) {
    this.state = plan.state;
  }

  leaf(step: Statement): Lowered {
    if (step.kind === 'do' && !mayTransfer(step.text))
      return { statements: [step], escapes: NONE, completes: true };
    let lowered = this.leaves.get(step);
    if (!lowered) this.leaves.set(step, (lowered = this.lowerLeaf(step, step.origin ?? this.origin)));
    return lowered;
  }

  entries(step: Statement, sought: ReadonlySet<string>): { block: Block; labels: string[] } | undefined {
    const { points } = this.plan;
    const block =
      step.kind === 'perform' && step.first === step.last ? points.blocks.get(step.first) : undefined;
    // Only the step that stands for a block leads into it; a PERFORM of it from elsewhere does not.
    if (!block || step.origin !== block.origin) return undefined;
    const labels = [...sought].filter((label) => points.isInside(label, block));
    return labels.length > 0 ? { block, labels } : undefined;
  }

  enter(block: Block, label: string): void {
    const known = this.plan.entries.get(block) ?? new Set<string>();
    if (block.label !== MAIN_LOOP) this.irregular.add(label);
    this.unsettled ||= !known.has(label);
    this.plan.entries.set(block, known.add(label));
  }

  rewind(label: string): void {
    this.irregular.add(label);
  }

  routine(label: string): Paragraph | undefined {
    const routine = this.plan.outline.routines.get(label);
    if (!routine) return undefined;
    const { block } = routine;
    const wish = label === MAIN_LOOP ? 'MAIN-LOOP' : `${label} ${block.title || 'STEPS'}`;
    return this.make(label, wish, block.origin, () => ({
      ...lowerRoutine(routine, this.plan.entries.get(block) ?? NONE, this),
      block,
    }));
  }

  /** The statements with each PERFORM of a paragraph replaced by that paragraph, where that can be done. */
  inlined(statements: readonly Statement[], depth = 0): Statement[] {
    return statements.flatMap((statement) => {
      const name =
        statement.kind === 'do' ? /^PERFORM (\S+)(?: THRU \S+)?$/.exec(statement.text)?.[1] : undefined;
      const paragraph = [...this.made.values()].find((each) => each.name === name);
      if (!paragraph)
        return [
          withBranches(
            statement,
            branchesOf(statement).map((each) => this.inlined(each, depth)),
          ),
        ];
      if (paragraph.statements[0]?.kind !== 'sentence' && depth < this.made.size)
        return this.inlined(paragraph.statements, depth + 1).map((each) => ({
          origin: paragraph.origin,
          ...each,
        }));
      this.refuse(paragraph.origin, 'an open COBOL sentence or a recursive PERFORM in the declaratives');
      return [];
    });
  }

  refuse(origin: Origin, what: string): void {
    const message = `The structured style has no form for ${what}. Rewrite it, or use the classic style.`;
    this.problems.push({ severity: 'error', origin, message });
  }

  private lowerLeaf(step: Statement, origin: Origin): Lowered {
    if (step.kind === 'perform') return calling(this.range(step.first, endLabel(step.last), origin), origin);
    if (step.kind !== 'do') return calling(this.sentence(step, origin), origin);
    if (labelsNamedIn(step.text, this.plan.points).length === 0)
      return { statements: [step], escapes: NONE, completes: !endsTheRun(step.text) };
    const escapes = new Set<string>();
    const { text, stray } = renameCalls(step.text, this.plan.points, ({ first, last, plain }) => {
      const paragraph = this.range(first, last, origin);
      for (const label of paragraph?.escapes ?? []) escapes.add(label);
      if (escapes.size > 0 && !plain) this.refuse(origin, 'a jump out of a routine that this text performs');
      return paragraph?.name ?? first;
    });
    if (stray !== undefined) this.refuse(origin, `this use of ${stray}`);
    return { statements: [{ ...step, text }], escapes, completes: true };
  }

  private range(first: string, last: string | undefined, origin: Origin): Paragraph | undefined {
    if (last === endLabel(first) && this.plan.outline.routines.has(first)) return this.routine(first);
    const steps = this.plan.ranges.steps(first, last);
    const wish = last === undefined ? first : `${first} TO ${last.replace(/-FN$/, '')}`;
    if (steps) return this.make(`${first}>${last ?? ''}`, wish, origin, () => lowerSequence(steps, {}, this));
    this.refuse(
      origin,
      `performing ${first}${last ? ` THRU ${last}` : ''}, which is not a run of whole blocks`,
    );
    return undefined;
  }

  private sentence(step: Statement, origin: Origin): Paragraph {
    this.sentences += 1;
    const [key, wish] = [`.${this.sentences}`, `USER TEXT ${this.sentences}`];
    return this.make(key, wish, origin, () => {
      const exit = (): string => this.plan.namer.name(`${key} exit`, `${wish} EXIT`);
      const lowered = lowerSentence(step, origin, exit, this);
      for (const at of lowered.kept) {
        const message =
          'Control leaves from the middle of COBOL text, so the structured style keeps a GO TO here.';
        this.problems.push({ severity: 'warning', origin: at, message });
      }
      return { ...lowered, exit: lowered.kept.length > 0 ? exit() : undefined };
    });
  }

  private make(
    key: string,
    wish: string,
    origin: Origin,
    lower: () => Omit<Paragraph, 'name' | 'origin'>,
  ): Paragraph {
    const { recursive, namer } = this.plan;
    const known = this.made.get(key);
    if (known) return known;
    const name = namer.name(key, wish);
    if (this.making.has(key)) {
      const escapes = recursive.get(key) ?? NONE;
      recursive.set(key, escapes);
      return { name, origin, statements: [say('CONTINUE')], escapes, completes: true };
    }
    this.making.add(key);
    const paragraph = { ...lower(), name, origin };
    this.making.delete(key);
    this.made.set(key, paragraph);
    const assumed = recursive.get(key);
    if (assumed && [...paragraph.escapes].some((label) => !assumed.has(label))) {
      recursive.set(key, new Set([...assumed, ...paragraph.escapes]));
      this.unsettled = true;
    }
    return paragraph;
  }
}

function calling(paragraph: Paragraph | undefined, origin: Origin): Lowered {
  if (!paragraph || !hasCode(paragraph.statements)) return { statements: [], escapes: NONE, completes: true };
  const { name, exit, escapes, completes } = paragraph;
  return { statements: [say(`PERFORM ${name}${exit ? ` THRU ${exit}` : ''}`, origin)], escapes, completes };
}
