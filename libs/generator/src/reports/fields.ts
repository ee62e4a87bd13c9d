import { move, say, under, when, type Statement } from '#cobol';
import type { ReportField } from '#model';
import { searchTable } from '../code/data-operators';
import { areDateFormats, convertDate, rearrange, type CenturyRule } from '../code/dates';
import { conditionText, phrase } from '../code/operands';
import { DATE_LETTERS } from '../data/date-parts';
import { tableCode } from '../data/work';
import type { Context } from '../program/context';

type Step = NonNullable<ReportField['then']>[number];
type Operation = NonNullable<Step['operation']>;

/** A step with the arithmetic steps that continue it. */
interface Action extends Step {
  readonly operation: Operation;
  expression: string;
  computed: boolean;
}

const SIGNS: Partial<Record<Operation, string>> = { add: '+', subtract: '-', multiply: '*', divide: '/' };
const CONTINUED: readonly Operation[] = ['move', 'add', 'round', 'total'];
const CENTURIES: Partial<Record<Operation, CenturyRule>> = {
  'fixed-century': '0',
  'low-years-19': '1',
  'low-years-20': '2',
};

const SHORT = { from: 'DAT6', to: 'DAT8', separators: 'DAT8S1 DAT8S2', length: 8 };
const LONG = { from: 'DAT6C', to: 'DAT8C', separators: 'DAT8S1C DAT8S2C', length: 10 };
/** The work areas of each way to print a date, and the part of the source that goes first, second and third. */
const DATES: Partial<Record<Operation, typeof SHORT & { readonly order: readonly number[] }>> = {
  date: { ...SHORT, order: [1, 2, 3] },
  'inverted-date': { ...SHORT, order: [3, 2, 1] },
  'long-date': { ...LONG, order: [1, 2, 3] },
  'swapped-long-date': { ...LONG, order: [2, 1, 3] },
};

function actionsOf(field: ReportField, { diagnostics }: Context): Action[] {
  const actions: Action[] = [];
  for (const step of [field, ...(field.then ?? [])]) {
    const key = step === field ? 'operation' : 'then';
    const { source, condition, operation = source === undefined ? 'user' : 'move' } = step;
    const previous = actions.at(-1);
    const sign = SIGNS[operation];
    if (operation === 'user') continue;
    if (source === undefined)
      diagnostics.error(field, 'missing-key', `The operation ${operation} needs a source.`, key);
    else if (sign && previous && condition === undefined && CONTINUED.includes(previous.operation)) {
      previous.expression += ` ${sign} ${source}`;
      previous.computed = true;
    } else if ((sign && operation !== 'add') || (operation === 'total' && step !== field)) {
      const rule = sign
        ? 'goes on with a calculation that starts with add or round'
        : "counts only as a field's first operation";
      diagnostics.error(field, 'wrong-operation', `${operation} ${rule}.`, key);
    } else
      actions.push({
        ...step,
        operation,
        expression: source,
        computed: operation === 'add' || operation === 'round',
      });
  }
  return actions.map((action) => ({
    ...action,
    expression: phrase(action.expression, field, 'source', diagnostics),
    condition:
      action.condition === undefined ? undefined : conditionText(action.condition, field, diagnostics),
  }));
}

/** What a detail line adds to a field's accumulator, and when. */
export function totalSource(
  field: ReportField,
  context: Context,
): { value: string; computed: boolean; condition?: string } {
  const [first] = actionsOf(field, context);
  return {
    value: first?.expression ?? 'ZERO',
    computed: first?.computed ?? false,
    condition: first?.condition,
  };
}

/** The statements that fill a field. `total` wraps those of a totalled field's source, for lines that print a sum instead. */
export function fill(
  field: ReportField,
  target: string,
  size: number,
  context: Context,
  total: (detail: readonly Statement[]) => readonly Statement[] = (detail) => detail,
): readonly Statement[] {
  return actionsOf(field, context).flatMap((action) => {
    const statements = under(action.condition, apply(action, field, target, size, context));
    return action.operation === 'total' ? total(statements) : statements;
  });
}

function apply(
  action: Action,
  field: ReportField,
  target: string,
  size: number,
  context: Context,
): Statement[] {
  const { operation, expression: source } = action;
  const refuse = (message: string): Statement[] => {
    context.diagnostics.error(field, 'wrong-operation', message, 'operation');
    return [];
  };
  if (action.computed)
    return [say(`COMPUTE ${target}${operation === 'round' ? ' ROUNDED' : ''} = ${source}`)];
  const century = CENTURIES[operation];
  if (century)
    return areDateFormats(action.formats ?? '')
      ? convertDate(action.formats ?? '', century, source, target, context)
      : refuse(`${operation} needs formats: two of ${DATE_LETTERS.join(', ')}, as in IM.`);
  const date = DATES[operation];
  if (date) {
    if (size < date.length)
      return refuse(`${operation} prints ${date.length} characters, and the field has ${size}.`);
    const suffix = date.from.slice('DAT6'.length);
    const parts = date.order.map((part, index): [string, string] => [
      `DAT8${index + 1}${suffix}`,
      `DAT6${part}${suffix}`,
    ]);
    return rearrange(source, target, date, { ...Object.fromEntries(parts), [date.separators]: 'DATSEP' });
  }
  if (operation !== 'lookup') return [move(source, target)];
  const table = tableCode(source);
  if (table === undefined || !context.indexes.has(`I${table}L`) || action.sought === undefined)
    return refuse('lookup needs a source that is a column of a table, and sought, the value to find there.');
  const found = `${source.slice(0, source.lastIndexOf('-'))}-${field.element ?? field.code} (I${table}R)`;
  return [
    searchTable(table, source, phrase(action.sought, field, 'sought', context.diagnostics)),
    when(`I${table}R NOT > I${table}L`, [move(found, target)]),
  ];
}
