import { code, flag, integer, list, option, record, text, type CodeRule } from '../fields';
import { DEFINITION } from '../line';
import { collection, shape } from '../shape';
import { BLOCK, CODE, ELEMENT, EXTERNAL, LINE, PLACEMENT, ROUTINE, SEGMENT, STRUCTURE } from './codes';
import { named } from './common';
import { generationOptions } from './options';
import { procedureBlock, program, workLine } from './program';

/** Dialogues and screens share the letter O, and are told apart by the length of their code. */
export const DIALOG: CodeRule = { pattern: '[A-Z][A-Z0-9]', expected: 'a letter, then a letter or a digit' };
export const SCREEN: CodeRule = {
  pattern: '[A-Z][A-Z0-9]{2,5}',
  expected: "its dialogue's code and 1 to 4 letters or digits",
};
const KEY: CodeRule = {
  pattern: '0?\\d|1\\d|2[0-4]|94',
  expected: 'a function key from 01 to 24, 00 for Enter or 94 for Clear',
  width: 2,
};
const STORED: CodeRule = {
  pattern: '[A-Z][A-Z0-9]\\d\\d(?:-[A-Z0-9]{1,6})?',
  expected: 'a segment such as CD05, or a segment and an element such as CD05-COPOS',
};
const TRANSACTION: CodeRule = { pattern: '[A-Z0-9]{1,8}', expected: '1 to 8 letters or digits' };
const MESSAGE: CodeRule = {
  pattern: '[2-9A-Z]|F[789]|G9',
  expected: 'an error code such as 5 or A, or F7, F8, F9 or G9',
};

const looks = {
  intensity: option({ normal: 'N', bright: 'B', hidden: 'D' }, 'The intensity.'),
  presentation: option({ normal: 'N', blink: 'B', reverse: 'R', underline: 'U' }, 'The presentation.'),
  colour: option(
    { default: 'W', green: 'G', red: 'R', pink: 'P', yellow: 'Y', turquoise: 'T', blue: 'B' },
    'The colour.',
  ),
};

const labelType = option(
  { none: 'F', colon: 'U', trimmed: 'N', long: 'L', right: 'M', short: 'S R' },
  "How an element's label is laid out before its content.",
);

const operation = {
  operation: option(
    { display: 'A', update: 'M', next: 'S', previous: 'P', branch: 'O', end: 'E' },
    'What the screen does; branch when a screen is named.',
  ),
  screen: code(SCREEN, 'The screen to go to.'),
  validate: flag('Goes to that screen only once reception has passed.'),
};

const action = option({ create: 'C', modify: 'M', delete: 'A', either: 'X' }, 'A transaction.');

const messages = list(
  record({ code: code(MESSAGE, 'The error.'), text: text('Up to 66 characters.') }, 'A message.'),
  'Messages that replace the automatic ones, or add to them.',
);

const help = list(text('Up to 66 characters.'), 'Lines of help.');

const screenField = shape({
  kind: 'field',
  fields: {
    element: code(ELEMENT, 'The element shown, or ERMSG for the message lines.'),
    label: text("A fixed text; with an element, its label instead of the element's name."),
    screen: code(SCREEN, 'A screen whose fields stand here.'),
    nature: option(
      { input: 'V', output: 'P', protected: 'F', label: 'O', title: 'T', rows: 'R', bottom: 'Z' },
      'What the line is; input by default. rows and bottom start those categories.',
    ),
    line: integer(1, 999, 'The line on the screen.'),
    down: integer(1, 999, 'How many lines below the previous field.'),
    column: integer(1, 999, 'The column on the screen.'),
    skip: integer(1, 999, 'How many blanks after the previous field.'),
    labelType,
    repeat: integer(1, 99, 'The number of rows, or of message lines.'),
    cursor: flag('The cursor starts here.'),
    presence: option(
      { optional: '', required: 'R', expected: 'P' },
      'An expected field is checked and stored only when it is present.',
    ),
    ownValues: flag("Checks the element's own values; true by default."),
    accept: list(text('A value.'), 'More accepted values.'),
    on: list(action, 'The transactions for which the field is checked and stored; all by default.', /[\s,]+/),
    transactions: list(
      record({ value: text('What is typed.'), action }, 'A transaction code.'),
      "Makes this the category's transaction field.",
    ),
    operations: list(
      record({ value: text('What is typed.'), ...operation }, 'An operation code.'),
      "Makes this the screen's operation field.",
    ),
    perform: code(ROUTINE, 'A sub-function that checks the value, and sets DEL-ER.'),
    performWith: code(STORED, 'Where that sub-function gets the value.'),
    update: list(code(STORED, 'A target.'), 'Where reception stores the field.', /[\s,]+/),
    add: flag('Adds the field to its targets instead of moving it.'),
    source: text('What fills the field on display: a segment, or a COBOL data name.'),
    initial: text('What the field shows when nothing fills it.'),
    numeric: option({ signed: 'S NUM*S', edited: 'Y NUM*Y' }, 'Leaves the checking of a number to the map.'),
    indicator: integer(1, 999, 'Its error indicator; by default the next free one.'),
    ...looks,
    when: list(
      record(
        {
          indicator: integer(1, 999, 'The indicator.'),
          off: flag('Applies while the indicator is off.'),
          protect: flag('The field takes no input.'),
          ...looks,
        },
        'Attributes under an indicator.',
      ),
      'Attributes that user code turns on with IND (n).',
    ),
    help,
    messages,
  },
  children: {},
});

