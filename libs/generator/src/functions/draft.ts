import type { Control, Origin, Statement } from '#cobol';
import type { Located } from '#model';
import type { Context } from '../program/context';

export const FUNCTION_LEVEL = 5;
export const SUB_FUNCTION_LEVEL = 10;

/** An automatic function or sub-function, before the user's blocks are merged in and nested. */
export interface Draft {
  readonly code: string;
  readonly level: number;
  readonly title: string;
  readonly control: Control;
  readonly body: readonly Statement[];
  readonly origin: Origin;
}

interface Details {
  readonly guard?: string;
  readonly cause?: Located;
}

export function draft(
  context: Context,
  code: string,
  title: string,
  body: readonly Statement[] = [],
  { guard, cause }: Details = {},
): Draft {
  return {
    code,
    level: code.length === 2 ? FUNCTION_LEVEL : SUB_FUNCTION_LEVEL,
    title,
    control: guard === undefined ? { kind: 'always' } : { kind: 'if', condition: guard },
    body,
    origin: context.automatic(`F${code}`, cause),
  };
}
