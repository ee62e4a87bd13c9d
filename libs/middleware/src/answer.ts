import type { Socket } from 'node:net';
import { Channel, socketWire, type Message } from './channel';
import { asFailure } from './errors';
import { LEVEL, type Trace } from './trace';

/** Answers one client's messages in turn, until it leaves or is silent for too long. */
export async function answerClient(
  socket: Socket,
  idleSeconds: number,
  trace: Trace,
  answer: (request: Message) => Promise<Buffer>,
): Promise<void> {
  const channel = new Channel(socketWire(socket), trace);
  const client = `${socket.remoteAddress ?? ''} ${socket.remotePort ?? ''}`;
  trace.write(LEVEL.general, `Client ${client} connected`);
  socket.on('timeout', () => socket.destroy(new Error(`It was idle for ${idleSeconds} second(s).`)));
  try {
    for (;;) {
      socket.setTimeout(idleSeconds * 1000);
      const request = await channel.receive();
      if (!request) break;
      socket.setTimeout(0);
      const reply = await answer(request).catch((error: unknown) => channel.refuse(asFailure('Call', error)));
      socket.setTimeout(idleSeconds * 1000);
      if (reply) await channel.send({ ...request, payload: reply });
    }
    trace.write(LEVEL.general, `Client ${client} left`);
  } catch (error) {
    const failure = asFailure('Call', error);
    trace.write(LEVEL.error, `Client ${client} was disconnected: ${failure.reason}`);
    if (socket.writable) channel.refuse(failure);
  }
}
