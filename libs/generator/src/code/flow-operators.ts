import { endLabel, jump, move, perform, turnLabel } from '#cobol';
import type { Enclosing, Operator, Operators } from './operator';

/** `F95BA` for `95BA`, `F95BA` or `F95BA-FN`. */
export function blockLabel(written: string): string {
  return `F${written.toUpperCase().replace(/^F|-FN$/g, '')}`;
}

function toLevel(target: (block: Enclosing) => string): Operator {
  return {
    form: 'level',
    compile({ operands: [level = ''], blocks, refuse }) {
      const block = blocks.find((each) => each.level === Number(level));
      return block
        ? [jump(target(block))]
        : refuse(
            `No block of level ${level} is around this line; there are ${blocks.map((each) => each.level).join(', ')}.`,
          );
    },
  };
}

export const FLOW_OPERATORS: Operators = {
  P: {
    form: 'function [THRU] [last]',
    compile: ({ operands }) => [perform(blockLabel(operands[0] ?? ''), blockLabel(operands.at(-1) ?? ''))],
  },
  GFT: { form: '', compile: ({ context }) => [move(`ALL ${context.digit(1)}`, 'FT'), jump('F20')] },
  GDI: { form: '', compile: () => [jump('F05')] },
  GF: { form: '', compile: ({ blocks }) => [jump(endLabel(blocks.at(-1)?.label ?? ''))] },
  GT: toLevel((block) => endLabel(block.label)),
  GB: toLevel(({ label, control }) =>
    ['while', 'until', 'for'].includes(control.kind) ? turnLabel(label) : endLabel(label),
  ),
};
