import type { Socket } from 'node:net';
import { CommunicationError, STEPS } from './errors';
import { checkSize, MAX_MESSAGE } from './locations';
import { LEVEL, type Trace } from './trace';

/** Carries whole frames, in order. */
export interface Wire {
  readonly send: (frame: Buffer) => void;
  /** Nothing once the other side has gone. */
  readonly receive: () => Promise<Buffer | undefined>;
}

export interface Message {
  /** A location on the way to a gateway, and a monitor on the way to a listener. */
  readonly name: string;
  /** The size of its pieces, and of those of its reply. */
  readonly pieceSize: number;
  readonly payload: Buffer;
}

const VERSION = 1;
const KIND = { data: 0x44, acknowledgement: 0x41, error: 0x45 } as const;
/** Length 4, version 1, kind 1, last-piece flag 1, length of the name 1, piece size 4. */
const HEADER = 12;

interface Frame extends Message {
  readonly kind: number;
  readonly last: boolean;
}

function encode({ kind, last, name, pieceSize, payload }: Frame): Buffer {
  const header = Buffer.alloc(HEADER);
  header.writeUInt32BE(HEADER + name.length + payload.length);
  header.set([VERSION, kind, Number(last), name.length], 4);
  header.writeUInt32BE(pieceSize, 8);
  return Buffer.concat([header, Buffer.from(name, 'latin1'), payload]);
}

function decode(bytes: Buffer): Frame {
  const end = HEADER + (bytes[7] ?? 0);
  if (bytes.length < end || bytes[4] !== VERSION || bytes.readUInt32BE() !== bytes.length)
    throw new Error("This is not a frame of Pacworks's middleware.");
  return {
    kind: bytes[5] ?? 0,
    last: bytes[6] === 1,
    name: bytes.toString('latin1', HEADER, end),
    pieceSize: bytes.readUInt32BE(8),
    payload: bytes.subarray(end),
  };
}

export function socketWire(socket: Socket): Wire {
  const chunks = socket[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
  let held: Buffer = Buffer.alloc(0);
  const fill = async (length: number): Promise<boolean> => {
    const parts = [held];
    for (let size = held.length; size < length;) {
      const next = await chunks.next();
      if (next.done) return false;
      parts.push(next.value);
      size += next.value.length;
    }
    if (parts.length > 1) held = Buffer.concat(parts);
    return true;
  };
  return {
    send: (frame) => void socket.write(frame),
    async receive() {
      if (!(await fill(4))) return undefined;
      const length = held.readUInt32BE();
      if (length < HEADER || length > MAX_MESSAGE + HEADER + 255)
        throw new Error("This is not a frame of Pacworks's middleware.");
      if (!(await fill(length))) return undefined;
      const frame = held.subarray(0, length);
      held = held.subarray(length);
      return frame;
    },
  };
}

/** Sends and receives messages in pieces. Each piece but the last is acknowledged before the next is sent. */
export class Channel {
  constructor(
    private readonly wire: Wire,
    private readonly trace: Trace,
  ) {}

  async call(request: Message): Promise<Buffer> {
    await this.send(request);
    const reply = await this.receive();
    if (!reply) throw new Error('The connection was closed before the reply.');
    return reply.payload;
  }

  async send({ name, pieceSize, payload }: Message): Promise<void> {
    checkSize(payload.length);
    for (let at = 0; ; at += pieceSize) {
      const [piece, last] = [payload.subarray(at, at + pieceSize), at + pieceSize >= payload.length];
      this.wire.send(encode({ kind: KIND.data, last, name, pieceSize, payload: piece }));
      this.trace.write(LEVEL.detail, `Sent ${piece.length} bytes for ${name}`);
      if (last) return;
      if ((await this.frame())?.kind !== KIND.acknowledgement)
        throw new Error('A piece was not acknowledged.');
    }
  }

  /** Nothing if the other side has gone between two messages. */
  async receive(): Promise<Message | undefined> {
    const pieces: Buffer[] = [];
    for (let size = 0; ;) {
      const frame = await this.frame();
      if (!frame && pieces.length === 0) return undefined;
      if (frame?.kind !== KIND.data) throw new Error('A message ended before its last piece.');
      const { name, pieceSize, payload, last } = frame;
      size += payload.length;
      if (pieceSize === 0 || payload.length > pieceSize || (!last && payload.length === 0))
        throw new Error('A piece is not of the size announced.');
      checkSize(size);
      pieces.push(payload);
      this.trace.write(LEVEL.detail, `Received ${payload.length} bytes for ${name}`);
      if (last) return { name, pieceSize, payload: Buffer.concat(pieces) };
      this.wire.send(
        encode({ kind: KIND.acknowledgement, last: false, name: '', pieceSize, payload: Buffer.alloc(0) }),
      );
    }
  }

  refuse({ step, reason }: CommunicationError): void {
    this.wire.send(
      encode({ kind: KIND.error, last: true, name: step, pieceSize: 0, payload: Buffer.from(reason) }),
    );
  }

  private async frame(): Promise<Frame | undefined> {
    const bytes = await this.wire.receive();
    const frame = bytes && decode(bytes);
    if (frame?.kind !== KIND.error) return frame;
    throw new CommunicationError(
      STEPS.find((step) => step === frame.name) ?? 'Call',
      frame.payload.toString('utf8', 0, 1000),
    );
  }
}
