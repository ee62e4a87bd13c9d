import {
  getLevel,
  LOCAL_REALM,
  ownLevel,
  Refusal,
  requireLevel,
  setLevel,
  SMF_EVENT,
  type Empty,
  type LevelHeld,
  type LevelNeeded,
  type LevelSubject,
  type LibraryLevel,
  type OwnLevel,
  type OwnLevelRequest,
} from '#contracts';
import { Handles, Store, type Call } from '#platform';
import { heldLevel, type AuthRequest, type HeldLevel } from '#saf';
import { Controller } from '@nestjs/common';
import { Decks } from '../commands/decks';
import { accessRecord, Guard, whoAsked } from '../decisions/guard';
import { RIGHTS } from '../decisions/rights';
import type { Realm } from '../realms/realm';
import { Levels, targetOf, type Target } from './levels';

@Controller()
export class LevelsController {
  constructor(
    private readonly store: Store,
    private readonly guard: Guard,
    private readonly levels: Levels,
    private readonly decks: Decks,
  ) {}

  /** The levels above the one held are denied as a matter of course, so only the outcome has a record. */
  @Handles(requireLevel)
  async require({ library, level, action }: LevelNeeded, call: Call): Promise<Empty> {
    const { user } = call.caller;
    const local = await this.guard.admit(call);
    const target = targetOf({ library });
    const held = await this.levels.held(local, user, target);
    this.guard.decisions.count('level', held.level >= level ? 0 : 8);
    if (held.level >= level) {
      if (held.decision?.log !== undefined)
        await this.store.audit({
          ...accessRecord(local, requestOf(local, user, target, held), held.decision, action),
          ...whoAsked(call),
        });
      return {};
    }
    const [code = ''] = target.codes;
    const { type, code: racf, message } = held.error ?? {};
    const description = `${user} has level ${held.level} ${library ? `on library ${code}` : 'in general'}, and ${action} needs level ${level}.`;
    const entry = {
      action,
      class: local.interfaceOf('pacbase').class,
      resource: `${level}${code}`,
      intent: 'READ',
      details: { library: library && code, level: held.level, errorType: type },
    };
    return this.guard.refuse(call, type && message ? `${description} ${message}` : description, entry, {
      errorType: type,
      racf,
    });
  }

  @Handles(ownLevel)
  async own(request: OwnLevelRequest, call: Call): Promise<OwnLevel> {
    const local = await this.guard.admit(call);
    const { level } = await this.levels.held(local, call.caller.user, targetOf(request));
    return { level, restricted: local.interfaceOf('pacbase').restricted };
  }

  @Handles(getLevel)
  async get(request: LevelSubject, call: Call): Promise<LevelHeld> {
    const user = request.user.toUpperCase();
    const local = await this.guard.require(
      call,
      user === call.caller.user ? RIGHTS.ownChecks : RIGHTS.checks(LOCAL_REALM),
      'get-level',
    );
    return replyOf(local, request, await this.levels.held(local, user, targetOf(request)));
  }

  @Handles(setLevel)
  async set(request: LibraryLevel, call: Call): Promise<LevelHeld> {
    const user = request.user.toUpperCase();
    const local = await this.guard.require(call, RIGHTS.commands, 'set-level');
    const target = targetOf(request);
    const settings = local.interfaceOf(target.product);
    if (settings.productManaged) return this.keep(local, request, target, call);
    return this.decks.runErrand(call, {
      action: 'set-level',
      commands(engine) {
        if (!engine.product.standing(user)) throw noUser(user);
        return engine.levelCommands(settings.class ?? '', user, target.codes[0] ?? '', request.level);
      },
      failed({ messages }) {
        throw new Refusal('conflict', `${messages.join('; ')}.`);
      },
      reply(outcomes) {
        const reply = replyOf(local, request, heldLevel(local.product, settings, user, target.codes));
        const waits = outcomes
          .flatMap(({ messages }) => messages)
          .find((message) => message.startsWith('ICH06011I'));
        return waits ? { ...reply, why: `${reply.why} ${waits}.` } : reply;
      },
    });
  }

  private async keep(local: Realm, request: LibraryLevel, target: Target, call: Call): Promise<LevelHeld> {
    const user = request.user.toUpperCase();
    await this.guard.require(call, RIGHTS.interfaces('UPDATE'), 'set-level');
    if (!local.product.standing(user)) throw noUser(user);
    return this.store.write(call, async (tx) => {
      await this.levels.keep(tx, user, target, request.level);
      const resource = `${request.level}${target.codes[0] ?? ''}`;
      const event = { event: SMF_EVENT.permit, qualifier: 0, resource, details: { targets: [user] } };
      const description = `Gave ${resource} to ${user} in the table of ${target.product}`;
      await tx.audit({ ...whoAsked(call), ...event, action: 'set-level', outcome: 'success', description });
      return replyOf(local, request, await this.levels.held(local, user, target, tx));
    });
  }
}

function noUser(user: string): Refusal {
  return new Refusal('not-found', `There is no user ${user}.`);
}

function requestOf(
  local: Realm,
  user: string,
  { product }: Target,
  { resource = '' }: HeldLevel,
): AuthRequest {
  return { user, class: local.interfaceOf(product).class ?? '', resource, access: 'READ' };
}

function replyOf(local: Realm, subject: LevelSubject, held: HeldLevel): LevelHeld {
  const { table, subSchema, subSystem } = subject;
  const { level, resource, decision, error } = held;
  const user = subject.user.toUpperCase();
  const granted =
    decision && local.product.explain(requestOf(local, user, targetOf(subject), held), decision).why;
  const why = granted ?? error?.message ?? `The product's own table gives ${resource ?? ''}.`;
  const library = subject.library?.toUpperCase();
  return {
    user,
    library,
    table,
    subSchema,
    subSystem,
    level,
    resource,
    errorType: error?.type,
    racf: error?.code,
    why,
  };
}
