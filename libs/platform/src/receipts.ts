import { subjects } from '#contracts';
import { RequestError, type Msg, type MsgHdrs, type NatsConnection } from '@nats-io/transport-node';
import { randomUUID } from 'node:crypto';

const RECEIPT = 'Pacworks-Receipt';
const ADDRESS = /^pacworks\.body\.v1\.[\w-]+\.[\w-]+$/;
const ASK_EVERY_MS = 2000;
/** A replica that is busy computing may take a while to read its requests. */
const ASKINGS_WITHOUT_RECEIPT = 15;
/** One miss may be only a reconnection. */
const MISSES = 2;

interface Watched {
  holder?: string;
  askings: number;
  misses: number;
}

/**
 * Lets the sender of a long request learn within seconds that no answer will come, where NATS would leave it waiting
 * for the whole timeout. The replica that takes the request sends a receipt, and is then asked whether it still has it.
 * One that does not answer is only busy: had it died, the server would say that nobody listens.
 */
export class Receipts {
  private readonly address: string;
  private readonly watched = new Map<string, Watched>();
  private readonly held = new Set<string>();

  constructor(
    private readonly nats: NatsConnection,
    service: string,
  ) {
    this.address = subjects.body(service, randomUUID());
    nats.subscribe(this.address, {
      callback: (error, message) => {
        if (!error) this.hear(message);
      },
    });
  }

  /** Sends a request, and fails if it is lost before it is answered. */
  async watch(headers: MsgHdrs, send: () => Promise<Msg>): Promise<Msg> {
    const id = randomUUID();
    const watched: Watched = { askings: 0, misses: 0 };
    headers.set(RECEIPT, `${id} ${this.address}`);
    this.watched.set(id, watched);
    let timer: NodeJS.Timeout | undefined;
    const lost = new Promise<never>((_, reject) => {
      const ask = async (): Promise<void> => {
        if (await this.isLost(id, watched)) reject(new Error('The request was lost'));
        else if (this.watched.has(id)) timer?.refresh();
      };
      timer = setTimeout(() => void ask(), ASK_EVERY_MS);
    });
    try {
      return await Promise.race([send(), lost]);
    } finally {
      clearTimeout(timer);
      this.watched.delete(id);
    }
  }

  /** Sends the receipt, if the request asks for one. Gives what to call once it is answered. */
  hold(request: Msg): () => void {
    const [id = '', sender = ''] = request.headers?.get(RECEIPT).split(' ') ?? [];
    if (!ADDRESS.test(sender)) return () => undefined;
    this.held.add(id);
    this.nats.publish(sender, `${id} ${this.address}`);
    return () => this.held.delete(id);
  }

  private hear(message: Msg): void {
    const [id = '', holder = ''] = message.string().split(' ');
    const watched = this.watched.get(id);
    if (message.reply?.startsWith('_INBOX')) message.respond(this.held.has(id) ? 'held' : '');
    else if (watched && ADDRESS.test(holder)) watched.holder = holder;
  }

  private async isLost(id: string, watched: Watched): Promise<boolean> {
    if (watched.holder === undefined) return (watched.askings += 1) >= ASKINGS_WITHOUT_RECEIPT;
    const missed = await this.nats.request(watched.holder, id, { timeout: ASK_EVERY_MS }).then(
      ({ data }) => data.length === 0,
      (error: unknown) => error instanceof RequestError && error.isNoResponders(),
    );
    watched.misses = missed ? watched.misses + 1 : 0;
    return watched.misses >= MISSES;
  }
}
