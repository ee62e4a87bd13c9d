import { ALL_RPCS, MAX_REQUEST_BYTES, MAX_UPLOAD_BYTES, Refusal } from '#contracts';
import type { FastifyInstance, FastifyRequest } from 'fastify';

const UPLOAD_BYTES_AT_ONCE = 2 * MAX_UPLOAD_BYTES;

/**
 * Bounds the work that a gateway has in hand, and so what it passes on to the services. A request beyond that is
 * refused before its body is read. The probes, the console's files and event feeds, which have their own bound, pass.
 */
export function limitAdmission(server: FastifyInstance, maxRequests: number): void {
  const passedOn = new Set(ALL_RPCS.map(({ http }) => http?.path.replace(/\{(\w+)\}/g, ':$1') ?? ''));
  const inHand = { requests: 0, bytes: 0 };
  // This comes after a route's check of the token, so that a stranger's upload takes no room.
  server.addHook('preParsing', (request, reply, _payload, done) => {
    if (!passedOn.has(request.routeOptions.url ?? '?')) return done();
    const bytes = uploadSize(request);
    if (inHand.requests >= maxRequests || inHand.bytes + bytes > UPLOAD_BYTES_AT_ONCE)
      return done(
        new Refusal(
          'unavailable',
          'Pacworks has too much in hand, and did not start on this request. Try again.',
          { overloaded: true },
        ),
      );
    if (!reply.raw.closed) {
      inHand.requests += 1;
      inHand.bytes += bytes;
      reply.raw.once('close', () => {
        inHand.requests -= 1;
        inHand.bytes -= bytes;
      });
    }
    done();
  });
}

/** A body that is over its route's limit counts for nothing, so that it is told so. One of no stated length may be the largest. */
function uploadSize({ headers, routeOptions: { bodyLimit } }: FastifyRequest): number {
  const bytes = 'transfer-encoding' in headers ? bodyLimit : Number(headers['content-length'] ?? 0);
  return bytes > MAX_REQUEST_BYTES && bytes <= bodyLimit ? bytes : 0;
}
