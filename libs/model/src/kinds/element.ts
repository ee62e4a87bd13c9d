import { code, flag, list, option, record, SCALAR_TYPES, text, type Field, type Written } from '../fields';
import { DEFINITION } from '../line';
import { shape } from '../shape';
import { ELEMENT } from './codes';
import { cobolName, storage } from './cobol-clauses';
import { named, picture } from './common';

/** One permitted value, or a range when `to` is set. */
export interface PermittedValue {
  readonly from: string;
  readonly to?: string;
  readonly name?: string;
}

const plain = text('A permitted value.');
const range = record(
  { from: plain, to: text('The end of the range.'), name: text('What it means.') },
  'A range of values.',
);

const value: Field<PermittedValue> = {
  schema: { anyOf: [plain.schema, { ...range.schema, required: ['from'] }] },
  write: (each) => (each.to === undefined && each.name === undefined ? each.from : range.write(each)),
  read(node, file, key) {
    const read = node.kind === 'scalar' ? { from: plain.read(node, file, key) } : range.read(node, file, key);
    if (read?.from !== undefined) return { ...read, from: read.from };
    return read && node.kind === 'mapping'
      ? file.refuse(node, 'missing-key', 'A range needs from.')
      : undefined;
  },
};

const valueList = list(value, 'The permitted values.');

/** A list of values and ranges, or a map from each value to its meaning. */
const values: Field<readonly PermittedValue[]> = {
  schema: {
    description: 'The permitted values: a list, or a map from value to meaning.',
    anyOf: [valueList.schema, { type: 'object', additionalProperties: { type: SCALAR_TYPES } }],
  },
  write: (each): Written => each.map((one) => value.write(one)),
  read(node, file, key) {
    if (node.kind !== 'mapping' || node.entries.some((entry) => entry.key.text === 'from'))
      return valueList.read(node, file, key);
    return node.entries.map((entry) => ({
      from: entry.key.text,
      name: plain.read(entry.value, file, entry.key.text),
    }));
  },
};

export const element = shape({
  type: 'E',
  kind: DEFINITION,
  fields: {
    name: named.name,
    type: option({ real: 'R', property: 'P', alias: 'A', large: 'L', unicode: 'U' }, 'The sort of element.'),
    parent: code(ELEMENT, 'The element whose formats and usage this one inherits.'),
    ...storage('The internal format: a COBOL picture, or a date letter.'),
    input: picture('The format in transactions; by default the internal one in DISPLAY.'),
    output: picture('The format in reports; by default the internal one in DISPLAY.'),
    blankWhenZero: flag('Print a zero as blanks.'),
    values,
    default: text('The initial value in work areas.'),
    cobolName: cobolName("The element's name in copybooks."),
    keywords: named.keywords,
  },
  children: {},
});
