import { code, option, scalar, text, Wrong, type CodeRule, type Field } from '../fields';
import { DEFINITION } from '../line';
import { collection, shape } from '../shape';
import { CODE, ELEMENT, LINE } from './codes';
import { named } from './common';

/** Another entity, as its type letter, a colon and its code. */
export function entityName(description: string): Field<string> {
  return scalar({ description, pattern: '^[A-Za-z$]:[A-Za-z0-9]{1,13}$' }, (source) =>
    /^[A-Z$]:[A-Z0-9]{1,13}$/i.test(source)
      ? source.toUpperCase()
      : new Wrong('it must be a type letter, a colon and a code, such as E:AMOUNT.'),
  );
}

const comment = shape({
  kind: 'comment',
  shorthand: 'text',
  fields: {
    text: text('One line of comment.'),
    inputAid: code(CODE, 'The input aid that this line fills in.'),
  },
  children: {},
});

const relation = shape({
  kind: 'relation',
  shorthand: 'to',
  fields: { to: entityName('The related entity.') },
  children: {},
});

/** What every entity may carry besides its own description. */
export const ANNOTATIONS = {
  comments: collection([LINE], comment, 'Comments, by line number. They never reach the COBOL.'),
  relations: collection([CODE, LINE], relation, 'Related entities, by user relationship and line number.'),
};

const paragraph = shape({
  kind: 'text',
  shorthand: 'text',
  fields: {
    text: text('One line of the text.'),
    title: text('A heading above the line.'),
    element: code(ELEMENT, 'An element that the line documents.'),
  },
  children: {},
});

export const textEntity = shape({
  type: 'T',
  kind: DEFINITION,
  fields: { ...named, type: text('The sort of text, for information.') },
  children: { lines: collection([LINE], paragraph, 'The text, by line number.') },
});

const section = shape({
  kind: 'section',
  fields: {
    chapter: text('The title of a chapter that starts here.'),
    section: text('The title of a sub-chapter that starts here.'),
    text: text('A line of text.'),
    entity: entityName('A text to print, or another entity to describe.'),
  },
  children: {},
});

const contents = { lines: collection([LINE], section, 'The contents, by line number.') };

export const volume = shape({
  type: 'V',
  kind: DEFINITION,
  fields: { ...named, type: text('The sort of volume, for information.') },
  children: contents,
});

export const manual = shape({ type: 'U', kind: DEFINITION, fields: named, children: contents });

const prompt = shape({
  kind: 'prompt',
  shorthand: 'label',
  fields: {
    label: text('What is asked for.'),
    value: text('The value offered.'),
    reference: text('A key under which the answers are listed.'),
  },
  children: {},
});

export const inputAid = shape({
  type: 'I',
  kind: DEFINITION,
  fields: { ...named, type: option({ comment: 'C', generation: 'G', option: 'O' }, 'Where it is called.') },
  children: { lines: collection([LINE], prompt, 'The prompts, by line number.') },
});

export const KEYWORD: CodeRule = { pattern: '[A-Z0-9]{1,13}', expected: '1 to 13 letters or digits' };

export const keyword = shape({
  type: 'K',
  kind: DEFINITION,
  fields: { name: named.name, synonyms: named.keywords },
  children: {},
});
