import { choose, endLabel, jump, move, under, when, type Statement } from '#cobol';
import { ACTIONS } from '#model';
import { draft, type Draft } from '../functions/draft';
import { isType } from '../functions/io';
import { findItem, flatten, isNumeric } from '../layout/item';
import { COMMON, type Part } from '../layout/records';
import { literal, valueFor } from '../layout/values';
import { currentArea } from '../program/file';
import type { Position, Transaction } from './transaction';

/** F30: clears the vectors for a new record, transaction or group, or takes those that the record carries. */
export function resetting(transaction: Transaction): Draft[] {
  const { file, context, masters } = transaction;
  const carried = (code: string): string => `${currentArea(file)}${file.code}${COMMON}-${code}`;
  const one = context.digit(1);
  const elements = !transaction.carries('ENPR')
    ? [move('ZERO', 'EN-PRR')]
    : file.call.vectors !== 'reduced'
      ? [move(carried('ENPR'), 'EN-PRR')]
      : [
          move(carried('ENPR'), 'ER-PRR'),
          move('ZERO', 'EN-PRR'),
          move('ER-EI', 'EN-EI'),
          ...(transaction.positionsIn(file.records.common).length > 0 ? [move('ER-PR0', 'PR-00')] : []),
        ];
  const records = transaction.carries('GRPR')
    ? [move(carried('GRPR'), 'GR-PRR')]
    : [
        ...under(transaction.edge('first'), [move('ZERO', 'GR-PRR'), move(one, 'GR-EG')]),
        ...(file.recordType ? [] : [move(one, 'GR-PR (1)')]),
      ];
  const level = Math.max(0, ...masters.map((master) => master.matches));
  const newGroup = context.closes(level)
    ? context.on(`${context.names.opens}${level}`)
    : transaction.edge('first');
  const body = [
    ...elements,
    move(transaction.carries('ERUT') ? carried('ERUT') : 'ZERO', 'UT-ERUT'),
    ...records,
    ...under(newGroup, [move(context.digit(0), 'GM-ER')]),
  ];
  return [draft(context, '30', 'Reset the errors', body, { guard: transaction.present, cause: file })];
}

/** F33: the rank of the record's type and of its action. */
export function identification(transaction: Transaction): Draft[] {
  const { file, context } = transaction;
  const each = [...recordType(transaction), ...action(transaction)];
  const details = { guard: transaction.present, cause: file };
  return each.length > 0 ? [draft(context, '33', 'Identify the record', [], details), ...each] : [];
}

function recordType(transaction: Transaction): Draft[] {
  const { file, context, types } = transaction;
  if (!file.recordType) return [];
  const reduced = transaction.carries('ENPR') && file.call.vectors === 'reduced';
  const arms = types.map((part, index) => ({
    condition: isType(file, part, currentArea(file), context) ?? '',
    body: [
      move(literal(file.code + part.code, context.options), 'LE-FIENR'),
      move(String(index + 1), 'I01'),
      ...(reduced && transaction.positionsIn(part).length > 0 ? [move('ER-PRM', `PR-${part.code}`)] : []),
    ],
  }));
  const body = [
    choose(arms, [move(context.digit(5), 'EN-EI'), jump(endLabel('F33'))]),
    ...(transaction.carries('GRPR')
      ? []
      : [when(context.off('EN-EI'), [move(context.digit(1), 'GR-PR (I01)')])]),
  ];
  return [draft(context, '33AA', 'Record type', body, { cause: file })];
}

function action(transaction: Transaction): Draft[] {
  const { file, context } = transaction;
  const { common, format } = file.records;
  const given = common?.segment.code === COMMON ? common.segment.action : undefined;
  if (!common || !given) return [];
  const { segment } = common;
  const item = findItem(common.items, given.element ?? '');
  const values = ACTIONS.flatMap((name, index) => {
    const value = given[name];
    return value === undefined ? [] : [{ value, rank: index + 1 }];
  });
  if (!item || values.length === 0 || new Set(values.map(({ value }) => value)).size < values.length) {
    const message =
      'action names an element of this segment, and a different value for each action that it has.';
    context.diagnostics.error(segment, 'wrong-action', message, 'action');
    return [];
  }
  const choice: Statement = {
    kind: 'choice',
    subject: transaction.name(common, item.code),
    arms: values.map(({ value, rank }) => ({
      condition: valueFor(value, item, format, segment, 'action', context),
      body: [move(String(rank), 'I02')],
    })),
    otherwise: [move(context.digit(6), 'EN-EI')],
  };
  return [draft(context, '33BB', 'Action', [choice], { cause: segment })];
}

/** F36: two records with the same key, down to the finest break, are both refused. */
export function duplicates({ file, context, checked, types, present }: Transaction): Draft[] {
  const typeInKey = flatten(file.keys.slice(0, file.breaks)).some((item) => item === file.recordType);
  if (!checked || file.breaks === 0 || (types.length > 1 && !typeInKey)) return [];
  const inner = (flag: string): string => context.off(`${file.code}-${flag}${file.breaks}`);
  const body = [
    when(`${inner(context.names.first)} OR ${inner(context.names.last)}`, [
      move(context.digit(7), 'GR-PR (I01)'),
    ]),
  ];
  return [draft(context, '36', 'Refuse duplicates', body, { guard: present, cause: file })];
}

/** The condition that an element, or one repetition of it, was filled in. */
export function isFilled(transaction: Transaction, position: Position, subscripts: string): string {
  const { program, names } = transaction.context;
  const numeric = isNumeric(position.item, transaction.file.records.format);
  const absent =
    program.presenceTest === 'low-value'
      ? 'LOW-VALUE'
      : program.presenceTest === 'zero' && numeric
        ? 'ZERO'
        : names.blank;
  return `${transaction.characters(position, subscripts)} NOT = ${absent}`;
}

/** F39: marks the elements that are present. */
export function presence(transaction: Transaction): Draft[] {
  const { file, context } = transaction;
  const each = transaction.parts.map((part) =>
    draft(context, `39${part.code}`, `Present in ${file.code}${part.code}`, marks(transaction, part), {
      guard: isType(file, part, currentArea(file), context),
      cause: part.segment,
    }),
  );
  return [
    draft(context, '39', 'Find what is present', [], { guard: transaction.identified, cause: file }),
    ...each,
  ];
}

function marks(transaction: Transaction, part: Part): Statement[] {
  const { file, context } = transaction;
  const positions = transaction.positionsIn(part);
  const first = positions[0]?.rank ?? 1;
  const bounds =
    part === file.records.common
      ? []
      : [move(String(first), 'I03'), move(String(first + positions.length - 1), 'I04')];
  if (transaction.carries('ENPR')) return bounds;
  const tests = positions.flatMap((position) => {
    const { item, state } = position;
    if (item.formats?.[file.records.format].usage === 'display')
      return transaction.eachOccurrence(part, item, (subscripts) => [
        when(isFilled(transaction, position, subscripts), [move(context.digit(1), state)]),
      ]);
    if (item.line.presence ?? item.lines.some((line) => line.checks ?? line.update)) {
      const message = `${item.code} is packed or binary here, so it is never found present. Set ${state} in a sub-function of 39.`;
      context.diagnostics.warn(item, 'never-present', message);
    }
    return [];
  });
  return [...bounds, ...tests];
}
