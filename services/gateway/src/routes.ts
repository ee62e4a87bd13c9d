import {
  ALL_RPCS,
  isRecord,
  MAX_UPLOAD_BYTES,
  propertiesOf,
  Refusal,
  type Property,
  type Route,
  type Rpc,
} from '#contracts';
import { Access, Bus, contextOf, Telemetry } from '#platform';
import { Injectable } from '@nestjs/common';
import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { withoutPasswords } from './decks';
import { ProblemFilter } from './problems';

/** Offers each contract that has a route, and passes its requests to the service that decides. */
@Injectable()
export class Routes {
  constructor(
    private readonly bus: Bus,
    private readonly access: Access,
    private readonly telemetry: Telemetry,
    private readonly problems: ProblemFilter,
  ) {}

  register(fastify: FastifyInstance): void {
    for (const rpc of ALL_RPCS) {
      const route = rpc.http;
      if (!route) continue;
      const properties = propertiesOf(rpc.request);
      fastify.route({
        method: route.method,
        url: route.path.replace(/\{(\w+)\}/g, ':$1'),
        bodyLimit: route.upload ? MAX_UPLOAD_BYTES : undefined,
        // The service verifies the token too. Here it spares reading a stranger's upload.
        onRequest: async (request) => {
          const token = tokenOf(request);
          if (rpc.callers !== 'anyone' && (route.upload ?? token === undefined))
            await this.access.verify(token);
        },
        errorHandler: (error, _request, reply) => this.problems.send(error, reply),
        handler: (request, reply) => this.forward(rpc, route, properties, request, reply),
      });
    }
  }

  private async forward(
    rpc: Rpc,
    route: Route,
    properties: ReadonlyMap<string, Property>,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<void> {
    const attributes = { 'http.request.method': route.method, 'http.route': route.path };
    await this.telemetry.span(
      `${route.method} ${route.path}`,
      { kind: SpanKind.SERVER, attributes },
      async (span) => {
        reply.header('trace-id', span.spanContext().traceId).header('cache-control', 'no-store');
        try {
          const envelope = {
            token: tokenOf(request),
            idempotencyKey: header(request, 'idempotency-key'),
            source: request.ip,
          };
          const given = messageOf(route, properties, request);
          const message = route.decks ? await withoutPasswords(this.bus, rpc, given, envelope) : given;
          const answer: Record<string, unknown> = { ...(await this.bus.call(rpc, message, envelope)) };
          if (route.etag) reply.header('etag', `"${String(answer[route.etag])}"`);
          if (route.location)
            reply.header(
              'location',
              route.location.replace(/\{(\w+)\}/g, (_, name: string) =>
                encodeURIComponent(String(answer[name])),
              ),
            );
          void reply.status(route.status ?? 200).send(answer);
        } catch (error) {
          this.problems.send(error, reply);
          if (reply.statusCode >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
        }
        span.setAttribute('http.response.status_code', reply.statusCode);
      },
      contextOf(header(request, 'traceparent')),
    );
    await reply;
  }
}

export function header(request: FastifyRequest, name: string): string | undefined {
  const value = request.headers[name];
  return typeof value === 'string' ? value : undefined;
}

export function tokenOf(request: FastifyRequest): string | undefined {
  return /^Bearer +([\w.~+/=-]+)$/i.exec(header(request, 'authorization') ?? '')?.[1];
}

function messageOf(
  route: Route,
  properties: ReadonlyMap<string, Property>,
  request: FastifyRequest,
): Record<string, unknown> {
  const body = request.body ?? {};
  if (!isRecord(body)) throw new Refusal('invalid-request', 'The body must be a JSON object.');
  const expected = header(request, 'if-match');
  const condition =
    route.ifMatch && expected !== undefined && expected !== '*'
      ? { [route.ifMatch]: expected.replace(/^(?:W\/)?"(.*)"$/, '$1') }
      : {};
  const texts = Object.entries({ ...(request.query as object), ...(request.params as object), ...condition });
  return {
    ...body,
    ...Object.fromEntries(texts.map(([name, value]) => [name, typed(value, properties.get(name))])),
  };
}

/** A URL holds only text. What does not convert is left for the service to refuse. */
function typed(value: unknown, property: Property | undefined): unknown {
  if (property?.list) return [value].flat().map((each) => typed(each, { ...property, list: false }));
  if (property?.type === 'integer' && typeof value === 'string' && /^-?\d+$/.test(value))
    return Number(value);
  if (property?.type === 'boolean' && (value === 'true' || value === 'false')) return value === 'true';
  return value;
}
