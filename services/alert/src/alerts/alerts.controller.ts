import { atLeast, inRange } from '#alerts';
import {
  acknowledgeAlerts,
  alertsAcknowledged,
  listAlerts,
  Refusal,
  showAlert,
  type AcknowledgedAlerts,
  type AcknowledgeRequest,
  type AlertDetail,
  type AlertNumber,
  type AlertPage,
  type AlertsRequest,
} from '#contracts';
import { Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { dateOf, pageOf } from '../requests';
import { Rights } from '../rights';
import { alertOf, deliveryOf, type AlertRow, type DeliveryRow } from './rows';

const EVERY_ID = Array.from({ length: 4000 }, (_, at) => String(1000 + at));
const STATES = {
  open: 'acknowledged IS NULL AND silence IS NULL',
  silenced: 'acknowledged IS NULL AND silence IS NOT NULL',
  acknowledged: 'acknowledged IS NOT NULL',
};

@Controller()
export class AlertsController {
  constructor(
    private readonly store: Store,
    private readonly rights: Rights,
  ) {}

  @Handles(listAlerts)
  async list(request: AlertsRequest, call: Call): Promise<AlertPage> {
    await this.rights.toRead(call, 'alerts', 'list-alerts');
    const { ids, state, severity, user, text } = request;
    const filters = [
      ids && EVERY_ID.filter((id) => inRange(ids, id)),
      severity && atLeast(severity),
      user,
      text,
      dateOf(request.from),
      dateOf(request.until),
    ];
    const { rows, next } = await pageOf(request, (before, count) =>
      this.store.rows<AlertRow>(
        `SELECT * FROM alerts WHERE number < $1 AND ${state ? STATES[state] : 'true'}
           AND ($3::text[] IS NULL OR id = ANY($3)) AND ($4::text[] IS NULL OR severity = ANY($4))
           AND ($5::text IS NULL OR upper($5) IN (upper(user_id), upper(target)))
           AND ($6::text IS NULL OR strpos(lower(text), lower($6)) > 0)
           AND ($7::timestamptz IS NULL OR time >= $7) AND ($8::timestamptz IS NULL OR time < $8)
         ORDER BY number DESC LIMIT $2`,
        [before, count, ...filters],
      ),
    );
    return { alerts: rows.map(alertOf), next };
  }

  @Handles(showAlert)
  async show({ number }: AlertNumber, call: Call): Promise<AlertDetail> {
    await this.rights.toRead(call, 'alerts', 'list-alerts');
    const [row] = await this.store.rows<AlertRow>('SELECT * FROM alerts WHERE number = $1', [number]);
    if (!row) throw new Refusal('not-found', `There is no alert with number ${number}.`);
    const deliveries = await this.store.rows<DeliveryRow>(
      'SELECT * FROM deliveries WHERE alert = $1 ORDER BY destination',
      [number],
    );
    return { ...alertOf(row), deliveries: deliveries.map(deliveryOf) };
  }

  @Handles(acknowledgeAlerts)
  async acknowledge({ numbers, comment }: AcknowledgeRequest, call: Call): Promise<AcknowledgedAlerts> {
    const act = await this.rights.toChange(call, 'alerts', 'acknowledge-alerts');
    const { user } = call.caller;
    return this.store.write(call, async (tx) => {
      const rows = await tx.rows<AlertRow>(
        'SELECT * FROM alerts WHERE number = ANY($1) ORDER BY number FOR UPDATE',
        [numbers],
      );
      const missing = numbers.find((number) => !rows.some((row) => row.number === number));
      if (missing !== undefined)
        throw new Refusal('not-found', `There is no alert with number ${missing}. Nothing was acknowledged.`);
      const fresh = rows.filter((row) => !row.acknowledged).map(({ number }) => number);
      const acknowledged = { user, time: new Date().toISOString(), comment };
      if (fresh.length > 0) {
        await tx.rows('UPDATE alerts SET acknowledged = $2 WHERE number = ANY($1)', [
          fresh,
          JSON.stringify(acknowledged),
        ]);
        // A repeat that waits is dropped, and a first delivery is still made.
        await tx.rows(
          `UPDATE deliveries SET repeats = false, state = CASE WHEN state <> 'pending' OR round = 0 THEN state
             WHEN delivered IS NULL THEN 'silenced' ELSE 'delivered' END WHERE alert = ANY($1) AND repeats`,
          [fresh],
        );
        await tx.publish(alertsAcknowledged, { numbers: fresh, user });
        await tx.audit(act(`Acknowledged ${fresh.length} alert(s)`, { numbers: fresh, comment }));
      }
      return {
        alerts: rows.map((row) => alertOf({ ...row, acknowledged: row.acknowledged ?? acknowledged })),
      };
    });
  }
}
