import { setTicketCommand } from '#ckxlog';
import {
  LOCAL_REALM,
  Refusal,
  SMF_EVENT,
  type AuditEntry,
  type CommandResult,
  type Queued,
  type QueueState,
} from '#contracts';
import { isOutage, Log, Store, Worker, type Call, type Queries, type Transaction } from '#platform';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Guard } from '../decisions/guard';
import { OWN_CLASS, RIGHTS } from '../decisions/rights';
import { readDeckOf } from '../products';
import { Realms } from '../realms/realms';
import { SecuritySettings } from '../settings';
import { Decks } from './decks';

const EVERY_MS = 5000;
export const OPEN_STATES: readonly QueueState[] = ['held', 'awaiting-approval', 'scheduled'];

export type QueuedRow = Queued & { readonly issuer?: string };

/** `rest` follows FROM queued_decks. */
export async function queuedWhere(
  queries: Queries,
  rest: string,
  parameters: readonly unknown[] = [],
): Promise<QueuedRow[]> {
  const rows = await queries.rows<Record<string, unknown>>(
    `SELECT number, state, user_id AS "user", issuer, deck, reason, ticket, starts AS start, ends AS "end", approver, commands FROM queued_decks ${rest}`,
    parameters,
  );
  return rows.map(
    (row) => JSON.parse(JSON.stringify(row, (_, value: unknown) => value ?? undefined)) as QueuedRow,
  );
}

export function queueRecord(
  { number, user, issuer, ticket, reason }: QueuedRow,
  action: string,
  description: string,
): AuditEntry {
  return {
    ...{ user, issuer, action, description, outcome: 'success', event: SMF_EVENT.access, qualifier: 0 },
    ...{ class: OWN_CLASS, resource: RIGHTS.queue('READ').resource, ticket: ticket?.id },
    details: { number, submitter: user, reason },
  };
}

/** Another replica ran the deck, or it was withdrawn meanwhile. */
class Taken extends Error {}

/** Runs the queued decks whose time has come. A deck's commands and its new state commit together, so it runs once. */
@Injectable()
export class Queue implements OnModuleInit, OnModuleDestroy {
  private readonly worker: Worker;

  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
    private readonly decks: Decks,
    private readonly settings: SecuritySettings,
    log: Log,
  ) {
    this.worker = new Worker('Running queued commands', EVERY_MS, () => this.runDue(), log);
  }

  onModuleInit(): void {
    this.worker.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.worker.stop();
  }

  wake(): void {
    this.worker.wake();
  }

  private async runDue(): Promise<void> {
    const open = `WHERE state IN ('${OPEN_STATES.join("', '")}')`;
    for (const queued of await queuedWhere(this.store, `${open} AND ends < now()`))
      await this.giveUp(queued, 'lapsed', 'Its end has passed');
    for (const queued of await queuedWhere(
      this.store,
      `${open} AND state = 'scheduled' AND coalesce(starts <= now(), true) ORDER BY number LIMIT 100`,
    )) {
      await this.run(queued).catch(async (error: unknown) => {
        if (error instanceof Refusal && !isOutage(error)) await this.giveUp(queued, 'failed', error.message);
        else if (!(error instanceof Taken)) throw error;
      });
    }
  }

  private async run(queued: QueuedRow): Promise<void> {
    const { number, user, issuer, ticket, approver, start } = queued;
    const local = await this.realms.read(LOCAL_REALM);
    if (local.product.standing(user)?.revoked !== false || !this.guard.holds(local, user, RIGHTS.commands))
      throw new Refusal('forbidden', `${user} may no longer give commands`);
    const caller = { user, issuer, tokenId: '', token: '' };
    const call: Call = { caller, lineCaller: () => Promise.resolve(caller) };
    await this.decks.run(call, {
      realm: LOCAL_REALM,
      product: local.engine.name,
      issuer: { id: user },
      deck: [
        ...(ticket ? [{ line: 0, text: setTicketCommand(ticket) }] : []),
        ...readDeckOf(local.engine.name, queued.deck, new Map([['SYSUID', user]])),
      ],
      reviews: this.guard.holds(local, user, RIGHTS.realm(LOCAL_REALM, 'READ')),
      // A job of its own, so that its ticket replaces none of its submitter's.
      route: {
        job: `Q${String(number % 10_000_000).padStart(7, '0')}`,
        component: approver === undefined && start === undefined ? 'CKXI' : 'CKGRACF',
        origin: `${this.settings.PACWORKS_SYSTEM}.${user}`,
      },
      also: async (tx, outcomes) => {
        if (ticket && outcomes[0]?.ticket === undefined)
          throw new Refusal('ticket-refused', outcomes[0]?.messages.join('; ') ?? '');
        const commands = outcomes.map(({ line, command, code, messages, record }) => ({
          line,
          command,
          code,
          messages,
          record,
        }));
        if (
          !(await this.end(
            tx,
            queued,
            commands.some(({ line, code }) => line > 0 && code >= 8) ? 'failed' : 'done',
            commands,
          ))
        )
          throw new Taken();
      },
    });
  }

  private giveUp(queued: QueuedRow, state: QueueState, why: string): Promise<boolean> {
    return this.store.transaction((tx) =>
      this.end(tx, queued, state, [{ line: 0, command: '', code: 8, messages: [`PWL005E Not run: ${why}`] }]),
    );
  }

  private async end(
    tx: Transaction,
    queued: QueuedRow,
    state: QueueState,
    commands: readonly CommandResult[],
  ): Promise<boolean> {
    const { number } = queued;
    const ended = await tx.rows(
      'UPDATE queued_decks SET state = $3, commands = $4 WHERE number = $1 AND state = $2 RETURNING number',
      [number, queued.state, state, JSON.stringify(commands)],
    );
    if (ended.length === 0) return false;
    const entry = queueRecord(queued, 'end-queued', `Queued deck ${number} ended: ${state}`);
    await tx.audit({ ...entry, outcome: state === 'done' ? 'success' : 'failure' });
    return true;
  }
}
