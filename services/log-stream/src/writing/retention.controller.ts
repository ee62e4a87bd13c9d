import {
  LOG_STREAMS,
  logResource,
  setRetention,
  type LogStream,
  type RetentionRequest,
  type StreamState,
} from '#contracts';
import { Access, Handles, Log, Store, Worker, type Call, type Transaction } from '#platform';
import { Controller, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { LOGSTRM, streamRecord } from '../rights';
import { LogSettings } from '../settings';
import { stateOf } from '../state';
import { append } from './append';

const EVERY_MS = 60 * 60_000;
/** Appends wait while a step runs. */
const A_STEP = 20_000;

@Controller()
export class RetentionController implements OnModuleInit, OnModuleDestroy {
  private readonly worker: Worker;

  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly settings: LogSettings,
    log: Log,
  ) {
    this.worker = new Worker('Expiring records', EVERY_MS, () => this.expireAll(), log);
  }

  onModuleInit(): void {
    this.worker.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.worker.stop();
  }

  @Handles(setRetention)
  async set({ stream, days }: RetentionRequest, call: Call): Promise<StreamState> {
    const action = 'set-retention';
    await this.access.require(call.caller, {
      class: LOGSTRM,
      resource: logResource(stream),
      access: 'ALTER',
      action,
    });
    const state = await this.store.write(call, async (tx) => {
      await tx.rows('UPDATE streams SET retention_days = $2 WHERE name = $1', [stream, days]);
      const description = `Set the ${stream} log to keep records ${days === undefined ? 'for ever' : `for ${days} day(s)`}`;
      await tx.audit(streamRecord(call, stream, { action, intent: 'ALTER', description, details: { days } }));
      return stateOf(tx, stream);
    });
    this.worker.wake();
    return state;
  }

  private async expireAll(): Promise<void> {
    for (const stream of LOG_STREAMS) {
      if ((await stateOf(this.store, stream)).retentionDays === undefined) continue;
      if (await this.store.transaction((tx) => this.expire(tx, stream))) this.worker.wake();
    }
  }

  /** Tells whether more is due. */
  private async expire(tx: Transaction, stream: LogStream): Promise<boolean> {
    const [due] = await tx.rows<{ expired: number; days: number; old: number }>(
      `SELECT expired, retention_days AS days, arrived_before(name, log_clock() - retention_days * interval '24 hours') AS old
       FROM streams WHERE name = $1 AND retention_days IS NOT NULL FOR UPDATE`,
      [stream],
    );
    if (!due || due.old <= due.expired) return false;
    const { expired, days, old } = due;
    const through = Math.min(old, expired + A_STEP);
    await append(tx, stream, [
      {
        id: randomUUID(),
        time: new Date().toISOString(),
        type: 'expiry',
        service: 'log-stream',
        system: this.settings.PACWORKS_SYSTEM,
        user: '',
        through,
        days,
        description: `Records ${expired + 1} to ${through} expired after ${days} day(s)`,
      },
    ]);
    await tx.rows('UPDATE streams SET expired = $2 WHERE name = $1', [stream, through]);
    await tx.rows(
      `UPDATE records SET body = NULL, time = NULL, event = NULL, user_id = NULL, resource = NULL, ticket = NULL
       WHERE stream = $1 AND number > $2 AND number <= $3`,
      [stream, expired, through],
    );
    return through < old;
  }
}
