import { MEMBER_NAME, parsePicture, type AnyUsage, type Sign } from '#cobol';
import { flag, list, option, record, scalar, text, Wrong, type Field, type ValuesOf } from '../fields';
import { DATE_FORMATS } from './common';

export function cobolName(description: string): Field<string> {
  return scalar({ description }, (name) =>
    /^(?=.*[A-Z])(?!-)[\w#@$:()-]{1,60}(?<!-)$/i.test(name)
      ? name.toUpperCase()
      : new Wrong('a COBOL name has at most 60 letters, digits and inner hyphens, with at least one letter.'),
  );
}

export const member = scalar({ description: 'The name that programs COPY it by.' }, (name) =>
  MEMBER_NAME.test(name)
    ? name
    : new Wrong('a member name has at most 50 letters, digits, hyphens and underscores.'),
);

const usage = option<AnyUsage>(
  {
    display: 'D',
    packed: '3',
    binary: 'C',
    'native-binary': 'COMP-5',
    'compact-binary': 'COMP-X',
    'unsigned-packed': 'COMP-6',
    float: 'COMP-1',
    double: 'COMP-2',
    index: '',
    pointer: '',
    'procedure-pointer': '',
    'function-pointer': '',
    national: '',
    dbcs: 'DISPLAY-1',
    'utf-8': '',
  },
  'How the internal format is stored. Floating point, indexes and pointers take no format.',
);

/** The keys that say how an elementary item is stored. */
export function storage(description: string): {
  format: Field<string>;
  usage: Field<AnyUsage>;
  sign: Field<Sign>;
  extended: Field<boolean>;
} {
  return {
    format: scalar({ description }, (source) => {
      const upper = source.trim().toUpperCase();
      const parsed = parsePicture(DATE_FORMATS[upper] ?? upper, true);
      return typeof parsed === 'string'
        ? new Wrong(`${parsed}. Write a COBOL picture such as X(10) or S9(5)V99.`)
        : upper;
    }),
    usage,
    sign: option<Sign>(
      { trailing: '', leading: '', 'trailing-separate': '', 'leading-separate': '' },
      'Where a DISPLAY number keeps its sign.',
    ),
    extended: flag('Allows a format that older compilers refuse: up to 38 digits, N, G, U or E.'),
  };
}

export const notes = {
  remarks: list(
    text('A comment line, from after its asterisk.'),
    'The comment lines before it in the copybook.',
  ),
  exec: list(text('A line of an EXEC block, from column 8.'), 'The EXEC blocks before it in the copybook.'),
};

const condition = {
  name: cobolName('Its COBOL name.'),
  value: text('What follows VALUE, as COBOL.'),
  ...notes,
};

export function conditions(description: string): Field<readonly ValuesOf<typeof condition>[]> {
  return list(record(condition, 'A name and its values.'), description);
}

export const renames = list(
  record(
    {
      name: cobolName('Its COBOL name.'),
      from: text('The COBOL name of the first item renamed.'),
      through: text('That of the last.'),
      ...notes,
    },
    'A level-66 entry.',
  ),
  "The level-66 entries after the copybook's record.",
);

/** What a copybook says of an entry besides its place and its bytes. */
export const entryClauses = {
  clauses: text('Other clauses, as COBOL, such as INDEXED BY or JUSTIFIED.'),
  literal: text('What follows VALUE, as COBOL.'),
  conditions: conditions('Its level-88 entries.'),
  ...notes,
};
