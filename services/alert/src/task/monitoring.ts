import { lastCollectTime, type Built } from '#alerts';
import { SNAPSHOT_KINDS, snapshotSettings, type SnapshotKind } from '#contracts';
import { Access, Store, type Queries } from '#platform';
import { differences, type Setting } from '#racf';
import { Injectable } from '@nestjs/common';
import { Raiser } from '../alerts/raiser';
import { AlertServiceSettings } from '../settings';
import { say } from './console';
import { ownAlerts } from './task';

const DELAYED = 'C2P0439W Insufficient snapshot data sets. Extended monitoring is delayed.';

export async function monitoringStatus(queries: Queries, { settings }: Built): Promise<string> {
  if (!settings.extendedMonitoring) return 'not active';
  return (await queries.rows("SELECT FROM snapshots WHERE kind = 'system' LIMIT 2")).length < 2
    ? 'delayed'
    : 'active';
}

/** Extended monitoring. It finds what changed without a record, as when the audit options ask for none. */
@Injectable()
export class Monitoring {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly raiser: Raiser,
    private readonly settings: AlertServiceSettings,
  ) {}

  async collectDue(built: Built): Promise<void> {
    const { extendedMonitoring, refreshMinutes, collectTime } = built.settings;
    if (!extendedMonitoring) return;
    const rows = await this.store.rows<{ kind: SnapshotKind; taken: Date }>(
      'SELECT kind, max(taken) AS taken FROM snapshots GROUP BY kind',
    );
    const due = {
      system: Date.now() - refreshMinutes * 60_000,
      profiles: lastCollectTime(collectTime, Date.now()),
    };
    for (const kind of SNAPSHOT_KINDS)
      if ((rows.find((row) => row.kind === kind)?.taken.getTime() ?? 0) < due[kind])
        await this.collect(built, kind);
  }

  /** Takes a snapshot, and compares it with the last of its kind. */
  collect(built: Built, kind: SnapshotKind): Promise<string[]> {
    return this.store.transaction(async (tx) => {
      await tx.rows('LOCK TABLE snapshots IN SHARE ROW EXCLUSIVE MODE');
      const settings = (await this.access.ask(snapshotSettings, { kind })).settings as Setting[];
      const [last] = await tx.rows<{ number: number; taken: Date; settings: Setting[] }>(
        'SELECT * FROM snapshots WHERE kind = $1 ORDER BY number DESC LIMIT 1',
        [kind],
      );
      await tx.rows(
        "DELETE FROM snapshots WHERE kind = $1 AND number < $2 AND taken < now() - $3 * interval '1 hour'",
        [kind, last?.number, built.settings.snapshotHours],
      );
      await tx.rows('INSERT INTO snapshots (kind, settings) VALUES ($1, $2)', [
        kind,
        JSON.stringify(settings),
      ]);
      const effects = last ? differences(last.settings, settings) : [];
      if (last) {
        const since = last.taken.toISOString();
        const alerts = ownAlerts(built, this.settings.PACWORKS_SYSTEM, `snapshot ${last.number} ${since}`);
        await this.raiser.raise(tx, alerts.differences(kind, effects, since));
      }
      const messages = [
        `PWA0301I The ${kind} snapshot has ${settings.length} setting(s)${last ? `, and ${effects.length} difference(s) from the last` : ''}.`,
        ...(last || kind !== 'system' ? [] : [DELAYED]),
      ];
      await say(tx, messages);
      return messages;
    });
  }
}
