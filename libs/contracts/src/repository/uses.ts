import { EntityName, EntityRequest, LibraryContext } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Flag, Nested, Text, Whole } from '../message';

export class CrossReference {
  @Text({ description: 'The entity that uses.' }) from!: string;
  @Text() kind!: string;
  @Text() key!: string;
  @Text() library!: string;
  @Text({ description: 'The entity used; S:ST* is every segment of ST.' }) to!: string;
  @Flag({ description: 'It does not keep its target from being deleted.' }) free!: boolean;
}

export class CrossReferences {
  @Nested(CrossReference, { list: true }) uses!: CrossReference[];
  @Nested(CrossReference, { list: true }) usedBy!: CrossReference[];
}

export const getReferences = rpc('repository', 'references', {
  summary: 'What an entity uses, and the lines that use it. Needs level 1.',
  http: { method: 'GET', path: '/v1/libraries/{library}/entities/{entity}/references' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: EntityRequest,
  reply: CrossReferences,
});

export class Dependent extends EntityName {
  @Text({ description: 'The library of the line through which it depends.' }) library!: string;
  @Text({ list: true, description: 'A shortest chain of uses, from the entity asked about to this one.' })
  path!: string[];
}

export class Impact {
  @Nested(Dependent, { list: true }) dependents!: Dependent[];
}

export const getImpact = rpc('repository', 'impact', {
  summary: 'Everything that depends on an entity. Needs level 1.',
  http: { method: 'GET', path: '/v1/libraries/{library}/entities/{entity}/impact' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: EntityRequest,
  reply: Impact,
});

export class BlameRequest extends LibraryContext {
  @Text({ maxLength: 40, description: 'A program or a data structure.' }) code!: string;
  @Text({ optional: true, oneOf: ['classic', 'structured'] }) style?: 'classic' | 'structured';
}

export class BlamedLine {
  @Whole({ description: 'The line of COBOL, from 1.' }) line!: number;
  @Text({ raw: true }) text!: string;
  @Text({ description: 'The entity behind it, such as P:STUPD.' }) entity!: string;
  @Text() kind!: string;
  @Text() key!: string;
  @Text({ optional: true, description: 'The automatic function, if nobody typed the text.' })
  automatic?: string;
  @Text() library!: string;
  @Whole() revision!: number;
  @Text() time!: string;
  @Text() user!: string;
  @Text({ optional: true }) product?: string;
  @Text({ optional: true }) change?: string;
  @Text({ description: 'The id of the audit record.' }) record!: string;
}

export class Blame {
  @Nested(BlamedLine, { list: true }) lines!: BlamedLine[];
}

export const getBlame = rpc('repository', 'blame', {
  summary:
    'For each line of generated COBOL, the repository line behind it and who wrote that. Needs level 1.',
  http: { method: 'GET', path: '/v1/libraries/{library}/blame/{code}' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: BlameRequest,
  reply: Blame,
});
