import { loop, move, say, withoutLiterals, type Statement } from '#cobol';
import { tableCode } from '../data/work';
import type { Operator, Operators } from './operator';

/** `VERB first JOINER rest`; the user may have typed the joiner already. */
function transitive(verb: string, joiner: string, form: string): Operator {
  return {
    form,
    compile({ operands }) {
      const typed = operands.some(
        (operand) => operand.toUpperCase() === joiner || (verb === 'DIVIDE' && /^BY$/i.test(operand)),
      );
      return [say(`${verb} ${(typed ? operands : operands.toSpliced(1, 0, joiner)).join(' ')}`)];
    },
  };
}

/** Leaves `IddssR` on the first entry that has the value, or past the last one. */
export function searchTable(table: string, column: string, value: string): Statement {
  const at = `I${table}R`;
  return loop(`VARYING ${at} FROM 1 BY 1 UNTIL ${at} > I${table}L OR ${column} (${at}) = ${value}`, []);
}

export const MAX_USER_ERROR = 999;

export const DATA_OPERATORS: Operators = {
  M: transitive('MOVE', 'TO', 'source target...'),
  MA: transitive('MOVE ALL', 'TO', 'literal target...'),
  A: transitive('ADD', 'TO', 'amount target...'),
  S: transitive('SUBTRACT', 'FROM', 'amount target...'),
  MP: transitive('MULTIPLY', 'BY', 'factor target...'),
  DV: transitive('DIVIDE', 'INTO', 'divisor target...'),
  C: {
    form: 'target=expression...',
    compile: ({ text, refuse }) =>
      withoutLiterals(text).includes('=')
        ? [say(`COMPUTE ${text}`)]
        : refuse('C takes: target = expression.'),
  },
  MES: { form: 'value...', compile: ({ text }) => [say(`DISPLAY ${text}`)] },
  CAL: {
    form: 'program [parameter...]',
    compile: ({ operands }) => [
      say(
        `CALL ${(operands.length < 2 || /^USING$/i.test(operands[1] ?? '') ? operands : operands.toSpliced(1, 0, 'USING')).join(' ')}`,
      ),
    ],
  },
  SCH: {
    form: 'column value',
    compile({ operands: [column = '', value = ''], context, refuse }) {
      const table = tableCode(column);
      if (table === undefined || !context.indexes.has(`I${table}L`))
        return refuse(`${column} is not a column of a table that has indexes.`);
      return [searchTable(table, column, value)];
    },
  },
  E: {
    form: 'number [text...]',
    compile({ operands: [number = ''], context, refuse }) {
      if (!/^\d+$/.test(number) || Number(number) < 1 || Number(number) > MAX_USER_ERROR)
        return refuse(`E takes an error number from 1 to ${MAX_USER_ERROR}, then its message.`);
      context.userErrors = Math.max(context.userErrors, Number(number));
      return [move(context.digit(1), `UT-UPR (${Number(number)})`)];
    },
  },
};
