import { addressText, DEFAULT_SUBSCRIBER_PORT, subscriberAddress, SubscriberRelay } from '#host';
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { note, wrongUsage } from '../outcome';

export async function serve({
  data,
  port,
}: {
  readonly data: string;
  readonly port?: number;
}): Promise<void> {
  const natsUrl = process.env.NATS_URL;
  if (!natsUrl) throw wrongUsage("Set NATS_URL as for the gateway, to reach the services' server.");
  const folder = resolve(data);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const address = await subscriberAddress(folder, port, DEFAULT_SUBSCRIBER_PORT);
  const relay = await SubscriberRelay.start({ folder, natsUrl, address, progress: note });
  const interrupted = new Promise((done) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, done);
  });
  process.stdout.write(`Subscribers are served at nats://${addressText(address)}, once there is one.\n`);
  await interrupted;
  await relay.stop();
}
