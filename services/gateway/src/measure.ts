import type { Metrics } from '#platform';
import type { FastifyInstance } from 'fastify';
import { FEED_PATH } from '#contracts';

const METHODS = new Set(['GET', 'HEAD', 'POST', 'PUT', 'DELETE', 'PATCH', 'OPTIONS']);

/** Measures every response, as OpenTelemetry's conventions for HTTP name it. No attribute takes a client's own text. */
export function measureResponses(fastify: FastifyInstance, metrics: Metrics): void {
  if (!metrics.enabled) return;
  const durations = metrics.durations('http.server.request.duration', 'Duration of HTTP server requests.');
  fastify.addHook('onResponse', ({ method, routeOptions: { url } }, reply, done) => {
    // A feed lasts as long as its client likes.
    if (url !== FEED_PATH || reply.statusCode !== 200)
      durations.record(reply.elapsedTime / 1000, {
        'http.request.method': METHODS.has(method) ? method : '_OTHER',
        'http.route': url?.replace(/:(\w+)/g, '{$1}') ?? '',
        'http.response.status_code': reply.statusCode,
        'url.scheme': 'http',
      });
    done();
  });
}
