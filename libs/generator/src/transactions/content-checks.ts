import { move, perform, say, when, type Statement } from '#cobol';
import type { Located, SegmentLine } from '#model';
import { blockLabel } from '../code/flow-operators';
import { phrase } from '../code/operands';
import { searchTable } from '../code/data-operators';
import { tablesOf } from '../data/areas';
import { draft, type Draft } from '../functions/draft';
import { isType } from '../functions/io';
import { findItem, flatten, isNumeric } from '../layout/item';
import { valueFor } from '../layout/values';
import { currentArea, hasRecords, isTable } from '../program/file';
import { isFilled } from './identify';
import { ownItems, type Position, type Transaction } from './transaction';

type Check = NonNullable<SegmentLine['checks']>[number] & { readonly line: SegmentLine };

const CLASSES: Record<NonNullable<SegmentLine['class']>, string> = {
  alphabetic: 'ALPHABETIC',
  lower: 'ALPHABETIC-LOWER',
  upper: 'ALPHABETIC-UPPER',
  numeric: 'NUMERIC',
  'leading-blanks': 'NUMERIC',
  'any-blanks': 'NUMERIC',
};
const RELATIONS = { equal: '=', greater: '>', less: '<' };

/** F45: the class and the value of each element that is present. */
export function contentChecks(transaction: Transaction): Draft[] {
  const { file, context } = transaction;
  if (!transaction.checked) return [];
  const each = transaction.parts.flatMap((part) => {
    for (const item of flatten(ownItems(part)).filter(({ formats }) => !formats)) {
      const key = (['presence', 'class', 'checks'] as const).find((one) =>
        item.lines.some((line) => line[one]),
      );
      if (key)
        context.diagnostics.error(item, 'wrong-check', `A group has no ${key}. Put it on the members.`, key);
    }
    const body = transaction
      .positionsIn(part)
      .flatMap((position) => new ElementCheck(transaction, position).all());
    const details = { guard: isType(file, part, currentArea(file), context), cause: part.segment };
    return body.length > 0
      ? [draft(context, `45${part.code}`, `Values in ${file.code}${part.code}`, body, details)]
      : [];
  });
  return [
    draft(context, '45', 'Check the values', [], { guard: transaction.identified, cause: file }),
    ...each,
  ];
}

class ElementCheck {
  private readonly checks: readonly Check[];
  private readonly valid: string;

  constructor(
    private readonly transaction: Transaction,
    private readonly position: Position,
  ) {
    this.checks = position.item.lines.flatMap((line) =>
      (line.checks ?? []).map((check) => ({ ...check, line })),
    );
    this.valid = transaction.context.on(position.state);
  }

  all(): Statement[] {
    const { transaction, position, checks } = this;
    const { part, item } = position;
    if (checks.length === 0 && !item.line.class) return [];
    const origin = transaction.context.automatic(`F45${part.code}`, item);
    return transaction
      .eachOccurrence(part, item, (subscripts) => {
        const steps = [this.classCheck(subscripts), ...this.valueChecks(subscripts)].filter(
          (each) => each.length > 0,
        );
        // Each step runs only while the element is still valid.
        const nested = steps.reduceRight<Statement[]>(
          (rest, step) => [when(this.valid, [...step, ...rest])],
          [],
        );
        return subscripts === '' ? nested : [when(isFilled(transaction, position, subscripts), nested)];
      })
      .map((statement) => ({ ...statement, origin }));
  }

  private name(subscripts: string): string {
    return this.transaction.name(this.position.part, this.position.item.code) + subscripts;
  }

  private fails(error: number): Statement {
    return move(this.transaction.context.digit(error), this.position.state);
  }

  private refuse({ line }: Check, message: string): string {
    this.transaction.context.diagnostics.error(line, 'wrong-check', message, 'checks');
    return 'ZERO';
  }

  private classCheck(subscripts: string): Statement[] {
    const { transaction, position } = this;
    const wanted = position.item.line.class;
    if (!wanted) return [];
    const text = transaction.characters(position, subscripts);
    const signed = CLASSES[wanted] === 'NUMERIC' && isNumeric(position.item, transaction.file.records.format);
    const blanks = wanted === 'leading-blanks' ? 'LEADING' : wanted === 'any-blanks' ? 'ALL' : undefined;
    return [
      ...(blanks ? [say(`INSPECT ${text} REPLACING ${blanks} SPACE BY ZERO`)] : []),
      when(`${signed ? this.name(subscripts) : text} NOT ${CLASSES[wanted]}`, [this.fails(4)]),
    ];
  }

