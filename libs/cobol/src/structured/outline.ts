import { branchesOf, jump, label, perform, walk, withBranches } from '../build';
import { withoutLiterals } from '../text';
import { endLabel, turnLabel, type Block, type Control, type Origin, type Statement } from '../tree';
import { END, MAIN_LOOP, repeats, type Points } from './points';
import { codeIn, isClosed, isStraight, labelsNamedIn } from './raw-text';

/** A block as a list of steps: its statements, a perform for each child, and a label at every point between. */
export interface Routine {
  readonly block: Block;
  /** `always` when the caller makes the test, as one arm of an IF or an EVALUATE. */
  readonly control: Control;
  readonly steps: readonly Statement[];
}

const ALWAYS: Control = { kind: 'always' };

/** Restates a procedure with nothing left to fall through. Its jumps are still jumps. */
export class Outline {
  readonly routines = new Map<string, Routine>();
  /** How the program ends normally. */
  stop = 'GOBACK';
  /** Blocks that something reaches from outside other than through their own test. */
  private readonly entered = new Set<Block>();
  private readonly mentioned = new Set<string>();

  constructor(private readonly points: Points) {
    for (const { kind, label: name, from } of points.references) {
      this.mentioned.add(name);
      for (let block = points.owner(name); block; block = points.parent(block)) {
        const edge = name === block.label || (name === endLabel(block.label) && hasTest(block));
        if (kind === 'call' || edge || !points.contains(block, from)) this.entered.add(block);
      }
    }
  }

  /** The steps that run some blocks in order. */
  stepsOf(blocks: readonly Block[], parent?: Block): Statement[] {
    const steps: Statement[] = [];
    for (let at = 0; at < blocks.length; at += 1) {
      const block = blocks[at];
      const next = blocks[at + 1];
      if (!block) break;
      const { control } = block;
      if (control.kind === 'if' && next?.control.kind === 'else') {
        steps.push(...this.alternatives(block, control.condition, next));
        at += 1;
      } else if (control.kind === 'when' && parent?.control.kind === 'case') {
        const { subject } = parent.control;
        const choice = this.choice(subject, blocks.slice(at));
        if (choice) return [...steps, choice];
        const test: Control = { kind: 'if', condition: `${subject} = ${control.value}` };
        steps.push(...this.call(block, test, endLabel(parent.label)));
      } else steps.push(...this.call(block, control.kind === 'case' ? ALWAYS : control));
    }
    return steps;
  }

  private alternatives(first: Block, condition: string, second: Block): Statement[] {
    if (this.entered.has(first) || this.entered.has(second))
      return [...this.call(first, first.control, endLabel(second.label)), ...this.call(second, ALWAYS)];
    const [body, otherwise] = [this.call(first, ALWAYS), this.call(second, ALWAYS)];
    return [{ kind: 'if', condition, body, otherwise, origin: first.origin }];
  }

  private choice(subject: string, blocks: readonly Block[]): Statement | undefined {
    const values = blocks.flatMap(({ control }) => (control.kind === 'when' ? [control.value] : []));
    const others = blocks.slice(values.length);
    if (blocks.some((block) => this.entered.has(block)) || others.some(hasValue)) return undefined;
    const single = values.every((value) => !/\s/.test(withoutLiterals(value)));
    const arms = blocks.slice(0, values.length).map((block, index) => ({
      condition: `${single ? '' : `${subject} = `}${values[index] ?? ''}`,
      body: this.call(block, ALWAYS),
    }));
    const otherwise = this.stepsOf(others);
    return {
      kind: 'choice',
      subject: single ? subject : undefined,
      arms,
      otherwise,
      origin: blocks[0]?.origin,
    };
  }

  /** Makes a block's routine, and gives the steps that run it. `then` is where it goes once it has run. */
  private call(block: Block, control: Control, then?: string): Statement[] {
    const { origin } = block;
    const end = endLabel(block.label);
    const body = this.restate(block.body, block, origin);
    const section = block.body[0]?.kind === 'section' ? body.splice(0, 1) : [];
    const plain =
      control.kind === 'always' &&
      block.children.length === 0 &&
      block.label !== MAIN_LOOP &&
      !this.entered.has(block) &&
      !this.mentioned.has(end) &&
      !body.some((step) => step.kind === 'label' && this.mentioned.has(step.name));
    // A jump that always ends the block is made by its caller, which then needs no test.
    const leaving = plain && body.at(-1)?.kind === 'jump' ? body.splice(-1) : [];
    const [only, ...more] = body.filter((step) => step.kind !== 'label');
    const trivial = plain && origin.automatic !== undefined && only?.kind === 'do' && more.length === 0;
    const steps = [
      ...body,
      ...this.stepsOf(block.children, block),
      label(turnLabel(block.label)),
      ...(then === undefined ? [] : [{ ...jump(then), origin }]),
      ...(repeats(block) ? [] : [label(end)]),
    ];
    if (!trivial) this.routines.set(block.label, { block, control, steps });
    const run = trivial ? only : { ...perform(block.label), origin };
    return [...section, label(block.label), run, ...leaving, label(end)];
  }

  private restate(statements: readonly Statement[], block: Block, around: Origin): Statement[] {
    const restated: Statement[] = [];
    for (const statement of statements) {
      const origin = statement.origin ?? around;
      if (statement.kind === 'do') restated.push(statement.origin ? statement : { ...statement, origin });
      else restated.push(...this.restateOne(statement, block, origin));
    }
    return restated;
  }

  private restateOne(statement: Statement, block: Block, origin: Origin): Statement[] {
    const inner = (body: readonly Statement[]): Statement[] => this.restate(body, block, origin);
    switch (statement.kind) {
      case 'section':
        return [label(statement.name)];
      case 'jump':
        return [{ ...jump(this.points.target(statement.label, block)), origin }];
      case 'stop':
        this.stop = statement.text;
        return [{ ...jump(END), origin }];
      case 'cascade': {
        const arms = statement.rungs.map(({ condition, body }, index) => ({
          condition,
          body: inner([...body, ...statement.rungs.slice(index).flatMap((rung) => rung.step)]),
        }));
        return [{ kind: 'choice', arms, otherwise: [], origin }];
      }
      case 'sentence':
        return this.needsPeriod(statement.body, origin)
          ? [{ ...statement, body: inner(statement.body), origin }]
          : inner(statement.body);
      default:
        return [{ ...withBranches(statement, branchesOf(statement).map(inner)), origin }];
    }
  }

  /** Text stays a sentence of its own if it leaves a scope open, or if control may leave from inside a scope. */
  private needsPeriod(body: readonly Statement[], origin: Origin): boolean {
    const code = codeIn(body, origin);
    if (isStraight(code)) return false;
    let transfers = labelsNamedIn(code, this.points).length > 0;
    walk(body, origin, ({ kind }) => (transfers ||= kind === 'jump' || kind === 'perform'));
    return transfers || !isClosed(code);
  }
}

function hasValue({ control }: Block): boolean {
  return control.kind === 'when';
}

/** The end label of such a block leads to the next alternative, not past it. */
function hasTest({ control }: Block): boolean {
  return control.kind === 'if' || control.kind === 'when';
}
