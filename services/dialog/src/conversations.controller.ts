import {
  endConversation,
  readConversation,
  Refusal,
  startConversation,
  takeTurn,
  type AuditEntry,
  type ConversationRequest,
  type Empty,
  type Rpc,
  type ScreenView,
  type StartRequest,
  type TurnRequest,
} from '#contracts';
import { Access, Handles, Log, Store, type Call, type Transaction } from '#platform';
import { Controller, type OnModuleDestroy } from '@nestjs/common';
import { Conversation, type Input } from './conversation';
import { Deployments } from './deployments';
import { Abort } from './process';
import { Replicas } from './replicas';
import { done, RIGHTS } from './rights';
import { DialogSettings, limitsOf, type Limits } from './settings';

interface Open {
  readonly conversation: Conversation;
  readonly idle: NodeJS.Timeout;
  readonly withdraw: () => void;
  busy: boolean;
}

@Controller()
export class ConversationsController implements OnModuleDestroy {
  private readonly open = new Map<string, Open>();
  private readonly limits: Limits;

  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly deployments: Deployments,
    private readonly replicas: Replicas,
    private readonly log: Log,
    settings: DialogSettings,
  ) {
    this.limits = limitsOf(settings);
  }

  @Handles(startConversation)
  async start({ library, dialog }: StartRequest, call: Call): Promise<ScreenView> {
    const { caller } = call;
    await this.access.require(caller, RIGHTS.signOn);
    const application = await this.deployments.find(library.toUpperCase(), dialog.toUpperCase());
    await this.access.require(
      caller,
      RIGHTS.run(application.library, application.bundle.programs[0]?.transaction ?? ''),
    );
    const { conversations, userConversations, idleMs } = this.limits;
    if (this.open.size >= conversations)
      throw new Refusal('rate-limited', `All ${conversations} conversations are in use.`);
    if (
      [...this.open.values()].filter(({ conversation }) => conversation.user === caller.user).length >=
      userConversations
    )
      throw new Refusal(
        'rate-limited',
        `${caller.user} already has ${userConversations} conversations. End one first.`,
      );

    const conversation = new Conversation(application, caller.user, this.limits);
    const expire = (): void => {
      if (open.busy) open.idle.refresh();
      else
        this.close(open, call, 'Ended an idle conversation').catch((error: unknown) =>
          this.log.warn('An idle conversation left no record', error),
        );
    };
    const withdraw = this.replicas.offer(conversation.id, [
      [takeTurn, this.turnHere.bind(this)],
      [readConversation, this.showHere.bind(this)],
      [endConversation, this.endHere.bind(this)],
    ]);
    const open: Open = { conversation, idle: setTimeout(expire, idleMs), withdraw, busy: false };
    this.open.set(conversation.id, open);
    return this.advance(open, call);
  }

  @Handles(takeTurn)
  async turn(request: TurnRequest, call: Call): Promise<ScreenView> {
    return (await this.elsewhere(takeTurn, request, call)) ?? this.turnHere(request, call);
  }

  @Handles(readConversation)
  async show(request: ConversationRequest, call: Call): Promise<ScreenView> {
    return (await this.elsewhere(readConversation, request, call)) ?? this.showHere(request, call);
  }

  @Handles(endConversation)
  async end(request: ConversationRequest, call: Call): Promise<Empty> {
    return (await this.elsewhere(endConversation, request, call)) ?? this.endHere(request, call);
  }

  onModuleDestroy(): void {
    for (const open of this.open.values()) this.forget(open);
  }

  private async elsewhere<Request extends ConversationRequest, Reply extends object>(
    rpc: Rpc<Request, Reply>,
    request: Request,
    call: Call,
  ): Promise<Reply | undefined> {
    return this.open.has(request.id) ? undefined : this.replicas.pass(rpc, request, call);
  }

  private async turnHere(request: TurnRequest, call: Call): Promise<ScreenView> {
    const open = await this.own(request, call);
    if (open.busy) throw new Refusal('conflict', 'The conversation is still at work on the turn before.');
    return this.advance(open, call, open.conversation.accept(request));
  }

  private async showHere(request: ConversationRequest, call: Call): Promise<ScreenView> {
    return (await this.own(request, call)).conversation.view;
  }

  private async endHere(request: ConversationRequest, call: Call): Promise<Empty> {
    const open = await this.own(request, call);
    if (open.busy) throw new Refusal('conflict', 'The conversation is still at work on a turn.');
    await this.close(open, call, 'Ended a conversation from its terminal');
    return {};
  }

  /** The caller's conversation, if the caller may still run its transaction. */
  private async own({ id }: ConversationRequest, { caller }: Call): Promise<Open> {
    const open = this.open.get(id);
    const own = open?.conversation.user === caller.user ? open : undefined;
    await this.access.require(
      caller,
      own ? RIGHTS.run(own.conversation.application.library, own.conversation.transaction) : RIGHTS.signOn,
    );
    if (own && this.open.has(id)) return own;
    throw new Refusal(
      'not-found',
      'You have no such conversation. It may have ended, or been idle too long.',
    );
  }

  private async advance(open: Open, call: Call, input?: Input): Promise<ScreenView> {
    const { conversation } = open;
    open.busy = true;
    try {
      conversation.view = await this.store.transaction((tx) => this.runTurn(conversation, tx, call, input));
      if (conversation.view.state === 'ended') this.forget(open);
      else open.idle.refresh();
      return conversation.view;
    } catch (error) {
      // The program has gone on from what was rolled back, so it cannot take another turn.
      const reason =
        error instanceof Abort ? error : error instanceof Refusal ? new Abort(error.message) : undefined;
      await this.close(
        open,
        call,
        `A conversation ended abnormally in ${conversation.program}. ${reason?.message ?? 'The service failed.'}`,
        'failure',
      );
      if (!reason) throw error;
      return conversation.aborted(reason);
    } finally {
      open.busy = false;
    }
  }

  private async runTurn(
    conversation: Conversation,
    tx: Transaction,
    call: Call,
    input?: Input,
  ): Promise<ScreenView> {
    const { application, records } = conversation;
    const { library, dialog, bundle } = application;
    const record = (action: string, description: string, details: object = {}): Promise<string> =>
      tx.audit(entry(conversation, call, action, description, details));
    const enter = async (transaction: string): Promise<void> => {
      await this.access.require(call.caller, RIGHTS.run(library, transaction));
      conversation.transaction = transaction;
      await record('run-transaction', `Entered transaction ${transaction}`);
    };
    const { program } = conversation;
    if (!input) await record('start-conversation', `Started dialog ${dialog} of ${library}`);
    const view = await conversation.advance({ tx, enter }, input);
    const changes = [...records.changes].filter(([file]) => file !== bundle.saveFile);
    if (changes.length > 0)
      await record(
        'update-records',
        `${program} changed ${changes.map(([file, count]) => `${count} record(s) of ${file}`).join(', ')}`,
        { changes: Object.fromEntries(changes) },
      );
    if (view.state === 'ended') await record('end-conversation', 'The program ended its conversation');
    return view;
  }

  /** Ends a conversation that its program did not end, and deletes the screen that help may have saved. */
  private async close(
    open: Open,
    call: Call,
    description: string,
    outcome: AuditEntry['outcome'] = 'success',
  ): Promise<void> {
    const { conversation } = open;
    const { library, bundle } = conversation.application;
    this.forget(open);
    await this.store.transaction(async (tx) => {
      await tx.rows(
        'DELETE FROM records USING files WHERE file = id AND library = $1 AND name = $2 AND key = $3',
        [library, bundle.saveFile, Buffer.from(conversation.terminal)],
      );
      await tx.audit({ ...entry(conversation, call, 'end-conversation', description, {}), outcome });
    });
  }

  private forget({ conversation, idle, withdraw }: Open): void {
    withdraw();
    clearTimeout(idle);
    conversation.kill();
    this.open.delete(conversation.id);
  }
}

function entry(
  { application, transaction, id, terminal }: Conversation,
  call: Call,
  action: string,
  description: string,
  details: object,
): AuditEntry {
  return done(call, RIGHTS.run(application.library, transaction), description, {
    action,
    details: { conversation: id, terminal, ...details },
  });
}
