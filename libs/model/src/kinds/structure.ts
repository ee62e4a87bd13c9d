import { code, either, flag, integer, list, option, record, scalar, text, Wrong } from '../fields';
import { DEFINITION } from '../line';
import { collection, shape } from '../shape';
import { CHARACTER, ELEMENT, LINE, NUMBER, PROGRAM, ROUTINE, SEGMENT, STRUCTURE } from './codes';
import { cobolName, conditions, entryClauses, member, notes, renames, storage } from './cobol-clauses';
import { named } from './common';

export const ACTIONS = ['create', 'modify', 'delete', 'action4', 'action5', 'action6'] as const;
export type Action = (typeof ACTIONS)[number];

function perAction<T>(field: T): Record<Action, T> {
  return { create: field, modify: field, delete: field, action4: field, action5: field, action6: field };
}

const presence = option(
  { optional: 'F', required: 'O', expected: 'P', forbidden: 'I' },
  'Whether the element must be present. expected is required, with a message of severity C.',
);

const target = {
  file: code(STRUCTURE, "The file's code in the program."),
  segment: code(NUMBER, 'Its segment; by default this one.'),
  element: code(ELEMENT, 'Its element; by default this one.'),
};

const check = record(
  {
    join: option({ and: 'E', or: 'O' }, 'How this check joins the one before it; and by default.'),
    not: flag('Reverses the test.'),
    test: option({ equal: '=', greater: '>', less: '<', table: 'T', values: 'E', perform: 'P' }, 'The test.'),
    value: text('The plain value to compare with.'),
    field: text('A COBOL data name to compare with; for perform, the work area.'),
    routine: code(ROUTINE, 'For perform, the sub-function.'),
    ...target,
  },
  'A check on the content of a transaction element.',
);

const update = record(
  {
    ...target,
    mode: option({ replace: '', add: '+', subtract: '-', always: 'M' }, 'How the master changes.'),
  },
  'The master field that this element updates.',
);

const message = record(
  {
    error: option(
      { absent: '2', present: '3', class: '4', value: '5' },
      'The error; none for help on the element.',
    ),
    severity: option({ error: 'E', caution: 'C', warning: 'W' }, 'Its severity.'),
    text: text("Replaces the error's standard text."),
    help: list(text('A line of help.'), 'Help, printed after the message.'),
  },
  'A change to the generated error messages.',
);

const redefines = scalar<string | boolean>(
  { description: 'true, or the code of the previous item of the same level.' },
  (source) => {
    if (/^(true|false|yes|no|R\*)$/i.test(source)) return !/^(false|no)$/i.test(source);
    return /^[A-Z0-9]{1,6}$/i.test(source)
      ? source.toUpperCase()
      : new Wrong('it must be true, or the element redefined.');
  },
);

const group = scalar<number | '**'>(
  { description: 'How many elementary items follow in this group; ** if element is a segment to include.' },
  (source) => {
    if (source === '**') return source;
    return /^0*[1-9]\d{0,4}$/.test(source)
      ? Number(source)
      : new Wrong('it must be the number of elementary items in the group.');
  },
);

export const segmentLine = shape({
  kind: 'element',
  fields: {
    element: code(ELEMENT, 'The element, or FILLER.'),
    include: code(SEGMENT, 'A segment whose elements stand here.'),
    name: text('The name of an element outside the dictionary.'),
    level: integer(
      1,
      77,
      'Its level number in the copybook, which is then written as the lines describe it.',
    ),
    cobolName: cobolName("Its name in the copybook, if not the element's."),
    ...storage('The format of an element outside the dictionary.'),
    synchronized: flag('Aligned on its natural boundary, after slack bytes.'),
    occurs: integer(1, 16_777_215, 'The number of repetitions.'),
    dependingOn: code(ELEMENT, 'The earlier element that counts the repetitions.'),
    minOccurs: integer(0, 16_777_215, 'The smallest number of repetitions, in the copybook; 0 by default.'),
    counter: text('In the copybook, the COBOL name of a counter that is not an earlier element.'),
    group,
    redefines,
    key: code(CHARACTER, 'Marks a key; by default 1 is the major one.'),
    value: text('The initial value in work areas.'),
    presence: either(presence, record(perAction(presence), 'One word, or a word an action.')),
    class: option(
      { alphabetic: 'A', lower: 'L', upper: 'U', numeric: '9', 'leading-blanks': 'B', 'any-blanks': 'Z' },
      'The class check.',
    ),
    checks: list(check, 'Checks on the content, in order.'),
    update: list(update, 'The master fields that this element updates.'),
    messages: list(message, 'Changes to the generated error messages.'),
    ...entryClauses,
  },
  children: {},
});

export const segment = shape({
  type: 'S',
  kind: DEFINITION,
  fields: {
    ...named,
    tableSize: integer(1, 16_777_215, 'The number of entries when loaded as a table; 100 by default.'),
    estimatedCount: integer(0, 999_999_999, 'The expected number of records, for information.'),
    recordType: text('On 00, the element that tells record types apart; elsewhere, its value.'),
    action: record(
      {
        element: code(ELEMENT, 'The element that holds the action.'),
        ...perAction(text('A value on 00; elsewhere a presence word.')),
      },
      "On 00, the action element and its values; elsewhere, the segment's presence for each action.",
    ),
    cobolName: cobolName('The name of its level-01 group in the copybook.'),
    redefines: cobolName('In the copybook, the COBOL name of the record that it redefines.'),
    ...entryClauses,
    renames,
  },
  children: { lines: collection([LINE], segmentLine, 'The elements, by line number.') },
});

const sourceLine = shape({
  kind: 'cobol',
  shorthand: 'text',
  fields: { text: text('COBOL text, from column 1.') },
  children: {},
});

export const structure = shape({
  type: 'D',
  kind: DEFINITION,
  fields: {
    ...named,
    type: text('The sort of structure, for information.'),
    messagePrograms: list(
      code(PROGRAM, 'A program.'),
      "The programs whose E lines add to this structure's error messages.",
    ),
    member,
    memberFile: flag('Also writes the copybook under its member name, for the programs that COPY it.'),
    remarks: notes.remarks,
    constants: conditions('The level-78 entries that open the copybook.'),
    closing: record(notes, "What follows the copybook's last entry."),
  },
  children: {
    segments: collection([NUMBER], segment, 'Segment 00 is the common part, or the only record.'),
    cobol: collection([LINE], sourceLine, 'A copybook kept as COBOL instead of as segments.'),
  },
});
