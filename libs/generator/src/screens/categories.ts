import { add, choose, jump, move, perform, quote, say, under, when, type Statement } from '#cobol';
import { blockLabel } from '../code/flow-operators';
import { allOf } from '../program/context';
import { digits, type Category } from './definition';
import type { Field } from './layout';
import { valuesOf } from './messages';
import { firstPosition, NO_ERROR, RECEPTION_END } from './reception';
import { isReceived, isUpdated, membersOf, partOf, recordsOf, type Access } from './segments';
import { inCategory, raise, set, type Anchor, type Unit } from './unit';

const ACTIONS = { create: 'C', modify: 'M', delete: 'A', either: 'X' } as const;

/** The parts of F15 to F35 for each category, by function. */
export function receptionParts(unit: Unit): Record<string, Anchor[]> {
  const each = (
    code: string,
    parts: (category: Category, label: (at: number) => string) => Anchor[],
    needsAction = true,
  ): Anchor[] =>
    unit.categories.map((category) => {
      const coded = needsAction && transactionField(unit, category) !== undefined;
      return unit.block(`F${code}${category}`, '', [], {
        guard: allOf(inCategory(category), coded && 'CATM NOT = SPACE'),
        at: category,
        children: parts(category, (at) => `F${code}${category}${digits(at + 1, 2)}`),
      });
    });
  const segments = (category: Category): Access[] =>
    unit.accesses.filter((access) => access.category === category && isReceived(access));
  const returned = (category: Category): Field[] =>
    unit.layout.of(category).filter(({ nature }) => nature !== 'output');
  const cursor = unit.categories.flatMap((category) =>
    unit.layout.inputsOf(category).length === 0
      ? []
      : when(inCategory(category), [
          say(`COMPUTE IDER = ${firstPosition(unit, category)}`),
          set('Z', 'DE-AT (4 IDER)'),
        ]),
  );
  return {
    15: each('15', (category, name) => transactionCode(unit, category, name(0)), false),
    20: each('20', (category, name) =>
      returned(category).map((field, at) => validation(unit, field, name(at))),
    ),
    25: [
      ...each('25', (category, name) =>
        segments(category).map((access, at) => reading(unit, access, name(at))),
      ),
      unit.block('F25-99', 'On an error, put the cursor on the category', cursor, {
        guard: 'CAT-ER NOT = SPACE',
      }),
    ],
    30: each('30', (category, name) =>
      returned(category).map((field, at) => transfer(unit, field, name(at))),
    ),
    35: each('35', (category, name) => {
      const updates = segments(category)
        .filter(isUpdated)
        .map((access, at) => updating(unit, access, name(at)));
      const code = transactionField(unit, category);
      const reset =
        code && unit.block(name(updates.length), '', [move('SPACE', unit.shown(code))], { guard: NO_ERROR });
      return reset ? [...updates, reset] : updates;
    }),
  };
}

function transactionField({ layout }: Unit, category: Category): Field | undefined {
  return layout.inputsOf(category).find(({ source }) => source.transactions !== undefined);
}

function transactionCode(unit: Unit, category: Category, name: string): Anchor[] {
  const field = transactionField(unit, category);
  if (!field) return [];
  const arms = (field.source.transactions ?? []).map(({ value, action }) => {
    if (value === undefined || action === undefined)
      unit.diagnostics.error(
        field.source,
        'missing-key',
        'A transaction code needs a value and an action.',
        'transactions',
      );
    return {
      condition: `${unit.typed(field)} = ${quote(value ?? '')}`,
      body: [set(ACTIONS[action ?? 'either'], 'CATM')],
    };
  });
  const wrong = [set('5', unit.name('ER', field.code)), set('E', 'CAT-ER'), jump(RECEPTION_END)];
  const body = [choose([...arms, { condition: `${unit.typed(field)} = SPACE`, body: [] }], wrong)];
  return [unit.block(name, field.code, body, { cause: field.source, at: field.code })];
}

