import { code, option, text } from '../fields';
import { DEFINITION } from '../line';
import { collection, shape } from '../shape';
import { CODE, ELEMENT, LINE, SEGMENT } from './codes';
import { named } from './common';

const segmentCall = shape({
  kind: 'segment',
  shorthand: 'segment',
  fields: { segment: code(SEGMENT, 'The segment.'), comment: text('A comment.') },
  children: {},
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
