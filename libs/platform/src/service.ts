import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import 'reflect-metadata';
import { subjects, type MessageClass, type ServiceName } from '#contracts';
import type { DynamicModule, INestApplicationContext, Provider, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Access } from './access';
import { observeBacklog } from './backlog-metrics';
import { Bus } from './bus';
import { Follower } from './events/follower';
import { Relay } from './events/relay';
import { bindingsOf, serveRpc, type Binding } from './handlers';
import { healthOf, serveProbes } from './health';
import { Log } from './log';
import { Operations } from './operations';
import { LOOPBACK, readSettings, Settings, StorageSettings, type Environment } from './settings';
import { openDatabase, type Storage } from './storage/database';
import { Store } from './storage/store';
import { Telemetry } from './telemetry';

export interface ServiceDefinition {
  readonly name: ServiceName;
  /** A subclass of Settings, or of StorageSettings, when the service has variables of its own. */
  readonly settings?: MessageClass<Settings>;
  readonly storage?: Storage;
  /** The classes whose methods have `@Handles` or `@Consumes`. */
  readonly controllers: readonly Type<object>[];
  readonly providers?: readonly Provider[];
  /** For a service that is more than a bus client: makes its Nest application, and says where it listens. */
  readonly createApplication?: (
    module: DynamicModule,
    settings: Settings,
  ) => Promise<{ application: INestApplicationContext; url: string }>;
}

export interface RunningService {
  readonly url?: string;
  /** Finishes the work in hand, then lets go of everything. */
  readonly stop: () => Promise<void>;
}

/** Nest would otherwise write its own log, and abort the process when a provider cannot be made. */
export const NEST_OPTIONS = { logger: false, abortOnError: false } as const;

const FINISH_WITHIN_MS = 15_000;
const FLUSH_AGAIN_MS = 100;

// A service seldom has a core to spare, and the collector's helper threads cost a busy one a tenth more processor time.
setFlagsFromString('--no-parallel-scavenge');

class ServiceModule {}

/** Starts a service. Its providers can inject Store, Bus, Access, Log, Telemetry and their settings class. */
export async function startService(
  definition: ServiceDefinition,
  environment: Environment,
): Promise<RunningService> {
  // Whoever loaded the service may have turned this off for the while.
  setFlagsFromString('--opt');
  const { name, storage, controllers } = definition;
  const settingsClass = definition.settings ?? (storage ? StorageSettings : Settings);
  const settings = readSettings(settingsClass, environment);
  const log = new Log(name, settings.PACWORKS_LOG_LEVEL);
  const undo: (() => Promise<unknown>)[] = [];
  let abandon: (() => void) | undefined;
  const stop = async (): Promise<void> => {
    // Work in hand may be waiting for a service that has already stopped.
    const patience = setTimeout(() => abandon?.(), FINISH_WITHIN_MS);
    for (const step of undo.splice(0).reverse())
      await step().catch((error: unknown) => log.warn('A step of the shutdown failed', error));
    clearTimeout(patience);
  };

  try {
    const telemetry = await Telemetry.start(name);
    undo.push(() => telemetry.stop());
    const bus = await Bus.connect(name, settings.NATS_URL, telemetry, log);
    undo.push(() => bus.close());
    abandon = () => void bus.nats.close();
    const access = new Access(bus);

    let store: Store | undefined;
    if (storage && settings instanceof StorageSettings) {
      const database = await openDatabase(name, settings.DATABASE_URL, storage, telemetry, log);
      undo.push(() => database.destroy());
      store = new Store(database, name, (channel) => relay.wake(channel));
      const relay: Relay = new Relay(store, bus, telemetry, log);
      relay.start();
      undo.push(() => relay.stop());
    }

    const platform = [settings, log, telemetry, bus, access, store].flatMap((value) =>
      value ? [{ provide: value.constructor, useValue: value }] : [],
    );
    const module = {
      module: ServiceModule,
      controllers: [...controllers],
      providers: [...platform, ...(definition.providers ?? [])],
    };
    const { application, url } = (await definition.createApplication?.(module, settings)) ?? {
      application: await NestFactory.createApplicationContext(module, NEST_OPTIONS),
    };
    undo.push(() => application.close());

    const followers: Follower[] = [];
    for (const binding of controllers.flatMap((controller) => bindingsOf(application.get(controller)))) {
      if ('rpc' in binding) {
        const { rpc, handle } = binding;
        bus.serve(
          rpc.subject,
          (incoming) => serveRpc(rpc, handle, incoming, access),
          `serve ${name}.${rpc.verb}`,
        );
      } else {
        for (const follower of followersOf(binding, store, bus, telemetry, log)) {
          await follower.start();
          followers.push(follower);
          undo.push(() => follower.stop());
        }
      }
    }
    new Operations(bus, access, telemetry, store, followers).start();
    if (store) undo.push(observeBacklog(telemetry.metrics, store, bus, followers));
    bus.serve(subjects.health(name), () => healthOf(bus, store));
    undo.push(() => bus.stopServing());
    await awaitSubscriptions(bus);

    if (settings.PACWORKS_HEALTH_PORT !== undefined) {
      const probes = await serveProbes(
        settings.PACWORKS_HOST ?? LOOPBACK,
        settings.PACWORKS_HEALTH_PORT,
        () => healthOf(bus, store),
      );
      undo.push(() => new Promise((resolve) => probes.close(resolve)));
    }
    log.info('Started', { url });
    return { url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** A flush fails if its server is lost meanwhile. The client then subscribes on another, which is asked in turn. */
async function awaitSubscriptions({ nats }: Bus): Promise<void> {
  for (;;) {
    try {
      await nats.flush();
      return;
    } catch (error) {
      if (nats.isClosed()) throw error;
      await sleep(FLUSH_AGAIN_MS);
    }
  }
}

function followersOf(
  { consumer, types, consume }: Exclude<Binding, { rpc: unknown }>,
  store: Store | undefined,
  bus: Bus,
  telemetry: Telemetry,
  log: Log,
): Follower[] {
  if (!store) throw new Error(`The consumer ${consumer} needs storage for its position`);
  return [...new Set(types.map((type) => type.service))].flatMap((producer) => {
    const [first, ...others] = types.filter((type) => type.service === producer);
    return first
      ? [new Follower({ consumer, producer, types: [first, ...others], consume }, store, bus, telemetry, log)]
      : [];
  });
}
