export { copyStatementsOf, expandCopies, type CopyStatement, type FindMember, type Member } from './copy';
export type { Condition, Copybook, Entry, Notes, Renaming } from './entry';
export { readEntries } from './entries';
export { cardLinesOf, COBOL_FORMATS, detectFormat, type CardLine, type CobolFormat } from './format';
export {
  allFields,
  fieldsNamed,
  layOut,
  layoutRows,
  pathsOf,
  type Field,
  type LayoutRow,
  type RecordLayout,
} from './layout';
export { programIdOf, referencesOf, sortOf, type Reference, type References, type Sort } from './outline';
export { applyReplacing } from './replacing';
export { placeOf, tokenize, type Lexed, type Token } from './tokens';
export { joinWords } from './words';
