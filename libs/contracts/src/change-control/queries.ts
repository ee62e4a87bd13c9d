import type { Fields, Selected } from '#dsms';
import { DiagnosticMessage, SourceText, USER } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Opaque, Text, Whole } from '../message';
import { DsmsScope } from './common';

const CODE = { optional: true, pattern: /^[A-Za-z0-9]{1,6}$/, expected: '1 to 6 letters or digits' };
const SIGN = { optional: true, maxLength: 1 };

export const MAX_QUERY_OBJECTS = 50_000;

export class DsmsQueryRun extends DsmsScope {
  @Text({ oneOf: ['E', 'C', 'S'], description: 'Events, changes or sites.' }) type!: Selected;
  @Text({ ...CODE, description: 'A stored query.' }) query?: string;
  @Nested(SourceText, { optional: true, description: 'Or criteria: a field and its terms on each line.' })
  criteria?: SourceText;
  @Text({ ...USER, optional: true, description: 'Of the query and the report.' }) owner?: string;
  @Text(CODE) report?: string;
  @Text({ optional: true, list: true, maxItems: 50, maxLength: 40, description: 'In place of a report.' })
  columns?: string[];
  @Text({ optional: true, maxLength: 1000, description: 'Such as /S/A/.' }) values?: string;
  @Text(SIGN) delimiter?: string;
  @Text(SIGN) symbol?: string;
  @Text(SIGN) separator?: string;
  @Whole({ optional: true, minimum: 1, maximum: MAX_QUERY_OBJECTS, description: 'Only the first, by key.' })
  limit?: number;
}

export class DsmsQueryResult {
  @Whole() count!: number;
  @Text({ description: 'The printed report, with a form feed between pages.' }) text!: string;
  @Text({ list: true }) columns!: string[];
  @Opaque({ list: true }) rows!: Fields[];
}

export const runDsmsQuery = rpc('change-control', 'run-query', {
  summary: 'Selects sites, events or changes, and gives the report as text and as rows.',
  http: { method: 'POST', path: '/v1/dsms/query-runs' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: DsmsQueryRun,
  reply: DsmsQueryResult,
});

export class DsmsListing {
  @Whole({ description: '0, or 4 with warnings.' }) returnCode!: number;
  @Text() listing!: string;
  @Nested(DiagnosticMessage, { list: true }) diagnostics!: DiagnosticMessage[];
}

export const runMarkedQueries = rpc('change-control', 'run-marked', {
  summary: "Runs the caller's marked queries in their order (JOB), and takes off each mark W.",
  http: { method: 'POST', path: '/v1/dsms/jobs' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: DsmsScope,
  reply: DsmsListing,
});

export class DsmsDeck {
  @Text({ oneOf: ['DPRT', 'DUPD'] }) procedure!: 'DPRT' | 'DUPD';
  @Nested(SourceText) deck!: SourceText;
  @Flag({ optional: true, description: 'Check the deck and store nothing.' }) dryRun?: boolean;
}

export const runDsmsDeck = rpc('change-control', 'run-deck', {
  summary: 'Runs DPRT or DUPD. One faulty line refuses the whole deck.',
  http: { method: 'POST', path: '/v1/dsms/procedures/{procedure}', upload: true, decks: ['deck'] },
  // A TUD record may hold a password.
  secret: true,
  timeoutMs: LONG_TIMEOUT_MS,
  request: DsmsDeck,
  reply: DsmsListing,
});
