import { subjects } from '#contracts';
import type { BatchObservableResult } from '@opentelemetry/api';
import type { Bus } from './bus';
import type { Follower } from './events/follower';
import type { Replayed } from './events/relay';
import type { Metrics } from './metrics';
import type { Store } from './storage/store';

/** Reads, at each export, what a service has yet to publish and to consume. Gives the way to stop. */
export function observeBacklog(
  { meter }: Metrics,
  store: Store,
  bus: Bus,
  followers: readonly Follower[],
): () => Promise<void> {
  const gauge = (name: string, description: string): ReturnType<typeof meter.createObservableGauge> =>
    meter.createObservableGauge(name, { description, unit: '{message}' });
  const waiting = gauge('pacworks.outbox.waiting', 'Committed, and not yet handed to JetStream.');
  const lag = gauge('pacworks.consumer.lag', 'Numbered by a producer, and not yet handled.');
  const setAside = gauge('pacworks.consumer.set_aside', 'Messages that kept failing.');

  const observe = async (result: BatchObservableResult): Promise<void> => {
    const channels = await store.rows<{ channel: string; count: number }>(
      `SELECT channel, numbered - published
         + (SELECT count(*) FROM outbox WHERE outbox.channel = outbox_channels.channel AND sequence IS NULL) AS count
       FROM outbox_channels`,
    );
    for (const { channel, count } of channels) result.observe(waiting, count, { channel });
    result.observe(setAside, (await store.one<{ count: number }>('SELECT count(*) FROM set_aside')).count);
    // A silent producer leaves only its own consumers' lag unknown.
    await Promise.allSettled(
      followers.map(async (follower) => {
        const { consumer, producer, channel, position } = await follower.state();
        const { end } = (await bus.request(
          subjects.replay(channel, producer),
          { after: Number.MAX_SAFE_INTEGER },
          { callee: producer, timeoutMs: 2000 },
        )) as Replayed;
        result.observe(lag, Math.max(0, end - position), { consumer, producer, channel });
      }),
    );
  };
  const all = [waiting, lag, setAside];
  meter.addBatchObservableCallback(observe, all);
  return () => Promise.resolve(meter.removeBatchObservableCallback(observe, all));
}
