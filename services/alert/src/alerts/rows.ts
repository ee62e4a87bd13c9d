import type { Facts } from '#alerts';
import type { Acknowledgement, Alert, AlertDelivery, DeliveryState, RaisedAlert } from '#contracts';

export interface AlertRow {
  readonly number: number;
  readonly facts: Facts;
  readonly raised: Date;
  readonly traceparent: string | null;
  readonly silence: number | null;
  readonly acknowledged: Acknowledgement | null;
}

export function raisedOf({
  number,
  facts,
  raised,
}: Pick<AlertRow, 'number' | 'facts' | 'raised'>): RaisedAlert {
  return { ...facts, number, raised: raised.toISOString() };
}

export function alertOf(row: AlertRow): Alert {
  const { silence, acknowledged } = row;
  return {
    ...raisedOf(row),
    state: acknowledged ? 'acknowledged' : silence === null ? 'open' : 'silenced',
    silence: silence ?? undefined,
    acknowledged: acknowledged ?? undefined,
  };
}

export interface DeliveryRow {
  readonly destination: string;
  readonly alert: number;
  readonly state: DeliveryState;
  readonly attempts: number;
  readonly delivered: Date | null;
  readonly error: string | null;
}

export function deliveryOf({
  destination,
  alert,
  state,
  attempts,
  delivered,
  error,
}: DeliveryRow): AlertDelivery {
  return {
    destination,
    alert,
    state,
    attempts,
    delivered: delivered?.toISOString(),
    error: error ?? undefined,
  };
}
