import {
  add,
  choose,
  jump,
  label,
  loop,
  move,
  perform,
  quote,
  say,
  under,
  when,
  type Statement,
} from '#cobol';
import { draft, type Draft } from '../functions/draft';
import { allOf } from '../program/context';
import { buildKey, chained, stored } from './categories';
import { displayKey, keyedForDisplay } from './data';
import { digits, type Category } from './definition';
import { sendScreen } from './io';
import { MESSAGE_ELEMENT, type Field } from './layout';
import { stepCategory } from './reception';
import { isList, type Access } from './segments';
import { inCategory, leaveIf, raise, set, type Anchor, type Unit } from './unit';

export const DISPLAY_END = 'F6999-ITER-FT';
const EACH_FIELD = 'VARYING IDER FROM 1 BY 1 UNTIL IDER > INT';
const EACH_ROW = 'VARYING ICATR FROM 1 BY 1 UNTIL ICATR > IRR';

/** The functions from F40 to F8Z, without the parts for each category. */
export function displayFunctions(unit: Unit): Draft[] {
  const keyed = keyedForDisplay(unit);
  const saved =
    unit.screen.helpProgram === undefined
      ? []
      : [
          when(`${unit.common('DOC')} NOT = '0'`, [
            move(unit.common('XTERM'), 'HE00-XTERM'),
            perform('F80-HE00-D'),
          ]),
        ];
  const row = unit.layout.rows > 0 ? `${unit.name('P', 'LINE')} (ICATR)` : undefined;
  const onRow = "CATX = 'R' AND ICATR NOT > IRR";
  const found = [...new Set(unit.accesses.map(({ code }) => `${code}-CF`))];
  return [
    draft(unit, '40', 'Sequence', [
      when("SCR-ER = '4'", [set('A', 'OPER'), jump('F40-FN')]),
      when("OPERD = 'O'", [set('O', 'OPER')]),
    ]),
    draft(
      unit,
      '4010',
      'Display keys',
      keyed.flatMap((access) => [
        ...buildKey(unit, access, 'display'),
        ...(isList(access) ? [1, 2] : [1]).map((page) =>
          move(`${access.key.name} (1:)`, displayKey(access, page)),
        ),
      ]),
      { guard: "OPER = 'A' OR 'M'" },
    ),
    draft(
      unit,
      '4020',
      'Next page',
      keyed.filter(isList).map((access) => move(displayKey(access, 2), displayKey(access, 1))),
      { guard: "OPER = 'S'" },
    ),
    draft(unit, '4030', 'End of conversation', [...saved, set('E', 'S-WWSS-OPER'), jump('F81FI')], {
      guard: "OPER = 'E'",
    }),
    draft(
      unit,
      '4040',
      'Another screen',
      [move(unit.name('5', 'PROGE'), 'S-WWSS-PROGE'), set('O', 'S-WWSS-OPER'), jump('F81FI')],
      { guard: "OPER = 'O'" },
    ),
    draft(unit, '50', 'Display', [
      leaveIf("OCF = '0'", 'F0110'),
      leaveIf("SCR-ER = '4'", DISPLAY_END),
      move('SPACE', unit.name('O')),
      perform('F8115'),
      set('0', 'CATX FT'),
    ]),
    draft(unit, '55', 'Next category', [
      ...(row ? [when(onRow, [move(unit.name('O', 'LINE'), row)])] : []),
      stepCategory(unit, DISPLAY_END, ' + 1'),
      ...(found.length > 0 ? [set('0', found.join(' '))] : []),
      ...(row ? [when(onRow, [move(row, unit.name('O', 'LINE'))])] : []),
    ]),
    draft(unit, '60', 'Access to the segments'),
    draft(unit, '65', 'Transfer to the fields'),
    draft(unit, '6999', 'End of display', [
      label('F6999-ITER-FI'),
      jump('F55'),
      label(DISPLAY_END),
      say('CONTINUE'),
    ]),
    draft(unit, '70', 'Errors and attributes'),
    draft(unit, '7010', 'Messages', messageLines(unit)),
    draft(unit, '7020', 'Cursor and indicators', cursorAndIndicators(unit)),
    draft(unit, '8Z', 'Send'),
    draft(unit, '8Z10', 'Write the screen', sendScreen(unit)),
    draft(unit, '8Z20', 'Next cycle', [jump('F0110')]),
  ];
}

