import { TABLE_NAMES, type Fields, type TableName } from '#dsms';
import { USER } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Opaque, Text, Whole } from '../message';
import { DsmsScope, LANGUAGE } from './common';

export const COLLECTIONS = { sites: 'S', events: 'E', changes: 'C', queries: 'Q', reports: 'R' } as const;
export type Collection = keyof typeof COLLECTIONS;

type Typed = Readonly<Record<string, unknown>>;
const FIELDS = { description: 'By name, as GET /v1/dsms/forms describes them.' };
const ID = {
  maxLength: 20,
  description: 'A number; SITE*001; BPA:12 for the event of a site; E:CODE for a query or a report.',
};

export class InCollection extends DsmsScope {
  @Text({ oneOf: Object.keys(COLLECTIONS) }) collection!: Collection;
  @Text({ ...USER, optional: true, description: "Of queries and reports; the caller's by default." })
  owner?: string;
}

export class DsmsObjectName extends InCollection {
  @Text(ID) id!: string;
}

export class DsmsWarnings {
  @Text({ list: true }) warnings!: string[];
}

export class DsmsObject extends DsmsWarnings {
  @Text() id!: string;
  @Text({ optional: true, description: 'Of an event or a change: six digits.' }) number?: string;
  @Whole({ description: 'Goes up with each update of the definition.' }) edition!: number;
  @Opaque() fields!: Fields;
  @Opaque({ optional: true, description: 'The lines of each part.' })
  parts?: Readonly<Record<string, readonly Fields[]>>;
}

export class NewDsmsObject extends InCollection {
  @Opaque(FIELDS) fields!: Typed;
  @Text({ ...ID, optional: true, description: "The site, or the owner's query or report, to start from." })
  like?: string;
  @Opaque({ optional: true, description: 'By part, a list of the fields of its lines.' }) parts?: Typed;
}

export class DsmsObjectUpdate extends DsmsObjectName {
  @Opaque(FIELDS) fields!: Typed;
  @Opaque({ optional: true, description: 'By part, lines to create or modify.' }) parts?: Typed;
  @Whole({ optional: true, description: 'Refuse unless this is still the edition.' }) edition?: number;
}

const path = '/v1/dsms/{collection}/{id}';

export const createDsmsObject = rpc('change-control', 'create', {
  summary: 'Creates a site, an event, a change, a query or a report.',
  http: { method: 'POST', path: '/v1/dsms/{collection}', status: 201, etag: 'edition' },
  timeoutMs: 60_000,
  request: NewDsmsObject,
  reply: DsmsObject,
});

export const readDsmsObject = rpc('change-control', 'read', {
  summary: 'A definition with all its lines.',
  http: { method: 'GET', path, etag: 'edition' },
  request: DsmsObjectName,
  reply: DsmsObject,
});

export const updateDsmsObject = rpc('change-control', 'update', {
  summary: 'Changes the fields given. Giving a change its date closed waits for the writes under it.',
  http: { method: 'PUT', path, etag: 'edition', ifMatch: 'edition' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: DsmsObjectUpdate,
  reply: DsmsObject,
});

export const deleteDsmsObject = rpc('change-control', 'delete', {
  summary: 'Deletes a query, a report, or a site that has nothing but its definition.',
  http: { method: 'DELETE', path },
  request: DsmsObjectName,
  reply: DsmsWarnings,
});

export const LINE_ACTIONS = ['set', 'create', 'modify', 'delete'] as const;
export type LineAction = (typeof LINE_ACTIONS)[number];

export class DsmsLine {
  @Text({ optional: true, oneOf: LINE_ACTIONS, description: 'set, the default, creates or modifies.' })
  action?: LineAction;
  @Opaque(FIELDS) fields!: Typed;
}

export class DsmsPartName extends DsmsObjectName {
  @Text({ maxLength: 30, description: 'Such as description, users or elements.' }) part!: string;
}

export class DsmsPartUpdate extends DsmsPartName {
  @Nested(DsmsLine, { list: true, maxItems: 2000 }) lines!: DsmsLine[];
  @Flag({ optional: true, description: 'Of a text: first delete its numbered lines.' }) replace?: boolean;
  @Text(LANGUAGE) language?: string;
}

export class DsmsRows extends DsmsWarnings {
  @Opaque({ list: true }) rows!: Fields[];
}

export const updateDsmsPart = rpc('change-control', 'update-part', {
  summary: 'Writes lines of a part, all or nothing, and gives all its lines.',
  http: { method: 'PUT', path: `${path}/parts/{part}` },
  request: DsmsPartUpdate,
  reply: DsmsRows,
});

export class DsmsTextCopy extends DsmsPartName {
  @Text({ maxLength: 60, description: 'Such as E 9813 FT 150 270.' }) source!: string;
  @Flag({ optional: true, description: 'Action I: give the lines and store nothing.' }) propose?: boolean;
  @Text(LANGUAGE) language?: string;
}

export const copyDsmsText = rpc('change-control', 'copy-text', {
  summary: 'Copies lines of another text into this one, and gives those copied.',
  http: { method: 'POST', path: `${path}/parts/{part}/copies` },
  request: DsmsTextCopy,
  reply: DsmsRows,
});

export class DsmsTableName extends DsmsScope {
  @Text({ oneOf: TABLE_NAMES }) table!: TableName;
}

export class DsmsTableRequest extends DsmsTableName {
  @Text(LANGUAGE) language?: string;
  @Flag({ optional: true, description: 'Only rows with no deletion flag.' }) unflagged?: boolean;
}

export class DsmsTableUpdate extends DsmsTableName {
  @Nested(DsmsLine, { list: true, maxItems: 2000 }) lines!: DsmsLine[];
}

export const readDsmsTable = rpc('change-control', 'read-table', {
  summary: 'The rows of a table.',
  http: { method: 'GET', path: '/v1/dsms/tables/{table}' },
  request: DsmsTableRequest,
  reply: DsmsRows,
});

export const updateDsmsTable = rpc('change-control', 'update-table', {
  summary: 'Writes rows of a table, all or nothing. Table PL holds the library locks.',
  http: { method: 'PUT', path: '/v1/dsms/tables/{table}' },
  timeoutMs: 60_000,
  request: DsmsTableUpdate,
  reply: DsmsWarnings,
});

export class DsmsForms {
  @Text() product!: string;
  @Text() subsidiary!: string;
  @Text() language!: string;
  @Opaque({ description: "The caller's levels there." }) levels!: Readonly<Record<string, number>>;
  @Opaque({ list: true, description: 'One row a field of a collection, a part or a table.' })
  fields!: Fields[];
}

export const readDsmsForms = rpc('change-control', 'forms', {
  summary: "The caller's product, subsidiary and levels, and the fields of every form.",
  http: { method: 'GET', path: '/v1/dsms/forms' },
  request: DsmsScope,
  reply: DsmsForms,
});
