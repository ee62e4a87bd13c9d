import {
  applySource,
  entitiesChanged,
  exportSource,
  LEVEL,
  Refusal,
  type ApplyReply,
  type ApplyRequest,
  type ExportedSource,
  type LibraryContext,
  type LineChange,
} from '#contracts';
import { Diagnostics, entityId, hasErrors, readSource, writeSource, type Source } from '#model';
import { Access, Handles, isOutage, Store, type Call, type Caller, type Transaction } from '#platform';
import { Controller } from '@nestjs/common';
import { written } from '../audit';
import { changedSince, readLayers, visibleLines, writeRevision } from '../lines/versions';
import {
  lockTimeline,
  openContext,
  parseSession,
  readTimeline,
  sessionName,
  type Context,
} from '../network/context';
import { checkView, forApply } from './check';
import { planApply } from './plan';

const ENTITIES_AN_EVENT = 2000;
const ENTITIES_A_RECORD = 100;

@Controller()
export class SourceController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
  ) {}

  @Handles(exportSource)
  async export(request: LibraryContext, { caller }: Call): Promise<ExportedSource> {
    await this.access.requireLevel(caller, LEVEL.read, request.library, 'export');
    const { revision } = await readTimeline(this.store);
    return {
      revision,
      text: writeSource(
        visibleLines(await readLayers(this.store, await openContext(this.store, request, revision))),
      ),
    };
  }

  @Handles(applySource)
  async apply(request: ApplyRequest, call: Call): Promise<ApplyReply> {
    const { state } = parseSession(request.session);
    await this.access.requireLevel(
      call.caller,
      state === 'test' ? LEVEL.updateTestSessions : LEVEL.update,
      request.library,
      'apply',
    );
    try {
      if (state === 'frozen')
        throw new Refusal(
          'session-frozen',
          `A frozen session never changes. Its test session is ${request.session?.slice(0, 4) ?? ''}T.`,
        );
      const diagnostics = new Diagnostics();
      const source = readSource(request.files, diagnostics);
      return await this.store.write(call, (tx) =>
        this.applyIn(tx, request, source, diagnostics, call.caller),
      );
    } catch (error) {
      if (error instanceof Refusal && !isOutage(error) && !request.dryRun) {
        const entry = written(call.caller, 'apply', request.library.toUpperCase(), error.message, {
          session: request.session,
          code: error.code,
        });
        await this.store.audit({ ...entry, outcome: 'failure' });
      }
      throw error;
    }
  }

  private async applyIn(
    tx: Transaction,
    request: ApplyRequest,
    source: Source,
    found: Diagnostics,
    caller: Caller,
  ): Promise<ApplyReply> {
    const timeline = await (request.dryRun ? readTimeline(tx) : lockTimeline(tx));
    const context = await openContext(tx, request, timeline.revision);
    if (request.baseRevision !== undefined) await refuseIfChanged(tx, context, source, request.baseRevision);
    const { changes, unchanged, view } = planApply(
      source.lines,
      await readLayers(tx, context),
      request.prune ?? false,
    );
    if (source.complete) await checkView(view, source.lines, found);
    const diagnostics = forApply(found.list());
    if (hasErrors(diagnostics)) {
      const errors = diagnostics.filter((each) => each.severity === 'error').length;
      throw new Refusal('invalid-source', `The source has ${errors} mistake(s), so nothing was stored.`, {
        diagnostics,
      });
    }

    const count = (action: LineChange['action']): number =>
      changes.filter((change) => change.action === action).length;
    const counts = {
      created: count('create'),
      updated: count('update'),
      deleted: count('delete'),
      unchanged,
    };
    if (request.dryRun) return { revision: timeline.revision, ...counts, diagnostics, changes: [...changes] };

    const revision = timeline.revision + (changes.length > 0 ? 1 : 0);
    const { library } = context;
    const entities = [
      ...new Map(changes.map((change) => [entityId(change), { type: change.type, code: change.entity }])),
    ];
    const facts = {
      session: sessionName(context.session),
      revision,
      product: request.product?.toUpperCase(),
      change: request.change?.padStart(6, '0'),
    };
    const details = {
      ...facts,
      ...counts,
      entities: entities.slice(0, ENTITIES_A_RECORD).map(([id]) => id),
      entityCount: entities.length,
    };
    const record = await tx.audit(
      written(caller, 'apply', library, `Applied ${changes.length} line(s) to ${library}`, details),
    );
    if (changes.length > 0)
      await writeRevision(tx, context, timeline, changes, { ...facts, caller, procedure: 'apply', record });
    for (let from = 0; from < entities.length; from += ENTITIES_AN_EVENT) {
      const some = entities.slice(from, from + ENTITIES_AN_EVENT).map(([, entity]) => entity);
      await tx.publish(entitiesChanged, { ...facts, library, user: caller.user, entities: some });
    }
    return { revision, ...counts, diagnostics, record };
  }
}

async function refuseIfChanged(
  tx: Transaction,
  context: Context,
  source: Source,
  revision: number,
): Promise<void> {
  const changed = await changedSince(tx, context, revision);
  const entities = [...new Set(source.lines.map(entityId))].filter((id) => changed.has(id));
  if (entities.length > 0) {
    throw new Refusal(
      'changed-since',
      `${entities.slice(0, 10).join(', ')} changed after revision ${revision}. Export again, and merge.`,
      { entities },
    );
  }
}
