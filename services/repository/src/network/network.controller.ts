import {
  createLibrary,
  freezeSession,
  LEVEL,
  libraryCreated,
  Refusal,
  sessionFrozen,
  type FreezeRequest,
  type FrozenSession,
  type NewLibrary,
} from '#contracts';
import { Access, Handles, Store, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { written } from '../audit';
import { chainOf, CURRENT_SESSION, lockTimeline, sessionNumber } from './context';
import { Library, Session } from './network.entity';

const MAX_DEPTH = 9;

@Controller()
export class NetworkController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
  ) {}

  @Handles(createLibrary)
  async create(request: NewLibrary, call: Call): Promise<NewLibrary> {
    await this.access.requireLevel(call.caller, LEVEL.administer, undefined, 'create-library');
    const library = request.library.toUpperCase();
    const parent = request.parent?.toUpperCase();
    return this.store.write(call, async (tx) => {
      await lockTimeline(tx);
      if (await tx.manager.existsBy(Library, { code: library }))
        throw new Refusal('conflict', `Library ${library} already exists.`);
      if (parent !== undefined && (await chainOf(tx, parent)).length >= MAX_DEPTH) {
        throw new Refusal(
          'conflict',
          `Libraries nest ${MAX_DEPTH} deep at most, and ${parent} is at that depth.`,
        );
      }
      await tx.manager.insert(Library, { code: library, parent });
      await tx.publish(libraryCreated, { library, parent });
      await tx.audit(
        written(call.caller, 'create-library', library, `Created library ${library}`, { parent }),
      );
      return { library, parent };
    });
  }

  @Handles(freezeSession)
  async freeze({ comment }: FreezeRequest, call: Call): Promise<FrozenSession> {
    await this.access.requireLevel(call.caller, LEVEL.administer, undefined, 'freeze');
    return this.store.write(call, async (tx) => {
      const { session: number, revision } = await lockTimeline(tx);
      if (number + 1 >= CURRENT_SESSION) throw new Refusal('conflict', 'Every session number has been used.');
      await tx.manager.insert(Session, { number, revision, comment, user: call.caller.user });
      await tx.rows('UPDATE timeline SET session = session + 1');
      const session = sessionNumber(number);
      await tx.publish(sessionFrozen, { session });
      await tx.audit(
        written(call.caller, 'freeze', '***', `Froze session ${session}`, { session, revision }),
      );
      return { session };
    });
  }
}
