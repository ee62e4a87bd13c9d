import {
  CommunicationError,
  ConfigurationError,
  DEFAULT_PORT,
  localDriver,
  MiddlewareAdapter,
  moduleAnswer,
  parseAddress,
  parseLocations,
  readCodePages,
  socketDriver,
  startGateway,
  startListener,
  startRelay,
  Trace,
  type Address,
  type Drivers,
  type Location,
  type Runner,
  type Serving,
} from '#middleware';
import type { Encoding } from '#model';
import { compile, EXACT_ARITHMETIC, findCompiler, moduleRunner } from '#toolchain';
import type { Command } from 'commander';
import { accessSync, constants, existsSync, mkdirSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { readBytes, readTextFile } from '../files';
import { Failure, note, print, wrongUsage } from '../outcome';

interface Configured {
  readonly locations: string;
  readonly codePages?: string;
  readonly encoding?: Encoding;
}

interface Traced {
  readonly trace: number;
  readonly tf?: string;
}

interface Served {
  readonly serve?: number | true;
  readonly install?: unknown;
  readonly deinstall?: unknown;
  readonly host: string;
}

interface GatewayOptions extends Configured, Traced, Served {
  readonly min: number;
  readonly max?: number;
  readonly clean: number;
  readonly clientTimeout: number;
  readonly connectionTimeout?: number;
}

interface ListenerOptions extends Configured, Traced, Served {
  readonly folder: string;
  readonly location?: string;
  readonly timeout: number;
  readonly max: number;
}

const CODE_PAGES = 'charconv.txt';

let linked: Promise<Runner> | undefined;

function runner(): Promise<Runner> {
  return (linked ??= moduleRunner(note));
}

const DRIVERS: Drivers = {
  SOCKET: socketDriver,
  LOCAL: localDriver(runner),
  NATS: async (location, trace) => (await import('#middleware-nats')).natsDriver(location, trace),
};

function asCommandFailure(error: unknown): never {
  if (error instanceof ConfigurationError) throw new Failure('invalid-source', error.message);
  throw error instanceof CommunicationError
    ? new Failure('communication', `${error.message}. ${error.reason}`)
    : error;
}

function readLocations({
  locations,
  encoding,
  codePages = existsSync(CODE_PAGES) ? CODE_PAGES : undefined,
}: Configured): Map<string, Location> {
  try {
    return parseLocations(
      readTextFile(locations, encoding),
      readCodePages(codePages && readTextFile(codePages, encoding), codePages),
      locations,
    );
  } catch (error) {
    return asCommandFailure(error);
  }
}

function traceOf(program: string, { trace, tf = Trace.defaultFile(program) }: Traced): Trace {
  return new Trace(program, trace, tf);
}

function addressOf({ serve, install, deinstall, host }: Served): Address {
  if ((install ?? deinstall) !== undefined)
    throw new Failure(
      'unsupported',
      "Pacworks installs no Windows service. Run the command with -s under your system's service manager.",
    );
  if (serve === undefined) throw wrongUsage('Give -s, and a port if it is not 5647.');
  return { host, port: serve === true ? DEFAULT_PORT : serve };
}

function needPositive(values: Readonly<Record<string, number | undefined>>): void {
  for (const [name, value] of Object.entries(values))
    if (value === 0) throw wrongUsage(`--${name} must be at least 1.`);
}

async function serveUntilStopped(starting: Promise<Serving>): Promise<void> {
  const stopped = new Promise((done) =>
    ['SIGINT', 'SIGTERM'].forEach((signal) => process.once(signal, done)),
  );
  const server = await starting.catch(asCommandFailure);
  print(false, undefined, `Listening on ${server.address}`);
  await stopped;
  await server.stop().catch(asCommandFailure);
}

export function check(options: Configured): void {
  const rows = [...readLocations(options).values()].map(({ name, type, monitor }) =>
    `${name.padEnd(16)} ${type.padEnd(8)} ${monitor.padEnd(8)} ${type in DRIVERS ? '' : 'valid, but Pacworks has no driver for it'}`.trimEnd(),
  );
  print(false, undefined, rows.join('\n'));
}

export async function call(
  location: string,
  file = '-',
  options: Configured & Traced & { readonly gateway?: string; readonly timeout: number },
): Promise<void> {
  const { gateway: given, timeout } = options;
  needPositive({ timeout });
  const address =
    given === undefined
      ? undefined
      : parseAddress(/:\d+$/.test(given) ? given.replace(/:(\d+)$/, ' $1') : `${given} ${DEFAULT_PORT}`);
  if (given !== undefined && !address) throw wrongUsage('--gateway takes a host, a colon and a port.');
  const mode = address
    ? { gateway: address, timeout }
    : { locations: readLocations(options), drivers: DRIVERS };
  const adapter = new MiddlewareAdapter(mode, traceOf('MiddlewareAdapter', options));
  process.stdout.write(await adapter.call(location, readBytes(file)).catch(asCommandFailure));
  await adapter.close().catch(asCommandFailure);
}

export function gateway(options: GatewayOptions, command: Command): Promise<void> {
  const { min, max, clean, clientTimeout, connectionTimeout } = options;
  needPositive({ max, clean, clientTimeout });
  const heading = [
    `Pacworks middleware gateway, version ${command.parent?.parent?.version() ?? ''}`,
    `Locations file ${resolve(options.locations)}`,
    `Code-page file ${resolve(options.codePages ?? CODE_PAGES)}`,
  ];
  const settings = {
    address: addressOf(options),
    locations: readLocations(options),
    drivers: DRIVERS,
    pool: { min, max, connectionTimeout },
    clean,
    clientTimeout,
    heading,
  };
  return serveUntilStopped(startGateway(settings, traceOf('VapGateway', options)));
}

export function relay(
  host: string,
  port: number,
  listening: number,
  options: { readonly host: string },
): Promise<void> {
  if (port === listening && [options.host, 'localhost'].includes(host))
    throw wrongUsage('The relay would pass calls to itself. Give it another listening port.');
  return serveUntilStopped(startRelay({ host: options.host, port: listening }, { host, port }));
}

function readEnvironment(file: string, { encoding }: Configured): Record<string, string> {
  const entries = readTextFile(file, encoding)
    .split('\n')
    .flatMap((line, at) => {
      const [, name, value = ''] = /^\s*([A-Za-z_]\w*)=([^\0]*)$/.exec(line.trimEnd()) ?? [];
      if (name !== undefined) return [[name, value] as const];
      if (/^\s*([;#]|$)/.test(line)) return [];
      throw new Failure('invalid-source', `${file}:${at + 1}: This is not NAME=value.`);
    });
  return Object.fromEntries(entries);
}

export async function listener(
  variables: string | undefined,
  security: string | undefined,
  options: ListenerOptions,
): Promise<void> {
  const { folder, timeout, max } = options;
  needPositive({ timeout, max });
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw wrongUsage(`${folder} is not a folder.`);
  if (security !== undefined) accessSync(security, constants.X_OK);
  const place =
    options.location === undefined ? addressOf(options) : readLocations(options).get(options.location);
  if (!place || ('type' in place && place.type !== 'NATS'))
    throw wrongUsage(`${options.locations} has no NATS location ${options.location ?? ''}.`);
  const trace = traceOf('VapListener', options);
  const environment = variables === undefined ? {} : readEnvironment(variables, options);
  const answer = moduleAnswer(
    {
      folder,
      timeout,
      max,
      environment,
      securityProgram: security && resolve(security),
      runner: await runner(),
    },
    trace,
  );
  await serveUntilStopped(
    'type' in place
      ? (await import('#middleware-nats')).startNatsListener(place, answer, trace)
      : startListener(place, answer, trace),
  );
}

export async function compileModules(
  files: readonly string[],
  { out }: { readonly out: string },
): Promise<void> {
  const compiler = await findCompiler(note);
  mkdirSync(out, { recursive: true });
  const { succeeded, output } = await compile(
    compiler,
    ['-m', EXACT_ARITHMETIC, ...files.map((file) => resolve(file))],
    out,
  );
  if (!succeeded) throw new Failure('invalid-source', `GnuCOBOL refused the source:\n${output.trimEnd()}`);
  print(false, undefined, `Compiled ${files.length} module(s) into ${out}.`);
}
