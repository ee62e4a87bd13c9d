import { add, choose, endLabel, jump, move, say, under, when, type Statement } from '#cobol';
import { draft, type Draft } from '../functions/draft';
import { isType } from '../functions/io';
import { loadMaster } from '../functions/matching';
import { allOf } from '../program/context';
import { currentArea, type DataFile } from '../program/file';
import { isFilled } from './identify';
import { overRanks } from './structure-checks';
import { tablesAround, type Transaction } from './transaction';
import { updatePairs, warnOfUnsetNumbers, type Pair, type Update } from './update-pairs';

const CREATE = 1;
const DELETE = 3;
const MAX_PAIRS = 99;

function exists({ code, matches }: DataFile): string {
  return `${code}-OC${matches}`;
}

/** F70 and F73: checks that the masters are as the action needs them, and updates them. */
export function updating(transaction: Transaction): Draft[] {
  const { file, context, identified } = transaction;
  const pairs = updatePairs(transaction);
  if (pairs.length === 0) return [];
  if (pairs.length > MAX_PAIRS)
    context.diagnostics.error(
      file,
      'limit',
      `F73 has labels for ${MAX_PAIRS} pairs of segments, and this needs ${pairs.length}.`,
    );
  warnOfUnsetNumbers(pairs, transaction);
  const correspondence = transaction.masters.map((master) => {
    const body = [
      when(`I02 = ${CREATE} AND ${context.on(exists(master))}`, [move(context.digit(8), 'GR-PR (I01)')]),
      when(`I02 NOT = ${CREATE} AND ${context.off(exists(master))}`, [move(context.digit(9), 'GR-PR (I01)')]),
    ];
    return draft(context, `70${master.code}`, `Key in ${master.code}`, body, { cause: master });
  });
  return [
    draft(context, '70', 'Check the keys', [], {
      guard: allOf(identified, transaction.edge('first')),
      cause: file,
    }),
    ...correspondence,
    draft(context, '73', 'Update the masters', [], {
      guard: allOf(identified, context.on('GR-PR (I01)')),
      cause: file,
    }),
    ...pairs.map((pair, index) => pairBlock(pair, `73${String(index + 1).padStart(2, '0')}`, transaction)),
  ];
}

function pairBlock(pair: Pair, code: string, transaction: Transaction): Draft {
  const { file, context } = transaction;
  const { from, master, to } = pair;
  const life =
    from === file.records.common && to === master.records.common
      ? [
          when(`I02 = ${DELETE}`, [move(context.digit(0), exists(master)), jump(endLabel(`F${code}`))]),
          when(`I02 = ${CREATE}`, [move(context.digit(1), exists(master))]),
        ]
      : [];
  const changes = pair.updates.flatMap((update) =>
    change(update, pair, transaction).map((each) => ({
      ...each,
      origin: context.automatic(`F${code}`, update.line),
    })),
  );
  return draft(
    context,
    code,
    `${master.code}${to.code} from ${file.code}${from.code}`,
    [...life, ...changes],
    {
      guard: allOf(isType(file, from, currentArea(file), context), isType(master, to, '2-', context)),
      cause: from.segment,
    },
  );
}

function change(
  { source, target, mode }: Update,
  { from, master, to }: Pair,
  transaction: Transaction,
): readonly Statement[] {
  const position = transaction.positions.find((each) => each.item === source && each.part === from);
  const conditioned = mode === 'always' ? undefined : position;
  const steps = transaction.eachOccurrence(from, source, (subscripts) => {
    const value = transaction.name(from, source.code) + subscripts;
    const field = `2-${master.code}${to.code}-${target.code}${tablesAround(to, target).length > 0 ? subscripts : ''}`;
    const statement =
      mode === 'add'
        ? add(value, field)
        : mode === 'subtract'
          ? say(`SUBTRACT ${value} FROM ${field}`)
          : move(value, field);
    return under(
      conditioned && subscripts !== '' ? isFilled(transaction, conditioned, subscripts) : undefined,
      [statement],
    );
  });
  return under(conditioned && transaction.context.on(conditioned.state), steps);
}

/** F76: carries a record's errors to its transaction and its group, and undoes a group that has any. */
export function recovery(transaction: Transaction): Draft[] {
  const { file, context } = transaction;
  const digit = (value: number): string => context.digit(value);
  const wrong = (state: string): string => `${state} NOT = ${digit(0)} AND ${state} NOT = ${digit(1)}`;
  const element = [when(wrong('EN-PR (I06)'), [move(digit(4), 'GR-EG')])];
  const body = [
    choose(
      [
        { condition: `EN-EI NOT = ${digit(0)}`, body: [move('EN-EI', 'GR-EG')] },
        { condition: wrong('GR-PR (I01)'), body: [move('GR-PR (I01)', 'GR-EG')] },
        { condition: 'UT-ERUT NOT = ZERO', body: [move(digit(4), 'GR-EG')] },
      ],
      [
        overRanks('1', 'I50', element),
        ...(file.records.specifics.length > 0 ? [overRanks('I03', 'I04', element)] : []),
      ],
    ),
    when(`GR-EG NOT = ${digit(1)}`, [move(digit(1), 'GM-ER')]),
  ];
  const each = transaction.masters.map((master) => {
    const undo = [
      move(`${master.code}-CF${master.matches}`, exists(master)),
      when(context.takesPart(master), loadMaster(master)),
    ];
    return draft(context, `76${master.code}`, `Restore ${master.code}`, undo, {
      guard: allOf(context.closes(master.matches), context.on('GM-ER')),
      cause: master,
    });
  });
  return [
    draft(context, '76', 'Record the errors', body, { guard: transaction.present, cause: file }),
    ...each,
  ];
}
