import { CHANNELS, subjects, type Channel } from '#contracts';
import { AckPolicy, jetstream, type ConsumerMessages, type JsMsg } from '@nats-io/jetstream';
import type { NatsConnection } from '@nats-io/transport-node';
import { BATCH } from './relay';
import { ensureStream, managerOf } from './streams';

/** What JetStream delivers to one durable consumer, which is made again whenever JetStream has lost it. */
export class Deliveries {
  private waiting: JsMsg[] = [];
  private messages?: ConsumerMessages;

  constructor(
    private readonly nats: NatsConnection,
    private readonly durable: string,
    private readonly channel: Channel,
    private readonly producer: string,
    private readonly onMessage: () => void,
  ) {}

  take(): JsMsg[] {
    return this.waiting.splice(0);
  }

  async ensureAttached(): Promise<void> {
    const stream = CHANNELS[this.channel];
    const manager = await managerOf(this.nats);
    const exists = await manager.consumers.info(stream, this.durable).then(
      () => true,
      () => false,
    );
    if (exists && this.messages) return;
    this.detach();
    if (!exists) {
      await ensureStream(this.nats, this.channel);
      const filter = subjects.channel(this.channel, `${this.producer}.>`);
      await manager.consumers.add(stream, {
        durable_name: this.durable,
        filter_subject: filter,
        ack_policy: AckPolicy.Explicit,
        max_ack_pending: 4 * BATCH,
      });
    }
    const consumer = await jetstream(this.nats).consumers.get(stream, this.durable);
    this.messages = await consumer.consume({
      max_messages: BATCH,
      callback: (message) => {
        this.waiting.push(message);
        this.onMessage();
      },
    });
  }

  detach(): void {
    this.messages?.stop();
    this.messages = undefined;
  }
}
