import { rpc } from './contract';
import { Flag, Text } from './message';

// What the event feed asks about its reader. Being shown less is no violation, so neither leaves a record.

export class ReadRight {
  @Text({ maxLength: 8 }) class!: string;
  @Text({ maxLength: 246 }) resource!: string;
  @Flag({ optional: true, description: 'SPECIAL and auditors have it without a permit.' })
  byAttribute?: boolean;
}

export class Sight {
  @Flag() visible!: boolean;
}

export const ownRight = rpc('security', 'own-right', {
  summary: "Whether the token's user has READ on a resource, without a refusal or a record.",
  request: ReadRight,
  reply: Sight,
});

export const DSMS_SUBJECTS = ['site', 'event', 'change', 'lock'] as const;

export class DsmsSubject {
  @Text({ oneOf: DSMS_SUBJECTS }) kind!: (typeof DSMS_SUBJECTS)[number];
  @Text({ maxLength: 3 }) product!: string;
  @Text({ optional: true, maxLength: 3 }) subsidiary?: string;
  @Text({ maxLength: 40 }) id!: string;
}

export const ownDsmsSight = rpc('change-control', 'own-sight', {
  summary: "Whether the token's user may read something in DSMS, without a refusal or a record.",
  request: DsmsSubject,
  reply: Sight,
});
