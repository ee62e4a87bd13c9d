import { MiddlewareAdapter, type Direct, type PoolLimits } from './adapter';
import { answerClient } from './answer';
import { listen, type Address, type Serving } from './tcp';
import { LEVEL, type Trace } from './trace';

export interface GatewaySettings extends Direct {
  readonly address: Address;
  readonly pool: PoolLimits;
  /** Seconds between sweeps of the pool. */
  readonly clean: number;
  readonly clientTimeout: number;
  /** What the trace opens with: the version and the files read. */
  readonly heading: readonly string[];
}

/** Takes calls by location over TCP, and makes them with its own drivers and pool. */
export async function startGateway(settings: GatewaySettings, trace: Trace): Promise<Serving> {
  const { address, pool, clean, clientTimeout, heading } = settings;
  const adapter = new MiddlewareAdapter(settings, trace);
  const server = await listen(address, (socket) =>
    answerClient(socket, clientTimeout, trace, ({ name, payload }) => adapter.call(name, payload)),
  );
  const sweeper = setInterval(() => void adapter.sweep(), clean * 1000);
  for (const text of [
    ...heading,
    `Trace level ${trace.level}, file ${trace.file}`,
    `Client timeout ${clientTimeout}`,
    `Pool: min ${pool.min}, max ${pool.max ?? 'unlimited'}, clean ${clean}, connection timeout ${pool.connectionTimeout ?? 'unlimited'}`,
    `Address ${server.address}`,
    'Waiting for client connection',
  ])
    trace.write(LEVEL.error, text);
  return {
    address: server.address,
    async stop() {
      clearInterval(sweeper);
      await server.stop();
      await adapter.close();
    },
  };
}
