import { entitiesChanged, LEVEL, Refusal, type WriteReply, type WriteRequest } from '#contracts';
import { DEFINITION, Diagnostics, entityId, type Diagnostic } from '#model';
import { Access, isOutage, Store, type Call, type Caller, type Transaction } from '#platform';
import { batchesOf, compareLines, groupBy, nameOf } from '#repository-rules';
import { Injectable } from '@nestjs/common';
import { written } from '../audit';
import { refuseIfLocked } from '../entities/locks';
import { Draft, type Edit } from '../lines/draft';
import { Snapshot } from '../lines/snapshot';
import { lockTimeline, parseSession } from '../network/sessions';
import { askChangeControl, reachOf, refuseUnlessAllowed } from './change-control';
import { checkDeclarations, checkGenerated } from './check';
import { refuseIfInUse } from './integrity';
import { changeOf, countsOf, refuseIfChanged, refuseIfWrong, reportable } from './outcome';
import { writeOrRehearse } from './rehearse';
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
  readonly release?: Pick<Authorship, 'promotes' | 'amends'>;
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

  /** A whole request: lets `prepare` edit a draft, checks the result, and commits it or nothing. */
  write(
    call: Call,
    request: WriteRequest,
    procedure: string,
    prepare: (draft: Draft) => Promise<Prepared>,
  ): Promise<WriteReply> {
    const { dryRun, product, change, baseRevision } = request;
    return this.transact(call, request, procedure, async (tx) => {
      if (!dryRun) await lockTimeline(tx);
      const draft = new Draft(await Snapshot.open(tx, request));
      const prepared = await prepare(draft);
      const edits = draft.edits();
      const concerned = concernedBy(edits, prepared);
      if (baseRevision !== undefined) await refuseIfChanged(draft, concerned, baseRevision);
      let found: Diagnostic[] = [];
      const check = async (): Promise<void> => {
        found = await diagnose(draft, prepared);
        refuseIfWrong(found);
      };
      const { warnings: overlaps, ...stored } = await this.commit(
        tx,
        draft,
        { caller: call.caller, procedure, product, change, ...prepared.release },
        { check, dryRun },
      );
      const changes = dryRun ? edits.map(changeOf).sort(compareLines) : undefined;
      const warnings = prepared.warnings?.map(
        (message) => ({ severity: 'warning', code: procedure, message }) as const,
      );
      const diagnostics = [...found, ...(warnings ?? []), ...overlaps];
      return {
        ...prepared.reply,
        ...stored,
        ...countsOf(edits),
        unchanged: prepared.unchanged ?? 0,
        diagnostics,
        changes,
      };
    });
  }

  /** Authorizes a request, does its work in one transaction, and records a refusal. */
  async transact(
    call: Call,
    request: WriteRequest,
    procedure: string,
    work: (tx: Transaction) => Promise<WriteReply>,
  ): Promise<WriteReply> {
    await this.authorize(call.caller, request, procedure);
    try {
      refuseIfFrozen(request.session);
      return await writeOrRehearse(this.store, call, request.dryRun, work);
    } catch (error) {
      if (error instanceof Refusal && !isOutage(error) && error.code !== 'forbidden' && !request.dryRun) {
        const { session, product, change } = request;
        const details = {
          session,
          code: error.code,
          product: product?.toUpperCase(),
          change: change?.padStart(6, '0'),
        };
        const entry = written(call.caller, procedure, request.library.toUpperCase(), error.message, details);
        await this.store.audit({
          ...entry,
          outcome: error.code === 'change-refused' ? 'violation' : 'failure',
        });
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
  ): Promise<{ revision: number; record?: string; warnings: Diagnostic[] }> {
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
    const writes = libraries.map(([library, edits]) => reachOf(draft, library, edits));
    const answer = await askChangeControl(this.access, tx, snapshot, by, writes);
    refuseUnlessAllowed(answer);
    by.product ??= answer.product;
    const warnings = answer.warnings.map(
      (message) => ({ severity: 'warning', code: 'overlap', message }) as const,
    );
    await refuseIfInUse(draft, all);
    await check?.();
    let { revision } = snapshot;
    if (dryRun) return { revision, warnings };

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
        approvers: answer.approvers,
      };
      const description = `Applied ${edits.length} line(s) to ${library}`;
      const record = await tx.audit(written(by.caller, by.procedure, library, description, details));
      records.push(record);
      if (answer.emergency) {
        const emergency = `Emergency write to ${library} under change 999999`;
        await tx.audit({
          ...written(by.caller, 'emergency-change', library, emergency, { ...details, record }),
          outcome: 'warning',
        });
      }
      if (edits.length > 0)
        await storeRevision(tx, snapshot, { number: revision, library, edits, record }, by);
      const event = { ...facts, library, user: by.caller.user, procedure: by.procedure, amends: by.amends };
      const definitions = new Map(
        edits.filter(({ key }) => key.kind === DEFINITION).map((edit) => [entityId(edit.key), edit]),
      );
      for (const some of batchesOf(ids, ENTITIES_AN_EVENT)) {
        const descendants = network.descendants(library);
        await tx.publish(entitiesChanged, {
          ...event,
          descendants,
          entities: some.map(nameOf),
          updates: some.map((id) => updateOf(definitions.get(id))),
          currentSession: snapshot.currentSession,
          continued: some[0] === ids[0] ? undefined : true,
        });
      }
    }
    return { revision, record: records[0], warnings };
  }
}

/** The mistakes that a draft's edits would bring in. */
export async function diagnose(draft: Draft, prepared: Prepared): Promise<Diagnostic[]> {
  const edits = draft.edits();
  const found = prepared.diagnostics ?? new Diagnostics();
  await checkDeclarations(draft, edits, found);
  if (!prepared.unchecked) {
    const reach = { changed: idsOf(edits), concerned: concernedBy(edits, prepared) };
    await checkGenerated({ before: draft.fresh(), after: draft, ...reach }, found);
  }
  return reportable(found);
}

function concernedBy(edits: readonly Edit[], { given = [] }: Prepared): string[] {
  return [...new Set([...given, ...idsOf(edits)])];
}

export function refuseIfFrozen(session: string | undefined): void {
  if (parseSession(session).state !== 'frozen') return;
  const message = `A frozen session never changes. Its test session is ${session?.slice(0, 4) ?? ''}T.`;
  throw new Refusal('session-frozen', message);
}

/** DSMS's update type of an entity, from what happens to its definition. */
function updateOf(definition: Edit | undefined): string {
  if (definition && !definition.after) return 'D';
  return definition && !definition.before ? 'C' : 'M';
}

function idsOf(edits: readonly Edit[]): string[] {
  return [...new Set(edits.map(({ key }) => entityId(key)))];
}
