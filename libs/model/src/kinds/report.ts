import { code, flag, integer, list, option, record, scalar, text, Wrong, type CodeRule } from '../fields';
import { DEFINITION } from '../line';
import { collection, shape } from '../shape';
import { CATEGORY, CHARACTER, ELEMENT, LINE, NUMBER, ROUTINE } from './codes';
import { named, picture } from './common';

const LABEL: CodeRule = { pattern: '0?[1-9]|[1-9]\\d', expected: 'a number from 01 to 99', width: 2 };

const step = {
  operation: option(
    {
      move: 'M',
      add: '+',
      subtract: '-',
      multiply: '*',
      divide: '/',
      round: 'R',
      user: 'U',
      total: 'T',
      lookup: 'S',
      date: 'D',
      'inverted-date': 'I',
      'long-date': 'C',
      'swapped-long-date': 'E',
      'fixed-century': '0',
      'low-years-19': '1',
      'low-years-20': '2',
    },
    'How the field is filled; move by default when there is a source.',
  ),
  source: text('A COBOL data name or literal.'),
  condition: text('A COBOL condition, without IF.'),
  sought: text('For lookup, the value to find in the source column.'),
  formats: code(
    { pattern: '[A-Z]{2}', expected: 'two date formats, such as IM' },
    'For a century conversion, the formats from and to.',
  ),
};

export const reportField = shape({
  kind: 'field',
  fields: {
    element: code(ELEMENT, 'The element; by default the key.'),
    column: integer(1, 999, 'Where the field starts.'),
    format: picture('The picture of an element outside the dictionary.'),
    blankWhenZero: flag('Print a zero as blanks.'),
    ...step,
    then: list(record(step, 'A further operation on the field.'), 'Further operations, in order.'),
  },
  children: {},
});

const total = scalar<number | 'grand'>(
  { description: 'The break level that this line totals, or grand.' },
  (source) => {
    if (/^(grand|0)$/i.test(source)) return 'grand';
    return /^[1-9]$/.test(source) ? Number(source) : new Wrong('it must be a level from 1 to 9, or grand.');
  },
);

export const categoryLine = shape({
  kind: 'print',
  fields: {
    label: code(LABEL, 'The fixed text of the line.'),
    structure: code(NUMBER, 'The fields printed over the label.'),
    type: option(
      { detail: '*', 'hidden-detail': 'T', header: 'A', footer: 'Z' },
      'A detail feeds totals; header and footer mark what a repeated category prints when the page overflows.',
    ),
    total,
    totalReport: code(CHARACTER, 'The report that holds the detail, when it is another.'),
    totalStructure: code(NUMBER, 'The structure of that detail.'),
    skip: integer(0, 99, 'Lines to advance before printing; 1 by default, and 0 overprints.'),
    absolute: flag('skip is a line number on the page; line 1 starts a page.'),
    routine: code(ROUTINE, 'A sub-function performed before the structure is filled.'),
    comment: text('A comment.'),
  },
  children: {},
});

export const category = shape({
  kind: 'category',
  fields: {
    name: named.name,
    condition: text('When the category is printed.'),
    repeat: text('How many times it is printed: a number or a data name.'),
  },
  children: { lines: collection([LINE], categoryLine, 'The lines printed, by line number.') },
});

export const reportLabel = shape({
  kind: 'label',
  shorthand: 'text',
  fields: { text: text('The text.'), font: code(CHARACTER, 'The font, for a 3800 printer.') },
  children: {},
});

export const report = shape({
  type: 'R',
  kind: DEFINITION,
  fields: {
    ...named,
    comment: text('A comment.'),
    nature: option(
      { report: 'E', screen: 'K', table: 'L', form: 'I' },
      'The sort of report, for information.',
    ),
    printer: option({ standard: 'L', '3800-fonts': 'P', '3800': 'S' }, 'The printer.'),
    width: integer(1, 264, 'The length of a line; 132 by default.'),
    labelWidth: integer(1, 264, 'The length of a label; by default the width.'),
    pageLines: integer(1, 999, 'Lines a page; 60 by default.'),
    queueSize: integer(
      0,
      9999,
      'Categories that one iteration may queue; 100 by default, and 0 prints each at once.',
    ),
    advancing: option({ after: '', before: '*' }, 'Whether a line is written after or before its skip.'),
    integerDigits: integer(1, 18, 'Integer digits of a total; 11 by default.'),
    decimalDigits: integer(0, 17, 'Decimal digits of a total; 7 by default.'),
    condition: text('When the report is considered at all.'),
  },
  children: {
    labels: collection([LABEL], reportLabel, 'Fixed texts, numbered from 01.'),
    structures: collection(
      [NUMBER, ELEMENT],
      reportField,
      'The variable parts of lines, by number and element.',
    ),
    categories: collection([CATEGORY], category, 'Sets of lines printed under one condition, in code order.'),
  },
});
