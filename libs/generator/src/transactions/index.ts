import { choose, move, type Statement } from '#cobol';
import type { Draft } from '../functions/draft';
import { flatten } from '../layout/item';
import { hasTwin } from '../data/describe';
import { currentArea, type DataFile } from '../program/file';
import { contentChecks } from './content-checks';
import { duplicates, identification, presence, resetting } from './identify';
import { elementRules, recordRules } from './structure-checks';
import type { Transaction } from './transaction';
import { recovery, updating } from './update';

export { Transaction } from './transaction';
export { validationVariables } from './variables';

/** F30 to F76. */
export function transactionFunctions(transaction: Transaction): Draft[] {
  checkTwins(transaction);
  return [
    resetting,
    identification,
    duplicates,
    presence,
    elementRules,
    contentChecks,
    recordRules,
    updating,
    recovery,
  ].flatMap((make) => make(transaction));
}

function checkTwins({ parts, file, context }: Transaction): void {
  for (const items of parts.map((part) => flatten(part.items))) {
    const twins = new Set(
      items.filter((item) => hasTwin(item, file.records.format)).map(({ code }) => `${code}X`),
    );
    for (const item of items.filter(({ code }) => twins.has(code))) {
      const message = `In a transaction, ${item.code} is also the name of ${item.code.slice(0, -1)} as characters. Rename one.`;
      context.diagnostics.error(item, 'repeated-element', message, 'element');
    }
  }
}

/** Fills a checked output's record with the error vectors and the transaction. */
export function fillChecked(output: DataFile, transaction: Transaction): Statement[] {
  const { file, types } = transaction;
  const record = `${output.code}00`;
  const reduced = output.call.vectors === 'reduced';
  const arms = types.flatMap((part, index) =>
    part !== file.records.common && transaction.positionsIn(part).length > 0
      ? [{ condition: `I01 = ${index + 1}`, body: [move(`PR-${part.code}`, 'ER-PRM')] }]
      : [],
  );
  const reduce = [
    move('EN-EI', 'ER-EI'),
    ...(transaction.positionsIn(file.records.common).length > 0 ? [move('PR-00', 'ER-PR0')] : []),
    ...(arms.length > 0 ? [choose(arms, [move('SPACE', 'ER-PRM')])] : []),
  ];
  const sources: Readonly<Record<string, string>> = {
    ENPR: reduced ? 'ER-PRR' : 'EN-PRR',
    GRPR: 'GR-PRR',
    ERUT: 'UT-ERUT',
  };
  return [
    ...(reduced ? reduce : []),
    ...output.carried.map(({ code }) => move(sources[code] ?? '', `${record}-${code}`)),
    move(`${currentArea(file)}${file.code}00${file.carried.length > 0 ? 'E' : ''}`, `${record}-SUITE`),
  ];
}
