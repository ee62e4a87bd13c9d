import type { FastifyInstance } from 'fastify';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';

/**
 * Node does not count a connection that has sent no request as idle, so one would keep the gateway from stopping.
 * Browsers open such connections ahead of need, and so does `fetch` after it leaves a feed.
 */
export function dropUnusedOnClose(fastify: FastifyInstance): void {
  const unused = new Set<Socket>();
  fastify.server.on('connection', (socket: Socket) => {
    unused.add(socket);
    socket.once('close', () => unused.delete(socket));
  });
  fastify.server.on('request', ({ socket }: IncomingMessage) => unused.delete(socket));
  fastify.addHook('preClose', (done) => {
    fastify.server.on('connection', (socket: Socket) => socket.destroy());
    for (const socket of unused) socket.destroy();
    done();
  });
}
