import { parsePicture } from '#cobol';
import { list, option, scalar, text, Wrong, type Field } from '../fields';

/** The formats that name a date, and the picture of each. */
export const DATE_FORMATS: Readonly<Record<string, string>> = {
  I: 'X(6)',
  D: 'X(6)',
  E: 'X(8)',
  C: 'X(8)',
  S: 'X(8)',
  M: 'X(10)',
  G: 'X(10)',
};

export function picture(description: string): Field<string> {
  return scalar({ description }, (source) => {
    const upper = source.trim().toUpperCase();
    const parsed = parsePicture(DATE_FORMATS[upper] ?? upper);
    return typeof parsed === 'string'
      ? new Wrong(`${parsed}. Write a COBOL picture such as X(10) or S9(5)V99.`)
      : upper;
  });
}

export const named = {
  name: text('A name in plain words.'),
  keywords: list(
    scalar({}, (word) =>
      word.trim() === '' || /\s/.test(word) ? new Wrong('a keyword is one word.') : word,
    ),
    'Words to find this entity by.',
    /[\s,]+/,
  ),
};

export const format = option(
  { internal: 'I', input: 'E', output: 'S' },
  "Which of the elements' three formats to use.",
);
