import { isRecord, Refusal, subjects, subscriberInbox, toProblem, type Roster } from '#contracts';
import { Bus, Log, Telemetry, Worker, type Replayed } from '#platform';
import type { Progress } from '#toolchain';
import { headers, type Msg, type Subscription } from '@nats-io/transport-node';
import { startSubscriberServer, type Address, type SubscriberServer } from './subscriber-server';

/** Another replica of security may take a second to learn of a revocation, and this is the rest of the two. */
const ROSTER_MS = 500;
/** Past these, events are dropped and replays refused. A subscriber sees the gap, and asks again. */
const MAX_WAITING = 5000;
const MAX_REPLAYS = 50;

export interface RelayOptions {
  readonly folder: string;
  /** The services' NATS server, with the gateway's credentials. */
  readonly natsUrl: string;
  readonly address: Address;
  readonly progress: Progress;
}

/**
 * Passes the public events to the subscribers' server, which it starts once there is a subscriber. Nothing is
 * passed on unless security has just said who may be there.
 */
export class SubscriberRelay {
  private readonly worker: Worker;
  private server?: SubscriberServer;
  private subscription?: Subscription;
  private readonly events: Msg[] = [];
  private readonly requests: Msg[] = [];
  private replays = 0;

  private constructor(
    private readonly options: RelayOptions,
    private readonly bus: Bus,
    private readonly telemetry: Telemetry,
    log: Log,
  ) {
    this.worker = new Worker('Relaying events to subscribers', ROSTER_MS, () => this.step(), log);
  }

  static async start(options: RelayOptions): Promise<SubscriberRelay> {
    const [log, telemetry] = [new Log('subscribers', 'warn'), await Telemetry.start('subscribers')];
    const bus = await Bus.connect('gateway', options.natsUrl, telemetry, log);
    const relay = new SubscriberRelay(options, bus, telemetry, log);
    relay.worker.start();
    return relay;
  }

  async stop(): Promise<void> {
    await this.worker.stop();
    await this.server?.stop();
    await this.bus.close();
    await this.telemetry.stop();
  }

  private async step(): Promise<void> {
    const roster = (await this.bus.request(
      subjects.roster,
      {},
      { callee: 'security', timeoutMs: 5000 },
    )) as Roster;
    if (this.server?.nats.isClosed()) {
      await this.server.stop();
      this.server = undefined;
    }
    if (!this.server && roster.subscribers.length === 0) return;
    const { nats, admit } = (this.server ??= await this.open(roster));
    admit(roster);
    for (const { subject, data, headers: sent } of this.events.splice(0))
      nats.publish(subject, data, { headers: sent });
    // It fails only if the server has gone, which the next step mends.
    for (const request of this.requests.splice(0))
      void this.answer(request, nats.info?.max_payload ?? 0).catch(() => undefined);
  }

  private async open(roster: Roster): Promise<SubscriberServer> {
    const { folder, address, progress } = this.options;
    const server = await startSubscriberServer(folder, address, roster, progress);
    const into = (queue: Msg[]): { callback: (error: Error | null, message: Msg) => void } => ({
      callback: (error, message) => {
        if (!error && queue.length < MAX_WAITING) queue.push(message);
        this.worker.wake();
      },
    });
    this.subscription ??= this.bus.nats.subscribe(subjects.channel('event', '>'), into(this.events));
    server.nats.subscribe(subjects.replay('event', '*'), into(this.requests));
    return server;
  }

  private async answer(request: Msg, maxBytes: number): Promise<void> {
    // The reply goes out with the relay's rights, so it may not be aimed at an event's subject.
    if (!request.reply?.startsWith(subscriberInbox(''))) return;
    this.replays += 1;
    try {
      if (this.replays > MAX_REPLAYS) throw new Refusal('rate-limited', 'Too many replays are under way.');
      const callee = request.subject.split('.').at(-1) ?? '';
      const reply = await this.bus.request(request.subject, { after: afterIn(request) }, { callee });
      request.respond(fitted(reply as Replayed, maxBytes));
    } catch (error) {
      const problem = toProblem(
        error instanceof Refusal ? error : new Refusal('internal', 'The replay failed.'),
      );
      const sent = headers();
      sent.set('Pacworks-Error', problem.code);
      request.respond(JSON.stringify(problem), { headers: sent });
    } finally {
      this.replays -= 1;
    }
  }
}

function afterIn(request: Msg): number {
  try {
    const body = request.json<unknown>();
    if (isRecord(body) && typeof body.after === 'number') return body.after;
  } catch {
    // Refused below.
  }
  throw new Refusal('invalid-request', 'The request must be JSON such as {"after": 0}.');
}

function fitted({ events, end }: Replayed, maxBytes: number): Buffer {
  const body = Buffer.from(JSON.stringify({ events, end }));
  if (body.length <= maxBytes || events.length <= 1) return body;
  return fitted({ events: events.slice(0, events.length >> 1), end }, maxBytes);
}
