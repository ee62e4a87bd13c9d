import { branchesOf, when, withBranches } from '../build';
import type { Statement } from '../tree';
import { hasCode, negated, NONE, type Lowered, type Surroundings } from './lowered';

/** Past this depth, what follows a jump is put under a test of its own instead of in an ELSE. */
const MAX_NESTING = 4;

/** Every label that control may be bound for after a step. */
export function escapesOf(step: Statement, around: Surroundings): ReadonlySet<string> {
  switch (step.kind) {
    case 'jump':
      return new Set([step.label]);
    case 'comment':
    case 'label':
      return NONE;
    case 'do':
    case 'perform':
    case 'sentence':
      return around.leaf(step).escapes;
    default: {
      let found = around.escapes.get(step);
      if (found) return found;
      let labels: Set<string> | undefined;
      for (const branch of branchesOf(step))
        for (const inner of branch)
          for (const label of escapesOf(inner, around)) (labels ??= new Set()).add(label);
      around.escapes.set(step, (found = labels ?? NONE));
      return found;
    }
  }
}

/**
 * Removes the jumps from steps that have no label to come back to. `follows` names the point just after
 * them, to which a jump needs no more than to leave the rest undone.
 */
export function lowerSteps(
  steps: readonly Statement[],
  follows: ReadonlySet<string>,
  around: Surroundings,
  depth = 0,
): Lowered {
  const { state } = around;
  let group: Statement[] = [];
  const groups = [group];
  const escapes = new Set<string>();
  let completes = true;

  for (const [index, step] of steps.entries()) {
    if (step.kind === 'label') continue;
    const leaves = escapesOf(step, around).size > 0;
    const rest = leaves ? steps.slice(index + 1) : [];
    const last = leaves && (step.kind === 'jump' || !hasCode(rest));
    const merged = leaves && !last && depth < MAX_NESTING ? absorbing(step, rest) : undefined;
    const lowered = lowerStep(merged ?? step, last || merged ? follows : NONE, around, depth + 1);
    group.push(...lowered.statements);
    for (const label of lowered.escapes) escapes.add(label);
    completes = lowered.completes;
    if (merged || !completes || step.kind === 'jump') break;
    if (lowered.escapes.size > 0) groups.push((group = []));
  }
  const [statements = []] = groups;
  for (const each of groups.slice(1))
    statements.push(...(hasCode(each) ? [when(state.inSequence, each)] : each));
  return { statements, escapes, completes };
}

/** When all the branches of a statement but one end in a jump, what follows the statement belongs to that one. */
function absorbing(step: Statement, rest: readonly Statement[]): Statement | undefined {
  if (step.kind !== 'if' && step.kind !== 'io' && step.kind !== 'choice') return undefined;
  const branches = branchesOf(step);
  const open = branches.map((branch) => !branch.some(({ kind }) => kind === 'jump'));
  if (open.filter(Boolean).length > 1) return undefined;
  return withBranches(
    step,
    branches.map((branch, index) => (open[index] ? [...branch, ...rest] : branch)),
  );
}

function lowerStep(
  step: Statement,
  follows: ReadonlySet<string>,
  around: Surroundings,
  depth: number,
): Lowered {
  switch (step.kind) {
    case 'jump':
      return follows.has(step.label)
        ? { statements: [], escapes: NONE, completes: true }
        : {
            statements: [around.state.depart(step.label, step.origin)],
            escapes: new Set([step.label]),
            completes: false,
          };
    case 'comment':
      return { statements: [step], escapes: NONE, completes: true };
    case 'do':
    case 'perform':
    case 'sentence':
      return around.leaf(step);
    case 'loop': {
      const { statements: body, escapes } = lowerSteps(step.body, NONE, around);
      const phrase =
        escapes.size > 0
          ? step.phrase.replace('UNTIL ', `UNTIL NOT ${around.state.inSequence} OR `)
          : step.phrase;
      return { statements: [{ ...step, phrase, body }], escapes, completes: true };
    }
    default: {
      const branches = branchesOf(step).map((branch) => lowerSteps(branch, follows, around, depth));
      const lowered = withBranches(
        step,
        branches.map((branch) => branch.statements),
      );
      const escapes = new Set<string>();
      for (const branch of branches) for (const label of branch.escapes) escapes.add(label);
      return {
        statements: tidied(lowered),
        escapes,
        completes: branches.some((branch) => branch.completes),
      };
    }
  }
}

function tidied(statement: Statement): readonly Statement[] {
  if (statement.kind !== 'if' || hasCode(statement.body)) return [statement];
  const { condition, body, otherwise } = statement;
  if (!hasCode(otherwise)) return [...body, ...otherwise];
  return [...body, { ...statement, condition: negated(condition), body: otherwise, otherwise: [] }];
}
