import { messageOf } from './log';
import { startService, type RunningService, type ServiceDefinition } from './service';
import { StartError } from './settings';

/** What a service's process tells the one that forked it. */
export interface ReadyMessage {
  readonly url?: string;
}

const STOP_WITHIN_MS = 20_000;

/** Runs one service as this process's whole job, until SIGINT or SIGTERM, or until its parent is gone. */
export function runService(definition: ServiceDefinition): void {
  let running: RunningService | undefined;
  let stopping = false;
  const stop = (): void => {
    if (stopping) return;
    stopping = true;
    setTimeout(() => process.exit(1), STOP_WITHIN_MS).unref();
    void (running?.stop() ?? Promise.resolve()).then(() => process.exit(0));
  };
  process.on('SIGINT', stop).on('SIGTERM', stop).on('disconnect', stop);

  startService(definition, process.env).then(
    (service) => {
      running = service;
      process.send?.({ url: service.url } satisfies ReadyMessage);
    },
    (error: unknown) => {
      const cause = error instanceof Error && !(error instanceof StartError) ? error.stack : messageOf(error);
      process.stderr.write(`${definition.name} cannot start. ${cause ?? ''}\n`, () => process.exit(1));
    },
  );
}
