import { ENTITY, ENTITY_TYPE, EntityName, EntityRequest, LibraryContext, ViewContext } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Text, Whole } from '../message';
import { NAME } from './batch';
import { Table } from './changes';
import { EntitySummary, Search } from './entities';
import { LineName } from './writes';

const IN_LIBRARY = '/v1/libraries/{library}';

export class ExtractRequest extends LibraryContext {
  @Text({ ...ENTITY, list: true, maxItems: 1000 }) entities!: string[];
  @Flag({ optional: true, description: 'Only the lines that the library owns.' }) own?: boolean;
  @Flag({ optional: true, description: 'Add everything that they use.' }) all?: boolean;
  @Text({ ...ENTITY_TYPE, list: true, optional: true, description: 'Follow only these types.' })
  only?: string[];
  @Text({ ...ENTITY_TYPE, list: true, optional: true, description: 'Follow all but these.' })
  except?: string[];
}

export class Extracted {
  @Nested(EntityName, { list: true }) entities!: EntityName[];
  @Text({ raw: true, description: 'The source format.' }) text!: string;
}

export const extractEntities = rpc('repository', 'extract', {
  summary: 'Exports entities, with what they use if asked (EXTR). Needs level 2.',
  http: { method: 'GET', path: `${IN_LIBRARY}/extract` },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ExtractRequest,
  reply: Extracted,
});

export class UnusedRequest extends LibraryContext {
  @Text({ ...ENTITY_TYPE, optional: true, description: 'By default, every type that others use.' })
  type?: string;
  @Flag({ optional: true, description: 'Also what the libraries below define.' }) descendants?: boolean;
  @Text({ optional: true, pattern: /^(?:\d{4}[Hh]?|ever)$/, expected: 'a frozen session, or ever' })
  since?: string;
}

export class UnusedEntities {
  @Nested(EntitySummary, { list: true }) entities!: EntitySummary[];
}

export const listUnused = rpc('repository', 'unused', {
  summary: 'The entities that nothing uses (EXPU). Needs level 3.',
  http: { method: 'GET', path: `${IN_LIBRARY}/unused` },
  timeoutMs: LONG_TIMEOUT_MS,
  request: UnusedRequest,
  reply: UnusedEntities,
});

export class OccurrencesRequest extends ViewContext {
  @Text({ pattern: /^[A-Za-z0-9]{2}$/, expected: 'two letters or digits' }) call!: string;
}

export const listOccurrences = rpc('repository', 'occurrences', {
  summary: "A user entity's occurrences, a row each (EXUE). Needs level 2.",
  http: { method: 'GET', path: `${IN_LIBRARY}/occurrences/{call}` },
  timeoutMs: LONG_TIMEOUT_MS,
  request: OccurrencesRequest,
  reply: Table,
});

export const listRules = rpc('repository', 'quality-rules', {
  summary: "The standard quality rules and the site's own, once checked (PQCE). Needs level 2.",
  http: { method: 'GET', path: `${IN_LIBRARY}/quality/rules` },
  request: LibraryContext,
  reply: Table,
});

export class Finding extends LineName {
  @Text() rule!: string;
  @Text({ oneOf: ['recommendation', 'warning', 'severe'] }) severity!:
    'recommendation' | 'warning' | 'severe';
  @Text() message!: string;
}

export class QualityReport {
  @Whole({ description: 'Entities checked.' }) checked!: number;
  @Nested(Finding, { list: true }) findings!: Finding[];
}

export const checkQuality = rpc('repository', 'quality', {
  summary: 'Checks the entities that a search finds against the quality rules (PQCA). Needs level 1.',
  http: { method: 'GET', path: `${IN_LIBRARY}/quality` },
  timeoutMs: LONG_TIMEOUT_MS,
  request: Search,
  reply: QualityReport,
});

export class FieldImpactRequest extends LibraryContext {
  @Text({ list: true, maxItems: 1000, maxLength: 30, description: 'Elements; * stands for any characters.' })
  elements!: string[];
  @Text({ list: true, optional: true, maxLength: 20, description: 'What to examine, such as P:PAY*.' })
  within?: string[];
  @Text({ list: true, optional: true, maxLength: 60, description: 'Fields through which not to go on.' })
  discard?: string[];
  @Flag({ optional: true, description: 'Also the libraries below.' }) descendants?: boolean;
  @Whole({ optional: true, minimum: 1, description: 'Stop after this many rounds.' }) rounds?: number;
}

export class ImpactedField {
  @Text({ description: 'E:CODE, or an entity, a slash and a data name.' }) field!: string;
  @Whole({ description: 'The round that found it; 0 for an entry point.' }) round!: number;
  @Text({ optional: true, description: 'The field that affects it.' }) from?: string;
  @Text({ description: 'How: move, calculation, comparison, group, redefinition, child.' }) how!: string;
}

