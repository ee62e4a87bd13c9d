import { Page, PageRequest } from '../common';
import { rpc } from '../contract';
import { Nested, Text, Whole } from '../message';
import { NAME, SOME_REALM } from './common';

export class BrowseRequest extends PageRequest {
  @Text(SOME_REALM) realm?: string;
  @Text({
    ...NAME,
    optional: true,
    description: 'USER, GROUP or a class of resources; all of those by default.',
  })
  class?: string;
  @Text({ optional: true, maxLength: 246, description: "Part of the name, or of a user's own name." })
  text?: string;
  @Text({ optional: true, maxLength: 246, description: 'The whole name. Only then are the entries given.' })
  name?: string;
}

export class DefinitionEntry {
  @Text({ description: 'A user or a group.' }) id!: string;
  @Text({ description: 'A level of access, or a group authority.' }) level!: string;
  @Text({ optional: true, description: 'Its condition, or the attributes of the connection.' }) note?: string;
}

export class SecurityDefinition {
  @Text() class!: string;
  @Text() name!: string;
  @Text({ optional: true, description: "A user's name." }) title?: string;
  @Text() owner!: string;
  @Text({ optional: true, description: "A user's default group, or a group's superior." }) group?: string;
  @Text({ optional: true }) uacc?: string;
  @Text({ optional: true }) data?: string;
  @Text({ list: true, description: 'Such as SPECIAL, REVOKED or WARNING.' }) attributes!: string[];
  @Nested(DefinitionEntry, {
    list: true,
    optional: true,
    description: "A user's groups, a group's users, or a profile's access lists.",
  })
  entries?: DefinitionEntry[];
}

export class DefinitionPage extends Page {
  @Nested(SecurityDefinition, { list: true }) definitions!: SecurityDefinition[];
  @Whole({ description: 'How many match.' }) total!: number;
  @Text({ list: true, description: 'The classes of resources that have profiles.' }) classes!: string[];
}

export const browseDefinitions = rpc('security', 'browse', {
  summary: "A realm's users, groups or profiles, by name. They hold no secret.",
  http: { method: 'GET', path: '/v1/security/definitions' },
  timeoutMs: 60_000,
  request: BrowseRequest,
  reply: DefinitionPage,
});
