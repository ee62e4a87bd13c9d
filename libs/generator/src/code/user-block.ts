import type { Control, Origin } from '#cobol';
import type { ProcedureBlock } from '#model';
import { FUNCTION_LEVEL, SUB_FUNCTION_LEVEL } from '../functions/draft';
import type { Context } from '../program/context';
import { foldLines, type Step } from './body';
import { conditionText, phrase, splitOperands } from './operands';

/** A block of the user's, read but not yet compiled: its jumps depend on where it ends up. */
export interface UserBlock {
  readonly block: ProcedureBlock;
  readonly code: string;
  readonly level: number;
  readonly title?: string;
  readonly control: Control;
  readonly steps: readonly Step[];
  readonly automatic: NonNullable<ProcedureBlock['automatic']>;
  readonly origin: Origin;
}

export function readBlock(block: ProcedureBlock, context: Context): UserBlock {
  const { steps: all, moreCondition } = foldLines(block.lines, context);
  const heading = all.find((step) => step.instruction?.operator === 'N');
  const suppresses = all.some((step) => step.instruction?.operator === 'SUP');
  const steps = all.filter((step) => step !== heading && step.instruction?.operator !== 'SUP');
  const own = block.condition ?? heading?.condition;
  if (own === undefined && moreCondition !== '')
    context.diagnostics.error(block, 'wrong-condition', 'An AN or OR line needs a condition to continue.');
  const isFunction = block.code.length === 2;
  const level = block.level ?? (isFunction ? FUNCTION_LEVEL : SUB_FUNCTION_LEVEL);
  if (isFunction !== (level === FUNCTION_LEVEL)) {
    context.diagnostics.error(
      block,
      'wrong-level',
      'A function has level 05, and a sub-function a higher one.',
      'level',
    );
  }
  return {
    block,
    code: block.code,
    level: isFunction ? FUNCTION_LEVEL : Math.max(level, FUNCTION_LEVEL + 1),
    title: block.title ?? heading?.instruction?.text,
    control: controlOf(block, own === undefined ? undefined : own + moreCondition, context),
    steps,
    automatic: block.automatic ?? (suppresses ? 'suppress' : 'replace'),
    origin: { source: block.origin, tag: 'P000' },
  };
}

function controlOf(block: ProcedureBlock, written: string | undefined, context: Context): Control {
  const { diagnostics } = context;
  const type = block.type ?? (written === undefined ? 'BL' : 'IT');
  const unconditional = type === 'BL' || type === 'EL';
  if (unconditional !== (written === undefined) && !block.origin.refused?.length) {
    diagnostics.error(
      block,
      'wrong-condition',
      `A block of type ${type} ${unconditional ? 'takes no' : 'needs a'} condition.`,
      unconditional ? 'condition' : 'type',
    );
  }
  if (type === 'EL') return { kind: 'else' };
  if (type === 'BL' || written === undefined) return { kind: 'always' };
  if (type === 'DO') return countedLoop(block, phrase(written, block, 'condition', diagnostics), context);
  const condition = conditionText(written, block, diagnostics);
  return type === 'CO'
    ? { kind: 'case', subject: condition }
    : { kind: ({ IT: 'if', DW: 'while', DU: 'until' } as const)[type], condition };
}

function countedLoop(block: ProcedureBlock, text: string, context: Context): Control {
  const [from, to, step = '1', extra] = splitOperands(text);
  if (
    from === undefined ||
    to === undefined ||
    extra !== undefined ||
    /^[+-]?0+$/.test(step) ||
    block.code.length === 2
  ) {
    context.diagnostics.error(
      block,
      'wrong-condition',
      'DO is for sub-functions, and its condition is: from to, then a step other than 0 if it is not 1.',
      'condition',
    );
    return { kind: 'always' };
  }
  // A bound held in a variable may be of any size.
  const reach = Math.max(...[from, to].map((bound) => Math.abs(Number(bound)))) + Math.abs(Number(step));
  const index = context.index(`J${block.code}R`, block, 0, Number.isNaN(reach) ? Infinity : reach);
  return { kind: 'for', index, from, to, step: step.replace(/^[+-]/, ''), descending: step.startsWith('-') };
}
