import { DeckLog } from '#ckxlog';
import { LOCAL_REALM, Refusal, SMF_EVENT, type AuditEntry } from '#contracts';
import { Store, type Call, type Transaction } from '#platform';
import {
  highestCode,
  impactOf,
  type Change,
  type CommandOutcome,
  type DeckItem,
  type IssuerName,
} from '#racf';
import { PRODUCT_TITLES, type ProductName } from '#saf';
import { Injectable } from '@nestjs/common';
import { Guard, whoAsked } from '../decisions/guard';
import { statementsOf, type Engine } from '../products/engine';
import type { Realm } from '../realms/realm';
import { Realms, type Writing } from '../realms/realms';
import { Attempts } from '../sign-on/attempts';
import { Hashing } from '../sign-on/hashing';
import { Logger, ticketRequired, type Kept, type Route } from './logger';

/** A replica decides nothing while a deck runs, so not everyone may keep it for long. */
const SECONDS = { trusted: 60, others: 3 };

export type Recorded = CommandOutcome & { readonly record?: string };

export interface DeckResult {
  readonly created: boolean;
  readonly outcomes: readonly Recorded[];
  readonly impact?: ReturnType<typeof impactOf>;
  readonly kept?: Kept;
}

export interface DeckRun {
  readonly realm: string;
  /** Whose commands the deck holds. */
  readonly product: ProductName;
  readonly issuer: IssuerName;
  readonly deck: readonly DeckItem[];
  readonly dryRun?: boolean;
  readonly mayCreate?: boolean;
  /** The caller may review the realm, and so is trusted with a full dry run and a long deck. */
  readonly reviews: boolean;
  readonly route?: Route;
  /** Commits with the commands of the local realm, or undoes them by throwing. */
  readonly also?: (tx: Transaction, outcomes: readonly Recorded[]) => Promise<void>;
}

/** Commands that a route gives for its caller. */
export interface Errand<T> {
  readonly action: string;
  readonly commands: (engine: Engine) => readonly string[];
  /** Throws what the route answers when a command fails for any reason but authority. */
  readonly failed: (outcome: CommandOutcome, engine: Engine) => never;
  readonly reply: (outcomes: readonly CommandOutcome[]) => T;
}

/** Every command that anyone issues goes through here, and through `record` once it has run. */
@Injectable()
export class Decks {
  constructor(
    private readonly store: Store,
    private readonly realms: Realms,
    private readonly guard: Guard,
    private readonly attempts: Attempts,
    private readonly logger: Logger,
  ) {}

  async run(
    call: Call,
    { realm: name, product, issuer, deck, dryRun, mayCreate, reviews, route = {}, also }: DeckRun,
  ): Promise<DeckResult> {
    const { user, tokenId } = call.caller;
    const hashing = new Hashing();
    const session = name === LOCAL_REALM && !dryRun ? await this.logger.open(call, route, deck) : undefined;
    const attempt = async ({ realm, tx, created, save }: Writing): Promise<DeckResult> => {
      const engine: Engine = realm.engine;
      if (engine.name !== product)
        throw new Refusal(
          'unsupported',
          `The product of realm ${name} is ${PRODUCT_TITLES[engine.name]}, and these are ${PRODUCT_TITLES[product]} commands. Use pacworks ${engine.name}, or name a new realm.`,
        );
      if (!issuer.steward && !engine.product.standing(issuer.id))
        throw new Refusal('not-found', `There is no user ${issuer.id} in realm ${name}.`);
      const log = session ? this.logger.logFor(session, realm) : DeckLog.pretending();
      const { result: outcomes, changes } = engine.records.trial(() => {
        if (created) engine.initialize(hashing, issuer);
        return engine.runDeck(
          hashing,
          issuer,
          deck,
          timeLimit(reviews ? SECONDS.trusted : SECONDS.others),
          log,
        );
      });
      if (hashing.owes) return { created, outcomes };
      if (session) {
        await save(changes);
        const recorded = await this.record(tx, outcomes, (outcome) =>
          commandRecord(call, realm, outcome, session.job),
        );
        await also?.(tx, recorded);
        return { created, outcomes: recorded, kept: await this.logger.keep(tx, session, log, recorded) };
      }
      await tx.audit(summaryOf(call, name, outcomes, dryRun));
      if (dryRun)
        return {
          created,
          outcomes,
          impact: product === 'racf' ? impactOf(realm.db, changes as Change[], reviews) : undefined,
        };
      await save(changes);
      return { created, outcomes };
    };
    let succeeded: (() => void) | undefined;
    const result = await hashing.until(async () => {
      const attempted = await this.realms.write(
        name,
        { tokenId, product, creator: mayCreate ? user : undefined },
        attempt,
      );
      // PASSWORD tells a right password from a wrong one, as a sign-on does.
      if (hashing.comparesSecrets) succeeded ??= await this.attempts.begin(issuer.id, call.source);
      return attempted;
    });
    if (!result.outcomes.some(({ verb, violation }) => verb === 'PASSWORD' && violation)) succeeded?.();
    return result.kept
      ? { ...result, outcomes: await this.logger.deliver(result.kept, result.outcomes) }
      : result;
  }

