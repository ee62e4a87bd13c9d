import {
  add,
  choose,
  group,
  jump,
  loop,
  move,
  perform,
  say,
  when,
  type CobolProgram,
  type Statement,
} from '#cobol';
import { items } from './data';
import type { FieldLine, Settled } from './definition';
import { accessRoutines, exits, filesOf, openAll, receiveScreen, sendScreen } from './io';
import { Layout, type Field, type Label } from './layout';
import { calledProgram } from './screen-program';
import { leaveIf, set, type Unit } from './unit';

const TEXT_LINES = 17;
const CHOICE = { line: 23, column: 22 };

export function helpLayout({ origin }: Settled): Layout {
  const source: FieldLine = { code: '', prefix: '', origin };
  const output = (
    code: string,
    line: number,
    column: number,
    width: number,
    more: Partial<Field> = {},
  ): Field => ({
    ...{ source, code, line, column, width, length: width, category: 'A', nature: 'output' },
    ...more,
  });
  const label = (text: string, column: number): Label => ({
    source,
    text,
    column,
    line: CHOICE.line,
    width: text.length,
    category: 'A',
  });
  return new Layout(
    [label('CHOICE.............:', 1), label('(E: END - T: TOP - S: NEXT)', 26)],
    [
      output('TITLE', 1, 3, 74, { source: { ...source, intensity: 'bright' } }),
      output('TEXT', 4, 3, 74, { repeat: TEXT_LINES }),
      output('END', 21, 3, 11),
      output('CHOICE', CHOICE.line, CHOICE.column, 1, { nature: 'input' }),
      output('ERMSG', 24, 3, 72, { repeat: 1 }),
    ],
    0,
  );
}

/** The help program pages through the error message file, from the screen's records or from a field's. */
export function helpProgram(unit: Unit): CobolProgram {
  const files = filesOf(unit, false);
  const [doc, line, column] = ['DOC', 'CPOSL', 'LINUM'].map((name) => unit.common(name)) as [
    string,
    string,
    string,
  ];
  const [title, text, choice] = ['TITLE', 'TEXT', 'CHOICE'].map((name) => unit.name('O', name)) as [
    string,
    string,
    string,
  ];
  const keyOf = (kind: string): Statement[] => [
    move('SPACE', 'EM00-EMKEY'),
    move(unit.common('LIBRA'), 'EM00-LIBRA'),
    set(kind, 'EM00-ENTYP'),
    move(unit.common('PROHE'), 'EM00-PROGR'),
    move('ZERO', 'EM00-LINUM'),
  ];
  const outside = "IK = '1' OR EM00-EMKEY (1:10) NOT = HELP-START (1:10)";
  const isTitle = 'EM00-ERTYP = SPACE';
  const isText = "EM00-ERTYP = '0' OR '1'";
  const blocks = [
    unit.block('F01', 'Open the files', [
      ...openAll(unit, files),
      move("ALL '0'", 'SCREEN-INDICATORS'),
      move(doc, 'HELP-KIND'),
      when(`${doc} = '3'`, [set('D', doc)], [set('R', doc)]),
      move('SPACE', unit.common('ERCOD')),
    ]),
    unit.block(
      'F02',
      "Find the last field of the cursor's line that starts at or before it, else the next",
      [
        ...keyOf('I'),
        move(line, 'HELP-LINE'),
        move('HELP-LINE', 'EM00-ERCOD'),
        move('EM00-EMKEY', 'HELP-START'),
        perform('F80-EM00-P'),
        loop(`UNTIL ${outside} OR EM00-ERCOD NOT = HELP-LINE OR EM00-LINUM > ${column}`, [
          move('EM00-ERMSG', unit.common('ERCOD')),
          perform('F80-EM00-RN'),
        ]),
        when(`${unit.common('ERCOD')} = SPACE AND NOT (${outside})`, [
          move('EM00-ERMSG', unit.common('ERCOD')),
        ]),
      ],
      { guard: "HELP-KIND = '3'" },
    ),
    unit.block('F40', 'Start at the top', [
      ...keyOf('H'),
      move(unit.common('ERCOD'), 'EM00-ERCOD'),
      move('EM00-EMKEY', 'HELP-START HELP-NEXT'),
    ]),
    unit.block('F55', 'Fill a page, which ends when it is full or at the next title', [
      move(title, 'HELP-TITLE'),
      move('SPACE', unit.name('O')),
      move('HELP-TITLE', title),
      move('ZERO', 'HELP-LINE'),
      move('HELP-NEXT', 'EM00-EMKEY'),
      perform('F80-EM00-P'),
      when(`NOT (${outside}) AND ${isTitle}`, [
        when(
          'EM00-ERCOD = SPACE',
          [set('DOCUMENTATION OF THE SCREEN', title)],
          [set('DOCUMENTATION OF DATA ELEMENT', title)],
        ),
        move('EM00-ERMSG', `${title} (32:)`),
        perform('F80-EM00-RN'),
      ]),
      loop(
        `UNTIL ${outside} OR ${isTitle} OR HELP-LINE = ${TEXT_LINES} OR (HELP-LINE = ${TEXT_LINES - 1} AND NOT (${isText}))`,
        [
          when(
            isText,
            [add('1', 'HELP-LINE')],
            [add('2', 'HELP-LINE'), move('EM00-EMKEY (11:4)', `${text} (HELP-LINE)`)],
          ),
          move('EM00-ERMSG', `${text} (HELP-LINE) (7:)`),
          perform('F80-EM00-RN'),
        ],
      ),
      when(
        outside,
        [set('*** END ***', unit.name('O', 'END')), set('E', choice)],
        [move('EM00-EMKEY', 'HELP-NEXT'), set('S', choice)],
      ),
    ]),
    unit.block('F8Z', 'Send the page, and act on the choice', [
      move(String(CHOICE.line), 'O-CPOSL'),
      move(String(CHOICE.column), 'O-CPOSC'),
      ...sendScreen(unit),
      ...receiveScreen(unit),
      say(`INSPECT ${unit.name('I', 'CHOICE')} CONVERTING 'stdef' TO 'STDEF'`),
      move(unit.name('I', 'CHOICE'), choice),
      leaveIf(`${choice} = 'S'`, 'F55'),
      choose(
        [
          { condition: `${choice} = 'T' OR 'D'`, body: [jump('F40')] },
          {
            condition: `${choice} = 'E' OR 'F'`,
            body: [
              move('HELP-KIND', doc),
              move(unit.common('PROGE'), 'S-WWSS-PROGE'),
              set('O', 'S-WWSS-OPER'),
              jump('F81FI'),
            ],
          },
        ],
        [set('INVALID CHOICE', `${unit.name('O', 'ERMSG')} (1)`), jump('F8Z')],
      ),
    ]),
    unit.block('F80', 'Access routines', [], {
      children: accessRoutines(unit, files).filter(({ label }) => /-(P|RN|ST)$/.test(label)),
    }),
    unit.block('F81', 'Routines', [], { children: exits(unit, files) }),
  ];
  const data = group(
    1,
    'HELP-VARIABLES',
    items(5, 'KIND X, LINE 9(3), START X(17), NEXT X(17), TITLE X(74)', 'HELP-'),
  );
  return calledProgram(unit, files, [data], blocks);
}
