import {
  LEVEL,
  listLocks,
  lockEntity,
  Refusal,
  unlockEntity,
  type EntityLock,
  type LibraryContext,
  type LockList,
  type LockRequest,
  type UnlockRequest,
} from '#contracts';
import { entityId } from '#model';
import { Access, Handles, Store, type Call } from '#platform';
import { nameOf } from '#repository-rules';
import { Controller } from '@nestjs/common';
import { Draft } from '../lines/draft';
import { entityOf, existing, Reader } from '../lines/reader';
import { Snapshot } from '../lines/snapshot';
import { lockTimeline } from '../network/sessions';
import { refuseIfFrozen, Writer } from '../writes/writer';
import { liftLock, lockedMessage, locksIn, placeLock, refuseIfLocked } from './locks';

@Controller()
export class LocksController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly reader: Reader,
    private readonly writer: Writer,
  ) {}

  @Handles(lockEntity)
  async lock(request: LockRequest, call: Call): Promise<EntityLock> {
    const { caller } = call;
    await this.writer.authorize(caller, request, 'lock');
    refuseIfFrozen(request.session);
    const id = entityOf(request.entity);
    return this.store.write(call, async (tx) => {
      await lockTimeline(tx);
      const snapshot = await Snapshot.open(tx, request);
      const { library, sessionName: session } = snapshot;
      const lines = await existing(new Draft(snapshot), id);
      await refuseIfLocked(snapshot, library, lines.map(entityId), caller.user);
      const lock = { ...nameOf(id), library, session, user: caller.user, comment: request.comment };
      await placeLock(tx, snapshot, lock, caller);
      return lock;
    });
  }

  @Handles(unlockEntity)
  async unlock(request: UnlockRequest, call: Call): Promise<EntityLock> {
    const { caller } = call;
    if (request.force) await this.access.requireLevel(caller, LEVEL.administer, request.library, 'unlock');
    else await this.writer.authorize(caller, request, 'unlock');
    const id = entityOf(request.entity);
    return this.store.write(call, async (tx) => {
      await lockTimeline(tx);
      const snapshot = await Snapshot.open(tx, request);
      const lock = (await locksIn(snapshot, [snapshot.library])).get(id);
      if (!lock) throw new Refusal('not-found', `${id} is not locked in ${snapshot.library}.`);
      if (lock.user !== caller.user && !request.force)
        throw new Refusal('locked', `${lockedMessage(lock)} With level 4, force lifts it.`, {
          locks: [lock],
        });
      await liftLock(tx, snapshot, lock, caller);
      return lock;
    });
  }

  @Handles(listLocks)
  async list(request: LibraryContext, { caller }: Call): Promise<LockList> {
    const { snapshot, library } = await this.reader.open(caller, request, 'list-locks');
    return { locks: [...(await locksIn(snapshot, [library])).values()] };
  }
}
