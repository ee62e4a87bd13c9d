import { code, flag, integer, list, option, text, type CodeRule } from '../fields';
import { DEFINITION } from '../line';
import { collection, shape } from '../shape';
import { BLOCK, CHARACTER, ELEMENT, EXTERNAL, LINE, PLACEMENT, PROGRAM, STRUCTURE } from './codes';
import { format, named } from './common';
import { generationOptions } from './options';

const SELECTION: CodeRule = {
  pattern: '(?:[A-Z][A-Z0-9])?\\d\\d(?:=\\d\\d)?|\\d',
  expected: 'a segment such as 01, a segment of another structure such as XY01, or a renaming such as 01=02',
  width: 2,
};
const REPORT_CALL: CodeRule = {
  pattern: '[A-Z0-9](?:=[A-Z0-9])?',
  expected: "a report's last character, or a renaming such as 1=2",
};
const UNIT: CodeRule = { pattern: '[A-Z0-9]{1,4}', expected: '1 to 4 letters or digits, such as LS' };
const STATUS: CodeRule = {
  pattern: '[A-Z][A-Z0-9]\\d\\d[A-Z0-9]{1,6}',
  expected: 'a file, a segment and an element, such as WK00STAT',
};
const MACRO_CALL: CodeRule = {
  pattern: '[A-Z0-9][A-Z0-9-]{0,11}',
  expected: "a macro's code, followed by a hyphen and a suffix to call it again",
};
const PARAGRAPH: CodeRule = {
  pattern: '[A-Z][A-Z0-9-]{0,19}',
  expected: 'the name of a paragraph, such as special-names',
};

/** How a structure is described, in a file call or a work area. */
const description = {
  segments: list(code(SELECTION, 'A segment.'), 'The specific segments to take; all by default.', /[\s,]+/),
  format,
  description: option(
    { redefined: '', consecutive: '1', initialized: '2', tables: '3', 'grouped-tables': '4' },
    'How the segments are laid out.',
  ),
  levels: integer(1, 5, "Pacbase's choice of level numbers."),
};

export const fileCall = shape({
  kind: 'file',
  fields: {
    usage: option(
      {
        input: 'C',
        output: 'D',
        table: 'T',
        'partial-table': 'X',
        selected: 'S',
        master: 'P',
        result: 'R',
        transaction: 'M',
        'unchecked-transaction': 'N',
        'checked-output': 'E',
        print: 'I',
        spool: 'J',
      },
      'What the program does with the file; output by default.',
    ),
    structure: code(STRUCTURE, "The data structure; by default the file's code."),
    external: code(EXTERNAL, "The DD name; by default the file's code."),
    organization: option(
      {
        sequential: 'S',
        'line-sequential': '',
        indexed: 'I',
        vsam: 'V',
        working: 'W',
        placed: 'L',
        comment: 'X',
        pactables: 'G',
        'client-server': 'Y',
        sql: 'Q 2',
        database: 'A B D F T Z C O P R 4 N M 9',
      },
      'Where the records are.',
    ),
    access: option({ sequential: 'S', random: 'R', dynamic: 'D' }, 'The access mode.'),
    open: option(
      { input: 'I', output: 'O', extend: 'E', sort: 'T', update: 'R I-O' },
      'The open mode; by default that of the usage.',
    ),
    sortFrom: code(STRUCTURE, 'The input file to sort by key into this one before the program starts.'),
    recordFormat: option({ fixed: 'F', variable: 'V', undefined: 'U', spanned: 'S' }, 'The record format.'),
    unitType: option(
      { sequential: 'U', selective: 'D', 'unit-record': 'R' },
      'The class of device, for VSE.',
    ),
    unit: code(UNIT, 'The physical unit: LS for text lines, EXT for an EXTERNAL file, EXLS for both.'),
    optional: flag('An absent input file reads as empty.'),
    blockSize: integer(0, 99_999, 'The block size.'),
    blockUnit: option({ records: 'R', characters: 'C', none: 'N' }, 'The unit of the block size.'),
    break: integer(0, 9, 'The number of control-break levels.'),
    match: integer(0, 9, 'The number of key levels on which files are matched.'),
    transactionLevel: integer(0, 9, 'The key level that separates transactions; by default the break level.'),
    keys: list(
      code(CHARACTER, 'A key marker.'),
      'The key markers in sort order; by default 1 to 9.',
      /[\s,]*/,
    ),
    result: code(STRUCTURE, 'On a master, its result file.'),
    master: code(STRUCTURE, 'On an output, the master that it is written from.'),
    source: code(STRUCTURE, 'On a selected or checked output, the file that it is written from.'),
    selected: code(STRUCTURE, 'On an input, the selected or checked output written from it.'),
    recordKey: code(ELEMENT, 'The key of an indexed file.'),
    recordType: code(ELEMENT, 'The element that tells record types apart; by default that of segment 00.'),
    status: code(STATUS, 'The FILE STATUS field, which the program declares as 1-ddss-eeeeee.'),
    reports: list(
      code(REPORT_CALL, 'A report.'),
      "The reports to print; by default all those of the file's structure.",
      /[\s,]+/,
    ),
    vectors: option(
      { none: '', all: 'V', reduced: 'W', standard: 'E', user: 'U' },
      'The error vectors that the records carry.',
    ),
    ...description,
    placement: code(PLACEMENT, 'For organization placed, the work lines that the description follows.'),
  },
  children: {},
});

