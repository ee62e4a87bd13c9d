import type { FastifyInstance } from 'fastify';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';

/**
 * Node does not count a connection that has sent no request as idle, so one would keep the gateway from stopping.
 * Browsers open such connections ahead of need, and so does `fetch` after it leaves a feed.
 */
export function dropUnusedOnClose(fastify: FastifyInstance): void {
  const unused = new Map<string, Socket>();
  // Under TLS a request's socket is another object than its connection's, with the same ends.
  const endsOf = ({ remoteAddress, remotePort, localAddress }: Socket): string =>
    [remoteAddress, remotePort, localAddress].join(' ');
  fastify.server.on('connection', (socket: Socket) => {
    const ends = endsOf(socket);
    unused.set(ends, socket);
    socket.once('close', () => unused.delete(ends));
  });
  fastify.server.on('request', ({ socket }: IncomingMessage) => unused.delete(endsOf(socket)));
  fastify.addHook('preClose', (done) => {
    fastify.server.on('connection', (socket: Socket) => socket.destroy());
    for (const socket of unused.values()) socket.destroy();
    done();
  });
}