function messageLines(unit: Unit): Statement[] {
  const { layout } = unit;
  const rank = choose(
    [
      { condition: 'IDER NOT > INA', body: [move('IDER', 'IRANK')] },
      { condition: 'IDER > INT - INZ + INR', body: [say('COMPUTE IRANK = IDER - INT + INZ')] },
    ],
    [
      say(
        `COMPUTE IRANK = FUNCTION MOD (IDER - INA - 1 ${Math.max(1, layout.inputsOf('R').length)}) + INA + 1`,
      ),
    ],
  );
  return [
    move('ZERO', 'IEML'),
    ...(layout.messageLines > 0
      ? [
          loop('VARYING IDER FROM 1 BY 1 UNTIL IDER > IER', [
            move('SPACE', `${unit.name('O', MESSAGE_ELEMENT)} (IDER)`),
          ]),
        ]
      : []),
    loop(EACH_FIELD, [
      when("DE-ER (IDER) NOT = '0' AND NOT = '1'", [
        set('Y', 'DE-AT (4 IDER)'),
        rank,
        move('IRANK', 'XEMKY'),
        move('DE-ER (IDER)', 'XEMKY (4:1)'),
        perform('F8145'),
      ]),
    ]),
    loop('VARYING IEMQR FROM 1 BY 1 UNTIL IEMQR > IEMQL', [
      move('T-XEMKY (IEMQR)', 'XEMKY'),
      perform('F8145'),
    ]),
  ];
}

function cursorAndIndicators(unit: Unit): Statement[] {
  const at = (name: string, index = 'IDER'): string => `${unit.name('AT', name)} (${index})`;
  const turnOn = (name: string): Statement[] => [
    move(at(name), 'IRANK'),
    when('IRANK > 0', [move(unit.linux ? "'1'" : "B'1'", 'IND (IRANK)')]),
  ];
  return [
    move('1', 'ICURS'),
    // The last search that finds a mark decides.
    ...['X', 'Z', 'Y'].map((mark) =>
      loop('VARYING IDER FROM INT BY -1 UNTIL IDER < 1', [
        when(`DE-AT (4 IDER) = '${mark}'`, [move('IDER', 'ICURS')]),
      ]),
    ),
    move(at('POSL', 'ICURS'), 'O-CPOSL'),
    move(at('POSC', 'ICURS'), 'O-CPOSC'),
    loop(EACH_FIELD, [when("DE-AT (4 IDER) = 'Y'", [...turnOn('INDI'), ...turnOn('INDIR')])]),
  ];
}

/** The parts of F60 and F65 for each category, by function. */
export function displayParts(unit: Unit): Record<string, Anchor[]> {
  const each = (
    code: string,
    rowGuard: string,
    parts: (category: Category, name: (at: number) => string) => Anchor[],
  ): Anchor[] =>
    unit.categories.map((category) =>
      unit.block(`F${code}${category}`, '', [], {
        guard: allOf(inCategory(category), category === 'R' && rowGuard),
        at: category,
        children: parts(category, (at) => `F${code}${category}${digits(at + 1, 2)}`),
      }),
    );
  return {
    60: each('60', "FT = '0'", (category, name) =>
      unit.accesses
        .filter((access) => access.category === category && access.call.display)
        .map((access, at) =>
          unit.block(name(at), access.code, isList(access) ? readRow(access) : readOne(unit, access), {
            cause: access.call,
            at: access.code,
            guard: chained(access),
          }),
        ),
    ),
    65: each('65', "FT = '0' AND ICATR NOT > IRR", (category, name) =>
      unit.layout.of(category).map((field, at) => fill(unit, field, name(at))),
    ),
  };
}

function readOne(unit: Unit, access: Access): Statement[] {
  const { code, call, key } = access;
  return [
    ...(call.preceding === undefined
      ? [move(displayKey(access), `${key.name} (1:)`)]
      : buildKey(unit, access, 'display')),
    perform(`F80-${code}-R`),
    when("IK = '0'", [set('1', `${code}-CF`)], raise('G9', access)),
  ];
}

