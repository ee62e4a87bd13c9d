import { asyncApi, openApi, PRODUCERS } from '#contracts';
import { askHealth, Bus } from '#platform';
import { Controller, Get, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';

/** What needs no token. */
@Controller()
export class RootController {
  private readonly description = openApi();
  private readonly events = asyncApi();

  constructor(private readonly bus: Bus) {}

  @Get('healthz')
  alive(): object {
    return { alive: true };
  }

  @Get('readyz')
  async ready(@Res({ passthrough: true }) reply: FastifyReply): Promise<object> {
    const services = await Promise.all(
      PRODUCERS.map(async (name) => [name, await askHealth(this.bus, name)] as const),
    );
    const ready = services.every(([, health]) => health.ready);
    reply.status(ready ? 200 : 503);
    return { ready, services: Object.fromEntries(services) };
  }

  @Get('openapi.json')
  describe(): object {
    return this.description;
  }

  @Get('asyncapi.json')
  describeEvents(): object {
    return this.events;
  }
}
