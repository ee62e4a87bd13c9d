import { code, integer, option, text, type CodeRule } from '../fields';
import { DEFINITION } from '../line';
import { collection, shape } from '../shape';
import { BLOCK, CODE, ELEMENT, EXTERNAL, LINE, PLACEMENT, SEGMENT } from './codes';
import { named } from './common';
import { procedureBlock, workLine } from './program';

/** Dialogues and screens share the letter O, and are told apart by the length of their code. */
export const DIALOG: CodeRule = { pattern: '[A-Z][A-Z0-9]', expected: 'a letter, then a letter or a digit' };
export const SCREEN: CodeRule = {
  pattern: '[A-Z][A-Z0-9]{2,5}',
  expected: "its dialogue's code and 1 to 4 letters or digits",
};

const screenField = shape({
  kind: 'field',
  fields: {
    element: code(ELEMENT, 'The element shown.'),
    label: text('A fixed text.'),
    line: integer(1, 999, 'The line on the screen.'),
    column: integer(1, 999, 'The column on the screen.'),
  },
  children: {},
});

const segmentCall = shape({
  kind: 'segment',
  shorthand: 'segment',
  fields: { segment: code(SEGMENT, 'The segment.'), comment: text('A comment.') },
  children: {},
});

export const screen = shape({
  type: 'O',
  kind: DEFINITION,
  fields: {
    ...named,
    type: text('The sort of screen, for information.'),
    programId: code(EXTERNAL, "The program's external name."),
    map: code(EXTERNAL, "The map's external name."),
    transaction: text('The transaction code.'),
  },
  children: {
    fields: collection([LINE], screenField, 'The fields and labels, by line number.'),
    segments: collection([LINE], segmentCall, 'The segments used, by line number.'),
    work: collection([PLACEMENT, LINE], workLine, 'Work areas, by placement and line number.'),
    procedure: collection([BLOCK], procedureBlock, 'Functions and sub-functions.'),
  },
});

export const databaseBlock = shape({
  type: 'B',
  kind: DEFINITION,
  fields: {
    ...named,
    type: text('The sort of database, for information.'),
    external: text("The database's external name."),
  },
  children: {
    lines: collection(
      [LINE],
      shape({
        ...segmentCall,
        fields: { ...segmentCall.fields, external: text("The table's name; by default the segment's code.") },
      }),
      'The segments of the database, by line number.',
    ),
  },
});

const member = shape({
  kind: 'member',
  fields: {
    element: code(ELEMENT, 'A property.'),
    model: code(CODE, 'An object or relationship that takes part.'),
    cardinality: text('Such as 0,N.'),
  },
  children: {},
});

export const modelEntity = shape({
  type: 'M',
  kind: DEFINITION,
  fields: {
    ...named,
    type: option({ object: 'O', relationship: 'R', property: 'P', constraint: 'C' }, 'The sort of entity.'),
  },
  children: { lines: collection([LINE], member, 'Its properties and participants, by line number.') },
});
