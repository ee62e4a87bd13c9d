import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export const DEFAULT_PORT = 5647;

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface Serving {
  /** Where it listens, in words. */
  readonly address: string;
  readonly stop: () => Promise<void>;
}

export async function dial({ host, port }: Address, seconds: number): Promise<Socket> {
  const socket = connect({ host, port, noDelay: true });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(seconds * 1000) });
    return socket;
  } catch (error) {
    socket.destroy();
    const { code = 'failed' } = error as NodeJS.ErrnoException;
    throw new Error(`Nothing answers at ${host} ${port} (${code === 'ABORT_ERR' ? 'timed out' : code}).`, {
      cause: error,
    });
  }
}

export async function listen(
  { host, port }: Address,
  serve: (socket: Socket) => Promise<void>,
): Promise<Serving> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    const close = (): void => void socket.destroy();
    sockets.add(socket.on('error', close).on('close', () => sockets.delete(socket)));
    serve(socket).then(() => socket.end(close), close);
  });
  await once(server.listen(port, host), 'listening');
  return {
    address: `${host} ${(server.address() as AddressInfo).port}`,
    async stop() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
}
