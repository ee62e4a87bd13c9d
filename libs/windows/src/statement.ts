import { WindowError, type Corner, type WindowDefinition } from './definition';

export interface EnterStatement {
  readonly window: string;
  /** ENTERX with INDEX or MAINTAIN: the current record goes on the top row. */
  readonly fromCurrent: boolean;
  readonly clause?: 'INDEX' | 'ENQUIRE' | 'MAINTAIN';
  readonly index?: string;
  /** Each a constant or a data name. */
  readonly line: string;
  readonly column: string;
}

const CLAUSES = ['INDEX', 'ENQUIRE', 'MAINTAIN'] as const;
const FORM =
  /^ENTER(X?) WINDOW (\w+)(?: (INDEX|ENQUIRE|MAINTAIN) ([\w$]+))?(?: ?\( ?([\w-]+) ?: ?([\w-]+) ?\))?$/;

export function parseStatement(text: string): EnterStatement {
  const [, extended, window, word, index, line = '0', column = '0'] =
    FORM.exec(text.trim().toUpperCase().replace(/\s+/g, ' ')) ?? [];
  const clause = CLAUSES.find((each) => each === word);
  if (window === undefined)
    throw new WindowError(
      'The form is ENTER WINDOW name, then INDEX or ENQUIRE and an index, then (line:column).',
    );
  if (extended && !clause) throw new WindowError('ENTERX needs INDEX, ENQUIRE or MAINTAIN.');
  if (!extended && clause === 'MAINTAIN') throw new WindowError('MAINTAIN needs ENTERX.');
  return { window, fromCurrent: extended === 'X' && clause !== 'ENQUIRE', clause, index, line, column };
}

/** Refuses a statement whose precondition the window does not meet. */
export function checkStatement(
  { window, clause, index }: EnterStatement,
  enquiry: readonly string[],
  maintain: boolean,
): void {
  if (index !== undefined && !enquiry.includes(index))
    throw new WindowError(`${index} is not an enquiry index of ${window}, which has ${enquiry.join(', ')}.`);
  if (clause === 'MAINTAIN' && !maintain) throw new WindowError(`${window} does not allow maintenance mode.`);
}

export function cornerOf(own: Corner, asked: Corner): Corner {
  return asked.line === 0 || asked.column === 0 ? own : asked;
}

export const CONDITION = { success: 0, back: 1, abort: 2 } as const;

/** The window that SEQUENCE enters after one ends with that condition, if any. */
export function following(
  { back, next }: Pick<WindowDefinition, 'back' | 'next'>,
  condition: number,
): string | undefined {
  if (condition === CONDITION.success) return next;
  return condition === CONDITION.back ? back : undefined;
}
