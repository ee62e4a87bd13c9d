import {
  entitiesChanged,
  LEVEL,
  Refusal,
  type LineChange,
  type WriteReply,
  type WriteRequest,
} from '#contracts';
import { Diagnostics, entityId, hasErrors, type Diagnostic } from '#model';
import { Access, isOutage, Store, type Call, type Caller, type Transaction } from '#platform';
import { batchesOf, compareLines, groupBy, nameOf } from '#repository-rules';
import { Injectable } from '@nestjs/common';
import { written } from '../audit';
import { refuseIfLocked } from '../entities/locks';
import { Draft, type Edit } from '../lines/draft';
import { Snapshot } from '../lines/snapshot';
import { lockTimeline, parseSession } from '../network/sessions';
import { checkDraft } from './check';
import { refuseIfInUse } from './integrity';
import { storeRevision, type Authorship } from './revisions';

const ENTITIES_AN_EVENT = 2000;
const ENTITIES_A_RECORD = 100;

/** What the work of a write says besides its edits. */
export interface Prepared {
  /** Entities that were given, whether or not they change. */
  readonly given?: readonly string[];
  readonly unchanged?: number;
  /** Mistakes already found. */
  readonly diagnostics?: Diagnostics;
  /** Do not generate what the write affects. */
  readonly unchecked?: boolean;
  readonly warnings?: readonly string[];
  /** Further members of the reply. */
  readonly reply?: object;
}

export type WriteContext = Pick<WriteRequest, 'library' | 'session'>;

/** The one way by which lines change. */
@Injectable()
export class Writer {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
  ) {}

  /** Refuses unless the caller may write in that library and session. */
  async authorize(caller: Caller, { library, session }: WriteContext, procedure: string): Promise<void> {
    const test = /T$/i.test(session ?? '');
    await this.access.requireLevel(
      caller,
      test ? LEVEL.updateTestSessions : LEVEL.update,
      library,
      procedure,
    );
  }

  /** A whole request: authorizes, lets `prepare` edit a draft, checks the result, and commits it or nothing. */
  async write(
    call: Call,
    request: WriteRequest,
    procedure: string,
    prepare: (draft: Draft) => Promise<Prepared>,
  ): Promise<WriteReply> {
    const { caller } = call;
    await this.authorize(caller, request, procedure);
    try {
      refuseIfFrozen(request.session);
      return await this.store.write(call, async (tx) => {
        if (!request.dryRun) await lockTimeline(tx);
        const draft = new Draft(await Snapshot.open(tx, request));
        const prepared = await prepare(draft);
        const edits = draft.edits();
        const by = { caller, procedure, product: request.product, change: request.change };
        const concerned = [...new Set([...(prepared.given ?? []), ...edits.map(({ key }) => entityId(key))])];
        if (request.baseRevision !== undefined) await refuseIfChanged(draft, concerned, request.baseRevision);
        const found = prepared.diagnostics ?? new Diagnostics();
        const check = async (): Promise<void> => {
          await checkDraft(draft, edits, concerned, found, prepared.unchecked ?? false);
          refuseIfWrong(reportable(found));
        };
        const stored = await this.commit(tx, draft, by, { check, dryRun: request.dryRun });
        const changes = request.dryRun ? edits.map(changeOf).sort(compareLines) : undefined;
        const unchanged = prepared.unchanged ?? 0;
        const warnings = prepared.warnings?.map(
          (message) => ({ severity: 'warning', code: procedure, message }) as const,
        );
        const diagnostics = [...reportable(found), ...(warnings ?? [])];
        return { ...prepared.reply, ...stored, ...countsOf(edits), unchanged, diagnostics, changes };
      });
    } catch (error) {
      if (error instanceof Refusal && !isOutage(error) && error.code !== 'forbidden' && !request.dryRun) {
        const entry = written(caller, procedure, request.library.toUpperCase(), error.message, {
          session: request.session,
          code: error.code,
        });
        await this.store.audit({ ...entry, outcome: 'failure' });
      }
      throw error;
    }
  }

  /**
   * Stores a draft's edits, as one revision a library, with their audit records and events. Every rule
   * about who may change what is applied here. The caller has authorized the draft's own library, and
   * locked the timeline before opening its snapshot.
   */
  async commit(
    tx: Transaction,
    draft: Draft,
    author: Authorship,
    { check, dryRun }: { readonly check?: () => Promise<void>; readonly dryRun?: boolean } = {},
  ): Promise<{ revision: number; record?: string }> {
    const { snapshot, network } = draft;
    const session = snapshot.sessionName;
    const by = { ...author, product: author.product?.toUpperCase(), change: author.change?.padStart(6, '0') };
    const all = draft.edits();
    const libraries = [...groupBy(all, (edit) => edit.library)].sort(
      ([a], [b]) => network.level(a) - network.level(b),
    );
    refuseIfFrozen(session);
    for (const [library, edits] of libraries) {
      if (library !== draft.library) await this.authorize(by.caller, { library, session }, by.procedure);
      await refuseIfLocked(snapshot, library, idsOf(edits), by.caller.user);
    }
    await refuseIfInUse(draft, all);
    await check?.();
    let { revision } = snapshot;
    if (dryRun) return { revision };

    const records: string[] = [];
    for (const [library, edits] of libraries.length > 0 ? libraries : [[draft.library, all] as const]) {
      if (edits.length > 0) revision += 1;
      const ids = idsOf(edits);
      const facts = { session, revision, product: by.product, change: by.change };
      const details = {
        ...facts,
        ...countsOf(edits),
        entities: ids.slice(0, ENTITIES_A_RECORD),
        entityCount: ids.length,
      };
      const description = `Applied ${edits.length} line(s) to ${library}`;
      const record = await tx.audit(written(by.caller, by.procedure, library, description, details));
      records.push(record);
      if (edits.length > 0)
        await storeRevision(tx, snapshot, { number: revision, library, edits, record }, by);
      const event = { ...facts, library, user: by.caller.user, procedure: by.procedure };
      for (const some of batchesOf(ids, ENTITIES_AN_EVENT)) {
        const descendants = network.descendants(library);
        await tx.publish(entitiesChanged, { ...event, descendants, entities: some.map(nameOf) });
      }
    }
    return { revision, record: records[0] };
  }
}

