import { holdsSecret } from '#ckxlog';
import {
  listQueue,
  queueCommands,
  Refusal,
  stepQueued,
  type PageRequest,
  type Queued,
  type QueuePage,
  type QueueRequest,
  type QueueState,
  type QueueStep,
} from '#contracts';
import { readInstant } from '#log-records';
import { Handles, Store, type Call } from '#platform';
import { MASK } from '#racf';
import { Controller } from '@nestjs/common';
import { Guard, whoAsked } from '../decisions/guard';
import { RIGHTS } from '../decisions/rights';
import { deckText, readDeckOf } from '../products';
import { Logger } from './logger';
import { OPEN_STATES, Queue, queuedWhere, queueRecord, type QueuedRow } from './queue';

const PAGE = 100;

const STEPS: Record<
  QueueStep['step'],
  { readonly from: readonly QueueState[]; readonly to: QueueState; readonly past: string }
> = {
  release: { from: ['held'], to: 'scheduled', past: 'Released' },
  approve: { from: ['awaiting-approval'], to: 'scheduled', past: 'Approved' },
  withdraw: { from: OPEN_STATES, to: 'withdrawn', past: 'Withdrew' },
};

@Controller()
export class QueueController {
  constructor(
    private readonly store: Store,
    private readonly guard: Guard,
    private readonly logger: Logger,
    private readonly queue: Queue,
  ) {}

  @Handles(queueCommands)
  async add(request: QueueRequest, call: Call): Promise<Queued> {
    const local = await this.guard.require(call, RIGHTS.queue('READ'), 'queue-commands');
    const deck = deckText(request.deck);
    const secretAt = deck.includes(MASK)
      ? deck.slice(0, deck.indexOf(MASK)).split('\n').length
      : holdsSecret(deck);
    if (secretAt !== undefined)
      throw new Refusal(
        'invalid-source',
        `Line ${secretAt} holds a secret or a mask, or cannot be read. A queued deck is stored, so run that command at once.`,
      );
    if (readDeckOf(local.engine.name, deck).length === 0)
      throw new Refusal('invalid-source', 'The deck holds no command.');
    const [start, end] = [request.start, request.end].map(dateOf);
    if (end && end.getTime() <= Math.max(Date.now(), start?.getTime() ?? 0))
      throw new Refusal('invalid-request', 'The end must lie after now, and after the start.');
    const ticket = await this.logger.ticketFor(call, local);
    const state: QueueState = request.approval ? 'awaiting-approval' : start ? 'scheduled' : 'held';
    const added = await this.store.transaction(async (tx) => {
      const { number } = await tx.one<{ number: number }>(
        'INSERT INTO queued_decks (state, user_id, issuer, deck, reason, ticket, starts, ends) VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING number',
        [
          state,
          call.caller.user,
          call.caller.issuer,
          deck,
          request.reason,
          ticket && JSON.stringify(ticket),
          start,
          end,
        ],
      );
      const [queued] = (await queuedWhere(tx, 'WHERE number = $1', [number])) as [QueuedRow];
      await tx.audit({
        ...queueRecord(queued, 'queue-commands', `Queued deck ${number}: ${state}`),
        ...whoAsked(call),
      });
      return queued;
    });
    this.queue.wake();
    return added;
  }

  @Handles(listQueue)
  async list({ cursor, limit = PAGE }: PageRequest, call: Call): Promise<QueuePage> {
    const { user } = call.caller;
    const local = await this.guard.require(call, RIGHTS.queue('READ'), 'list-queue');
    const all = this.guard.holds(local, user, RIGHTS.queue('UPDATE'));
    const rows = await queuedWhere(
      this.store,
      'WHERE number > $1 AND ($2 OR user_id = $3) ORDER BY number LIMIT $4',
      [cursor ?? 0, all, user, limit + 1],
    );
    const queue = rows.slice(0, limit);
    return { queue, next: rows.length > limit ? String(queue.at(-1)?.number) : undefined };
  }

  @Handles(stepQueued)
  async step({ number, step }: QueueStep, call: Call): Promise<Queued> {
    const { user, issuer } = call.caller;
    const action = `${step}-queued`;
    await this.guard.require(call, RIGHTS.queue(step === 'approve' ? 'UPDATE' : 'READ'), action);
    const [found] = await queuedWhere(this.store, 'WHERE number = $1', [number]);
    if (!found) throw new Refusal('not-found', `There is no queued deck ${number}.`);
    if (step === 'withdraw' && found.user !== user)
      await this.guard.require(call, RIGHTS.queue('UPDATE'), action);
    if (step === 'release' && found.user !== user)
      await this.guard.refuse(call, `Only ${found.user} can release deck ${number}.`, { action });
    if (step === 'approve' && (issuer !== undefined || [found.user, found.issuer].includes(user)))
      await this.guard.refuse(
        call,
        `Deck ${number} must be approved by someone else than its submitter, with a token of their own.`,
        { action },
      );
    const { from, to, past } = STEPS[step];
    const stepped = await this.store.write(call, async (tx) => {
      const [queued] = (await queuedWhere(tx, 'WHERE number = $1 FOR UPDATE', [number])) as [QueuedRow];
      if (!from.includes(queued.state)) throw new Refusal('conflict', `Deck ${number} is ${queued.state}.`);
      const approver = step === 'approve' ? user : queued.approver;
      await tx.rows('UPDATE queued_decks SET state = $2, approver = $3 WHERE number = $1', [
        number,
        to,
        approver,
      ]);
      await tx.audit({
        ...queueRecord(queued, action, `${past} queued deck ${number} of ${queued.user}`),
        ...whoAsked(call),
      });
      return { ...queued, state: to, approver };
    });
    this.queue.wake();
    return stepped;
  }
}

function dateOf(text: string | undefined): Date | undefined {
  const time = text === undefined ? undefined : readInstant(text);
  if (text !== undefined && time === undefined)
    throw new Refusal('invalid-request', `There is no such time as ${text}.`);
  return time === undefined ? undefined : new Date(time);
}
