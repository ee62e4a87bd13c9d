import {
  entitiesChanged,
  LEVEL,
  listKept,
  setRegeneration,
  SMF_EVENT,
  sourcesPrinted,
  type CloudEvent,
  type EntitiesChanged,
  type KeptArtefact,
  type KeptPage,
  type KeptRequest,
  type Regeneration,
  type SourcesPrinted,
} from '#contracts';
import { Access, actor, Consumes, Handles, Store, type Call, type Transaction } from '#platform';
import { Controller } from '@nestjs/common';
import { contextFor, enqueue } from '../jobs/queue';
import { Runner } from '../jobs/runner';
import { Repository } from '../repository';
import { holdWatch } from './watch';

const PAGE = 500;
const FULL_PAGE = 100;

/** The latest artefacts of each library, and what the repository's changes do to them. */
@Controller()
export class KeptController {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly repository: Repository,
    private readonly runner: Runner,
  ) {}

  @Consumes('outdating', [entitiesChanged])
  async changed(events: readonly CloudEvent<EntitiesChanged>[], tx: Transaction): Promise<void> {
    const contexts = events.flatMap(({ data }) =>
      [data.library, ...data.descendants].map((library) => `${library} ${data.session ?? ''}`),
    );
    await holdWatch(tx);
    await tx.rows("UPDATE contexts SET due = true WHERE library || ' ' || session = ANY($1)", [
      [...new Set(contexts)],
    ]);
    this.runner.wake();
  }

  @Consumes('printed', [sourcesPrinted])
  async printed(events: readonly CloudEvent<SourcesPrinted>[], tx: Transaction): Promise<void> {
    await holdWatch(tx);
    for (const { data } of events)
      await enqueue(
        tx,
        { ...data, stamp: '' },
        { purpose: 'generate', style: 'classic', user: data.user, codes: data.entities },
      );
    this.runner.wake();
  }

  @Handles(listKept)
  async list(request: KeptRequest, { caller }: Call): Promise<KeptPage> {
    await this.access.requireLevel(caller, LEVEL.read, request.library, 'read-generation');
    const { library, session = '', revision } = await this.repository.pin(request);
    const { style = 'classic', full = false, outdated = false, limit = full ? FULL_PAGE : PAGE } = request;
    const [context] = await this.store.rows<{
      id: number;
      checked: number;
      due: boolean;
      automatic: string | null;
    }>('SELECT id, checked, due, automatic FROM contexts WHERE (library, session, style) = ($1, $2, $3)', [
      library,
      session,
      style,
    ]);
    if (!context) return { revision, checked: revision, automatic: false, artefacts: [] };
    // Writes to other libraries raise the revision too, and no event says that they change nothing here.
    if (context.checked < revision && !context.due) {
      await this.store.rows('UPDATE contexts SET due = true WHERE id = $1', [context.id]);
      this.runner.wake();
    }
    const after = Number(request.cursor ?? 0);
    const artefacts = await this.store.rows<{ artefact: KeptArtefact }>(
      `SELECT json_strip_nulls(json_build_object('type', left(target, 1), 'code', substr(target, 3), 'state', state,
         'causes', causes, 'path', path, 'sha256', content, 'revision', CASE WHEN job IS NOT NULL THEN revision END, 'job', job,
         'inputs', CASE WHEN $4 THEN inputs END,
         'text', (SELECT text FROM contents WHERE $4 AND sha256 = o.content),
         'map', (SELECT text::json FROM contents WHERE $4 AND sha256 = o.map))) AS artefact
       FROM (SELECT * FROM outputs WHERE context = $1 AND (state <> 'current'${outdated ? '' : ' OR content IS NOT NULL'})
             ORDER BY target OFFSET $2 LIMIT $3) o ORDER BY target`,
      [context.id, after, limit + 1, full],
    );
    return {
      revision,
      checked: context.checked,
      automatic: context.automatic !== null,
      artefacts: artefacts.slice(0, limit).map((row) => row.artefact),
      next: artefacts.length > limit ? String(after + limit) : undefined,
    };
  }

  @Handles(setRegeneration)
  async set(request: Regeneration, call: Call): Promise<Regeneration> {
    const { caller } = call;
    await this.access.requireLevel(caller, LEVEL.updateTestSessions, request.library, 'set-regeneration');
    const pinned = await this.repository.pin(request);
    const { library, session } = pinned;
    const { automatic, style = 'classic', stamp = false } = request;
    const setting = { library, session, style, automatic, stamp };
    await this.store.write(call, async (tx) => {
      await tx.rows('UPDATE contexts SET automatic = $2, stamped = $3, due = true WHERE id = $1', [
        await contextFor(tx, pinned, style),
        automatic ? caller.user : null,
        stamp,
      ]);
      await tx.audit({
        ...actor(caller),
        action: 'set-regeneration',
        outcome: 'success',
        event: SMF_EVENT.access,
        qualifier: 0,
        class: 'PACB',
        resource: library,
        intent: 'UPDATE',
        description: `Turned automatic regeneration ${automatic ? 'on' : 'off'} in ${library}`,
        details: setting,
      });
      return setting;
    });
    this.runner.wake();
    return setting;
  }
}
