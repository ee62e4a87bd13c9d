import type { ServiceDefinition } from '#platform';
import { AlertsController } from './alerts/alerts.controller';
import { Raiser } from './alerts/raiser';
import { SilencesController } from './alerts/silences.controller';
import { LifeCycleController } from './configuration/life-cycle.controller';
import { SetsController } from './configuration/sets.controller';
import { TransportController } from './configuration/transport.controller';
import { Trials } from './configuration/trials';
import { Channels } from './delivery/channels';
import { DestinationsController } from './delivery/destinations.controller';
import { MailController } from './delivery/mail.controller';
import { FeedsController } from './feeds/feeds.controller';
import { Evaluator } from './judging/evaluator';
import { EventsController } from './judging/events.controller';
import { Sources } from './judging/sources';
import { MIGRATIONS } from './migrations';
import { Rights } from './rights';
import { AlertServiceSettings } from './settings';
import { Monitoring } from './task/monitoring';
import { OperatorController } from './task/operator.controller';
import { Runner } from './task/runner';

export const service: ServiceDefinition = {
  name: 'alert',
  settings: AlertServiceSettings,
  storage: { entities: [], migrations: MIGRATIONS },
  controllers: [
    AlertsController,
    SilencesController,
    DestinationsController,
    MailController,
    FeedsController,
    SetsController,
    LifeCycleController,
    TransportController,
    OperatorController,
    EventsController,
  ],
  providers: [Rights, Sources, Raiser, Evaluator, Monitoring, Channels, Trials, Runner],
};
