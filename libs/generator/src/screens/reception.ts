import { add, choose, jump, label, move, perform, quote, say, under, when, type Statement } from '#cobol';
import { draft, type Draft } from '../functions/draft';
import { digits, screenNamed, type Category, type FieldLine } from './definition';
import { receiveScreen } from './io';
import type { Field } from './layout';
import { inCategory, leaveIf, set, type Anchor, type Unit } from './unit';

export const RECEPTION_END = 'F3999-ITER-FT';
const OPERATIONS = { display: 'A', update: 'M', next: 'S', previous: 'P', branch: 'O', end: 'E' } as const;
export const NO_ERROR = 'CAT-ER = SPACE';

type Operation = Pick<NonNullable<FieldLine['operations']>[number], 'operation' | 'screen' | 'validate'>;

/** The functions from F05 to F39, without the parts for each category. */
export function receptionFunctions(unit: Unit): Draft[] {
  const { screen } = unit;
  const filler = screen.initial?.trim();
  return [
    draft(unit, '05', 'Reception', [when("ICF = '0'", [set('A', 'OPER'), jump(RECEPTION_END)])]),
    draft(unit, '0510', 'Read the screen', [
      ...receiveScreen(unit),
      perform('F8130'),
      set('A', 'OPER'),
      ...(filler && unit.layout.inputs.length > 0
        ? [say(`INSPECT ${unit.name('I')} (7:) REPLACING ALL ${quote(filler)} BY SPACE`)]
        : []),
    ]),
    ...helpRequest(unit),
    draft(unit, '0520', 'Operation code', operationCode(unit)),
    draft(unit, '10', 'Next category', [perform('F8140'), ...nextCategory(unit), ...loadRow(unit)]),
    draft(unit, '15', 'Transaction code'),
    draft(unit, '20', 'Validation of the fields'),
    draft(unit, '25', 'Access to the segments', [], { guard: NO_ERROR }),
    draft(unit, '30', 'Transfer of the fields', [], { guard: NO_ERROR }),
    draft(unit, '35', 'Update of the segments', [], { guard: NO_ERROR }),
    draft(unit, '3999', 'End of reception', [
      label('F3999-ITER-FI'),
      jump('F10'),
      label(RECEPTION_END),
      perform('F8140'),
    ]),
  ];
}

function helpRequest(unit: Unit): Draft[] {
  const { screenHelp, fieldHelp } = unit.screen;
  const asked = (key: number | undefined, kind: string): Statement[] =>
    key === undefined ? [] : [when(`I-PFKEY = '${digits(key, 2)}'`, [set(kind, unit.common('DOC'))])];
  if ((screenHelp ?? fieldHelp) === undefined) return [];
  const body = [
    ...asked(screenHelp, '2'),
    ...asked(fieldHelp, '3'),
    leaveIf(`${unit.common('DOC')} NOT = '2' AND NOT = '3'`, 'F0512-FN'),
    move('CPOSL', 'O-CPOSL'),
    move('CPOSC', 'O-CPOSC'),
    move('I-XTERM', `${unit.common('XTERM')} HE00-XTERM`),
    move(unit.name('O'), 'HE00-SCREEN'),
    perform('F80-HE00-RW'),
    when("IK = '1'", [perform('F80-HE00-W')]),
    move('PROGE', unit.common('PROGE')),
    move('PROGR', unit.common('PROHE')),
    move('LIBRA', unit.common('LIBRA')),
    move('CPOSL', unit.common('CPOSL')),
    move('CPOSC', unit.common('LINUM')),
    move('PRDOC', 'S-WWSS-PROGE'),
    set('O', 'S-WWSS-OPER'),
    jump('F81FI'),
  ];
  return [draft(unit, '0512', 'Help: save the screen and branch', body)];
}

