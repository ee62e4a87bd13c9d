import { field, filler, group, type DataItem } from '#cobol';
import { ACTIONS } from '#model';
import { block } from '../data/variables';
import { describeItems } from '../data/describe';
import { FILLER, flatten, lengthOf, type Item } from '../layout/item';
import { literal } from '../layout/values';
import type { Context } from '../program/context';
import { elementRule, recordRule } from './presence';
import { ownItems, type Transaction } from './transaction';

function table(level: number, name: string, occurs: number): DataItem {
  return { ...field(level, name, 'X', 'ZERO'), occurs: Math.max(1, occurs) };
}

/** The error vectors, and the rules that fill them. */
export function validationVariables(transaction: Transaction | undefined, context: Context): DataItem[] {
  const own = transaction ? [...elementVector(transaction), ...recordVector(transaction)] : [];
  return block(context.names.validation, [...own, ...userVector(transaction, context)], context);
}

/** Rules as literals, and the same as a table by rank and action. */
function rules(prefix: string, entries: readonly DataItem[]): DataItem[] {
  if (entries.length === 0) return [];
  const row = group(10, `${prefix}-TTT`, [{ ...field(15, `${prefix}-TT`, 'X'), occurs: ACTIONS.length }]);
  return [
    group(5, `${prefix}-TAB`, entries),
    { ...group(5, `${prefix}-T`, [{ ...row, occurs: entries.length }]), redefines: `${prefix}-TAB` },
  ];
}

function elementVector(transaction: Transaction): DataItem[] {
  const { positions, parts, context, file } = transaction;
  const named = (items: readonly Item[], prefix: string, level: number): DataItem[] =>
    items.flatMap((item) => {
      if (item.formats) return item.code === FILLER ? [] : [field(level, prefix + item.code, 'X')];
      const members = named(item.children, prefix, item.code === FILLER ? level : level + 1);
      return item.code === FILLER || members.length === 0
        ? members
        : [group(level, prefix + item.code, members)];
    });
  const byPart = parts.flatMap((part) => {
    const members = named(ownItems(part), `PR-${part.code}-`, 10);
    return members.length > 0 ? [group(7, `PR-${part.code}`, members)] : [];
  });
  const entries = positions.map(({ part, item }) => ({
    ...field(10, `EN-${part.code}${item.code}`, 'X(6)', literal(elementRule(item.line), context.options)),
    origin: context.automatic('EN-TAB', item),
  }));
  const common = transaction.positionsIn(file.records.common).length;
  const largest = Math.max(0, ...file.records.specifics.map((part) => transaction.positionsIn(part).length));
  const reduced = group(5, 'ER-PRR', [
    field(10, 'ER-EI', 'X', 'ZERO'),
    ...(common > 0 ? [field(10, 'ER-PR0', `X(${common})`)] : []),
    ...(largest > 0 ? [group(10, 'ER-PRM', [table(15, 'ER-PR', largest)])] : []),
  ]);
  return [
    ...(transaction.checked ? rules('EN', entries) : []),
    group(5, 'EN-PRR', [table(10, 'EN-PR', positions.length), field(10, 'EN-EI', 'X', 'ZERO')]),
    { ...group(5, 'EN-P', [...byPart, ...filler(7, 1)]), redefines: 'EN-PRR' },
    field(5, 'EN-PRE', 'X'),
    ...(transaction.checked ? [field(5, 'EN-TTE', 'X')] : []),
    ...(context.files.some((each) => each.call.vectors === 'reduced') ? [reduced] : []),
  ];
}

function recordVector({ types, checked, file, context }: Transaction): DataItem[] {
  const text = (value: string): string => literal(value, context.options);
  const entries = types.map(({ segment }) => ({
    ...field(10, FILLER, 'X(6)', text(recordRule(segment, context.diagnostics))),
    origin: context.automatic('GR-TAB', segment),
  }));
  return [
    ...(checked ? rules('GR', entries) : []),
    group(5, 'GR-PRR', [table(10, 'GR-PR', types.length), field(10, 'GR-EG', 'X', context.digit(1))]),
    field(5, 'GR-PRE', 'X'),
    field(5, 'GM-ER', 'X', 'ZERO'),
    field(5, 'LE-FIENR', 'X(4)', text(`${file.code}00`)),
  ];
}

/** UT-ERUT: a position for each user error, also under the names that a file gives them. */
function userVector(transaction: Transaction | undefined, context: Context): DataItem[] {
  const carrier = context.dataFiles.find((file) => file.carried.some((item) => item.code === 'ERUT'));
  const carried = carrier?.carried.find((item) => item.code === 'ERUT');
  const length = carrier && carried ? lengthOf([carried], carrier.records.format) : 0;
  if (!transaction && context.userErrors === 0) return [];
  if (carried && context.userErrors > length)
    context.diagnostics.warn(
      carried,
      'short-vector',
      `ERUT has no room for user error ${context.userErrors}.`,
    );
  const vector = group(5, 'UT-ERUT', [table(10, 'UT-UPR', Math.max(length, context.userErrors))]);
  const common = carrier?.records.common;
  if (!common || !carried?.children.length || flatten([carried]).some((item) => item.code === 'UPR'))
    return [vector];
  const { options, diagnostics } = context;
  const members = describeItems(carried.children, 10, { ...common, code: '' }, carrier.records, {
    options,
    diagnostics,
    prefix: 'UT',
    originOf: (cause) => context.automatic('UT-ERUT', cause),
  });
  return [vector, { ...group(5, 'UT-ERUT-R', members), redefines: 'UT-ERUT' }];
}
