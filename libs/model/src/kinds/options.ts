import { code, flag, option, text } from '../fields';
import { DEFINITION } from '../line';
import { collection, shape } from '../shape';
import { CHARACTER, LINE, ROUTINE } from './codes';
import { named } from './common';

/** What a library sets for all its programs, and a program may set for itself. */
export const generationOptions = {
  variant: option(
    {
      gnucobol: '',
      zos: '0 X MVS',
      vse: '1',
      microfocus: '3',
      gcos7: '4',
      gcos8: '5',
      'unisys-a': '8',
      'unisys-2200': 'U',
      tandem: 'F',
      vms: 'I',
      icl: 'K',
      as400: 'O',
      acucobol: 'Q',
      extraction: 'C',
      none: 'N',
    },
    'The COBOL to generate; none blocks generation.',
  ),
  numbering: option(
    { full: '', tags: '1', 'tags-shifted': '2', numbers: '3', none: '4', shifted: '5' },
    'Sequence numbers in columns 1-6 and origin tags in 73-80.',
  ),
  skeleton: option({ french: 'F FR', english: 'E EN' }, 'The language of generated names.'),
  decimalPoint: option({ period: '', comma: '' }, 'The decimal point in pictures and numbers.'),
  collation: option({ native: '', ebcdic: '' }, 'The order in which keys and texts compare.'),
  quote: option({ single: '', double: '' }, 'The quote around generated literals.'),
  dateOrder: option({ 'day-first': '', 'month-first': '' }, 'The order of date formats D, E, C and M.'),
  before: code(CHARACTER, 'The control cards put before the program.'),
  after: code(CHARACTER, 'The control cards put after the program.'),
  dateRoutine: code(ROUTINE, 'Where the date routine goes instead of 9520 (DATPRO).'),
  replaceDateRoutine: flag("Whether a program's own lines may replace the date routine."),
  indexUsage: option(
    { binary: 'C COMP COMPUTATIONAL', packed: '3 COMP-3 COMPUTATIONAL-3', display: 'D' },
    'The usage of generated indexes (INDIC).',
  ),
  breakDate: flag('Splits date elements into day, month and year (BREAKDATE).'),
};

export const defaults = shape({ type: '*', kind: DEFINITION, fields: generationOptions, children: {} });

const card = shape({
  kind: 'card',
  shorthand: 'text',
  fields: { text: text('One job-control line.') },
  children: {},
});

export const controlCards = shape({
  type: 'J',
  kind: DEFINITION,
  fields: named,
  children: { lines: collection([LINE], card, 'The cards, by line number.') },
});
