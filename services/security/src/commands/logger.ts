import {
  changesNamedIn,
  DeckLog,
  interfaceOf,
  type Logging,
  type Offer,
  type Profiles,
  type Ticket,
} from '#ckxlog';
import { offerCommands, openLogging, Refusal, type Component, type OfferedCommands } from '#contracts';
import { namesChange } from '#log-records';
import {
  Access,
  currentTraceparent,
  Log,
  Store,
  traceIdOf,
  Worker,
  type Call,
  type Transaction,
} from '#platform';
import type { CommandOutcome, DeckItem } from '#racf';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import type { Realm } from '../realms/realm';
import { SecuritySettings } from '../settings';

const A_BATCH = 1000;
const MAX_CHANGES = 100;
const RETRY_MS = 2000;

/** How a deck reached security. */
export interface Route {
  readonly job?: string;
  readonly component?: Component;
  /** node.user */
  readonly origin?: string;
}

export interface Session extends Route {
  readonly user: string;
  readonly issuer?: string;
  readonly job: string;
  readonly logging: Logging;
}

/** Offers that are committed, and not yet with the logger. */
export interface Kept {
  readonly batches: readonly { readonly position: number; readonly batch: OfferedCommands }[];
  readonly offers: readonly Offer[];
  /** The logger was there when the deck began. */
  readonly now: boolean;
}

export function ticketRequired({ caller }: Call): Refusal {
  return new Refusal(
    'ticket-required',
    `${caller.user} needs a ticket for this. Set one with pacworks ticket set, or CKXLOGID SET.`,
  );
}

/** Security's side of command logging. Offers commit with their commands, so that a crash between the two services loses none. */
@Injectable()
export class Logger implements OnModuleInit, OnModuleDestroy {
  private readonly worker: Worker;

  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly settings: SecuritySettings,
    log: Log,
  ) {
    this.worker = new Worker('Offering commands to the command logger', RETRY_MS, () => this.retry(), log);
  }

  onModuleInit(): void {
    this.worker.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.worker.stop();
  }

  async open({ caller: { user, issuer } }: Call, route: Route, deck: readonly DeckItem[]): Promise<Session> {
    const job = route.job?.toUpperCase() ?? user;
    const changes = changesNamedIn(deck);
    if (changes.length > MAX_CHANGES)
      throw new Refusal('too-large', `A deck may name ${MAX_CHANGES} changes as its tickets.`);
    const found = await this.access.ask(openLogging, { user, job, changes }).catch((error: unknown) => {
      // Whatever is wrong with the logger, commands must go on; one that needs a ticket then finds none.
      if (!(error instanceof Refusal)) throw error;
    });
    const refusal = (id: string): string | undefined =>
      found?.active
        ? found.refused.find((each) => each.id === id)?.why
        : namesChange(id)
          ? 'only an active logger can check its change'
          : undefined;
    const state = found ? (found.active ? 'active' : 'stopped') : 'unreachable';
    return {
      ...route,
      user,
      issuer,
      job,
      logging: { state, logstream: found?.logstream, ticket: found?.ticket, refusal },
    };
  }

  profilesOf({ engine }: Realm, user: string): Profiles {
    return engine.loggerProfiles(this.settings.PACWORKS_CKX_CLASS, user);
  }

  logFor({ logging, user, component, origin }: Session, realm: Realm): DeckLog {
    const [originNode, originUser] = origin?.toUpperCase().split('.') ?? [];
    return new DeckLog(logging, this.profilesOf(realm, user), { component, originNode, originUser });
  }

  /** The ticket for work that is not a command. Refuses if one is required and none is set. */
  async ticketFor(call: Call, realm: Realm): Promise<Ticket | undefined> {
    const { ticket } = this.logFor(await this.open(call, {}, []), realm);
    if (!ticket && interfaceOf(this.profilesOf(realm, call.caller.user)).required) throw ticketRequired(call);
    return ticket;
  }

  async keep(
    tx: Transaction,
    session: Session,
    log: DeckLog,
    outcomes: readonly { readonly record?: string }[],
  ): Promise<Kept> {
    const { user, issuer, job } = session;
    const common = {
      user,
      issuer,
      job,
      time: new Date().toISOString(),
      traceId: traceIdOf(currentTraceparent()),
    };
    const offers = log.offers.map((offer) => ({
      ...offer,
      id: randomUUID(),
      record: outcomes[offer.index]?.record,
    }));
    const batches: Kept['batches'][number][] = [];
    for (let from = 0; from < Math.max(offers.length, Number(log.touchedTicket)); from += A_BATCH) {
      const ticket = from === 0 && log.touchedTicket ? (log.ticket ?? { id: '' }) : undefined;
      const batch = { ...common, ticket, offers: offers.slice(from, from + A_BATCH) };
      const { position } = await tx.one<{ position: number }>(
        'INSERT INTO offers (batch) VALUES ($1) RETURNING position',
        [JSON.stringify(batch)],
      );
      batches.push({ position, batch });
    }
    return { batches, offers, now: session.logging.state === 'active' };
  }

  /** If the logger cannot write them now, the commands say so, and are offered again until it can. */
  async deliver<T extends CommandOutcome>(
    { batches, offers, now }: Kept,
    outcomes: readonly T[],
  ): Promise<readonly T[]> {
    try {
      for (const { position, batch } of now ? batches : []) await this.send(position, batch);
      return outcomes;
    } catch {
      const unwritten = new Map(
        offers.filter(({ switchedOn }) => switchedOn).map(({ index, component }) => [index, component]),
      );
      const later = 'It is kept, and will be written when the log can take it';
      return outcomes.map((outcome, index) => {
        const say = (message: string, code = outcome.code): T => ({
          ...outcome,
          code,
          messages: [...outcome.messages, `${message}. ${later}`],
        });
        if (unwritten.get(index) === 'CKXLOGID') return say('CKX334E Writing command log record failed', 8);
        return unwritten.has(index) ? say('C4R401E Writing command log record failed') : outcome;
      });
    }
  }

  private async send(position: number, batch: OfferedCommands): Promise<void> {
    await this.access.ask(offerCommands, batch);
    await this.store.rows('DELETE FROM offers WHERE position = $1', [position]);
  }

  private async retry(): Promise<void> {
    const rows = await this.store.rows<{ position: number; batch: OfferedCommands }>(
      `SELECT position, batch FROM offers WHERE created < now() - interval '${RETRY_MS} milliseconds' ORDER BY position LIMIT 20`,
    );
    for (const { position, batch } of rows) if (this.worker.active) await this.send(position, batch);
    if (rows.length > 0) this.worker.wake();
  }
}
