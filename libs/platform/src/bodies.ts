import { Refusal, subjects } from '#contracts';
import type { Msg, MsgHdrs, NatsConnection } from '@nats-io/transport-node';
import { randomUUID } from 'node:crypto';

const BODY = 'Pacworks-Body';
/** Left free in each message for its headers. */
const HEADER_ROOM = 16 * 1024;
const PIECE_TIMEOUT_MS = 30_000;
const KEEP_MS = 60_000;
/** A JavaScript string cannot be much longer. */
export const MAX_BODY_BYTES = 500 * 1024 * 1024;

/**
 * Carries bodies above the server's message limit. The sender keeps such a body in memory under a
 * subject that cannot be guessed, and the receiver asks for it piece by piece. Nothing is stored.
 */
export class Bodies {
  private readonly offered = new Set<() => void>();

  constructor(
    private readonly nats: NatsConnection,
    private readonly service: string,
  ) {}

  get pieceBytes(): number {
    return (this.nats.info?.max_payload ?? 1024 * 1024) - HEADER_ROOM;
  }

  /** What to send for a value: its JSON if that fits, else nothing, with a header that says where it is. */
  pack(value: unknown, headers: MsgHdrs): Uint8Array {
    const body = Buffer.from(JSON.stringify(value));
    if (body.length <= this.pieceBytes) return body;
    if (body.length > MAX_BODY_BYTES)
      throw new Refusal('too-large', `A message is limited to ${MAX_BODY_BYTES} bytes.`);
    const subject = subjects.body(this.service, randomUUID());
    const withdraw = (): void => {
      clearTimeout(expiry);
      subscription.unsubscribe();
      this.offered.delete(withdraw);
    };
    const expiry = setTimeout(withdraw, KEEP_MS);
    const subscription = this.nats.subscribe(subject, {
      callback: (error, request) => {
        if (error) return;
        const from = Number(request.string());
        request.respond(body.subarray(from, from + this.pieceBytes));
        if (from + this.pieceBytes >= body.length) withdraw();
        else expiry.refresh();
      },
    });
    this.offered.add(withdraw);
    headers.set(BODY, `${subject} ${body.length}`);
    return new Uint8Array();
  }

  async unpack(message: Msg): Promise<unknown> {
    const [subject = '', size] = message.headers?.get(BODY).split(' ') ?? [];
    const text = subject === '' ? message.string() : (await this.fetch(subject, Number(size))).toString();
    try {
      return text === '' ? {} : JSON.parse(text);
    } catch {
      // The parser's own message quotes the body.
      throw new Refusal('invalid-request', 'The message is not JSON.');
    }
  }

  close(): void {
    for (const withdraw of this.offered) withdraw();
  }

  private async fetch(subject: string, size: number): Promise<Buffer> {
    if (!/^pacworks\.body\.v1\.[\w-]+\.[\w-]+$/.test(subject) || !(size <= MAX_BODY_BYTES)) {
      throw new Refusal('invalid-request', 'The message refers to a body that cannot be fetched.');
    }
    const pieces: Uint8Array[] = [];
    for (let received = 0; received < size;) {
      const piece = await this.nats
        .request(subject, String(received), { timeout: PIECE_TIMEOUT_MS })
        .catch(() => undefined);
      if (!piece?.data.length)
        throw new Refusal('unavailable', 'The sender of a large message stopped answering.');
      pieces.push(piece.data);
      received += piece.data.length;
    }
    return Buffer.concat(pieces);
  }
}