const segmentCall = shape({
  kind: 'segment',
  shorthand: 'segment',
  fields: {
    segment: code(SEGMENT, 'The segment.'),
    comment: text('A comment.'),
    category: option({ top: '', rows: 'R', bottom: 'Z' }, 'The category that accesses it; top by default.'),
    reception: option(
      { none: 'N', read: 'L', exist: 'E', create: 'C', modify: 'M', either: 'X', delete: 'S', all: 'T' },
      'What reception does with it.',
    ),
    display: flag('It is read for display.'),
    preceding: code(SEGMENT, 'It is accessed only if that segment was found.'),
    external: code(EXTERNAL, "The file's name, or the table's; by default the structure's code."),
    organization: option({ indexed: 'V', sql: 'Q' }, 'Where the records are.'),
    recordKey: code(ELEMENT, "The record's key; by default its first item."),
    key: list(
      record(
        {
          element: code(ELEMENT, 'A part of the key.'),
          source: text('A literal, SPACES, a data name, or a field of the screen such as 0030-ITEM.'),
          only: option({ reception: '', display: '' }, 'The half of the program that uses this part.'),
          break: flag('The list ends when this part changes.'),
        },
        'A part of the key.',
      ),
      'How the key is built, in order.',
    ),
    number: integer(1, 99, 'Its number in messages; by default its rank among the segments.'),
    messages,
  },
  children: {},
});

const screenBlock = shape({
  ...procedureBlock,
  fields: {
    ...procedureBlock.fields,
    anchor: option({ before: '*A', after: '*P', instead: '*R' }, 'Where it goes beside generated code.'),
    at: code(CODE, 'The element, the segment or the category (A, R or Z) that it is anchored on.'),
  },
});

const windowLine = shape({
  kind: 'window',
  fields: {
    definition: text('The text from WINDOW to ENDWINDOW.'),
    segment: code(SEGMENT, 'The segment of its records, which the screen calls.'),
    indexes: list(
      record(
        {
          name: text("The index's name."),
          elements: list(code(ELEMENT, 'An element.'), 'Its segments.', /[\s,/]+/),
        },
        'An index.',
      ),
      'The orders in which the records can be listed; by default that of their key.',
    ),
    maintain: flag('The operator may add, change and delete records.'),
    perform: code(ROUTINE, 'The process routine, run before a record is stored, deleted or selected.'),
  },
  children: {},
});

const attribute = record(looks, 'Attributes.');

export const screen = shape({
  type: 'O',
  kind: DEFINITION,
  fields: {
    ...named,
    type: text('The sort of screen, for information.'),
    programId: code(EXTERNAL, "The program's external name."),
    map: code(EXTERNAL, "The map's external name."),
    transaction: code(TRANSACTION, "The transaction code; by default the dialogue's, or else its code."),
    variant: option({ linux: 'gnucobol', as400: 'O O0', system38: 'Y Y0' }, 'The COBOL to generate.'),
    decimalPoint: generationOptions.decimalPoint,
    lines: integer(1, 27, 'The height; 24 by default.'),
    columns: integer(1, 132, 'The width; 80 by default.'),
    labelType,
    tabs: integer(1, 20, 'The number of tab stops on a line.'),
    initial: text('The character that fills empty input fields.'),
    screenHelp: integer(1, 24, 'The function key for help on the screen.'),
    fieldHelp: integer(1, 24, 'The function key for help on the field under the cursor.'),
    attributes: record(
      { label: attribute, output: attribute, input: attribute, message: attribute, error: attribute },
      'The attributes of labels, of display and input fields, of messages and of fields in error.',
    ),
    first: code(SCREEN, 'On a dialogue, its first screen. A dialogue without one is a design only.'),
    commonArea: code(STRUCTURE, 'On a dialogue, the structure that its screens share.'),
    complement: integer(1, 9999, 'On a dialogue, the bytes kept for display keys; 100 by default.'),
    messageFile: code(EXTERNAL, 'On a dialogue, its error message file; by default its code and EM.'),
    saveFile: code(EXTERNAL, 'On a dialogue, the file that keeps a screen during help; SAVESCR by default.'),
    displayFile: code(EXTERNAL, 'The display file; SCRFILE by default.'),
    options: list(text('An option.'), "Pacbase's dialogue options.", /[\s,]+/),
    help,
  },
  children: {
    keys: collection(
      [KEY],
      shape({ kind: 'key', shorthand: 'operation', fields: operation, children: {} }),
      "The function keys. A screen's add to its dialogue's.",
    ),
    fields: collection([LINE], screenField, 'The fields and labels, by line number.'),
    segments: collection([LINE], segmentCall, 'The segments used, by line number.'),
    windows: collection([CODE], windowLine, 'Browse-and-maintain windows, by name.'),
    macros: program.children.macros,
    work: collection([PLACEMENT, LINE], workLine, 'Work areas, by placement and line number.'),
    procedure: collection([BLOCK], screenBlock, 'Functions and sub-functions.'),
  },
});
