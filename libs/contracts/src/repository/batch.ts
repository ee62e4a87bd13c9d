import { LibraryContext, SourceText } from '../common';
import { event, LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Text, Whole } from '../message';
import { PinnedContext } from './lines';

/** GPRT has a route of its own, since it generates. */
export const PROCEDURES = [
  ...['UPDT', 'UPDP', 'PACX', 'EXLI', 'EXTR', 'EXPJ', 'EXPU', 'EXUE', 'RMEN', 'EMLD', 'EMUP', 'ACTI'],
  ...['PQCA', 'PQCE', 'INFP', 'INFQ', 'ISEP', 'ISOS', 'IANA', 'IGRA', 'IPEP', 'IPFQ', 'IPIA'],
] as const;

export const NAME = { pattern: /^[A-Za-z0-9][\w.-]{0,39}$/, expected: '1 to 40 letters, digits, - _ or .' };

export class Deck {
  @Nested(SourceText) deck!: SourceText;
}

export class BatchRequest extends Deck {
  @Text({ oneOf: PROCEDURES }) procedure!: string;
  @Nested(SourceText, { optional: true, description: 'The columns of entity lines, in place of ours.' })
  layout?: SourceText;
  @Text({ optional: true, oneOf: ['2.5', '3'], description: 'The release whose control lines these are.' })
  release?: '2.5' | '3';
  @Nested(SourceText, { optional: true, description: "GPRT's messages, for EMLD and EMUP; FR, for IANA." })
  input?: SourceText;
  @Text({ ...NAME, optional: true, description: "Which of the user's impact analyses." }) analysis?: string;
  @Flag({ optional: true, description: 'For UPDT and UPDP: report, and store nothing.' }) dryRun?: boolean;
}

export class Rejection {
  @Whole({ description: 'The line of the deck, from 1; 0 for the run as a whole.' }) line!: number;
  @Text({ oneOf: ['error', 'warning'] }) severity!: 'error' | 'warning';
  @Text({ raw: true, description: 'The line, whole but for its password.' }) text!: string;
  @Text({ raw: true }) message!: string;
}

export class BatchResult {
  @Text() procedure!: string;
  @Whole({ description: "Pacbase's return code." }) returnCode!: number;
  @Flag({ description: 'Something was refused.' }) failed!: boolean;
  @Text({ raw: true }) listing!: string;
  @Nested(Rejection, { list: true }) rejections!: Rejection[];
  @Nested(SourceText, { list: true, description: 'The output files.' }) files!: SourceText[];
}

export const runBatch = rpc('repository', 'batch', {
  summary: "Runs a procedure on its 80-column control lines. Each line's user needs the procedure's level.",
  http: { method: 'POST', path: '/v1/batch/{procedure}', upload: true, decks: ['deck'] },
  timeoutMs: LONG_TIMEOUT_MS,
  request: BatchRequest,
  reply: BatchResult,
});

export const runPrint = rpc('repository', 'print', {
  summary: "GPRT: prints listings and documents, and generates. Each line's user needs level 1.",
  http: { method: 'POST', path: '/v1/batch/GPRT', upload: true, decks: ['deck'] },
  timeoutMs: LONG_TIMEOUT_MS,
  request: Deck,
  reply: BatchResult,
});

export class PrintRequest {
  @Text({ pattern: /^[A-Za-z$*0-9]{3,5}$/, expected: 'a GPRT command such as GCP' }) command!: string;
  @Text({ optional: true, maxLength: 13 }) code?: string;
  @Text({ optional: true, pattern: /^[CAUZIcauzi<>][1-4]?$/, expected: 'a view and an option, such as C1' })
  option?: string;
  @Text({ optional: true, maxLength: 250 }) parameters?: string;
}

export class StoredRequest extends PrintRequest {
  @Flag({ optional: true, description: 'The next run with +AG serves it. True by default.' })
  validated?: boolean;
}

export class StoredRequests {
  @Nested(StoredRequest, { list: true }) requests!: StoredRequest[];
}

export class StoredRequestsUpdate extends LibraryContext {
  @Nested(StoredRequest, { list: true, maxItems: 1000 }) requests!: StoredRequest[];
}

export const getRequests = rpc('repository', 'get-requests', {
  summary: "The caller's stored GPRT requests. Needs level 1.",
  http: { method: 'GET', path: '/v1/libraries/{library}/requests' },
  request: LibraryContext,
  reply: StoredRequests,
});

export const putRequests = rpc('repository', 'put-requests', {
  summary: "Replaces the caller's stored GPRT requests. Needs level 1.",
  http: { method: 'PUT', path: '/v1/libraries/{library}/requests' },
  request: StoredRequestsUpdate,
  reply: StoredRequests,
});

export class PrintOrder extends LibraryContext {
  @Nested(PrintRequest, { list: true, maxItems: 1000 }) requests!: PrintRequest[];
}

export const printRequests = rpc('repository', 'print-requests', {
  summary: "Serves GPRT's requests without a deck. Needs level 1.",
  http: { method: 'POST', path: '/v1/libraries/{library}/listings' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: PrintOrder,
  reply: BatchResult,
});

export class SourcesPrinted extends PinnedContext {
  @Text() user!: string;
  @Text({ list: true, description: 'Ids such as P:STUPD.' }) entities!: string[];
}

export const sourcesPrinted = event(
  'repository',
  'sources.printed',
  SourcesPrinted,
  'GPRT generated sources. The generation service keeps them as it keeps its own.',
);
