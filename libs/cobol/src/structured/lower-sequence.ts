import { loop, when } from '../build';
import type { Block, Statement } from '../tree';
import { escapesOf, lowerSteps } from './lower-statements';
import { hasCode, type Lowered, type Surroundings } from './lowered';
import { END } from './points';

/** Steps that control reaches only at their start, or one block that it may reach in the middle. */
interface Stretch {
  readonly labels: string[];
  readonly steps: Statement[];
  readonly escapes: Set<string>;
  inner?: { readonly block: Block; readonly labels: readonly string[] };
}

interface Sequence {
  /** The labels that control may be bound for when the steps start. */
  readonly entries?: Iterable<string>;
  /** The steps start again when they end, so that a label behind is also ahead. */
  readonly circular?: boolean;
}

/** Removes the jumps from steps with labels between them. Jumps to other labels escape. */
export function lowerSequence(
  steps: readonly Statement[],
  { entries = [], circular = false }: Sequence,
  around: Surroundings,
): Lowered {
  const { state } = around;
  const pending = new Set(entries);
  const stretches = split(steps, pending, around);
  const { back, from, to } = backwardJumps(stretches);
  let statements: Statement[] = [];
  let outside: Statement[] = [];
  let live = true;

  for (const [index, { labels, steps: own, inner }] of stretches.entries()) {
    if (index === (circular ? 0 : from)) {
      for (const label of back) pending.add(label);
      if (!circular) [outside, statements] = [statements, []];
    }
    for (const label of labels.filter((each) => pending.has(each))) {
      pending.delete(label);
      live = true;
      if (pending.size > 0) statements.push(when(state.bound(label), [state.arrive()]));
      else if (label !== END) statements.push(state.arrive());
    }
    const entering = inner?.labels.filter((label) => pending.delete(label)) ?? [];
    if (live || entering.length > 0) {
      if (inner) for (const label of entering) around.enter(inner.block, label);
      const lowered = lowerSteps(own, new Set(stretches[index + 1]?.labels), around);
      const test = (): string => [state.inSequence, ...state.boundForAny(entering)].join(' OR ');
      const guarded = pending.size > 0 && hasCode(lowered.statements);
      statements.push(...(guarded ? [when(test(), lowered.statements)] : lowered.statements));
      for (const label of lowered.escapes) pending.add(label);
      live = lowered.completes;
    }
    if (index === to && !circular) {
      const until = state.boundForAny(back).map((bound) => `NOT ${bound}`);
      statements = [...outside, loop(`WITH TEST AFTER UNTIL ${until.join(' AND ')}`, statements)];
      for (const label of back) around.rewind(label);
    }
    if (index === (circular ? stretches.length - 1 : to)) for (const label of back) pending.delete(label);
  }
  return { statements, escapes: pending, completes: live };
}

/** The steps that control can reach, with the labels that it may be bound for among them. */
function reachable(
  steps: readonly Statement[],
  entries: ReadonlySet<string>,
  around: Surroundings,
): { reached: Statement[]; sought: Set<string> } {
  const sought = new Set(entries);
  for (;;) {
    const known = sought.size;
    const reached: Statement[] = [];
    let live = true;
    for (const step of steps) {
      if (step.kind === 'label' && !sought.has(step.name)) continue;
      if (!live && step.kind !== 'label' && !around.entries(step, sought)) continue;
      reached.push(step);
      for (const label of escapesOf(step, around)) sought.add(label);
      live = step.kind === 'perform' ? around.leaf(step).completes : step.kind !== 'jump';
    }
    if (sought.size === known) return { reached, sought };
  }
}

function split(steps: readonly Statement[], entries: ReadonlySet<string>, around: Surroundings): Stretch[] {
  const { reached, sought } = reachable(steps, entries, around);
  const start = (): Stretch => ({ labels: [], steps: [], escapes: new Set() });
  let current = start();
  const stretches = [current];
  reached.forEach((step) => {
    const inner = sought.size > 0 ? around.entries(step, sought) : undefined;
    if (current.inner ?? ((inner ?? step.kind === 'label') && current.steps.length > 0))
      stretches.push((current = start()));
    if (step.kind === 'label') current.labels.push(step.name);
    else current.steps.push(step);
    current.inner = inner;
    for (const label of escapesOf(step, around)) current.escapes.add(label);
  });
  return stretches;
}

/** The labels that are jumped to from after them, and the first and last stretch that this involves. */
function backwardJumps(stretches: readonly Stretch[]): { back: Set<string>; from: number; to: number } {
  const seen = new Map<string, number>();
  const back = new Set<string>();
  let [from, to] = [Infinity, -1];
  stretches.forEach(({ labels, inner, escapes }, index) => {
    for (const label of [...labels, ...(inner?.labels ?? [])]) if (!seen.has(label)) seen.set(label, index);
    for (const label of escapes) {
      const position = seen.get(label);
      if (position === undefined) continue;
      back.add(label);
      [from, to] = [Math.min(from, position), index];
    }
  });
  return { back, from, to };
}