function readRow(access: Access): Statement[] {
  const { code, call, key, members } = access;
  const breaks = (call.key ?? []).flatMap(({ element = '', break: ends }) => {
    const member = members.get(element);
    const range = member && `(${member.offset - key.offset + 1}:${member.length})`;
    return ends && range ? [`${key.name} ${range} NOT = ${displayKey(access, 1)} ${range}`] : [];
  });
  return [
    when(
      'ICATR = 1',
      [move(displayKey(access, 1), `${key.name} (1:) ${displayKey(access, 2)}`), perform(`F80-${code}-P`)],
      [perform(`F80-${code}-RN`)],
    ),
    when(
      ["IK = '1'", ...breaks].join(' OR '),
      [set('1', 'FT'), ...raise('G9', access)],
      [when('ICATR > IRR', [move(`${key.name} (1:)`, displayKey(access, 2))], [set('1', `${code}-CF`)])],
    ),
  ];
}

function fill(unit: Unit, field: Field, name: string): Anchor {
  const { code, source: line } = field;
  const details = { cause: line, at: code };
  if (line.source === undefined) return unit.block(name, '', [], details);
  const [, segment] = /^([A-Z][A-Z0-9]\d\d)(?:-[A-Z0-9]{1,6})?$/.exec(line.source.toUpperCase()) ?? [];
  const from =
    segment === undefined
      ? unit.operand(line.source, line, 'source')
      : stored(unit, line.source, field, 'source');
  const read = unit.accesses.find((access) => access.code === segment && access.category === field.category);
  const elsewhere = !read && unit.accesses.some((access) => access.code === segment);
  if (elsewhere)
    unit.diagnostics.error(
      line,
      'wrong-category',
      `${segment ?? ''} is read in another category than this field's.`,
      'source',
    );
  return unit.block(name, code, [move(from, unit.name('O', code))], {
    ...details,
    guard: read && `${read.code}-CF = '1'`,
  });
}

/** F8115, F8130, F8145 and F81UT. */
export function screenRoutines(unit: Unit): Anchor[] {
  const { layout, screen } = unit;
  const everywhere = (each: (field: Field) => Statement[], before: readonly Statement[]): Statement[] => {
    const row = layout.of('R').flatMap(each);
    const keep = move(unit.name('O', 'LINE'), `${unit.name('P', 'LINE')} (ICATR)`);
    return [
      ...[...layout.of('A'), ...layout.of('Z')].flatMap(each),
      ...(row.length > 0 ? [loop(EACH_ROW, [...before, ...row, keep])] : []),
    ];
  };
  const initial = (field: Field): Statement[] => {
    if (field.source.initial !== undefined && field.repeat === undefined)
      return [set(field.source.initial, unit.shown(field))];
    const fills = field.nature === 'input' && !field.source.numeric && screen.initial !== undefined;
    return fills ? [move(`ALL ${quote(screen.initial)}`, unit.shown(field))] : [];
  };
  const loadRow = [
    move(`${unit.name('J', 'LINE')} (ICATR)`, unit.name('I', 'LINE')),
    move(`${unit.name('P', 'LINE')} (ICATR)`, unit.name('O', 'LINE')),
  ];
  const line = `${unit.name('O', MESSAGE_ELEMENT)} (IEML)`;
  const message = [
    add('1', 'IEML'),
    move('LIBRA', 'EM00-LIBRA'),
    set('H', 'EM00-ENTYP'),
    move('PROGR', 'EM00-PROGR'),
    move('XEMKY', 'EM00-EMKEY (11:4)'),
    move('ZERO', 'EM00-LINUM'),
    perform('F80-EM00-R'),
    when("IK = '0'", [move('EM00-ERMSG', line)], [move('EM00-EMKEY (5:10)', line)]),
  ];
  return [
    unit.block('F81UT', 'Queue the message XEMKY', [
      when('IEMQL < IER', [add('1', 'IEMQL'), move('XEMKY', 'T-XEMKY (IEMQL)')]),
      set('E', 'CAT-ER'),
    ]),
    unit.block('F8115', 'Initial values', everywhere(initial, [move('SPACE', unit.name('O', 'LINE'))])),
    unit.block(
      'F8130',
      'Copy the input to the output',
      everywhere(
        (field) => (field.nature === 'output' ? [] : [move(unit.typed(field), unit.shown(field))]),
        loadRow,
      ),
    ),
    unit.block(
      'F8145',
      'Show the message XEMKY',
      under('IEML < IER', layout.messageLines > 0 ? message : []),
    ),
  ];
}