function operationCode(unit: Unit): Statement[] {
  const { screen, layout, diagnostics } = unit;
  const chosen = (
    where: Field['source'] | (typeof screen.keys)[number],
    { operation, screen: code, validate }: Operation,
  ): Statement[] => {
    if (code === undefined) {
      if ((operation ?? 'branch') === 'branch')
        diagnostics.error(where, 'missing-key', 'This needs an operation, or a screen to branch to.');
      return [{ ...set(OPERATIONS[operation ?? 'display'], 'OPER'), origin: unit.automatic('F0520', where) }];
    }
    const target = screenNamed(code, screen, where, unit.resolver);
    return [
      set(target?.programId ?? code, unit.name('5', 'PROGE')),
      ...(validate
        ? [set(operation === 'update' ? 'M' : 'A', 'OPER'), set('O', 'OPERD')]
        : [set('O', 'OPER')]),
    ];
  };
  const keys = screen.keys.map((key) => ({ condition: `I-PFKEY = '${key.code}'`, body: chosen(key, key) }));
  const typed = layout.inputs.flatMap((field) => {
    const { operations = [] } = field.source;
    if (operations.length === 0) return [];
    if (field.category === 'R')
      diagnostics.error(
        field.source,
        'wrong-category',
        'An operation field cannot be in the rows.',
        'operations',
      );
    const position = layout.positions.findIndex((each) => each.field === field) + 1;
    return [
      ...operations.map((each) => ({
        condition: `${unit.typed(field)} = ${quote(each.value ?? '')}`,
        body: chosen(field.source, each),
      })),
      {
        condition: `${unit.typed(field)} NOT = SPACE`,
        body: [set('5', `DE-ER (${position})`), set('4', 'SCR-ER'), jump(RECEPTION_END)],
      },
    ];
  });
  const isEnter = ({ condition }: { condition: string }): boolean => condition.endsWith("'00'");
  const arms = [...keys.filter((key) => !isEnter(key)), ...typed, ...keys.filter(isEnter)];
  return [...(arms.length > 0 ? [choose(arms)] : []), leaveIf("OPER NOT = 'A' AND NOT = 'M'", RECEPTION_END)];
}

/** Steps CATX and ICATR. The rows run `extra` times more than there are. */
export function stepCategory(unit: Unit, end: string, extra = ''): Statement {
  const bottom = unit.categories.includes('Z') ? [set('Z', 'CATX')] : [jump(end)];
  const rows = [
    { condition: 'CATX = SPACE', body: [set('R', 'CATX'), move('1', 'ICATR')] },
    { condition: `CATX = 'R' AND ICATR < IRR${extra}`, body: [add('1', 'ICATR')] },
  ];
  return choose(
    [
      { condition: "CATX = '0'", body: [move('SPACE', 'CATX')] },
      ...(unit.layout.rows > 0 ? rows : []),
      { condition: "CATX = 'Z'", body: [jump(end)] },
    ],
    bottom,
  );
}

function nextCategory(unit: Unit): Statement[] {
  const found = unit.accesses.map(({ code }) => `${code}-CF`);
  return [
    leaveIf("SCR-ER = '4'", RECEPTION_END),
    stepCategory(unit, RECEPTION_END),
    move('SPACE', 'CATM'),
    ...(found.length > 0 ? [set('0', [...new Set(found)].join(' '))] : []),
  ];
}

function loadRow(unit: Unit): Statement[] {
  const { layout } = unit;
  if (layout.rows === 0) return [];
  const receives = layout.of('R').some(({ nature }) => nature !== 'output');
  return [
    when("CATX = 'R'", [
      move(`${unit.name('P', 'LINE')} (ICATR)`, unit.name('O', 'LINE')),
      ...(receives ? [move(`${unit.name('J', 'LINE')} (ICATR)`, unit.name('I', 'LINE'))] : []),
      ...(layout.inputsOf('R').length > 0 ? [move("ALL '0'", 'DE-ER-R')] : []),
    ]),
  ];
}

/** The place in DE-ER of a category's first input field. */
export function firstPosition({ layout }: Unit, category: Category): string {
  const [top, row] = [layout.inputsOf('A').length, layout.inputsOf('R').length];
  return { A: '1', R: `(ICATR - 1) * ${row} + ${top + 1}`, Z: String(top + row * layout.rows + 1) }[category];
}

/** F8140 keeps what the category just received has produced. */
export function closeCategory(unit: Unit): Anchor {
  const kept = unit.categories.flatMap((category) => {
    const count = unit.layout.inputsOf(category).length;
    return under(inCategory(category), [
      ...(category === 'R' ? [move(unit.name('O', 'LINE'), `${unit.name('P', 'LINE')} (ICATR)`)] : []),
      ...(count > 0
        ? [
            say(`COMPUTE IDER = ${firstPosition(unit, category)}`),
            move(`DE-ER-${category}`, `DE-ERR (IDER:${count})`),
          ]
        : []),
    ]);
  });
  return unit.block('F8140', 'Close the category', [
    ...kept,
    when('CAT-ER NOT = SPACE', [set('4', 'SCR-ER')]),
  ]);
}
