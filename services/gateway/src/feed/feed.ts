import { ALL_EVENTS, check, FEED_PATH, EventFeedRequest, Refusal, type EventType } from '#contracts';
import { Access, Bus, Telemetry } from '#platform';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { ProblemFilter } from '../problems';
import { header, tokenOf } from '../routes';
import { Outboxes } from './outboxes';
import { positionsOf } from './positions';
import { Reader, type Reading } from './reader';
import { Sight } from './sight';

const MAX_FEEDS = 500;
const MAX_FEEDS_A_USER = 20;

/** Serves the public events as server-sent events. */
@Injectable()
export class Feed implements OnModuleDestroy {
  /** With the user of each. */
  private readonly readers = new Map<Reader, string>();
  private stopping = false;

  constructor(
    private readonly bus: Bus,
    private readonly access: Access,
    private readonly outboxes: Outboxes,
    private readonly problems: ProblemFilter,
    telemetry: Telemetry,
  ) {
    telemetry.metrics.meter
      .createObservableGauge('pacworks.feed.open', { description: 'Open event feeds.', unit: '{feed}' })
      .addCallback((result) => result.observe(this.readers.size));
  }

  register(fastify: FastifyInstance): void {
    fastify.route({
      method: 'GET',
      url: FEED_PATH,
      exposeHeadRoute: false,
      errorHandler: (error, _request, reply) => this.problems.send(error, reply),
      handler: (request, reply) => this.serve(request, reply),
    });
  }

  /** Clients then resume on another gateway, or on this one when it is back. */
  onModuleDestroy(): void {
    this.stopping = true;
    for (const reader of this.readers.keys()) reader.end();
  }

  private async serve(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const { user, token } = await this.access.verify(tokenOf(request));
    const sight = new Sight(this.bus, token);
    await sight.admit();
    const reading = { sight, ...(await this.startOf(requestOf(request))) };
    this.requireRoom(user);
    const { raw } = reply.hijack();
    if (raw.destroyed) return;
    raw.writeHead(200, {
      'content-type': 'text/event-stream',
      'cache-control': 'no-store',
      'x-accel-buffering': 'no',
      connection: 'close',
    });
    const reader = new Reader(raw, this.outboxes, reading);
    this.readers.set(reader, user);
    await reader.run().catch((error: unknown) => reader.end(this.problems.refusalFor(error)));
    this.readers.delete(reader);
  }

  private requireRoom(user: string): void {
    if (this.stopping) throw new Refusal('unavailable', 'This gateway is stopping.');
    const own = [...this.readers.values()].filter((each) => each === user).length;
    if (own >= MAX_FEEDS_A_USER || this.readers.size >= MAX_FEEDS)
      throw new Refusal(
        'rate-limited',
        `A gateway keeps ${MAX_FEEDS} feeds open, and ${MAX_FEEDS_A_USER} for one user.`,
      );
  }

  private async startOf({ types, after }: EventFeedRequest): Promise<Omit<Reading, 'sight'>> {
    const wanted = types?.flatMap(typesNamed) ?? ALL_EVENTS;
    const producers = [...new Set(wanted.map(({ service }) => service))];
    const positions = positionsOf(after ?? '');
    const locate = async (producer: string): Promise<void> => {
      if (after === undefined) {
        positions.set(producer, await this.outboxes.end(producer));
        return;
      }
      const end = await this.outboxes.end(producer).catch(() => Infinity);
      if ((positions.get(producer) ?? 0) > end)
        throw new Refusal(
          'expired',
          `The id is past the last event of ${producer}. It comes from another system, or this one was restored.`,
        );
    };
    await Promise.all(producers.map(locate));
    return { types: new Set(wanted.map(({ subject }) => subject)), producers, positions };
  }
}

function requestOf(request: FastifyRequest): EventFeedRequest {
  const query = request.query as Record<string, unknown>;
  const given = {
    ...query,
    types: query.types === undefined ? undefined : [query.types].flat(),
    after: header(request, 'last-event-id') || query.after,
  };
  const { message, problems } = check(EventFeedRequest, given, 'refuse');
  if (problems.length > 0)
    throw new Refusal('invalid-request', `The request is wrong: ${problems.join('; ')}.`);
  return message;
}

function typesNamed(name: string): EventType[] {
  const found = ALL_EVENTS.filter(({ subject }) => `${subject}.`.startsWith(`${name}.`));
  if (found.length === 0)
    throw new Refusal(
      'invalid-request',
      `No event type is or begins with ${name}. /asyncapi.json lists them.`,
    );
  return found;
}
