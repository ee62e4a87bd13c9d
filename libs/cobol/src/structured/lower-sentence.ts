import { branchesOf, jump, when, withBranches } from '../build';
import type { Origin, Statement } from '../tree';
import type { Lowered, Surroundings } from './lowered';
import { codeIn, endsAtPeriod } from './raw-text';

/** A sentence of the user's own COBOL, for a paragraph of its own. */
export interface LoweredSentence extends Lowered {
  /** The jumps that stay a GO TO, to the end of that paragraph, because the text goes on after them. */
  readonly kept: readonly Origin[];
}

export function lowerSentence(
  sentence: Statement,
  origin: Origin,
  exit: () => string,
  around: Surroundings,
): LoweredSentence {
  const { state } = around;
  const escapes = new Set<string>();
  const kept: Origin[] = [];
  const code = codeIn([sentence], origin);
  const plain = endsAtPeriod(code);

  const lower = (steps: readonly Statement[], ends: boolean): Statement[] =>
    steps.flatMap((step, index): readonly Statement[] => {
      const next = steps.slice(index + 1).find(({ kind }) => kind !== 'comment');
      const last = ends && (!next || (plain && next.kind === 'do' && /^ELSE\b/i.test(next.text)));
      const leave = (): Statement => {
        kept.push(step.origin ?? origin);
        return { ...jump(exit()), origin: step.origin };
      };
      if (step.kind === 'jump') {
        escapes.add(step.label);
        return [state.depart(step.label, step.origin), ...(last ? [] : [leave()])];
      }
      if (step.kind === 'perform' || step.kind === 'do') {
        const leaf = around.leaf(step);
        for (const label of leaf.escapes) escapes.add(label);
        const test = leaf.escapes.size > 0 && !last ? [when(`NOT ${state.inSequence}`, [leave()])] : [];
        // The user's IF may need a statement here even if the routine does nothing.
        const call: readonly Statement[] =
          leaf.statements.length > 0 ? leaf.statements : [{ kind: 'do', text: 'CONTINUE' }];
        return [...call, ...test];
      }
      const branches = branchesOf(step).map((branch) => lower(branch, last && step.kind !== 'loop'));
      return [withBranches(step, branches)];
    });

  return { statements: lower([sentence], true), escapes, completes: true, kept };
}