  /** A routine before the tests runs on a valid element; after them, only when they fail. */
  private valueChecks(subscripts: string): Statement[][] {
    const { checks } = this;
    const tests = checks.filter(({ test }) => test !== 'perform');
    const [routine, second] = checks.filter(({ test }) => test === 'perform');
    if (second) this.refuse(second, 'An element has one perform check at most.');
    const table = tests.find(({ test }) => test === 'table');
    if (table && table !== tests.at(-1)) this.refuse(table, 'A table check must be the last test.');
    const before = routine === checks[0];
    if (routine && table && !before) {
      const message = 'A routine after a table check is never performed. Put it first.';
      this.transaction.context.diagnostics.warn(routine.line, 'unreachable-check', message, 'checks');
    }
    const call = routine && (before || !table) ? this.routine(routine, subscripts) : [];
    if (tests.length === 0) return [call];
    const search: Statement[] = [];
    const condition = tests
      .map(
        (check, index) =>
          `${index === 0 ? '' : check.join === 'or' ? ' OR ' : ' AND '}${this.test(check, subscripts, search)}`,
      )
      .join('');
    return [
      before ? call : [],
      [...search, when(`NOT (${condition})`, [this.fails(5), ...(before ? [] : call)])],
    ];
  }

  private test(check: Check, subscripts: string, search: Statement[]): string {
    const { context, file } = this.transaction;
    const { item } = this.position;
    const name = this.name(subscripts);
    const not = check.not ? 'NOT ' : '';
    const value = (text: string, from: Located = check.line, key = 'checks'): string =>
      valueFor(text, item, file.records.format, from, key, context);
    const { test = 'equal' } = check;
    if (test === 'table') {
      const column = this.column(check);
      if (!column)
        return this.refuse(
          check,
          `The program has no table with ${check.element ?? item.code} in ${check.file ?? 'any file'}${check.segment ?? ''}. Name its file and segment.`,
        );
      search.push(searchTable(column.table, column.name, name));
      return `I${column.table}R ${check.not ? '' : 'NOT '}> I${column.table}L`;
    }
    if (test === 'values') {
      const { element } = item;
      if (!element?.values?.length)
        return this.refuse(check, `${item.code} has no values in the dictionary.`);
      const each = element.values.map(({ from, to }) =>
        to === undefined
          ? `${name} = ${value(from, element, 'values')}`
          : `${name} NOT < ${value(from, element, 'values')} AND ${name} NOT > ${value(to, element, 'values')}`,
      );
      return `${not}(${each.join(' OR ')})`;
    }
    if (test === 'perform' || (check.value === undefined) === (check.field === undefined))
      return this.refuse(check, `The test ${test} needs either a value or a field.`);
    const other =
      check.value === undefined
        ? phrase(check.field ?? '', check.line, 'checks', context.diagnostics)
        : value(check.value);
    return `${name} ${not}${RELATIONS[test]} ${other}`;
  }

  private column(check: Check): { table: string; name: string } | undefined {
    const { context } = this.transaction;
    const code = check.element ?? this.position.item.code;
    const columns = context.files
      .filter(hasRecords)
      .filter((file) => file.code === (check.file ?? file.code))
      .flatMap((file) =>
        isTable(file)
          ? tablesOf(file).map((table) => ({
              table: table.code,
              area: '1-',
              items: [...table.shared, ...table.own],
            }))
          : file.records.specifics.map((part) => ({
              table: file.code + part.code,
              area: '',
              items: part.items,
            })),
      )
      .filter(
        ({ table, items }) =>
          context.indexes.has(`I${table}L`) && table.endsWith(check.segment ?? '') && findItem(items, code),
      );
    const found =
      columns.length > 1 ? columns.find(({ table }) => table.endsWith(this.position.part.code)) : columns[0];
    return found && { table: found.table, name: `${found.area}${found.table}-${code}` };
  }

  private routine(check: Check, subscripts: string): Statement[] {
    const { part, item, state } = this.position;
    if (check.routine === undefined) this.refuse(check, 'A perform check needs a routine.');
    const area =
      check.field === undefined
        ? check.file && `${check.file}${check.segment ?? part.code}-${check.element ?? item.code}`
        : phrase(check.field, check.line, 'checks', this.transaction.context.diagnostics);
    const name = this.name(subscripts);
    const call = [move(state, 'EN-PRE'), perform(blockLabel(check.routine ?? '45')), move('EN-PRE', state)];
    return area ? [move(name, area), ...call, move(area, name)] : call;
  }
}