function actionGuard({ source: { on } }: Field): string | undefined {
  if (!on?.length) return undefined;
  const letters = new Set(
    on.flatMap((action) =>
      action === 'delete' ? ['A'] : action === 'either' ? ['C', 'M', 'X'] : [ACTIONS[action], 'X'],
    ),
  );
  return `(CATM = ${[...letters].map((letter) => quote(letter)).join(' OR ')})`;
}

function valueTest(unit: Unit, field: Field): string | undefined {
  const name = unit.name('I', field.code);
  const literal = (value: string): string => {
    if (!field.number) return quote(value);
    if (!/^[+-]?\d+([.,]\d+)?$/.test(value))
      unit.diagnostics.error(
        field.source,
        'wrong-value',
        `${field.code} is a number, and its value ${value} is not.`,
      );
    return value.replace(/[.,]/, unit.options.decimalPoint === 'comma' ? ',' : '.');
  };
  const tests = valuesOf(field).map(({ from, to }) =>
    to === undefined
      ? `${name} = ${literal(from)}`
      : `(${name} NOT < ${literal(from)} AND ${name} NOT > ${literal(to)})`,
  );
  return tests.length > 0 ? `DEL-ER = '1' AND NOT (${tests.join(' OR ')})` : undefined;
}

function validation(unit: Unit, field: Field, name: string): Anchor {
  const { code, source, number, date } = field;
  const [value, typed, status] = [unit.name('I', code), unit.typed(field), unit.name('ER', code)];
  const present = "DEL-ER = '1'";
  const parse =
    number && !source.numeric
      ? [
          move(typed, 'NUM-TEXT'),
          move(unit.name('9', code), 'NUM-FORM'),
          perform('F8110'),
          when(present, [
            move('NUM-RESULT', `${typed} (1:${number.value.size})`),
            ...under("NUM-SIGN = '-'", number.value.signed ? [say(`COMPUTE ${value} = 0 - ${value}`)] : []),
          ]),
        ]
      : [];
  const details = { cause: source, at: code };
  if (field.nature === 'protected')
    return unit.block(
      name,
      code,
      number && !source.numeric
        ? [set('1', 'DEL-ER'), ...parse, when("DEL-ER NOT = '1'", [move('ZERO', value)])]
        : [],
      details,
    );

  const test = valueTest(unit, field);
  const area =
    source.performWith === undefined ? undefined : stored(unit, source.performWith, field, 'performWith');
  const routine = source.perform === undefined ? [] : [perform(blockLabel(source.perform))];
  const body = [
    when(
      `${typed} = SPACE`,
      [set(source.presence === 'required' ? '2' : '0', 'DEL-ER'), ...(number ? [move('ZERO', value)] : [])],
      [set('1', 'DEL-ER')],
    ),
    ...under(present, [...parse, ...(date ? [move(value, 'DAT-TEXT'), perform(`F8120-${date}`)] : [])]),
    ...(test ? [when(test, [set('5', 'DEL-ER')])] : []),
    ...under(present, area === undefined ? routine : [move(value, area), ...routine, move(area, value)]),
    ...under(present, number ? [move(value, unit.name('O', code))] : []),
    move('DEL-ER', status),
    when("DEL-ER NOT = '0' AND NOT = '1'", [set('E', 'CAT-ER')]),
  ];
  // An error that user code has already given stands.
  return unit.block(name, code, body, { ...details, guard: allOf(actionGuard(field), `${status} = '0'`) });
}

/** The data name for `CD05` or `CD05-COPOS`. */
export function stored(unit: Unit, written: string, field: Field, key: string): string {
  const [segment = '', element = field.code] = written.toUpperCase().split('-');
  const structure = segment.slice(0, 2);
  const described =
    structure === unit.screen.dialog.commonArea ||
    unit.accesses.some((access) => access.structure === structure);
  const records = described ? recordsOf(structure, field.source, unit.resolver) : undefined;
  if (!records) return `${segment}-${element}`;
  const part = partOf(records, segment);
  const member = part && membersOf(records, part).get(element);
  if (!member)
    unit.diagnostics.error(field.source, 'unknown-element', `${segment} has no element ${element}.`, key);
  return member?.name ?? '';
}