export const workLine = shape({
  kind: 'work',
  shorthand: 'text',
  fields: {
    text: text('COBOL text.'),
    picture: option(
      { internal: 'I', input: 'E', output: 'S' },
      'Appends that picture of the element which ends the data name.',
    ),
    occurs: integer(1, 16_777_215, 'Appends an OCCURS clause and declares the table indexes.'),
    structure: code(STRUCTURE, 'A data structure to describe here.'),
    as: code(STRUCTURE, "The structure's code in the program."),
    ...description,
  },
  children: {},
});

export const procedureLine = shape({
  kind: 'statement',
  shorthand: 'do',
  fields: {
    type: option(
      { IT: '99IT', EL: '99EL', BL: '99BL', AN: '', OR: '' },
      'Conditions this line and those after it; AN and OR continue a condition.',
    ),
    condition: text('A COBOL condition, without IF.'),
    do: text('An operator and its operands.'),
  },
  children: {},
});

export const procedureBlock = shape({
  kind: 'block',
  fields: {
    title: text('What the block does.'),
    level: integer(5, 98, 'Its depth: 05 for a function, 10 by default for a sub-function.'),
    type: option(
      { BL: '', IT: '', EL: '', DW: '', DU: '', DO: '', CO: '' },
      'The structure type: BL by default, or IT with a condition.',
    ),
    condition: text('A COBOL condition; for DO, "from to step"; for CO, the variable.'),
    automatic: option(
      { replace: '', before: '', after: '', restrict: '', suppress: '' },
      'What becomes of the automatic block of the same code; replace by default.',
    ),
  },
  children: { lines: collection([LINE], procedureLine, 'Structured code, by line number.') },
});

export const macroCall = shape({
  kind: 'macro',
  shorthand: 'parameters',
  fields: {
    macro: code(PROGRAM, 'The macro; by default the key, up to its hyphen.'),
    parameters: list(text('A value.'), 'The values of $1 to $9, $0, then $A to $Z.', /\//),
  },
  children: {},
});

export const beginningLine = shape({
  kind: 'beginning',
  shorthand: 'text',
  fields: { text: text('COBOL text.') },
  children: {},
});

export const program = shape({
  type: 'P',
  kind: DEFINITION,
  fields: {
    ...named,
    nature: option(
      {
        batch: 'B',
        'no-loop': 'T',
        cics: 'C',
        fragment: 'S',
        macro: 'M',
        cobol: 'F',
        'cobol-procedure': 'D',
        procedure: 'P',
        'c-language': 'Y',
      },
      'What is generated around the user code.',
    ),
    type: option(
      {
        program: 'P',
        macro: 'M',
        'unexpanded-macro': 'N',
        system: 'A',
        map: 'G',
        schema: 'S',
        subschema: 'V',
        transaction: 'T',
        utility: 'U',
        subprogram: 'D',
      },
      'The sort of program.',
    ),
    programming: option({ structured: 'P', source: 'S' }, 'Structured code, or COBOL kept as source.'),
    sortCode: code(PROGRAM, "The program's place among those generated; by default its code."),
    programId: code(EXTERNAL, 'The PROGRAM-ID; by default the sort code.'),
    using: list(text('A data name.'), 'The parameters of a called program.', /[\s,]+/),
    presenceTest: option(
      { blank: '', zero: '0', 'low-value': 'L' },
      'What an absent transaction element holds.',
    ),
    sqlIndicators: option({ joined: '', hyphenated: '-' }, 'The form of SQL indicator names.'),
    ...generationOptions,
  },
  children: {
    files: collection([STRUCTURE], fileCall, 'The files, by their code in the program.'),
    macros: collection([MACRO_CALL], macroCall, 'The macros called.'),
    beginning: collection(
      [PARAGRAPH, LINE],
      beginningLine,
      'Lines for the first two divisions, by paragraph and line number.',
    ),
    work: collection([PLACEMENT, LINE], workLine, 'Work areas, by placement and line number.'),
    procedure: collection([BLOCK], procedureBlock, 'Functions and sub-functions.'),
    cobol: collection(
      [LINE],
      shape({
        ...beginningLine,
        kind: 'cobol',
        fields: {
          ...beginningLine.fields,
          file: code(STRUCTURE, 'A file whose records are described here.'),
        },
      }),
      'Plain COBOL, for natures cobol and cobol-procedure, and for a program kept as source.',
    ),
  },
});
