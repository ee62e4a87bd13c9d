import { pipeline } from 'node:stream/promises';
import { Channel, socketWire } from './channel';
import { asFailure } from './errors';
import { dial, listen, type Address, type Serving } from './tcp';
import { Trace } from './trace';

const DIAL_SECONDS = 30;

/** Passes each client's bytes, unchanged, to a gateway or another relay. */
export function startRelay(address: Address, delegate: Address): Promise<Serving> {
  return listen(address, async (client) => {
    const server = await dial(delegate, DIAL_SECONDS).catch(async (error: unknown) => {
      // The client's first frame is read, since closing on unread bytes would reset the connection.
      const wire = socketWire(client.setTimeout(DIAL_SECONDS * 1000, () => client.destroy()));
      await wire.receive();
      new Channel(wire, new Trace('VapRelay')).refuse(asFailure('Open', error));
    });
    if (server)
      await Promise.all([pipeline(client, server), pipeline(server, client)]).finally(() => server.destroy());
  });
}
