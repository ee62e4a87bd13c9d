import {
  add,
  choose,
  field,
  group,
  loop,
  move,
  perform,
  quote,
  say,
  when,
  type Block,
  type DataItem,
  type Statement,
} from '#cobol';
import { items } from './data';
import { leaveIf, set, type Unit } from './unit';

/** For each date format, where its parts are: C century, Y year, M month, D day. */
const DATE_PATTERNS: Readonly<Record<string, string>> = {
  D: 'DDMMYY',
  C: 'DDMMCCYY',
  E: 'DD/MM/YY',
  M: 'DD/MM/CCYY',
  I: 'YYMMDD',
  S: 'CCYYMMDD',
  G: 'CCYY-MM-DD',
};
const DATE_PARTS = { CC: 'DAT7-CC', YY: 'DAT7-YY', MM: 'DAT7-MM', DD: 'DAT7-DD' };

export function checkAreas(): DataItem[] {
  return [
    group(1, 'NUMBER-CHECK', [
      field(5, 'NUM-TEXT', 'X(27)'),
      group(5, 'NUM-FORM', items(10, 'SIGNED X, INTEGERS 99, DECIMALS 99', 'NUM-')),
      ...items(
        5,
        'INTEGER X(27), FRACTION X(27), RESULT X(18), CHARACTER X, SIGN X, POINT X, SEEN X, CLOSED X',
        'NUM-',
      ),
      ...items(5, 'AT 99, INTEGER-COUNT 99, FRACTION-COUNT 99', 'NUM-'),
    ]),
    group(1, 'DATE-CHECK', [
      field(5, 'DAT-TEXT', 'X(10)'),
      group(5, 'DAT7C', [
        field(10, 'DAT7-CC', '99'),
        group(10, 'DAT7', items(15, 'YY 99, MM 99, DD 99', 'DAT7-')),
      ]),
      ...items(5, 'DAT8G X(10), DAT-LAST 99, DAT-QUOTIENT 99, DAT-REMAINDER 9'),
    ]),
  ];
}

/** F8110 reads NUM-TEXT by NUM-FORM, and leaves aligned digits in NUM-RESULT, a sign in NUM-SIGN and a status in DEL-ER. */
export function numberCheck(unit: Unit): Block {
  const [point, ignored] = unit.options.decimalPoint === 'comma' ? [',', '.'] : ['.', ','];
  const wrong = set('5', 'DEL-ER');
  const keep = (part: string): Statement[] => [
    add('1', `NUM-${part}-COUNT`),
    move('NUM-CHARACTER', `NUM-${part} (NUM-${part}-COUNT:1)`),
  ];
  const digit = [
    when("NUM-CLOSED = '1'", [wrong]),
    set('1', 'NUM-SEEN'),
    when("NUM-POINT = '1'", keep('FRACTION'), [
      when("NUM-CHARACTER NOT = '0' OR NUM-INTEGER-COUNT > 0", keep('INTEGER')),
    ]),
  ];
  const sign = [
    when("NUM-SIGN NOT = SPACE OR (NUM-CHARACTER = '-' AND NUM-SIGNED = SPACE)", [wrong]),
    move('NUM-CHARACTER', 'NUM-SIGN'),
    move('NUM-SEEN', 'NUM-CLOSED'),
  ];
  return unit.block('F8110', 'Check a number', [
    move('SPACE', 'NUM-SIGN'),
    set('0', 'NUM-POINT NUM-SEEN NUM-CLOSED'),
    move('ZERO', 'NUM-INTEGER-COUNT NUM-FRACTION-COUNT'),
    move("ALL '0'", 'NUM-RESULT'),
    loop("VARYING NUM-AT FROM 1 BY 1 UNTIL NUM-AT > 27 OR DEL-ER NOT = '1'", [
      move('NUM-TEXT (NUM-AT:1)', 'NUM-CHARACTER'),
      choose(
        [
          { condition: `NUM-CHARACTER = SPACE OR ${quote(ignored)}`, body: [] },
          { condition: 'NUM-CHARACTER NUMERIC', body: digit },
          { condition: "NUM-CHARACTER = '+' OR '-'", body: sign },
          {
            condition: `NUM-CHARACTER = ${quote(point)}`,
            body: [when("NUM-POINT = '1' OR NUM-DECIMALS = 0", [wrong]), set('1', 'NUM-POINT')],
          },
        ],
        [set('4', 'DEL-ER')],
      ),
    ]),
    when("DEL-ER = '1' AND (NUM-INTEGER-COUNT > NUM-INTEGERS OR NUM-FRACTION-COUNT > NUM-DECIMALS)", [wrong]),
    leaveIf("DEL-ER NOT = '1'", 'F8110-FN'),
    when('NUM-INTEGER-COUNT > 0', [
      move('NUM-INTEGER', 'NUM-RESULT (NUM-INTEGERS - NUM-INTEGER-COUNT + 1:NUM-INTEGER-COUNT)'),
    ]),
    when('NUM-FRACTION-COUNT > 0', [
      move('NUM-FRACTION', 'NUM-RESULT (NUM-INTEGERS + 1:NUM-FRACTION-COUNT)'),
    ]),
  ]);
}

/** F8120-x checks DAT-TEXT as a date of format x, and fills DAT7, DAT7C and DAT8G. */
export function dateChecks(unit: Unit): Block[] {
  const wrong = set('5', 'DEL-ER');
  const entries = Object.entries(DATE_PATTERNS).map(([letter, dayFirst]) => {
    const swap = unit.options.dateOrder === 'month-first';
    const pattern = swap ? dayFirst.replace(/^DD(\/?)MM/, 'MM$1DD') : dayFirst;
    const parts = Object.entries(DATE_PARTS).map(([part, name]) =>
      move(pattern.includes(part) ? `DAT-TEXT (${pattern.indexOf(part) + 1}:2)` : 'CENTUR', `${name} (1:2)`),
    );
    const separators = [...pattern.matchAll(/[/-]/g)].map(({ index }) =>
      when(`DAT-TEXT (${index + 1}:1) NUMERIC`, [wrong]),
    );
    return unit.block(`F8120-${letter}`, `Check a date as ${pattern}`, [
      ...parts,
      ...separators,
      perform('F8120'),
    ]);
  });
  const check = unit.block('F8120', 'Check the parts of a date', [
    when('DAT7C NOT NUMERIC', [wrong]),
    leaveIf("DEL-ER = '5'", 'F8120-FN'),
    when(
      'DAT7-YY = 0',
      [say('DIVIDE DAT7-CC BY 4 GIVING DAT-QUOTIENT REMAINDER DAT-REMAINDER')],
      [say('DIVIDE DAT7-YY BY 4 GIVING DAT-QUOTIENT REMAINDER DAT-REMAINDER')],
    ),
    choose(
      [
        { condition: 'DAT7-MM = 0 OR DAT7-MM > 12', body: [move('0', 'DAT-LAST')] },
        { condition: 'DAT7-MM = 2 AND DAT-REMAINDER = 0', body: [move('29', 'DAT-LAST')] },
        { condition: 'DAT7-MM = 2', body: [move('28', 'DAT-LAST')] },
        { condition: 'DAT7-MM = 4 OR 6 OR 9 OR 11', body: [move('30', 'DAT-LAST')] },
      ],
      [move('31', 'DAT-LAST')],
    ),
    when('DAT7-DD = 0 OR DAT7-DD > DAT-LAST', [wrong]),
    say('STRING DAT7-CC DAT7-YY DATSET DAT7-MM DATSET DAT7-DD DELIMITED BY SIZE INTO DAT8G'),
  ]);
  return [...entries, check];
}
