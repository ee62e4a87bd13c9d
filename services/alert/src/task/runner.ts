import type { StreamState } from '#contracts';
import { isOutage, Log, Store, Worker } from '#platform';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Raiser } from '../alerts/raiser';
import { Channels } from '../delivery/channels';
import type { Courier } from '../delivery/courier';
import type { DestinationRow } from '../delivery/destinations';
import { Sender } from '../delivery/sender';
import { Feeder, type FeedRow } from '../feeds/feeder';
import { Evaluator } from '../judging/evaluator';
import { Sources } from '../judging/sources';
import { AlertServiceSettings } from '../settings';
import { say } from './console';
import { Leader } from './leader';
import { Monitoring } from './monitoring';
import { firstStart, ownAlerts, refresh, taskOf, type Task } from './task';

const TICK_MS = 500;
const CHORES_MS = 5000;
/** A restart of the log is no loss of data. */
const LEAST_OUTAGE_MS = 5000;

/** Keeps the background work going on the replica that leads: judging, snapshots, deliveries and feeds. */
@Injectable()
export class Runner implements OnModuleInit, OnModuleDestroy {
  private readonly leader: Leader;
  private readonly ticks: Worker;
  private readonly judging: Worker;
  private readonly chores: Worker;
  /** By the version of their destination or feed. */
  private readonly couriers = new Map<string, Courier>();
  private receivers?: number;
  private task?: Task;
  private silentSince?: number;

  constructor(
    private readonly store: Store,
    private readonly sources: Sources,
    private readonly evaluator: Evaluator,
    private readonly monitoring: Monitoring,
    private readonly raiser: Raiser,
    private readonly channels: Channels,
    private readonly settings: AlertServiceSettings,
    private readonly log: Log,
  ) {
    this.leader = new Leader(store);
    this.ticks = new Worker('Leading the alerts', TICK_MS, () => this.tick(), log);
    this.judging = new Worker('Judging records', CHORES_MS, () => patiently(() => this.judge()), log);
    this.chores = new Worker(
      'Refreshing the environment',
      CHORES_MS,
      () => patiently(() => this.doChores()),
      log,
    );
  }

  async onModuleInit(): Promise<void> {
    await this.store.transaction(firstStart);
    this.ticks.start();
  }

  async onModuleDestroy(): Promise<void> {
    await this.ticks.stop();
    await this.standDown();
  }

  private async tick(): Promise<void> {
    const task = await this.leader.ask(taskOf).catch(async (error: unknown) => {
      await this.standDown();
      throw error;
    });
    this.task = task;
    if (!task) return;
    if (task.receivers !== this.receivers) await this.matchCouriers(task);
    const asked = Date.now();
    const heads = await this.sources.poll();
    this.silentSince = heads ? undefined : (this.silentSince ?? asked);
    if (heads && !this.chores.active) this.chores.start();
    // Starting a worker that runs only wakes it.
    this.judging.start();
    for (const courier of this.couriers.values()) if (courier instanceof Feeder) courier.wake();
    if (task.active) await this.watchLog(task, heads);
  }

  private async judge(): Promise<void> {
    const { task } = this;
    if (!task?.active) return;
    if (await this.evaluator.step(task)) this.judging.wake();
    if (!this.raiser.takeNews()) return;
    for (const courier of this.couriers.values()) if (courier instanceof Sender) courier.wake();
  }

  private async doChores(): Promise<void> {
    const { active, running, refreshed } = await taskOf(this.store);
    if (!active) return;
    const due = Date.now() - refreshed.getTime() >= running.settings.refreshMinutes * 60_000;
    await this.monitoring.collectDue(due ? await this.store.transaction(refresh) : running);
  }

  /** Raises 1601 when the log has not answered for an Interval, and 1602 when it does again. */
  private async watchLog(
    { running, outage }: Task,
    heads: readonly StreamState[] | undefined,
  ): Promise<void> {
    const since = this.silentSince;
    const long =
      since !== undefined &&
      Date.now() - since >= Math.max(LEAST_OUTAGE_MS, running.settings.intervalSeconds * 1000);
    if (outage ? !heads : !long) return;
    const began = outage ?? new Date(since ?? 0);
    const alerts = ownAlerts(running, this.settings.PACWORKS_SYSTEM, `outage ${began.toISOString()}`);
    await this.store.transaction(async (tx) => {
      await tx.rows('UPDATE task SET outage = $1', [outage ? null : began]);
      await say(tx, [outage ? 'PWA0202I The log answers again.' : 'CKQ0100A SMF Collector not active']);
      for (const { name } of outage ? [] : await tx.rows<FeedRow>('SELECT name FROM feeds WHERE running'))
        await say(tx, ['CKQ0557E SMF collector not active'], name);
      // Services keep their records until the log takes them.
      await this.raiser.raise(tx, outage ? alerts.loggingResumed(0) : alerts.lossStarted());
    });
  }

  private async matchCouriers({ receivers }: Task): Promise<void> {
    const { store, channels, sources, raiser, log } = this;
    const destinations = await store.rows<DestinationRow>('SELECT * FROM destinations');
    const feeds = await store.rows<FeedRow>('SELECT * FROM feeds WHERE running');
    await this.stopCouriers([...destinations, ...feeds].map(({ version }) => version));
    for (const row of destinations)
      if (!this.couriers.has(row.version))
        this.couriers.set(row.version, new Sender(row, store, channels, log).start());
    for (const row of feeds)
      if (!this.couriers.has(row.version))
        this.couriers.set(row.version, new Feeder(row, store, channels, sources, raiser, log).start());
    this.receivers = receivers;
  }

  private async stopCouriers(except: readonly string[]): Promise<void> {
    const stale = [...this.couriers].filter(([version]) => !except.includes(version));
    for (const [version] of stale) this.couriers.delete(version);
    await Promise.all(stale.map(([, courier]) => courier.stop()));
  }

  private async standDown(): Promise<void> {
    [this.task, this.receivers] = [undefined, undefined];
    await Promise.all([this.judging.stop(), this.chores.stop(), this.stopCouriers([])]);
    this.evaluator.forget();
    await this.leader.resign();
  }
}

/** Services start and stop in any order, so one that is missing for a moment is not worth a warning. */
async function patiently(work: () => Promise<void>): Promise<void> {
  await work().catch((error: unknown) => {
    if (!isOutage(error)) throw error;
  });
}
