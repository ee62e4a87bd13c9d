import {
  getDifference,
  LEVEL,
  refactorEntity,
  Refusal,
  transferChanges,
  type Difference,
  type DifferenceRequest,
  type Refactoring,
  type TransferReply,
  type TransferRequest,
  type WriteReply,
} from '#contracts';
import { Access, Handles, type Call } from '#platform';
import { Controller } from '@nestjs/common';
import { Draft } from '../lines/draft';
import { entityOf, Reader, typeLetter } from '../lines/reader';
import { Snapshot } from '../lines/snapshot';
import { Writer } from '../writes/writer';
import { difference } from './difference';
import { moveUp, rename, replace, type Scope } from './refactor';
import { carry } from './transfer';

@Controller()
export class ChangesController {
  constructor(
    private readonly access: Access,
    private readonly reader: Reader,
    private readonly writer: Writer,
  ) {}

  @Handles(getDifference)
  async difference(request: DifferenceRequest, { caller }: Call): Promise<Difference> {
    const to = await this.reader.open(caller, request, 'difference');
    const { fromLibrary: library = request.library, fromSession: session = request.session } = request;
    const from = await this.reader.open(
      caller,
      { library, session, revision: request.fromRevision },
      'difference',
    );
    const ids = request.entities?.length ? request.entities.map(entityOf) : undefined;
    return { changes: await difference(from.snapshot, to.snapshot, ids) };
  }

  @Handles(transferChanges)
  async transfer(request: TransferRequest, call: Call): Promise<TransferReply> {
    const from = { library: request.fromLibrary ?? request.library, session: request.fromSession };
    await this.access.requireLevel(call.caller, LEVEL.read, from.library, 'transfer');
    const reply = await this.writer.write(call, request, 'transfer', async (target) => {
      const source = new Draft(await Snapshot.open(target.snapshot.queries, from));
      if (source.library === target.library && source.snapshot.sessionName === target.snapshot.sessionName)
        throw new Refusal('invalid-request', 'Give another library or session to take the changes from.');
      const { conflicts, unchanged } = await carry(source, target, request);
      if (conflicts.length > 0 && (request.onConflict ?? 'refuse') === 'refuse' && !request.dryRun)
        throw new Refusal(
          'conflict',
          `${conflicts.length} line(s) are in conflict, so nothing was carried.`,
          { conflicts },
        );
      return { unchanged, unchecked: conflicts.length > 0 && request.dryRun, reply: { conflicts } };
    });
    return { conflicts: [], ...reply };
  }

  @Handles(refactorEntity)
  async refactor(request: Refactoring, call: Call): Promise<WriteReply> {
    await this.access.requireLevel(call.caller, LEVEL.updateTestSessions, request.library, 'rename');
    const { to, fromLibrary } = request;
    const procedure = request.replace ? 'replace' : to === undefined ? 'move' : 'rename';
    return this.writer.write(call, request, procedure, async (draft) => {
      const id = entityOf(request.entity);
      if (to === undefined && (fromLibrary === undefined || request.replace))
        throw new Refusal(
          'invalid-request',
          'Give the new code, or the library from which the entity moves up.',
        );
      if (request.within?.length && !request.replace)
        throw new Refusal(
          'invalid-request',
          'A rename rewrites every use. Only a replacement can be limited.',
        );
      const warnings =
        fromLibrary === undefined ? [] : await moveUp(draft, id, fromLibrary.toUpperCase(), true);
      if (to !== undefined && request.replace)
        await replace(draft, id, to, (request.within ?? []).map(scopeOf));
      else if (to !== undefined) await rename(draft, id, to);
      return { warnings };
    });
  }
}

/** Reads `S:PA*`, or a type alone. */
export function scopeOf(text: string): Scope {
  const [type = '', code = '*'] = text.toUpperCase().split(':');
  typeLetter(type);
  return { type, code };
}