  /** In the local realm, all or nothing. */
  async runErrand<T extends object>(call: Call, { action, commands, failed, reply }: Errand<T>): Promise<T> {
    const hashing = new Hashing();
    const options = {
      tokenId: call.caller.tokenId,
      transaction: <R extends object>(work: (tx: Transaction) => Promise<R>): Promise<R> =>
        this.store.write(call, work),
    };
    const session = await this.logger.open(call, {}, []);
    const last: { kept?: Kept; undone?: DeckLog } = {};
    const attempt = async ({ realm, tx, save }: Writing): Promise<T> => {
      const engine: Engine = realm.engine;
      const log = this.logger.logFor(session, realm);
      const { result, changes } = engine.records.trial(() => {
        const deck = statementsOf(commands(engine));
        const outcomes = engine.runDeck(hashing, { id: call.caller.user }, deck, undefined, log);
        return { outcomes, answer: reply(outcomes) };
      });
      if (log.lackedTicket) throw ticketRequired(call);
      const denied = result.outcomes.find(({ violation }) => violation);
      const failure = denied ?? result.outcomes.find(({ code }) => code >= 8);
      if (failure) last.undone = log.only(result.outcomes.indexOf(failure));
      if (denied) throw new Denied(denied, commandRecord(call, realm, denied, session.job, action));
      if (failure) failed(failure, engine);
      if (hashing.owes) return result.answer;
      await save(changes);
      const recorded = await this.record(tx, result.outcomes, (outcome) =>
        commandRecord(call, realm, outcome, session.job, action),
      );
      last.kept = await this.logger.keep(tx, session, log, recorded);
      return result.answer;
    };
    try {
      const answer = await hashing.until(() => this.realms.write(LOCAL_REALM, options, attempt));
      if (last.kept) await this.logger.deliver(last.kept, []);
      return answer;
    } catch (error) {
      const { undone } = last;
      // The command that failed is logged. Those before it were undone, and are not.
      if (undone)
        await this.logger.deliver(
          await this.store.transaction((tx) => this.logger.keep(tx, session, undone, [])),
          [],
        );
      if (!(error instanceof Denied)) throw error;
      const description = `${call.caller.user} may not do this: ${error.outcome.messages.join('; ')}.`;
      return this.guard.refuse(call, description, { ...error.entry, qualifier: 1 });
    }
  }

  private async record(
    tx: Transaction,
    outcomes: readonly CommandOutcome[],
    entryOf: (outcome: CommandOutcome) => AuditEntry,
  ): Promise<Recorded[]> {
    const recorded: Recorded[] = [];
    for (const outcome of outcomes)
      recorded.push(outcome.log ? { ...outcome, record: await tx.audit(entryOf(outcome)) } : outcome);
    return recorded;
  }
}

function timeLimit(seconds: number): () => void {
  const deadline = performance.now() + seconds * 1000;
  return () => {
    if (performance.now() > deadline)
      throw new Refusal(
        'too-large',
        `The deck ran for more than ${seconds} seconds, and nothing of it was kept. Split it.`,
      );
  };
}

/** Carries a refusal out of the transaction that it undoes, to be recorded in another. */
class Denied extends Error {
  constructor(
    readonly outcome: CommandOutcome,
    readonly entry: AuditEntry,
  ) {
    super('Denied');
  }
}

function commandRecord(
  call: Call,
  { engine }: Realm,
  outcome: CommandOutcome,
  job: string,
  action = outcome.verb.toLowerCase(),
): AuditEntry {
  const { log, violation, command, targets, code, ticket, effects } = outcome;
  const user = engine.name === 'racf' ? engine.records.users.get(call.caller.user) : undefined;
  return {
    ...whoAsked(call),
    action,
    outcome: violation ? 'violation' : 'success',
    event: log?.event ?? SMF_EVENT.access,
    qualifier: log?.qualifier ?? 1,
    class: outcome.class,
    resource: targets[0],
    group: user?.defaultGroup,
    authority: violation ? undefined : user?.special ? 'SPECIAL' : 'NORMAL',
    job,
    ticket,
    command,
    description: command,
    details: { code, targets, effects: effects?.length ? effects : undefined },
  };
}

/** A dry run, or a deck in a study realm, changes nobody's access, and has one record for the whole. */
function summaryOf(
  call: Call,
  realm: string,
  outcomes: readonly CommandOutcome[],
  dryRun = false,
): AuditEntry {
  const violations = outcomes.filter(({ violation }) => violation).length;
  return {
    ...whoAsked(call),
    action: dryRun ? 'dry-run' : 'run-commands',
    outcome: 'success',
    event: SMF_EVENT.access,
    qualifier: 0,
    realm: realm === LOCAL_REALM ? undefined : realm,
    description: `${dryRun ? 'Tried' : 'Ran'} ${outcomes.length} command(s) in realm ${realm}`,
    details: { code: highestCode(outcomes), violations },
  };
}
