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
import { idRecord } from '#racf';
import { Controller } from '@nestjs/common';
import { Realms } from '../realms/realms';

/** What the alert service asks of security. It leaves no record, which that service would then have to judge. */
@Controller()
export class MonitoringController {
  constructor(private readonly realms: Realms) {}

  @Handles(snapshotSettings)
  async snapshot({ kind }: SettingsRequest): Promise<SettingsSnapshot> {
    return { settings: (await this.realms.read(LOCAL_REALM)).engine.settings(kind) };
  }

  @Handles(lookUpIds)
  async ids({ ids }: IdsRequest): Promise<IdRecords> {
    const { engine } = await this.realms.read(LOCAL_REALM);
    if (engine.name === 'racf') return { records: ids.flatMap((id) => idRecord(engine.records, id) ?? []) };
    return {
      records: ids.flatMap((id) => {
        const { administrator: special, auditor, revoked } = engine.product.standing(id) ?? {};
        return revoked === undefined ? [] : { class: 'USER', key: id, special, auditor, revoked };
      }),
    };
  }
}
