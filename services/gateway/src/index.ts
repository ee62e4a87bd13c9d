import { LOOPBACK, messageOf, NEST_OPTIONS, StartError, Telemetry, type ServiceDefinition } from '#platform';
import { MAX_REQUEST_BYTES } from '#contracts';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { limitAdmission } from './admission';
import { mountConsole } from './console';
import { Feed } from './feed/feed';
import { Outboxes } from './feed/outboxes';
import { measureResponses } from './measure';
import { OperationsController } from './operations.controller';
import { ProblemFilter } from './problems';
import { RootController } from './root.controller';
import { Routes } from './routes';
import { DEFAULT_PORT, GatewaySettings } from './settings';
import { mountTerminal } from './terminal';
import { tlsOf } from './tls';
import { dropUnusedOnClose } from './unused-connections';

export const service: ServiceDefinition = {
  name: 'gateway',
  settings: GatewaySettings,
  controllers: [RootController, OperationsController],
  providers: [Routes, Feed, Outboxes, ProblemFilter],
  async createApplication(module, settings) {
    const https = tlsOf(settings as GatewaySettings);
    const adapter = new FastifyAdapter({
      bodyLimit: MAX_REQUEST_BYTES,
      forceCloseConnections: 'idle',
      // A request that was on its way is served, and its connection then closed.
      return503OnClosing: false,
      ...(https && { https }),
    });
    const application = await NestFactory.create<NestFastifyApplication>(module, adapter, NEST_OPTIONS);
    application.useGlobalFilters(application.get(ProblemFilter));
    measureResponses(adapter.getInstance(), application.get(Telemetry).metrics);
    dropUnusedOnClose(adapter.getInstance());
    await application.init();
    limitAdmission(adapter.getInstance(), application.get(GatewaySettings).PACWORKS_MAX_REQUESTS);
    application.get(Routes).register(adapter.getInstance());
    application.get(Feed).register(adapter.getInstance());
    mountConsole(adapter.getInstance());
    mountTerminal(adapter.getInstance());
    const { PACWORKS_HOST: host = LOOPBACK, PACWORKS_PORT: port = DEFAULT_PORT } =
      application.get(GatewaySettings);
    await application.listen(port, host).catch((error: unknown) => {
      throw new StartError(`Cannot listen on port ${port}: ${messageOf(error)}.`);
    });
    return { application, url: await application.getUrl() };
  },
};
