import {
  awaitLeases,
  backOutChange,
  checkChangeTicket,
  LEVEL,
  promoteChange,
  readChangeContent,
  Refusal,
  type BackoutRequest,
  type ChangeContent,
  type ChangeOfProduct,
  type Empty,
  type PromotionRequest,
  type WriteReply,
} from '#contracts';
import { Access, Handles, Store, type Call } from '#platform';
import { lineName } from '#repository-rules';
import { Controller } from '@nestjs/common';
import { replayEntries } from '../changes/transfer';
import { Draft } from '../lines/draft';
import { Snapshot } from '../lines/snapshot';
import { parseSession, sessionName } from '../network/sessions';
import { lease } from '../writes/change-control';
import { Writer } from '../writes/writer';
import { backOut } from './backout';
import { ChangeHistory, entriesOf, placeOf } from './content';

/** A promotion or a backout is one write. Change control allows it, and learns of it from its event. */
@Controller()
export class PromotionsController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly writer: Writer,
  ) {}

  @Handles(readChangeContent)
  async content(change: ChangeOfProduct): Promise<ChangeContent> {
    return (await ChangeHistory.read(this.store, change)).content(this.store);
  }

  @Handles(awaitLeases)
  async awaitLeases({ change }: ChangeOfProduct): Promise<Empty> {
    await this.store.transaction((tx) => lease(tx, change, 'await'));
    return {};
  }

  @Handles(promoteChange)
  async promote(given: PromotionRequest, call: Call): Promise<WriteReply> {
    const request = await this.withProduct(given, call, 'promote');
    return this.writer.write(call, request, 'promote', async (target) => {
      const { queries, sessionName: session } = target.snapshot;
      const history = await ChangeHistory.read(queries, request);
      const { fromLibrary, fromSession } = request;
      const sources = [...history.work()].filter(
        ([place, [first]]) =>
          place !== placeOf({ library: target.library, session }) &&
          (fromLibrary === undefined || first?.library === fromLibrary.toUpperCase()) &&
          (fromSession === undefined || first?.session === sessionName(parseSession(fromSession))),
      );
      const written = sources[0]?.[1] ?? [];
      const [from] = written;
      if (!from)
        throw new Refusal('conflict', `Change ${request.change} has no lines to carry to ${target.library}.`);
      if (sources.length > 1)
        throw new Refusal(
          'invalid-request',
          `Change ${request.change} was written in ${sources.map(([place]) => place).join(' and ')}. Name the one to promote from.`,
        );
      await this.access.requireLevel(call.caller, LEVEL.read, from.library, 'promote');
      const source = new Draft(
        await Snapshot.open(queries, { library: from.library, session: from.session }),
      );
      const { conflicts, unchanged } = await replayEntries(source, target, await entriesOf(queries, written));
      const named = conflicts.slice(0, 5).map((conflict) => `${lineName(conflict)}: ${conflict.reason}`);
      if (conflicts.length > 0)
        throw new Refusal(
          'conflict',
          `${conflicts.length} line(s) are in conflict, so nothing was promoted. ${named.join(' ')}`,
          { conflicts },
        );
      return { unchanged, release: { promotes: history.revision, amends: false } };
    });
  }

  @Handles(backOutChange)
  async backOut(given: BackoutRequest, call: Call): Promise<WriteReply> {
    const request = await this.withProduct(given, call, 'backout');
    return this.writer.write(call, request, 'backout', async (draft) => {
      const { queries, library, sessionName: session } = draft.snapshot;
      const place = placeOf({ library, session });
      const history = await ChangeHistory.read(queries, request);
      const standing = history.standing(place);
      if (standing.length === 0)
        throw new Refusal('conflict', `Change ${request.change} has no lines in ${place}.`);
      await backOut(draft, await entriesOf(queries, standing));
      return { release: { amends: history.work().has(place) } };
    });
  }

  private async withProduct<T extends BackoutRequest>(
    request: T,
    { caller }: Call,
    procedure: string,
  ): Promise<T & ChangeOfProduct> {
    await this.writer.authorize(caller, request, procedure);
    const asked = { change: request.change, product: request.product, user: caller.user };
    const { exists, product, change } = await this.access.ask(checkChangeTicket, asked);
    if (!exists) throw new Refusal('not-found', `There is no change ${change} in product ${product}.`);
    return { ...request, product, change };
  }
}
