import type { CodeRule } from '../fields';
import { collection, type Collection, type Definition, type Shape } from '../shape';
import { CHARACTER, CODE, ELEMENT, PROGRAM, REPORT, STRUCTURE } from './codes';
import { databaseBlock, modelEntity } from './designs';
import { ANNOTATIONS, inputAid, keyword, KEYWORD, manual, textEntity, volume } from './documents';
import { element } from './element';
import { controlCards, defaults } from './options';
import { fileCall, macroCall, procedureBlock, procedureLine, program, workLine } from './program';
import { category, categoryLine, report, reportField } from './report';
import { DIALOG, screen, SCREEN } from './screen';
import { segment, segmentLine, structure } from './structure';
import { CALL_CODE, occurrence, relationship, userEntity } from './user-entities';

/** Adds comments and relations, also to the entities inside. The generator reads neither, so the type stays. */
function entities<S extends Shape>(keys: readonly CodeRule[], of: S, description: string): Collection<S> {
  const children = Object.entries(of.children).map(
    ([name, child]) =>
      [name, child.of.type ? entities(child.keys, child.of, child.description) : child] as const,
  );
  return collection(
    keys,
    { ...of, children: { ...Object.fromEntries(children), ...ANNOTATIONS } },
    description,
  );
}

/** The top-level keys of a source file, in the order in which they are exported. */
export const KINDS = {
  defaults: collection([], defaults, 'Generation options for every program of the library.'),
  elements: entities([ELEMENT], element, 'Data elements, by code.'),
  structures: entities([STRUCTURE], structure, 'Data structures and their segments, by code.'),
  reports: entities([REPORT], report, 'Reports, by code.'),
  programs: entities([PROGRAM], program, 'Programs and macros, by code.'),
  controlCards: entities([CHARACTER], controlCards, 'Sets of job-control lines, by option character.'),
  dialogs: entities([DIALOG], screen, 'Dialogues, by code.'),
  screens: entities([SCREEN], screen, 'Screens, by code.'),
  databaseBlocks: entities([CODE], databaseBlock, 'Database blocks, by code.'),
  models: entities([CODE], modelEntity, 'Entities of the conceptual model, by code.'),
  texts: entities([CODE], textEntity, 'Texts, by code.'),
  volumes: entities([CODE], volume, 'Documents composed of texts and descriptions, by code.'),
  manuals: entities([CODE], manual, 'User manuals, by code.'),
  inputAids: entities([CODE], inputAid, 'Parameterized input aids, by code.'),
  userEntities: entities([CODE], userEntity, "The site's own entity types, by code."),
  relationships: entities([CODE], relationship, "The site's own relationships between entities, by code."),
  occurrences: entities(
    [CALL_CODE, CODE],
    occurrence,
    'Occurrences of user entities, by call code and code.',
  ),
  thesaurus: entities([KEYWORD], keyword, 'Keywords and their synonyms.'),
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
export type Screen = Definition<typeof screen>;
export type Defaults = Definition<typeof defaults>;

export { DATE_FORMATS } from './common';
export type { PermittedValue } from './element';
export { ACTIONS, type Action } from './structure';
