import { code, flag, text, type CodeRule } from '../fields';
import { DEFINITION } from '../line';
import { collection, shape } from '../shape';
import { ELEMENT } from './codes';
import { named } from './common';

export const CALL_CODE: CodeRule = { pattern: '[A-Z0-9]{2}', expected: 'two letters or digits' };
const ATTRIBUTE: CodeRule = { pattern: '[A-Z][A-Z0-9]{0,29}', expected: '1 to 30 letters or digits' };

const attribute = shape({
  kind: 'attribute',
  fields: {
    name: named.name,
    element: code(ELEMENT, 'The element whose length and permitted values apply.'),
    required: flag('Every occurrence must give it.'),
  },
  children: {},
});

export const userEntity = shape({
  type: 'F',
  kind: DEFINITION,
  fields: { ...named, call: code(CALL_CODE, 'The call code, under which its occurrences are listed.') },
  children: { attributes: collection([ATTRIBUTE], attribute, 'What an occurrence may say, by code.') },
});

const value = shape({ kind: 'value', shorthand: 'text', fields: { text: text('The value.') }, children: {} });

export const occurrence = shape({
  type: '$',
  kind: DEFINITION,
  fields: named,
  children: { values: collection([ATTRIBUTE], value, "The values of the user entity's attributes.") },
});

const TYPE: CodeRule = {
  pattern: '[A-Z]|\\$(?:[A-Z0-9]{2})?',
  expected: 'a type letter, or $ and a call code',
};

export const relationship = shape({
  type: 'Q',
  kind: DEFINITION,
  fields: {
    ...named,
    from: code(TYPE, 'The type of the entities that may have it; any by default.'),
    to: code(TYPE, 'The type of the entities that it leads to; any by default.'),
    free: flag('Its target need not exist, and may be deleted.'),
  },
  children: {},
});
