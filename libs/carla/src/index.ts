export { classesOf, matches, type Clause } from './clause';
export { FIELDS, foldCase, type Field, type Row, type World } from './fields';
export { LOG_COLUMNS, searchText } from './fields/log';
export { readUnload } from './files';
export { FORMATS, type Format } from './formats';
export { CarlaError, type Message, type Say } from './messages';
export { readProgram, readSelection } from './program';
export { runProgram, sortInMemory, type Chunk, type Inputs, type Keyed } from './run';
export { toSql } from './sql';
export type { Allocation, Program } from './statements';

// The parts from which other languages of the family are built.
export type { Test } from './clause';
export { fieldsOf, member, valuesOf, type Definition, type Kind, type Value } from './fields';
export { MASK_TYPES, matchesMask, prefixOf, readMask, type Mask } from './masks';
export { Operands } from './operands';
export { ClauseReader, MAX_TESTS, noField, type Scope } from './selection';
export { Simulation, type Label } from './simulate';
export { statementsOf, Tokens, type Token } from './tokens';