export function refuseIfFrozen(session: string | undefined): void {
  if (parseSession(session).state !== 'frozen') return;
  const message = `A frozen session never changes. Its test session is ${session?.slice(0, 4) ?? ''}T.`;
  throw new Refusal('session-frozen', message);
}

export function refuseIfWrong(diagnostics: readonly Diagnostic[]): void {
  if (!hasErrors(diagnostics)) return;
  const errors = diagnostics.filter((each) => each.severity === 'error').length;
  throw new Refusal('invalid-source', `The source has ${errors} mistake(s), so nothing was stored.`, {
    diagnostics,
  });
}

/** What Pacworks cannot generate may still be kept. Warnings about lines that were not given are left out. */
function reportable(diagnostics: Diagnostics): Diagnostic[] {
  return diagnostics
    .list()
    .map((each): Diagnostic => (each.code === 'unsupported' ? { ...each, severity: 'warning' } : each))
    .filter((each) => each.severity === 'error' || each.file !== undefined);
}

async function refuseIfChanged({ snapshot }: Draft, ids: readonly string[], revision: number): Promise<void> {
  const last = await snapshot.lastChanges(ids, snapshot.chain);
  const entities = [...last].filter(([, changed]) => changed > revision).map(([id]) => id);
  if (entities.length === 0) return;
  const message = `${entities.slice(0, 10).join(', ')} changed after revision ${revision}. Export again, and merge.`;
  throw new Refusal('changed-since', message, { entities });
}

function idsOf(edits: readonly Edit[]): string[] {
  return [...new Set(edits.map(({ key }) => entityId(key)))];
}

export function actionOf(before: unknown, after: unknown): LineChange['action'] {
  if (!after) return 'delete';
  return before ? 'update' : 'create';
}

function countsOf(edits: readonly Edit[]): Pick<WriteReply, 'created' | 'updated' | 'deleted'> {
  const counts = { create: 0, update: 0, delete: 0 };
  for (const { before, after } of edits) counts[actionOf(before, after)] += 1;
  return { created: counts.create, updated: counts.update, deleted: counts.delete };
}

function changeOf({ library, key: { type, entity, kind, key }, before, after }: Edit): LineChange {
  return {
    action: actionOf(before, after),
    library,
    type,
    entity,
    kind,
    key,
    before: before?.content,
    after: after?.content,
  };
}
