import { ownDsmsSight, Refusal, type DsmsSubject, type Sight } from '#contracts';
import { Access, Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Desk } from '../desk';
import { requireTable } from '../tables/tables';
import { findObject, requireKind } from './stored';

const KINDS = { site: 'S', event: 'E', change: 'C' } as const;

/** Tells the event feed what a user may read, by the rules of the routes that read it. */
@Controller()
export class SightController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
  ) {}

  @Handles(ownDsmsSight)
  async own(subject: DsmsSubject, { caller }: Call): Promise<Sight> {
    await this.access.levelOf(caller);
    // Only an event belongs to a subsidiary. The rest are read from the user's own.
    const scope = {
      product: subject.product,
      subsidiary: subject.kind === 'event' ? subject.subsidiary : undefined,
    };
    return this.store
      .transaction(async (tx) => sees(await Desk.open(tx, this.access, caller, scope), subject))
      .then(
        (visible) => ({ visible }),
        (error: unknown) => {
          if (error instanceof Refusal && ['forbidden', 'not-found'].includes(error.code))
            return { visible: false };
          throw error;
        },
      );
  }
}

async function sees(desk: Desk, { kind, id }: DsmsSubject): Promise<boolean> {
  if (kind === 'lock') {
    requireTable(desk, 'PL', 'read');
    return true;
  }
  requireKind(desk, KINDS[kind], 1);
  const { confined } = desk;
  if (!confined || kind === 'change') return true;
  // A site may have been deleted since.
  if (kind === 'site') return id === `${confined.site}*${confined.subCode}`;
  return (await findObject(desk, 'E', id)) !== undefined;
}
