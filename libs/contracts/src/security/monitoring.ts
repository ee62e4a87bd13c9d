import { LONG_TIMEOUT_MS, rpc } from '../contract';
import { Opaque, Text } from '../message';

export const SNAPSHOT_KINDS = ['system', 'profiles'] as const;
export type SnapshotKind = (typeof SNAPSHOT_KINDS)[number];

export class SettingsRequest {
  @Text({ oneOf: SNAPSHOT_KINDS }) kind!: SnapshotKind;
}

export class SettingsSnapshot {
  @Opaque({ list: true }) settings!: object[];
}

export const snapshotSettings = rpc('security', 'snapshot-settings', {
  summary: "The local realm's security settings, which extended monitoring compares.",
  callers: ['alert'],
  timeoutMs: LONG_TIMEOUT_MS,
  request: SettingsRequest,
  reply: SettingsSnapshot,
});

export class IdsRequest {
  @Text({ list: true, raw: true }) ids!: string[];
}

export class IdRecords {
  @Opaque({ list: true }) records!: object[];
}

export const lookUpIds = rpc('security', 'look-up-ids', {
  summary: "Those of the local realm's users and groups that exist, as CARLa's TYPE=RACF reads them.",
  callers: ['alert'],
  request: IdsRequest,
  reply: IdRecords,
});
