import {
  commentSession,
  createLibrary,
  deleteLibrary,
  freezeSession,
  LEVEL,
  libraryCreated,
  libraryDeleted,
  listLibraries,
  listSessions,
  Refusal,
  type FreezeRequest,
  type FrozenSession,
  type LibraryList,
  type LibraryName,
  type NetworkRequest,
  type NewLibrary,
  type SessionComment,
  type SessionList,
} from '#contracts';
import { Access, Handles, Store, type Call } from '#platform';
import { ALL_LIBRARIES, MAX_DEPTH } from '#repository-rules';
import { Controller } from '@nestjs/common';
import { written } from '../audit';
import { Snapshot } from '../lines/snapshot';
import { Library, Session } from './network.entity';
import { freeze, lockTimeline, readTimeline, sessionNumber } from './sessions';

const COMMENT_SHOWN = 54;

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
    const { name } = request;
    return this.store.write(call, async (tx) => {
      await lockTimeline(tx);
      const known = await tx.manager.findOneBy(Library, { code: library });
      if (known?.deletedIn === null) throw new Refusal('conflict', `Library ${library} already exists.`);
      if (known)
        throw new Refusal('conflict', `Library ${library} was deleted, and its history keeps the code.`);
      if (
        parent !== undefined &&
        (await Snapshot.open(tx, { library: parent })).network.level(parent) >= MAX_DEPTH
      ) {
        throw new Refusal(
          'conflict',
          `Libraries nest ${MAX_DEPTH} deep at most, and ${parent} is at that depth.`,
        );
      }
      await tx.manager.insert(Library, { code: library, parent, name });
      await tx.publish(libraryCreated, { library, parent, name });
      await tx.audit(
        written(call.caller, 'create-library', library, `Created library ${library}`, { parent }),
      );
      return { library, parent, name };
    });
  }

  @Handles(deleteLibrary)
  async delete(request: LibraryName, call: Call): Promise<LibraryName> {
    await this.access.requireLevel(call.caller, LEVEL.administer, undefined, 'delete-library');
    return this.store.write(call, async (tx) => {
      const { session } = await lockTimeline(tx);
      const snapshot = await Snapshot.open(tx, request);
      const { library } = snapshot;
      const below = snapshot.network.descendants(library);
      if (below.length > 0)
        throw new Refusal('in-use', `${library} has libraries below it: ${below.join(', ')}.`);
      const owned = await snapshot.ids([library]);
      if (owned.length > 0)
        throw new Refusal(
          'in-use',
          `${library} still has lines of ${owned.length} entities, such as ${owned[0] ?? ''}.`,
        );
      await tx.rows('DELETE FROM locks WHERE library = $1 AND branch = 0', [library]);
      await tx.manager.update(Library, { code: library }, { deletedIn: session });
      await tx.publish(libraryDeleted, { library });
      await tx.audit(written(call.caller, 'delete-library', library, `Deleted library ${library}`, {}));
      return { library };
    });
  }

  @Handles(listLibraries)
  async libraries(request: NetworkRequest, { caller }: Call): Promise<LibraryList> {
    await this.access.requireLevel(caller, LEVEL.read, request.library, 'list-libraries');
    const { network, library } = await Snapshot.open(this.store, {
      library: request.library ?? ALL_LIBRARIES,
    });
    const names = new Map((await this.store.manager.find(Library)).map(({ code, name }) => [code, name]));
    return {
      libraries: network.librariesIn(library, 'I').map((code) => ({
        library: code,
        parent: network.parents.get(code),
        name: names.get(code) ?? undefined,
        level: network.level(code),
      })),
    };
  }

  @Handles(freezeSession)
  async freeze({ comment }: FreezeRequest, call: Call): Promise<FrozenSession> {
    await this.access.requireLevel(call.caller, LEVEL.administer, undefined, 'freeze');
    return this.store.write(call, async (tx) => ({ session: await freeze(tx, call.caller, comment) }));
  }

  @Handles(listSessions)
  async sessions({ library }: NetworkRequest, { caller }: Call): Promise<SessionList> {
    await this.access.requireLevel(caller, LEVEL.read, library, 'list-sessions');
    const sessions = await this.store.manager.find(Session, { order: { number: 'ASC' } });
    const timeline = await readTimeline(this.store);
    return {
      current: sessionNumber(timeline.session),
      revision: timeline.revision,
      sessions: sessions.map(({ number, revision, comment, user, frozen }) => ({
        session: sessionNumber(number),
        revision,
        comment: comment?.slice(0, COMMENT_SHOWN),
        user,
        time: frozen.toISOString(),
      })),
    };
  }

  @Handles(commentSession)
  async comment({ session, comment }: SessionComment, call: Call): Promise<SessionComment> {
    await this.access.requireLevel(call.caller, LEVEL.administer, undefined, 'comment-session');
    return this.store.write(call, async (tx) => {
      const { affected } = await tx.manager.update(Session, { number: Number(session) }, { comment });
      if (affected === 0) throw new Refusal('not-found', `Session ${session} has not been frozen.`);
      const description = `Changed the comment of session ${session}`;
      await tx.audit(
        written(call.caller, 'comment-session', ALL_LIBRARIES, description, { session, comment }),
      );
      return { session, comment };
    });
  }
}
