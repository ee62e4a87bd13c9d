import { LibraryContext, SourceText } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Text, Whole } from '../message';
import { WriteReply, WriteRequest } from './writes';

export class ApplyRequest extends WriteRequest {
  @Nested(SourceText, { list: true, maxItems: 100_000 }) files!: SourceText[];
  @Flag({
    optional: true,
    description: "Also delete the library's own lines that the named entities no longer list.",
  })
  prune?: boolean;
  @Flag({ optional: true, description: 'Do not generate what the lines affect in order to check them.' })
  unchecked?: boolean;
}

export class ApplyReply extends WriteReply {}

export const applySource = rpc('repository', 'apply', {
  summary: 'Creates or updates the lines given, all or nothing. Needs level 2, or 3 in a test session.',
  http: {
    method: 'POST',
    path: '/v1/libraries/{library}/source',
    etag: 'revision',
    ifMatch: 'baseRevision',
    upload: true,
  },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ApplyRequest,
  reply: ApplyReply,
});

export class ExportRequest extends LibraryContext {
  @Flag({ optional: true, description: 'Only the lines that the library owns.' }) own?: boolean;
}

export class ExportedSource {
  @Whole() revision!: number;
  @Text({ raw: true }) text!: string;
}

export const exportSource = rpc('repository', 'export', {
  summary: 'The source format, as that library sees it. Needs level 1.',
  http: { method: 'GET', path: '/v1/libraries/{library}/source', etag: 'revision' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: ExportRequest,
  reply: ExportedSource,
});
