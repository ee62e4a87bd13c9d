import type { Origin, Statement } from '#cobol';
import type { ProcedureLine } from '#model';
import type { Context } from '../program/context';
import { compileInstruction, CONTINUATION, parseInstruction, type Instruction } from './line';
import { conditionText } from './operands';
import type { Enclosing } from './operator';

/** A line with its continuation lines folded in. */
export interface Step {
  readonly line: ProcedureLine;
  readonly type?: 'IT' | 'EL' | 'BL';
  condition?: string;
  instruction?: Instruction;
}

export interface Steps {
  readonly steps: readonly Step[];
  /** What AN and OR lines add to the block's own condition. */
  readonly moreCondition: string;
}

export function foldLines(lines: readonly ProcedureLine[], context: Context): Steps {
  const steps: Step[] = [];
  let moreCondition = '';
  for (const line of lines) {
    const instruction =
      line.do === undefined || line.do.trim() === '' ? undefined : parseInstruction(line.do);
    const continues = line.type === 'AN' || line.type === 'OR';
    const type = continues ? undefined : (line.type ?? (line.condition === undefined ? undefined : 'IT'));
    if ((continues || type === 'IT') !== (line.condition !== undefined) && !line.origin.refused?.length) {
      context.diagnostics.error(
        line,
        'wrong-condition',
        `A line of type ${line.type ?? ''} ${line.condition === undefined ? 'needs a' : 'takes no'} condition.`,
        'type',
      );
    }
    if (continues) {
      const more = ` ${line.type === 'AN' ? 'AND' : 'OR'} ${line.condition ?? ''}`;
      const open = steps.findLast((step) => step.type !== undefined);
      if (!open) moreCondition += more;
      else if (open.condition !== undefined) open.condition += more;
      else
        context.diagnostics.error(
          line,
          'wrong-condition',
          'There is no condition above for this line to continue.',
          'type',
        );
    }
    const continued = instruction?.operator === CONTINUATION;
    const previous = steps.findLast((step) => step.instruction && step.instruction.operator !== '*');
    if (continued && previous?.instruction && !type)
      previous.instruction = {
        ...previous.instruction,
        text: `${previous.instruction.text} ${instruction.text}`,
      };
    else if (continued)
      context.diagnostics.error(
        line,
        'wrong-operands',
        'There are no operands above for this line to continue.',
        'do',
      );
    else steps.push({ line, type, condition: continues ? undefined : line.condition, instruction });
  }
  return { steps, moreCondition };
}

export function lineOrigin(line: ProcedureLine): Origin {
  return { source: line.origin, tag: `P${line.code}` };
}

/** The lines under one level-99 condition, or under none. */
interface Run {
  readonly test?: { readonly condition: string; readonly origin: Origin };
  readonly body: Statement[];
  otherwise?: Statement[];
  raw: boolean;
}

export function compileBody(
  steps: readonly Step[],
  blocks: readonly Enclosing[],
  context: Context,
): Statement[] {
  const { diagnostics } = context;
  const body: Statement[] = [];
  let run: Run = { body: [], raw: false };
  const close = (next: Run = { body: [], raw: false }): void => {
    body.push(...closed(run));
    run = next;
  };

  steps.forEach(({ line, type, condition, instruction }, index) => {
    const origin = lineOrigin(line);
    if (type === 'IT')
      close({
        test: { condition: conditionText(condition ?? 'ZERO', line, diagnostics), origin },
        body: [],
        raw: false,
      });
    else if (type === 'BL') close();
    else if (type === 'EL' && run.test && !run.otherwise) run.otherwise = [];
    else if (type === 'EL')
      diagnostics.error(
        line,
        'wrong-structure',
        'An EL line needs an IT line before it, with no branch or BL between them.',
        'type',
      );
    if (!instruction) return;

    const { statements, raw } = compileInstruction(instruction, line, blocks, context);
    const placed = statements.map((statement) => ({ ...statement, origin }));
    if (instruction.operator === 'COA') {
      close();
      body.push(...placed);
      return;
    }
    (run.otherwise ?? run.body).push(...placed);
    run.raw ||= raw;
    // A branch ends the sentence, unless the next line plainly goes on with it.
    const next = steps[index + 1];
    const goesOn =
      next?.type === 'EL' ||
      (next?.instruction?.operator === 'COB' && /^(ELSE|END-|WHEN|NOT\s)/i.test(next.instruction.text));
    const period = instruction.operator === 'COB' && instruction.text.endsWith('.') && next?.type !== 'EL';
    if (period || (placed.at(-1)?.kind === 'jump' && !goesOn)) close();
  });
  close();
  return body;
}

function closed({ test, body, otherwise = [], raw }: Run): readonly Statement[] {
  const statements: readonly Statement[] = test ? [{ kind: 'if', ...test, body, otherwise }] : body;
  return raw ? [{ kind: 'sentence', body: statements, origin: statements.at(-1)?.origin }] : statements;
}
