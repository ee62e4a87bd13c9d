import type { Change, Database } from '../database';
import type { DeckItem, Statement } from '../deck/statements';
import { CommandError, MASK } from '../deck/words';
import type { Hasher } from '../passwords';
import { effectsOf, type Effect } from '../review/settings';
import { Context, type ReturnCode } from './context';
import { Issuer, type IssuerName } from './issuer';
import {
  DEFINITIONS,
  holdsMask,
  parse,
  unparsed,
  unread,
  verbOf,
  withoutStraySecret,
  type Subject,
} from './reading';

/** Commands that real decks hold, and that are not run here. */
const UNSUPPORTED = new Set(
  `PROFILE PROF DEFINE DEF DELETE DEL LISTCAT LISTC ALLOCATE ALLOC FREE EXEC EX CALL END TIME SEND OMVS OSHELL BPXBATCH
  MKDIR RACDCERT RACLINK RACMAP RACPRIV RVARY CKXLOGID TSS ACF`.split(/\s+/),
);

/** How many lines the listings of one deck may come to. */
export const MAX_LISTING_LINES = 500_000;

/** What became of one command. Nothing in it holds a secret. */
export interface CommandOutcome {
  readonly line: number;
  /** In full; empty for a notice about the deck itself. */
  readonly verb: string;
  /** With keywords in full and secrets masked. A command that cannot be read, and may hold one, keeps only its verb. */
  readonly command: string;
  readonly code: ReturnCode;
  readonly messages: readonly string[];
  readonly class?: string;
  /** The users, groups or profiles that it names. */
  readonly targets: readonly string[];
  /** The issuer lacked the authority for all or part of it. */
  readonly violation: boolean;
  /** It changed the database. */
  readonly changed: boolean;
  /** The type 80 event and qualifier, if the audit options want a record. */
  readonly log?: { readonly event: number; readonly qualifier: number };
  /** What it did to authorities, public access and options. Set only beside `log`. */
  readonly effects?: readonly Effect[];
  /** Set if it parsed, and was let run. */
  readonly subject?: Subject;
  /** The id of the ticket in force, which an exit gives. */
  readonly ticket?: string;
}

export type Result = Pick<CommandOutcome, 'verb' | 'command' | 'code' | 'messages'> & Partial<CommandOutcome>;

/** Where a command logger sees each command. */
export interface Exit {
  /** Runs a command that is the exit's own. `rest` is what follows the verb. */
  own(verb: string, rest: string, cutShort: boolean): Result | undefined;
  /** Before a RACF command that has parsed. A message refuses it. */
  before(verb: string, changes: boolean): string | undefined;
  /** After every command. `index` is its place in the deck. */
  after(outcome: CommandOutcome, index: number): CommandOutcome;
}

/**
 * Runs commands one after another, each as the database stands after the last. A failure stops nothing;
 * `checkTime` is called as the work goes, and may throw to give it up.
 */
export function runDeck(
  db: Database,
  hasher: Hasher,
  issuer: IssuerName,
  deck: readonly DeckItem[],
  checkTime: () => void = () => undefined,
  exit?: Exit,
): CommandOutcome[] {
  let room = MAX_LISTING_LINES;
  // After a command that could not be read, a stray word may be the rest of its password.
  let wary = false;
  return deck.map((item, index) => {
    const nothing = { line: item.line, verb: '', command: '', targets: [], violation: false, changed: false };
    if ('message' in item) return { ...nothing, code: 4, messages: [`PWS020I ${item.message}`] };
    checkTime();
    const context = new Context(db, new Issuer(db, issuer), hasher, room, checkTime);
    const outcome = runStatement(context, item, wary, exit);
    room -= context.messages.length;
    wary =
      outcome.command.endsWith(MASK) ||
      (outcome.code >= 8 && DEFINITIONS.get(outcome.verb)?.secrets !== undefined);
    const whole = Object.assign(nothing, outcome);
    return exit?.after(whole, index) ?? whole;
  });
}

export function highestCode(outcomes: readonly CommandOutcome[]): ReturnCode {
  return outcomes.reduce<ReturnCode>((highest, { code }) => (code > highest ? code : highest), 0);
}

function runStatement(
  context: Context,
  { text, cutShort = false }: Statement,
  wary: boolean,
  exit: Exit | undefined,
): Result {
  const { name, rest } = verbOf(text);
  const own = exit?.own(name, rest, cutShort);
  if (own) return own;
  const definition = DEFINITIONS.get(name);
  if (UNSUPPORTED.has(name))
    return {
      verb: name,
      command: unread(name, rest),
      code: 4,
      messages: [`PWS021I ${name} IS NOT SUPPORTED, AND IS SKIPPED`],
    };
  if (!definition) {
    const named =
      /^[A-Z@#$][A-Z0-9@#$]{0,7}$/.test(name) && (rest.startsWith('(') || (!wary && rest.trim() !== ''));
    const verb = named ? name : MASK;
    return {
      verb,
      command: named ? unread(verb, rest) : MASK,
      code: 12,
      messages: [`IKJ56500I COMMAND ${verb} NOT FOUND`],
    };
  }

  const verb = definition.name;
  const { db, issuer } = context;
  const audit = db.options;
  let command = unparsed(definition, rest);
  let subject: Subject | undefined;
  let changes: readonly Change[] = [];
  try {
    if (cutShort) throw new CommandError('PWS004I THE DECK ENDS IN THE MIDDLE OF THIS COMMAND');
    const parsed = parse(definition, rest, (name) => db.classes.get(name)?.descriptor.mixedCase ?? false);
    const { positional, operands } = parsed;
    command = withoutStraySecret(definition, parsed.command);
    if (holdsMask(definition, operands))
      throw new CommandError(`PWS024I ${MASK} STANDS FOR A SECRET THAT WAS MASKED: GIVE THE SECRET ITSELF`);
    const lists = verb === 'SETROPTS' && operands.all.every(({ key }) => key === 'LIST');
    const refusal = exit?.before(verb, definition.event !== undefined && !lists);
    if (refusal !== undefined) throw new CommandError(refusal);
    subject = parsed.subject;
    changes = db.changesBy(() => definition.run(context, operands, ...positional));
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    context.done = false;
    context.fail(error);
  }
  const { code, targets, violation, className } = context;
  const messages = command.endsWith(MASK)
    ? context.messages.map((message) => withoutStraySecret(definition, message))
    : context.messages;
  const { event } = definition;
  const changed = context.done && event !== undefined;
  const special = issuer.special || issuer.hasInSomeGroup('special');
  const logged =
    (violation && audit.cmdviol) ||
    ((changed || violation) && (issuer.user?.uaudit || verb === 'SETROPTS')) ||
    (changed && ((special && audit.saudit) || audit.audit.includes(className ?? '')));
  const log =
    logged && event !== undefined ? { event, qualifier: violation ? (changed ? 2 : 1) : 0 } : undefined;
  const effects = log && effectsOf(changes);
  return {
    verb,
    command,
    code,
    messages,
    class: className,
    targets,
    violation,
    changed,
    log,
    effects,
    subject,
  };
}
