import { LEVEL, type BatchResult, type EntityLock } from '#contracts';
import {
  Fault,
  readFreeze,
  readTransaction,
  withContinuations,
  writeDeletion,
  type Card,
  type Format,
  type Transaction as Order,
} from '#decks';
import {
  DEFINITION,
  Diagnostics,
  entityId,
  lineId,
  parentOf,
  readValues,
  writeValues,
  type LineKey,
} from '#model';
import type { Transaction } from '#platform';
import {
  ALL_LIBRARIES,
  batchesOf,
  inLoadingOrder,
  lineName,
  nameOf,
  referencesOf,
  textAt,
} from '#repository-rules';
import { liftLock, lockAgainst, lockedMessage, locksIn, placeLock } from '../entities/locks';
import { Draft } from '../lines/draft';
import { Snapshot } from '../lines/snapshot';
import { freeze, lockTimeline, openDay } from '../network/sessions';
import { isUnder } from '../source/apply';
import { askChangeControl, refusedMessage } from '../writes/change-control';
import { checkDeclarations, checkTargets } from '../writes/check';
import { inUseMessage, usersLeft } from '../writes/integrity';
import { writeOrRehearse } from '../writes/rehearse';
import { refuseIfFrozen } from '../writes/writer';
import type { Group, Run } from './run';

const TRANSACTIONS_A_REVISION = 50_000;

/** UPDT and UPDP. A faulty transaction is rejected and the others are applied; a crash applies none. */
export async function update(run: Run): Promise<BatchResult> {
  const { store, access, writer } = run.tools;
  const groups = await run.groups();
  for (const { caller, star, cards } of groups) {
    const { library = ALL_LIBRARIES, session } = star;
    const freezes = cards.filter((card) => readFreeze(card) !== undefined).length;
    if (freezes > 0) await access.requireLevel(caller, LEVEL.administer, undefined, 'freeze');
    if (library === ALL_LIBRARIES) await access.requireLevel(caller, LEVEL.update, undefined, run.procedure);
    else if (freezes === 0 || freezes < cards.length)
      await writer.authorize(caller, { library, session }, run.procedure);
  }
  const format = run.layout()[run.procedure === 'UPDP' ? 'UPDP' : 'UPDT'];
  return writeOrRehearse(store, run.call, run.request.dryRun, async (tx) => {
    await lockTimeline(tx);
    const progress = { updating: false, frozen: false };
    for (const group of groups) await updateGroup(run, tx, group, format, progress);
    if (groups.length > 0) await openDay(tx);
    if (run.request.dryRun) run.print('', 'DRY RUN: NOTHING WAS STORED');
    return run.result();
  });
}

async function updateGroup(
  run: Run,
  tx: Transaction,
  group: Group,
  format: Format,
  progress: { updating: boolean; frozen: boolean },
): Promise<void> {
  const { star, caller } = group;
  run.banner(group);
  const orders: [Card, ...Card[]][] = [];
  for (const cards of withContinuations(group.cards, format)) {
    const comment = readFreeze(cards[0]);
    if (comment === undefined) {
      progress.updating = true;
      orders.push(cards);
      continue;
    }
    await run.attempt(cards[0], async () => {
      if (progress.updating) throw new Fault('A freeze must come before every update transaction.');
      if (progress.frozen) throw new Fault('A run freezes one session.');
      progress.frozen = true;
      run.print(`SESSION ${await freeze(tx, caller, comment || undefined)} IS FROZEN`);
    });
  }
  if (orders.length > 0) await openDay(tx);
  let applied = 0;
  for (const batch of batchesOf(orders, TRANSACTIONS_A_REVISION)) {
    const snapshot = await run.attempt(group.card, () => {
      const { library = ALL_LIBRARIES, session } = star;
      if (library === ALL_LIBRARIES) throw new Fault('Transactions need a library, in columns 19-21.');
      refuseIfFrozen(session);
      return Snapshot.open(tx, { library, session });
    });
    if (!snapshot) run.rejectAll(batch.flat(), group.card);
    else applied += await new Updater(run, tx, group, new Draft(snapshot), format).apply(batch);
  }
  run.print(`${orders.length} TRANSACTION(S) READ, ${applied} APPLIED, ${orders.length - applied} REJECTED`);
}

/** Applies transactions in order to one draft, and commits it. */
class Updater {
  private locks = new Map<string, EntityLock>();
  /** Why change control refuses an entity in this library. */
  private refused = new Map<string, string>();
  /** The card that last wrote each line. */
  private readonly writers = new Map<string, Card>();
  private readonly deleted = new Set<string>();
  private readonly afterwards: (() => Promise<void>)[] = [];

  constructor(
    private readonly run: Run,
    private readonly tx: Transaction,
    private readonly group: Group,
    private readonly draft: Draft,
    private readonly format: Format,
  ) {}

