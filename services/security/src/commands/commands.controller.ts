import {
  createUser,
  LOCAL_REALM,
  Refusal,
  runCommands,
  type CommandsReply,
  type CommandsRequest,
  type NewUser,
  type UserSummary,
} from '#contracts';
import { Handles, type Call } from '#platform';
import { highestCode } from '#racf';
import { Controller } from '@nestjs/common';
import { Guard } from '../decisions/guard';
import { RIGHTS } from '../decisions/rights';
import { deckText, readDeckOf } from '../products';
import { realmName, Realms } from '../realms/realms';
import { Decks } from './decks';

export const MIN_PASSWORD_LENGTH = 8;

@Controller()
export class CommandsController {
  constructor(
    private readonly guard: Guard,
    private readonly decks: Decks,
    private readonly realms: Realms,
  ) {}

  @Handles(runCommands)
  async run(request: CommandsRequest, call: Call): Promise<CommandsReply> {
    const { symbols = [], dryRun, as, job, component, origin } = request;
    const { user } = call.caller;
    const realm = realmName(request.realm);
    const studied = realm !== LOCAL_REALM;
    const local = await this.guard.require(
      call,
      studied ? RIGHTS.realm(realm, dryRun ? 'READ' : 'UPDATE') : RIGHTS.commands,
      'run-commands',
    );
    if (as !== undefined && !studied)
      throw new Refusal('invalid-request', 'Commands can be issued as another user only in a study realm.');
    const issuer = { id: as?.toUpperCase() ?? user, steward: studied && as === undefined };

    const given = symbols.map(
      (symbol) => [symbol.replace(/=.*/, '').toUpperCase(), symbol.replace(/^[^=]*=/, '')] as const,
    );
    const product = request.product ?? (await this.realms.find(realm))?.engine.name ?? 'racf';
    const deck = readDeckOf(product, deckText(request.deck), new Map([['SYSUID', issuer.id], ...given]));
    if (deck.length === 0) throw new Refusal('invalid-source', 'The deck holds no command.');

    const mayCreate = issuer.steward && this.guard.holds(local, user, RIGHTS.realm(realm, 'ALTER'));
    const reviews = this.guard.holds(local, user, RIGHTS.realm(realm, 'READ'));
    const { created, outcomes, impact } = await this.decks.run(call, {
      realm,
      product,
      issuer,
      deck,
      dryRun,
      mayCreate,
      reviews,
      route: { job, component, origin },
    });
    const commands = outcomes.map(({ line, command, code, messages, record }) => ({
      line,
      command,
      code,
      messages,
      record,
    }));
    return { realm, created: created || undefined, code: highestCode(outcomes), commands, ...impact };
  }

  @Handles(createUser)
  async createUser({ user, name, password }: NewUser, call: Call): Promise<UserSummary> {
    await this.guard.require(call, RIGHTS.commands, 'create-user');
    if (password !== undefined && password.length < MIN_PASSWORD_LENGTH)
      throw new Refusal('invalid-request', `A password has at least ${MIN_PASSWORD_LENGTH} characters.`);
    const id = user.toUpperCase();
    return this.decks.runErrand(call, {
      action: 'create-user',
      commands: (engine) => engine.userCommands(id, name, password),
      failed({ messages }, engine) {
        if (engine.knows(id))
          throw new Refusal(
            'conflict',
            `${engine.product.standing(id) ? 'User' : 'Group'} ${id} already exists.`,
          );
        throw new Refusal(
          password === undefined ? 'invalid-request' : 'password-refused',
          `${messages.join('; ')}.`,
        );
      },
      reply: () => ({ user: id, protected: password === undefined }),
    });
  }
}
