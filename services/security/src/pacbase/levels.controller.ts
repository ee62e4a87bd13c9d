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
import { authorize, type Database } from '#racf';
import { heldLevel, LEVELS_DOWNWARD, type AuthRequest, type HeldLevel } from '#saf';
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
      commands: (db) => permitsFor(db, settings.class ?? '', user, target.codes[0] ?? '', request.level),
      failed({ messages }, db) {
        throw db.users.has(user) ? new Refusal('conflict', `${messages.join('; ')}.`) : noUser(user);
      },
      reply(_db, outcomes) {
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

/** Takes the user off the code's other levels. A new profile copies the generic one that it hides, so that nobody else is touched. */
function permitsFor(db: Database, className: string, user: string, code: string, level: number): string[] {
  if (db.groups.has(user)) throw noUser(user);
  const { named } = db.profilesOf(className);
  const permit = (name: string, what: string): string =>
    `PERMIT ${name} CLASS(${className}) ID(${user}) ${what}`;
  const wanted = `${level}${code}`;
  const others = LEVELS_DOWNWARD.map((each) => `${each}${code}`).filter(
    (name) => name !== wanted && named.get(name)?.[0]?.access.some(({ id }) => id === user),
  );
  const hidden = authorize(db, { user, class: className, resource: wanted, access: 'READ' }, true);
  const model =
    hidden.generic && hidden.selected?.class === className ? `FROM(${hidden.selected.name})` : 'UACC(NONE)';
  return [
    ...(named.has(wanted) ? [] : [`RDEFINE ${className} ${wanted} ${model}`]),
    ...others.map((name) => permit(name, 'DELETE')),
    permit(wanted, 'ACCESS(READ)'),
  ];
}
