import type { Fields } from '#dsms';
import { CHANGE, LIBRARY, USER } from '../common';
import { rpc } from '../contract';
import { Flag, Nested, Opaque, Text, Whole } from '../message';
import { DsmsScope, LANGUAGE } from './common';
import { DsmsLine, DsmsRows, DsmsWarnings, InCollection } from './objects';

const WORD = { optional: true, maxLength: 30 };
const CURSOR = { optional: true, maxLength: 1000, description: 'The next of an earlier page.' };
const LIMIT = { optional: true, minimum: 1, maximum: 1000 };

export const DSMS_ORDERS = ['number', 'date', 'site', 'change', 'external', 'reference', 'name'] as const;

export class DsmsListRequest extends InCollection {
  @Text({ optional: true, oneOf: DSMS_ORDERS, description: 'By default, the one that the filters suggest.' })
  by?: (typeof DSMS_ORDERS)[number];
  @Flag({ optional: true, description: 'Only what has no date closed.' }) current?: boolean;
  @Flag({ optional: true, description: 'The sites of every subsidiary.' }) everywhere?: boolean;
  @Text({ ...WORD, description: 'Where the list starts, in its order.' }) from?: string;
  @Text({ ...WORD, description: 'SITE or SITE*001.' }) site?: string;
  @Text({ ...CHANGE, optional: true }) change?: string;
  @Text({ ...WORD, description: 'DATABASE/PRODUCT, and for events /SUBSIDIARY.' }) external?: string;
  @Text(CURSOR) cursor?: string;
  @Whole(LIMIT) limit?: number;
}

export class DsmsPage {
  @Opaque({ list: true }) rows!: Fields[];
  @Text({ optional: true, description: 'The cursor of the next page; absent on the last.' }) next?: string;
}

export const listDsmsObjects = rpc('change-control', 'list', {
  summary: 'Definitions, in one of the orders of the DSMS lists.',
  http: { method: 'GET', path: '/v1/dsms/{collection}' },
  request: DsmsListRequest,
  reply: DsmsPage,
});

export class ChangesByEntity extends DsmsScope {
  @Text({ oneOf: ['concerned', 'modified'] }) mode!: 'concerned' | 'modified';
  @Text(WORD) type?: string;
  @Text(WORD) code?: string;
  @Text(WORD) database?: string;
  @Text({ ...LIBRARY, optional: true }) library?: string;
  @Text(WORD) session?: string;
  @Text({ optional: true, oneOf: ['A', 'C', 'N', 'G', 'U'], description: 'A state, or a source.' })
  qualifier?: string;
  @Flag({ optional: true }) current?: boolean;
  @Text({ ...CHANGE, optional: true, description: 'The highest number listed.' }) cursor?: string;
  @Whole(LIMIT) limit?: number;
}

export const findChangesByEntity = rpc('change-control', 'by-entity', {
  summary: 'The changes that concern or modified an entity, highest number first (XS).',
  http: { method: 'GET', path: '/v1/dsms/changes-by-entity' },
  request: ChangesByEntity,
  reply: DsmsPage,
});

export class DsmsJournalRequest extends DsmsScope {
  @Text({ ...USER, optional: true }) user?: string;
  @Text({ optional: true, oneOf: ['C', 'M', 'D'] }) action?: string;
  @Text({ ...WORD, description: 'S, E, C, Q, R, LGK or a table.' }) screen?: string;
  @Text(WORD) key?: string;
  @Text({ ...WORD, description: 'A time in UTC.' }) from?: string;
  @Text(WORD) to?: string;
  @Text({ optional: true, pattern: /^\d{1,15}$/, expected: 'a rank' }) cursor?: string;
  @Whole(LIMIT) limit?: number;
}

export const readDsmsJournal = rpc('change-control', 'journal', {
  summary: 'Every DSMS update, newest first. The product and the subsidiary filter only when given.',
  http: { method: 'GET', path: '/v1/dsms/journal' },
  request: DsmsJournalRequest,
  reply: DsmsPage,
});

export class ThesaurusName extends DsmsScope {
  @Text({ oneOf: ['E', 'T', 'C'], description: 'Native events, technical events, or changes.' })
  thesaurus!: 'E' | 'T' | 'C';
  @Text(LANGUAGE) language?: string;
}

export class ThesaurusRequest extends ThesaurusName {
  @Text({ optional: true, oneOf: ['all', 'alone', 'families'] }) list?: 'all' | 'alone' | 'families';
  @Text(WORD) from?: string;
}

export class ThesaurusUpdate extends ThesaurusName {
  @Nested(DsmsLine, { list: true, maxItems: 2000 }) lines!: DsmsLine[];
}

export const readThesaurus = rpc('change-control', 'read-thesaurus', {
  summary: 'Keywords with their totals (LGK, LAK, LPK).',
  http: { method: 'GET', path: '/v1/dsms/thesauruses/{thesaurus}' },
  timeoutMs: 60_000,
  request: ThesaurusRequest,
  reply: DsmsRows,
});

export const updateThesaurus = rpc('change-control', 'update-thesaurus', {
  summary: 'Writes keywords, each with word, kind (P, S or blank), principal and comment.',
  http: { method: 'PUT', path: '/v1/dsms/thesauruses/{thesaurus}' },
  request: ThesaurusUpdate,
  reply: DsmsWarnings,
});

export class KeywordSearch extends DsmsScope {
  @Text({ optional: true, oneOf: ['E', 'T', 'C', '*'], description: '*, the default, is T and C.' })
  thesaurus?: 'E' | 'T' | 'C' | '*';
  @Text({ optional: true, maxLength: 60 }) keywords?: string;
  @Flag({ optional: true, description: 'Any of the keywords, and not all.' }) any?: boolean;
  @Flag({ optional: true, description: 'Leave synonyms out (WU).' }) literal?: boolean;
  @Flag({ optional: true }) current?: boolean;
  @Text(LANGUAGE) language?: string;
  @Opaque({
    optional: true,
    description: 'package, release, phase, option, type, status, gravity, user, site, subCode.',
  })
  filters?: Readonly<Record<string, unknown>>;
  @Text({ ...CHANGE, optional: true, description: 'The highest number listed.' }) from?: string;
  @Text({ optional: true, oneOf: ['show', 'rerun'], description: 'The last search, as it was or run again.' })
  last?: 'show' | 'rerun';
}

export class KeywordResult {
  @Whole() count!: number;
  @Flag({ description: 'More than the 350 listed match.' }) more!: boolean;
  @Opaque({ list: true }) rows!: Fields[];
}

export const searchKeywords = rpc('change-control', 'search', {
  summary: 'Changes, then events, by keyword (WS and WU). The result is kept as the last of its screen.',
  http: { method: 'POST', path: '/v1/dsms/searches' },
  timeoutMs: 60_000,
  request: KeywordSearch,
  reply: KeywordResult,
});
