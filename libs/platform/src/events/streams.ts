import { CHANNELS, subjects, type Channel } from '#contracts';
import { JetStreamApiError, jetstreamManager, type JetStreamManager } from '@nats-io/jetstream';
import { nanos, type NatsConnection } from '@nats-io/transport-node';

/** JetStream only carries; what it forgets is replayed from the producer's outbox. */
const KEPT_MS = 7 * 24 * 60 * 60 * 1000;
/** A cluster must have this many nodes, or streams that its operator has made. */
const CLUSTER_COPIES = 3;
const NAME_IN_USE = 10058;

export const ALL_CHANNELS = Object.keys(CHANNELS) as Channel[];

export function managerOf(nats: NatsConnection): Promise<JetStreamManager> {
  return jetstreamManager(nats, { checkAPI: false, timeout: 2000 });
}

/** Creates the channel's stream if it is missing. One that an operator has set up differently is left alone. */
export async function ensureStream(nats: NatsConnection, channel: Channel): Promise<void> {
  const manager = await managerOf(nats);
  try {
    await manager.streams.add({
      name: CHANNELS[channel],
      subjects: [subjects.channel(channel, '>')],
      max_age: nanos(KEPT_MS),
      num_replicas: nats.info?.cluster ? CLUSTER_COPIES : 1,
    });
  } catch (error) {
    if (!(error instanceof JetStreamApiError && error.code === NAME_IN_USE)) throw error;
  }
}