function transfer(unit: Unit, field: Field, name: string): Anchor {
  const { source, code } = field;
  const body = (source.update ?? []).map((target) =>
    (source.add ? add : move)(unit.name('I', code), stored(unit, target, field, 'update')),
  );
  const guard = allOf(
    actionGuard(field),
    source.presence === 'expected' && field.nature === 'input' && `${unit.name('ER', code)} = '1'`,
  );
  return unit.block(name, code, body, { cause: source, at: code, guard });
}

/** Clears a segment's record, and fills its key for one half of the program. */
export function buildKey(unit: Unit, access: Access, half: 'reception' | 'display'): Statement[] {
  const { structure, code, call, members, records } = access;
  const parts = (call.key ?? []).filter(({ only = half }) => only === half);
  const common = records.common && records.specifics.length > 0 ? [`${structure}00-00`] : [];
  return [
    move('SPACE', `${structure}00`),
    say(`INITIALIZE ${[...common, code].join(' ')}`),
    // A list starts below every key that has the parts given.
    ...(half === 'display' && access.category === 'R' && call.preceding === undefined
      ? [move('LOW-VALUE', `${access.key.name} (1:)`)]
      : []),
    ...parts.map(({ element = '', source = '' }) =>
      move(unit.operand(source, call, 'key'), members.get(element)?.name ?? ''),
    ),
  ];
}

export function chained({ call }: Access): string | undefined {
  return call.preceding && `${call.preceding}-CF = '1'`;
}

/** What CATM decides for a segment that takes its transaction. Other segments have one fixed use. */
function followsAction({ call }: Access): boolean {
  return call.preceding === undefined && (call.reception === 'all' || call.reception === 'either');
}

function reading(unit: Unit, access: Access, name: string): Anchor {
  const { code, call } = access;
  const [exists, missing] = [raise('F8', access), raise('F9', access)];
  const follows = followsAction(access);
  const needed = ['exist', 'modify', 'delete'].includes(call.reception ?? '');
  const found = follows
    ? [when("CATM = 'X'", [set('M', 'CATM')]), when("CATM = 'C'", exists)]
    : call.reception === 'create'
      ? exists
      : [];
  const absent = follows
    ? [when("CATM = 'X'", [set('C', 'CATM')]), when("CATM NOT = 'C'", missing)]
    : needed
      ? missing
      : [];
  // The screen's fields would undo what another conversation has stored since they were filled.
  const stale =
    unit.linux && call.display && isUpdated(access)
      ? [when(`XSTATUS = '0S' AND ${NO_ERROR}`, raise('F7', access))]
      : [];
  const body = [
    ...buildKey(unit, access, 'reception'),
    perform(`F80-${code}-${isUpdated(access) ? 'RU' : 'R'}`),
    when("IK = '0'", [set('1', `${code}-CF`), ...found, ...stale], absent),
  ];
  return unit.block(name, code, body, {
    cause: call,
    at: code,
    guard: allOf(NO_ERROR, isUpdated(access) && 'CATM NOT = SPACE', chained(access)),
  });
}

function updating(unit: Unit, access: Access, name: string): Anchor {
  const { code, call } = access;
  const run = (suffix: string, failure: string): Statement[] => [
    perform(`F80-${code}-${suffix}`),
    when("IK = '1'", raise(failure, access)),
  ];
  const [write, rewrite, remove] = [run('W', 'F8'), run('RW', 'F9'), run('D', 'F9')];
  const body = followsAction(access)
    ? [
        choose(
          [
            { condition: "CATM = 'C'", body: write },
            { condition: "CATM = 'A'", body: remove },
          ],
          rewrite,
        ),
      ]
    : call.reception === 'delete'
      ? remove
      : [when(`${code}-CF = '1'`, rewrite, write)];
  return unit.block(name, code, body, {
    cause: call,
    at: code,
    guard: allOf(NO_ERROR, 'CATM NOT = SPACE', chained(access)),
  });
}
