import { Channel, socketWire } from './channel';
import { parseAddress, type Location } from './locations';
import { moduleIn, runModule, type Runner } from './modules';
import { dial, type Address } from './tcp';
import type { Trace } from './trace';

/** An open way to a location's monitor. It takes one call at a time. */
export interface Connection {
  readonly call: (message: Buffer) => Promise<Buffer>;
  readonly isOpen: () => boolean;
  readonly close: () => Promise<void>;
}

export type Driver = (location: Location, trace: Trace) => Promise<Connection>;

/** By COMM_TYPE. */
export type Drivers = Readonly<Record<string, Driver>>;

export function addressOf({ name, parameters }: Location): Address {
  const address = parseAddress(parameters.IXO_ADDRESS ?? '');
  if (!address) throw new Error(`Location ${name} has no address.`);
  return address;
}

/** A connection that sends messages under one name: a monitor's to a listener, or a location's to a gateway. */
export async function connectTo(
  address: Address,
  name: string,
  pieceSize: number,
  seconds: number,
  trace: Trace,
): Promise<Connection> {
  const socket = await dial(address, seconds);
  socket.on('error', () => socket.destroy());
  const channel = new Channel(socketWire(socket), trace);
  return {
    call: (payload) => channel.call({ name, pieceSize, payload }),
    isOpen: () => socket.readyState === 'open',
    close: () => Promise.resolve(void socket.destroy()),
  };
}

export const socketDriver: Driver = (location, trace) =>
  connectTo(addressOf(location), location.monitor, location.messageLength, location.timeout, trace);

export function localDriver(runner: () => Promise<Runner>): Driver {
  return async ({ monitor, timeout: seconds, parameters: { IXO_DIRECTORY: folder = '' } }) => {
    await moduleIn(folder, monitor);
    const ready = await runner();
    return {
      call: (message) => runModule(ready, { folder, monitor, message, seconds }),
      isOpen: () => true,
      close: () => Promise.resolve(),
    };
  };
}
