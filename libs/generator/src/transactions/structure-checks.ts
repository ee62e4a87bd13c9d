import { choose, loop, move, when, type Statement } from '#cobol';
import { draft, type Draft } from '../functions/draft';
import { literal } from '../layout/values';
import type { Transaction } from './transaction';

export function overRanks(from: string, to: string, body: readonly Statement[]): Statement {
  return loop(`VARYING I06 FROM ${from} BY 1 UNTIL I06 > ${to}`, body);
}

/** F42: each element's presence against the rule for this action. */
export function elementRules(transaction: Transaction): Draft[] {
  const { file, context, checked, positions } = transaction;
  if (!checked || positions.length === 0) return [];
  const against = (rule: string, found: number, error: number): { condition: string; body: Statement[] } => ({
    condition: `EN-TTE = ${literal(rule, context.options)} AND EN-PR (I06) = ${context.digit(found)}`,
    body: [move(context.digit(error), 'EN-PR (I06)')],
  });
  const test = [move('EN-TT (I06, I02)', 'EN-TTE'), choose([against('O', 0, 2), against('I', 1, 3)])];
  const cause = file;
  return [
    draft(context, '42', 'Check what is present', [], { guard: transaction.identified, cause }),
    draft(context, '4210', 'Common part', [overRanks('1', 'I50', test)], { cause }),
    ...(file.records.specifics.length > 0
      ? [draft(context, '4220', 'Specific part', [overRanks('I03', 'I04', test)], { cause })]
      : []),
  ];
}

/** F51: each record type's presence in the transaction against the rule for this action. */
export function recordRules(transaction: Transaction): Draft[] {
  const { file, context, checked, types } = transaction;
  if (!checked || types.length < 2) return [];
  const is = (index: string, found: number, rule: string): string =>
    `GR-PR (${index}) = ${context.digit(found)} AND GR-TT (${index}, I02) = ${literal(rule, context.options)}`;
  const forbidden = when(is('I01', 1, 'I'), [move(context.digit(3), 'GR-PR (I01)')]);
  const missing = when(is('I06', 0, 'O'), [move(context.digit(2), 'GR-PR (I06) GR-EG')]);
  const cause = file;
  return [
    draft(context, '51', 'Check the record types', [], { guard: transaction.identified, cause }),
    draft(context, '5110', 'Forbidden record', [forbidden], { cause }),
    draft(context, '5120', 'Missing records', [overRanks('1', 'I51', [missing])], {
      guard: transaction.edge('last'),
      cause,
    }),
  ];
}
