import { collection, type Definition } from '../shape';
import { CHARACTER, ELEMENT, PROGRAM, REPORT, STRUCTURE } from './codes';
import { element } from './element';
import { controlCards, defaults } from './options';
import { fileCall, macroCall, procedureBlock, procedureLine, program, workLine } from './program';
import { category, categoryLine, report, reportField } from './report';
import { segment, segmentLine, structure } from './structure';

/** The top-level keys of a source file, in the order in which they are exported. */
export const KINDS = {
  defaults: collection([], defaults, 'Generation options for every program of the library.'),
  elements: collection([ELEMENT], element, 'Data elements, by code.'),
  structures: collection([STRUCTURE], structure, 'Data structures and their segments, by code.'),
  reports: collection([REPORT], report, 'Reports, by code.'),
  programs: collection([PROGRAM], program, 'Programs and macros, by code.'),
  controlCards: collection([CHARACTER], controlCards, 'Sets of job-control lines, by option character.'),
};

export type Element = Definition<typeof element>;
export type Structure = Definition<typeof structure>;
export type Segment = Definition<typeof segment>;
export type SegmentLine = Definition<typeof segmentLine>;
export type Program = Definition<typeof program>;
export type FileCall = Definition<typeof fileCall>;
export type WorkLine = Definition<typeof workLine>;
export type MacroCall = Definition<typeof macroCall>;
export type ProcedureBlock = Definition<typeof procedureBlock>;
export type ProcedureLine = Definition<typeof procedureLine>;
export type Report = Definition<typeof report>;
export type ReportField = Definition<typeof reportField>;
export type Category = Definition<typeof category>;
export type CategoryLine = Definition<typeof categoryLine>;
export type Defaults = Definition<typeof defaults>;

export { DATE_FORMATS } from './common';
export type { PermittedValue } from './element';
export { ACTIONS, type Action } from './structure';
