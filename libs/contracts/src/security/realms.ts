import { SECURITY_PRODUCTS, type ProductName } from '#saf';
import { DiagnosticMessage } from '../common';
import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Empty, Flag, Nested, Opaque, Text, Whole } from '../message';
import { REALM } from './common';

/** The realm that guards Pacworks itself. Any other is for study. */
export const LOCAL_REALM = 'local';

export class RealmName {
  @Text(REALM) realm!: string;
}

export class RealmSummary extends RealmName {
  @Text({ oneOf: SECURITY_PRODUCTS }) product!: ProductName;
  @Text() creator!: string;
  @Text() created!: string;
  @Whole() users!: number;
  @Whole({ description: "Or ACF2's roles, or Top Secret's ACIDs that are not users." }) groups!: number;
  @Whole({ description: "Or ACF2's rule sets, or Top Secret's owned resources." }) profiles!: number;
}

export class RealmList {
  @Nested(RealmSummary, { list: true }) realms!: RealmSummary[];
}

export const listRealms = rpc('security', 'list-realms', {
  summary: 'The realms that the caller may review.',
  http: { method: 'GET', path: '/v1/security/realms' },
  request: Empty,
  reply: RealmList,
});

export const deleteRealm = rpc('security', 'delete-realm', {
  summary: 'Deletes a study realm.',
  http: { method: 'DELETE', path: '/v1/security/realms/{realm}' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: RealmName,
  reply: RealmName,
});

export class RealmDeck extends RealmName {
  @Text({ raw: true }) deck!: string;
}

export const exportRealm = rpc('security', 'export-realm', {
  summary: 'A realm as the commands that build it again.',
  http: { method: 'GET', path: '/v1/security/realms/{realm}/deck' },
  timeoutMs: LONG_TIMEOUT_MS,
  request: RealmName,
  reply: RealmDeck,
});

export class UnloadRequest extends RealmName {
  @Text({ raw: true, description: 'The text of an IRRDBU00 file.' }) unload!: string;
  @Text({ optional: true, maxLength: 4096, description: "The file's name, for messages." }) name?: string;
  @Text({ optional: true, raw: true, description: "SETROPTS commands that give the site's options." })
  options?: string;
  @Flag({ optional: true, description: 'On a clash the unload wins.' }) replace?: boolean;
  @Flag({ optional: true }) dryRun?: boolean;
}

export class UnloadClash {
  @Text() class!: string;
  @Text() name!: string;
  @Text({ oneOf: ['kept', 'replaced'] }) resolution!: 'kept' | 'replaced';
  @Text({ optional: true }) why?: string;
}

export class UnloadReply extends RealmName {
  @Flag() created!: boolean;
  @Opaque({ description: 'What the file holds.' }) counts!: Readonly<Record<string, number>>;
  @Opaque({ description: 'By type, the records that are kept unread.' }) unread!: Readonly<
    Record<string, number>
  >;
  @Nested(UnloadClash, { list: true }) clashes!: UnloadClash[];
  @Nested(DiagnosticMessage, { list: true }) diagnostics!: DiagnosticMessage[];
  @Text({ list: true }) notes!: string[];
}

export const importUnload = rpc('security', 'import-unload', {
  summary: 'Loads an IRRDBU00 unload into a realm, which it makes if need be. All or nothing.',
  http: { method: 'POST', path: '/v1/security/realms/{realm}/unloads', upload: true },
  secret: true,
  timeoutMs: LONG_TIMEOUT_MS,
  request: UnloadRequest,
  reply: UnloadReply,
});