export class ImpactedLine extends LineName {
  @Text() library!: string;
  @Text() field!: string;
  @Flag({ description: 'The line names the field itself, not a group around it.' }) direct!: boolean;
}

export class FieldImpact {
  @Nested(ImpactedField, { list: true }) fields!: ImpactedField[];
  @Nested(ImpactedLine, { list: true }) lines!: ImpactedLine[];
  @Text({ list: true, description: 'What could not be followed, and why.' }) notes!: string[];
  @Flag({ description: 'No field remains to be followed.' }) complete!: boolean;
}

export const traceFields = rpc('repository', 'field-impact', {
  summary: 'Follows elements through moves, calculations and groups (Pac/Impact). Needs level 1.',
  http: { method: 'GET', path: `${IN_LIBRARY}/field-impact` },
  timeoutMs: LONG_TIMEOUT_MS,
  request: FieldImpactRequest,
  reply: FieldImpact,
});

export class PlainText {
  @Text({ raw: true }) text!: string;
}

export const getDocument = rpc('repository', 'document', {
  summary: 'A volume or a manual, or the description of any other entity, as Markdown. Needs level 1.',
  http: { method: 'GET', path: `${IN_LIBRARY}/entities/{entity}/document` },
  timeoutMs: LONG_TIMEOUT_MS,
  request: EntityRequest,
  reply: PlainText,
});

export const getDdl = rpc('repository', 'ddl', {
  summary: 'CREATE TABLE statements for a segment, a structure or a database block. Needs level 2.',
  http: { method: 'GET', path: `${IN_LIBRARY}/entities/{entity}/ddl` },
  request: EntityRequest,
  reply: PlainText,
});

export class MessagesUpdate extends LibraryContext {
  @Text({ ...ENTITY, list: true, optional: true, description: 'Structures whose messages are generated.' })
  generate?: string[];
  @Text({ ...ENTITY, list: true, optional: true, description: 'Entities whose messages are removed.' })
  remove?: string[];
  @Text({ optional: true, oneOf: ['english', 'french'] }) language?: 'english' | 'french';
  @Flag({ optional: true, description: 'With help text.' }) help?: boolean;
}

export const updateMessages = rpc('repository', 'update-messages', {
  summary: "Updates a library's part of the error-message file, and gives it (GED and EMUP). Needs level 2.",
  http: { method: 'POST', path: `${IN_LIBRARY}/messages` },
  timeoutMs: LONG_TIMEOUT_MS,
  request: MessagesUpdate,
  reply: PlainText,
});

export const getMessages = rpc('repository', 'messages', {
  summary: "A library's part of the error-message file, in key order. Needs level 1.",
  http: { method: 'GET', path: `${IN_LIBRARY}/messages` },
  request: LibraryContext,
  reply: PlainText,
});

export class Extraction extends Search {
  @Text(NAME) extraction!: string;
  @Text({
    list: true,
    optional: true,
    maxItems: 100,
    maxLength: 40,
    description: 'Keys of the source format.',
  })
  columns?: string[];
  @Text({
    optional: true,
    maxLength: 20,
    description: 'A row for each line of this kind, not for each entity.',
  })
  kind?: string;
  @Text({
    optional: true,
    maxLength: 100_000,
    description: 'Printed for each row, with {{column}} filled in.',
  })
  template?: string;
}

export const saveExtraction = rpc('repository', 'save-extraction', {
  summary: 'Saves a search, with its columns or its document template (XPAF, XPDM). Needs level 2.',
  http: { method: 'PUT', path: `${IN_LIBRARY}/extractions/{extraction}` },
  request: Extraction,
  reply: Extraction,
});

export class ExtractionList {
  @Nested(Extraction, { list: true }) extractions!: Extraction[];
}

export const listExtractions = rpc('repository', 'list-extractions', {
  summary: 'The extractions saved in a library and above it (PRGS). Needs level 2.',
  http: { method: 'GET', path: `${IN_LIBRARY}/extractions` },
  request: LibraryContext,
  reply: ExtractionList,
});

export class ExtractionRequest extends LibraryContext {
  @Text(NAME) extraction!: string;
}

export class ExtractionResult extends Table {
  @Text({ raw: true, optional: true, description: 'The filled template, if it has one.' }) text?: string;
}

export const runExtraction = rpc('repository', 'run-extraction', {
  summary: 'Runs a saved extraction. Needs level 2.',
  http: { method: 'GET', path: `${IN_LIBRARY}/extractions/{extraction}` },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ExtractionRequest,
  reply: ExtractionResult,
});

export const deleteExtraction = rpc('repository', 'delete-extraction', {
  summary: 'Forgets a saved extraction. Needs level 2.',
  http: { method: 'DELETE', path: `${IN_LIBRARY}/extractions/{extraction}` },
  request: ExtractionRequest,
  reply: ExtractionRequest,
});
