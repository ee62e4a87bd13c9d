import { factsOf } from '#alerts';
import {
  listDeliveries,
  listDestinations,
  removeDestination,
  retryDestination,
  setDestination,
  testDestination,
  type DeliveriesRequest,
  type DeliveryPage,
  type Destination,
  type DestinationList,
  type DestinationRequest,
  type DestinationTest,
  type Empty,
  type ReceiverName,
  type SavedDestination,
} from '#contracts';
import { Handles, Store, type Call, type Queries } from '#platform';
import { Controller } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { deliveryOf, type DeliveryRow } from '../alerts/rows';
import { pageOf } from '../requests';
import { Rights } from '../rights';
import { receiversChanged } from '../task/task';
import { Channels } from './channels';
import { reasonOf } from './courier';
import { destinationStates, storeDestination, type DestinationRow } from './destinations';
import { placeOf, receiverNamed, removeReceiver, wrong } from './receivers';

const TEST_MS = 30_000;

@Controller()
export class DestinationsController {
  constructor(
    private readonly store: Store,
    private readonly rights: Rights,
    private readonly channels: Channels,
  ) {}

  @Handles(setDestination)
  async set({ secret: given, ...settings }: DestinationRequest, call: Call): Promise<SavedDestination> {
    const act = await this.rights.toChange(call, 'destinations', 'set-destination');
    return this.store.write(call, async (tx) => {
      const { target, secret, made } = await storeDestination(
        tx,
        settings,
        given,
        this.channels.settings.PACWORKS_WEBHOOK_HOSTS,
      );
      if (settings.login !== undefined && secret === undefined)
        throw wrong(settings, 'A login needs its password, as the secret.');
      await tx.audit(
        act(`Set destination ${settings.name} to ${placeOf(target)}`, {
          ...settings,
          url: placeOf(target),
          ca: undefined,
        }),
      );
      return { ...(await stateOf(tx, settings.name)), secret: made ? secret : undefined };
    });
  }

  @Handles(listDestinations)
  async list(_: Empty, call: Call): Promise<DestinationList> {
    await this.rights.toRead(call, 'destinations', 'list-destinations');
    return { destinations: await destinationStates(this.store) };
  }

  @Handles(removeDestination)
  async remove({ name }: ReceiverName, call: Call): Promise<Empty> {
    const act = await this.rights.toChange(call, 'destinations', 'remove-destination');
    return this.store.write(call, async (tx) => {
      const { pending } = await stateOf(tx, name);
      await removeReceiver(tx, 'destinations', name);
      await tx.audit(
        act(`Removed destination ${name}, for which ${pending} alert(s) waited`, { name, pending }),
      );
      return {};
    });
  }

  @Handles(retryDestination)
  async retry({ name }: ReceiverName, call: Call): Promise<Destination> {
    const act = await this.rights.toChange(call, 'destinations', 'retry-destination');
    return this.store.write(call, async (tx) => {
      await receiversChanged(tx);
      await tx.rows('UPDATE destinations SET version = DEFAULT WHERE name = $1', [name]);
      await tx.rows("UPDATE deliveries SET state = 'pending' WHERE destination = $1 AND state = 'failed'", [
        name,
      ]);
      await tx.audit(act(`Tried destination ${name} again`, { name }));
      return stateOf(tx, name);
    });
  }

  @Handles(testDestination)
  async test({ name }: ReceiverName, call: Call): Promise<DestinationTest> {
    const act = await this.rights.toChange(call, 'destinations', 'test-destination');
    const row = await receiverNamed<DestinationRow>(this.store, 'destinations', name);
    await this.store.audit(act(`Sent a test to destination ${name}`, { name }));
    const [{ user }, time] = [call.caller, new Date().toISOString()];
    const facts = factsOf({
      ...{ id: '0000', title: 'Test', severity: 'info', text: `Test of destination ${name} by ${user}` },
      ...{ key: '', cause: randomUUID(), system: this.channels.settings.PACWORKS_SYSTEM, user, time },
    });
    try {
      const channel = await this.channels.open(row, AbortSignal.timeout(TEST_MS));
      await channel
        .send(`msg_${facts.identity}`, [{ ...facts, number: 0, raised: time }])
        .finally(channel.close);
      return { delivered: true };
    } catch (error) {
      return { delivered: false, error: reasonOf(error) };
    }
  }

  @Handles(listDeliveries)
  async deliveries(request: DeliveriesRequest, call: Call): Promise<DeliveryPage> {
    await this.rights.toRead(call, 'destinations', 'list-destinations');
    await receiverNamed(this.store, 'destinations', request.name);
    const { rows, next } = await pageOf(request, (before, count) =>
      this.store.rows<DeliveryRow & { number: number }>(
        `SELECT *, alert AS number FROM deliveries WHERE destination = $3 AND alert < $1 AND ($4::text IS NULL OR state = $4)
         ORDER BY alert DESC LIMIT $2`,
        [before, count, request.name, request.state],
      ),
    );
    return { deliveries: rows.map(deliveryOf), next };
  }
}

async function stateOf(queries: Queries, name: string): Promise<Destination> {
  await receiverNamed(queries, 'destinations', name);
  return (await destinationStates(queries, name))[0] as Destination;
}
