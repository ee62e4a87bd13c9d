import {
  checkpointSigned,
  verificationFailed,
  type CloudEvent,
  type FailedVerification,
  type SignedCheckpoint,
} from '#contracts';
import { Consumes, contextOf, type Transaction } from '#platform';
import { Controller } from '@nestjs/common';
import { trace } from '@opentelemetry/api';
import { Raiser } from '../alerts/raiser';
import { AlertServiceSettings } from '../settings';
import { ownAlerts, taskOf } from '../task/task';

/** What the log says beside its records. */
@Controller()
export class EventsController {
  constructor(
    private readonly raiser: Raiser,
    private readonly settings: AlertServiceSettings,
  ) {}

  @Consumes('checkpoints', [checkpointSigned])
  async keep(events: readonly CloudEvent<SignedCheckpoint>[], tx: Transaction): Promise<void> {
    await tx.rows('INSERT INTO checkpoints (checkpoint) SELECT unnest($1::json[])', [
      events.map(({ time, data }) => JSON.stringify({ time, ...data })),
    ]);
  }

  @Consumes('verifications', [verificationFailed])
  async failed(events: readonly CloudEvent<FailedVerification>[], tx: Transaction): Promise<void> {
    const { running } = await taskOf(tx);
    const findings = events.flatMap(({ id, time, traceparent, data: { stream, reason, user } }) => {
      const { traceId, spanId } = trace.getSpanContext(contextOf(traceparent)) ?? {};
      return ownAlerts(running, this.settings.PACWORKS_SYSTEM, id, {
        time,
        user,
        traceId,
        spanId,
      }).verificationFailed(stream, reason);
    });
    await this.raiser.raise(tx, findings);
  }
}
