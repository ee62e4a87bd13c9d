import { DiagnosticMessage, ENTITY, LibraryContext } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Text, Whole } from '../message';

const ENTITY_PATH = '/v1/libraries/{library}/entities/{entity}';

export class PreviewRequest extends LibraryContext {
  @Text(ENTITY) entity!: string;
}

export class EntityCheck extends PreviewRequest {
  @Text({ raw: true, description: 'The whole entity, in the source format.' }) source!: string;
}

export class EntityDiagnostics {
  @Nested(DiagnosticMessage, { list: true }) diagnostics!: DiagnosticMessage[];
}

export const checkEntity = rpc('repository', 'check-entity', {
  summary:
    'The mistakes that replacing an entity would bring in. It asks neither locks nor change control. Needs level 2.',
  http: { method: 'POST', path: `${ENTITY_PATH}/checks`, upload: true },
  timeoutMs: LONG_TIMEOUT_MS,
  request: EntityCheck,
  reply: EntityDiagnostics,
});

export class LayoutItem {
  @Text() segment!: string;
  @Text() code!: string;
  @Text({ optional: true }) name?: string;
  @Whole({ description: 'How many groups hold it.' }) depth!: number;
  @Whole({ description: 'From 0, in the first occurrence of every table.' }) offset!: number;
  @Whole({ description: 'Of one occurrence.' }) length!: number;
  @Whole({ optional: true }) occurs?: number;
  @Text({ optional: true }) dependingOn?: string;
  @Text({ optional: true }) redefines?: string;
  @Text({ optional: true, description: 'PICTURE, USAGE and SIGN; absent for a group.' }) clauses?: string;
  @Text({ optional: true, description: 'display, packed or binary.' }) usage?: string;
}

export class SegmentLayout {
  @Whole() length!: number;
  @Nested(LayoutItem, { list: true }) items!: LayoutItem[];
}

export const getLayout = rpc('repository', 'layout', {
  summary: "The bytes of a segment's record, with the common part, in the internal format. Needs level 1.",
  http: { method: 'GET', path: `${ENTITY_PATH}/layout` },
  request: PreviewRequest,
  reply: SegmentLayout,
});

export class MockUpField {
  @Text() code!: string;
  @Whole() column!: number;
  @Text({ description: 'Its picture, one character a position.' }) text!: string;
  @Text({ optional: true }) source?: string;
}

export class MockUpLine {
  @Text() category!: string;
  @Text({ optional: true }) condition?: string;
  @Whole() skip!: number;
  @Flag({ description: 'The skip is a line number.' }) absolute!: boolean;
  @Text() label!: string;
  @Nested(MockUpField, { list: true }) fields!: MockUpField[];
}

export class MockUp {
  @Whole() width!: number;
  @Nested(MockUpLine, { list: true }) lines!: MockUpLine[];
}

export const getMockUp = rpc('repository', 'mock-up', {
  summary: "A report's printed lines, with each field as its picture. Needs level 1.",
  http: { method: 'GET', path: `${ENTITY_PATH}/mock-up` },
  request: PreviewRequest,
  reply: MockUp,
});
