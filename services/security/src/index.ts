import { startService, type Environment, type ServiceDefinition } from '#platform';
import { Bootstrap } from './bootstrap';
import { CommandsController } from './commands/commands.controller';
import { Decks } from './commands/decks';
import { Logger } from './commands/logger';
import { Queue } from './commands/queue';
import { QueueController } from './commands/queue.controller';
import { SiteMembersController } from './compliance/members.controller';
import { ComplianceController } from './compliance/runs.controller';
import { AuditController } from './decisions/audit.controller';
import { BrowseController } from './decisions/browse.controller';
import { ChecksController } from './decisions/checks.controller';
import { DecisionCounts } from './decisions/counts';
import { Guard } from './decisions/guard';
import { MonitoringController } from './decisions/monitoring.controller';
import { ReviewController } from './decisions/review.controller';
import { SightController } from './decisions/sight.controller';
import { ImsChecksController } from './ims/checks.controller';
import { Exits } from './ims/exits';
import { Inquiries } from './ims/inquiries';
import { ImsSystems } from './ims/systems';
import { ImsSystemsController } from './ims/systems.controller';
import { MIGRATIONS } from './migrations';
import { InterfacesController } from './pacbase/interfaces.controller';
import { Levels } from './pacbase/levels';
import { LevelsController } from './pacbase/levels.controller';
import { Realms } from './realms/realms';
import { RealmsController } from './realms/realms.controller';
import { recover, type Recovered } from './recovery';
import { SecuritySettings } from './settings';
import { Attempts } from './sign-on/attempts';
import { SignOnController } from './sign-on/sign-on.controller';
import { Verifier } from './sign-on/verifier';
import { SubscribersController } from './subscribers/subscribers.controller';
import { Tokens } from './tokens/tokens';
import { TokensController } from './tokens/tokens.controller';

export type { Recovered };

export const service: ServiceDefinition = {
  name: 'security',
  settings: SecuritySettings,
  storage: { entities: [], migrations: MIGRATIONS },
  controllers: [
    SignOnController,
    TokensController,
    ChecksController,
    ReviewController,
    CommandsController,
    RealmsController,
    LevelsController,
    InterfacesController,
    AuditController,
    MonitoringController,
    BrowseController,
    QueueController,
    ComplianceController,
    SiteMembersController,
    SightController,
    SubscribersController,
    ImsSystemsController,
    ImsChecksController,
  ],
  providers: [
    Tokens,
    Realms,
    DecisionCounts,
    Guard,
    Attempts,
    Verifier,
    Decks,
    Logger,
    Queue,
    Levels,
    Bootstrap,
    Exits,
    ImsSystems,
    Inquiries,
  ],
};

/** Starts as much of the service as a recovery needs, for as long as it takes. */
export async function recoverAdministrator(user: string, environment: Environment): Promise<Recovered> {
  const done: Recovered[] = [];
  const job = {
    provide: 'recovery',
    inject: [Realms, Tokens],
    useFactory: async (realms: Realms, tokens: Tokens) => done.push(await recover(realms, tokens, user)),
  };
  const running = await startService(
    { ...service, controllers: [], providers: [Tokens, Realms, job] },
    environment,
  );
  await running.stop();
  const [recovered] = done;
  if (!recovered) throw new Error('The recovery did not run');
  return recovered;
}
