import {
  LOCAL_REALM,
  lookUpIds,
  snapshotSettings,
  type IdRecords,
  type IdsRequest,
  type SettingsRequest,
  type SettingsSnapshot,
} from '#contracts';
import { Handles } from '#platform';
import { idRecord, profileSettings, systemSettings } from '#racf';
import { Controller } from '@nestjs/common';
import { Realms } from '../realms/realms';

/** What the alert service asks of security. It leaves no record, which that service would then have to judge. */
@Controller()
export class MonitoringController {
  constructor(private readonly realms: Realms) {}

  @Handles(snapshotSettings)
  async snapshot({ kind }: SettingsRequest): Promise<SettingsSnapshot> {
    const { db } = await this.realms.read(LOCAL_REALM);
    return { settings: kind === 'system' ? systemSettings(db) : profileSettings(db) };
  }

  @Handles(lookUpIds)
  async ids({ ids }: IdsRequest): Promise<IdRecords> {
    const { db } = await this.realms.read(LOCAL_REALM);
    return { records: ids.flatMap((id) => idRecord(db, id) ?? []) };
  }
}
