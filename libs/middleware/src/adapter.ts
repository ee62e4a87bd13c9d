import { fromHost, toHost } from './code-pages';
import { connectTo, type Connection, type Drivers } from './drivers';
import { asFailure, CommunicationError, within } from './errors';
import { checkSize, DEFAULT_PIECE, type Location } from './locations';
import { Pool, type PoolLimits } from './pool';
import type { Address } from './tcp';
import { LEVEL, Trace } from './trace';

export type { PoolLimits } from './pool';

/** Direct mode: the adapter has the locations and the drivers. */
export interface Direct {
  readonly locations: ReadonlyMap<string, Location>;
  readonly drivers: Drivers;
  readonly pool?: PoolLimits;
}

/** Gateway mode: a gateway or a relay has them. */
export interface Remote {
  readonly gateway: Address;
  /** Seconds to wait for a reply; 120 by default. */
  readonly timeout?: number;
}

const REMOTE_SECONDS = 120;

/** What a client calls servers through. It names a location, never a server's address. */
export class MiddlewareAdapter {
  private readonly pool: Pool;
  private readonly driverTrace = Trace.ofDrivers();

  constructor(
    private readonly mode: Direct | Remote,
    private readonly trace = new Trace('MiddlewareAdapter'),
  ) {
    this.pool = new Pool(('drivers' in mode ? mode.pool : undefined) ?? { min: 0 }, (connection) =>
      this.discard(connection),
    );
  }

  setTraceLevel(level: number): void {
    this.trace.level = level;
  }

  setTraceFile(file: string): void {
    this.trace.file = file;
  }

  /** Throws a CommunicationError. A call is never sent twice. */
  async call(name: string, message: Buffer): Promise<Buffer> {
    const { mode, trace } = this;
    try {
      trace.write(LEVEL.general, `Calling ${name} with ${message.length} bytes`);
      checkSize(message.length);
      const reply = await ('drivers' in mode
        ? this.direct(mode, name, message)
        : this.remote(mode, name, message));
      trace.write(LEVEL.general, `${name} replied with ${reply.length} bytes`);
      return reply;
    } catch (error) {
      const failure = asFailure('Call', error);
      trace.write(LEVEL.error, `${failure.message} on ${name}: ${failure.reason}`);
      throw failure;
    }
  }

  /** Closes the idle connections beyond the pool's minimum. */
  async sweep(): Promise<void> {
    for (const connection of this.pool.sweep()) await this.discard(connection);
  }

  async close(): Promise<void> {
    await Promise.all(this.pool.sweep(0).map((connection) => connection.close())).catch((error: unknown) => {
      throw asFailure('Close', error);
    });
  }

  private async direct({ locations, drivers }: Direct, name: string, message: Buffer): Promise<Buffer> {
    const location = locations.get(name);
    if (!location) throw new CommunicationError('Open', `There is no location ${name}.`);
    const { type, table, timeout, persistent } = location;
    const driver = drivers[type];
    if (!driver)
      throw new CommunicationError(
        'Open',
        `The driver for ${type} is missing: Pacworks runs SOCKET, LOCAL and NATS.`,
      );
    const reply = await this.exchange(
      name,
      persistent,
      timeout,
      () => driver(location, this.driverTrace),
      table === undefined ? message : toHost(message, table),
    );
    return table === undefined ? reply : fromHost(reply, table);
  }

  private remote(
    { gateway, timeout = REMOTE_SECONDS }: Remote,
    name: string,
    message: Buffer,
  ): Promise<Buffer> {
    if (!/^[\w.-]{1,64}$/.test(name)) throw new CommunicationError('Open', `There is no location ${name}.`);
    return this.exchange(
      name,
      true,
      timeout,
      () => connectTo(gateway, name, DEFAULT_PIECE, timeout, this.driverTrace),
      message,
    );
  }

  private exchange(
    name: string,
    keep: boolean,
    seconds: number,
    open: () => Promise<Connection>,
    message: Buffer,
  ): Promise<Buffer> {
    const opened = async (): Promise<Connection> => {
      for (const trace of [this.trace, this.driverTrace])
        trace.write(LEVEL.general, `Opening a connection for ${name}`);
      return open().catch((error: unknown) => {
        throw asFailure('Open', error);
      });
    };
    const late = (): Error => new CommunicationError('Call', `No reply came within ${seconds} second(s).`);
    return this.pool.use(name, keep, opened, (connection) => within(seconds, connection.call(message), late));
  }

  private async discard(connection: Connection): Promise<void> {
    this.trace.write(LEVEL.general, 'Closing a connection');
    await connection
      .close()
      .catch((error: unknown) =>
        this.trace.write(LEVEL.error, `Close server error: ${asFailure('Close', error).reason}`),
      );
  }
}
