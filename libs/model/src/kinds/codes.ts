import type { CodeRule } from '../fields';
import { compareLineNumbers } from '../line';

export const ELEMENT: CodeRule = { pattern: '[A-Z0-9]{1,6}', expected: '1 to 6 letters or digits' };
export const CODE: CodeRule = { ...ELEMENT };
export const PROGRAM: CodeRule = {
  pattern: '[A-Z][A-Z0-9]{0,5}',
  expected: '1 to 6 letters or digits, starting with a letter',
};
export const EXTERNAL: CodeRule = {
  pattern: '[A-Z][A-Z0-9]{0,7}',
  expected: '1 to 8 letters or digits, starting with a letter',
};
export const STRUCTURE: CodeRule = {
  pattern: '[A-Z][A-Z0-9]',
  expected: 'a letter, then a letter or a digit',
};
export const NUMBER: CodeRule = { pattern: '\\d{1,2}', expected: 'a number from 00 to 99', width: 2 };
export const SEGMENT: CodeRule = {
  pattern: '[A-Z][A-Z0-9]\\d\\d',
  expected: "a structure's code and two digits, such as ST00",
};
export const REPORT: CodeRule = {
  pattern: '[A-Z][A-Z0-9]{2}',
  expected: "a print file's structure code and one letter or digit, such as EDA",
};
export const CHARACTER: CodeRule = { pattern: '[A-Z0-9]', expected: 'one letter or digit' };
export const CATEGORY: CodeRule = { pattern: '(?![Zz]{2})[A-Z]{2}', expected: 'two letters, other than ZZ' };
export const ROUTINE: CodeRule = {
  pattern: '[Ff]?\\d[A-Z0-9](?:[A-Z0-9]{2})?',
  expected: 'a function or sub-function, such as 95 or 95BA',
};

/** In a macro, a parameter such as $1 may stand for part of these keys. */
export const BLOCK: CodeRule = {
  pattern: '\\d[A-Z0-9](?:[A-Z0-9]{2})?|\\d|(?=.*\\$)[A-Z0-9$]{2,8}',
  expected: 'a function such as 50, or a function and sub-function such as 50BA',
  width: 2,
};
export const PLACEMENT: CodeRule = {
  pattern: '[A-Z0-9]{2}|(?=.*\\$)[A-Z0-9$]{2,4}',
  expected: 'two letters or digits',
};
export const LINE: CodeRule = {
  pattern: '\\d{1,6}|[A-Z0-9]{3}|(?=.*\\$)[A-Z0-9$]{2,5}',
  expected: 'a line number such as 100',
  width: 3,
  compare: compareLineNumbers,
};