  /** Gives how many were applied. */
  async apply(batch: readonly (readonly [Card, ...Card[]])[]): Promise<number> {
    const { run, draft, format } = this;
    const { star, caller } = this.group;
    const read = [];
    for (const cards of batch)
      read.push({ cards, order: await run.attempt(cards[0], () => readTransaction(cards, format, star)) });
    const entities = [...new Set(read.flatMap(({ order }) => (order ? entityId(order.key) : [])))];
    await draft.load(entities);
    const by = { caller, procedure: run.procedure, product: star.product, change: star.change };
    const writes = [{ library: draft.library, entities, below: [] }];
    const { refused } = await askChangeControl(run.tools.access, this.tx, draft.snapshot, by, writes);
    this.refused = new Map(refused.map((each) => [each.entity, refusedMessage(each)]));
    this.locks = await locksIn(draft.snapshot, [draft.library]);
    let applied = 0;
    for (const { cards, order } of read) {
      const generated = order && (await run.attempt(cards[0], () => this.execute(order, cards[0])));
      if (generated) applied += 1;
      else
        for (const card of cards.slice(1))
          run.reject(card, `It continues line ${cards[0].line}, which was rejected.`);
      if (!generated || star.listing === 'errors') continue;
      for (const card of cards) run.print(`${String(card.line).padStart(6)} ${run.shown(card)}`);
      for (const key of star.listing === 'all' ? generated : [])
        run.print(`     + ${writeDeletion(key, format).join('')}`);
    }
    await this.warn();
    const { warnings } = await run.tools.writer.commit(this.tx, draft, by);
    for (const { message } of warnings) run.reject(this.group.card, message, 'warning');
    for (const step of this.afterwards) await step();
    return applied;
  }

  /** Gives the elementary deletions that it generated. */
  private async execute(order: Order, card: Card): Promise<readonly LineKey[]> {
    const { draft } = this;
    const { action, key } = order;
    const lock = lockAgainst(this.locks, entityId(key), this.group.caller.user);
    if (lock) throw new Fault(lockedMessage(lock));
    const seen = draft.find(key);
    const deletes = action === 'delete' || action === 'delete-all';
    if (!seen && (deletes || action === 'modify' || order.partial || order.lock))
      throw new Fault(`There is no ${lineName(key)}.`);
    if (order.lock) return this.lock(order, deletes);
    const refusal = this.refused.get(entityId(key));
    if (refusal !== undefined) throw new Fault(refusal);
    if (deletes) return this.delete(order);
    if (action === 'create' && seen?.library === draft.library)
      throw new Fault(`${lineName(key)} already exists.`);
    const parent = parentOf({ ...key, content: {} });
    if (parent && !draft.find(parent)) throw new Fault(`${lineName(parent)} must be created first.`);
    const kept = Object.entries(seen && order.partial ? writeValues(seen) : {}).filter(
      ([name]) => !order.cleared.includes(name),
    );
    const line = readValues(key, { ...Object.fromEntries(kept), ...order.values });
    if (typeof line === 'string') throw new Fault(line);
    const gone =
      this.deleted.size > 0 &&
      referencesOf(line).find(
        ({ target, free }) => !free && this.deleted.has(target) && !draft.definition(target),
      );
    if (gone) throw new Fault(`An earlier line deleted ${gone.target}.`);
    draft.put(line);
    this.writers.set(lineName(key), card);
    return [];
  }

  private async delete({ action, key }: Order): Promise<readonly LineKey[]> {
    const { draft } = this;
    const id = entityId(key);
    const own = draft.lines(id, draft.library, 'U').filter((line) => isUnder(line, key));
    const doomed = action === 'delete' ? own.filter((line) => lineId(line) === lineId(key)) : own;
    if (doomed.length === 0)
      throw new Fault(
        `${lineName(key)} belongs to ${draft.find(key)?.library ?? ''}, and can be deleted only there.`,
      );
    for (const line of doomed) draft.remove(line);
    const definitions = doomed.filter(({ kind }) => kind === DEFINITION).map(entityId);
    for (const each of definitions) this.deleted.add(each);
    const [blocked] = definitions.length > 0 ? await usersLeft(draft, draft.library, definitions) : [];
    const orphaned = own.length > doomed.length && !draft.find(key);
    if (!blocked && !orphaned) return action === 'delete' ? [] : inLoadingOrder(doomed).reverse();
    for (const line of doomed) draft.put(line);
    throw new Fault(
      blocked ? inUseMessage(blocked) : `${lineName(key)} has lines under it. Action B deletes them too.`,
    );
  }

  private lock({ key, values }: Order, lifts: boolean): readonly LineKey[] {
    const { tx, draft, locks } = this;
    const { caller } = this.group;
    const id = entityId(key);
    const user = textAt({ content: values }, 'user')?.toUpperCase() ?? caller.user;
    if (!/^[A-Z0-9@#$]{1,8}$/.test(user)) throw new Fault(`${user} is not a user's code.`);
    const lock = {
      ...nameOf(id),
      library: draft.library,
      session: draft.snapshot.sessionName,
      user,
      comment: textAt({ content: values }, 'comment'),
    };
    if (lifts && !locks.has(id)) throw new Fault(`${id} is not locked.`);
    // A lock in another's name must not stop the lines that came before it in this run.
    this.afterwards.push(() => (lifts ? liftLock : placeLock)(tx, draft.snapshot, lock, caller));
    if (lifts) locks.delete(id);
    else locks.set(id, lock);
    return [];
  }

  /** A later deck may define what is missing, so the lines are kept. */
  private async warn(): Promise<void> {
    const diagnostics = new Diagnostics();
    const edits = this.draft.edits();
    await checkDeclarations(this.draft, edits, diagnostics);
    await checkTargets(this.draft, edits, diagnostics);
    for (const { entity = '', key = '', message } of diagnostics.list())
      this.run.reject(this.writers.get(`${entity} ${key}`), message, 'warning');
  }
}
