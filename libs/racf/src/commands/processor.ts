import { foldName } from '#saf';
import type { Database } from '../database';
import type { DeckItem, Statement } from '../deck/statements';
import { CommandError, isWord, itemsOf, MASK, type Item, type Word } from '../deck/words';
import type { Hasher } from '../passwords';
import { Context, type CommandDefinition, type ReturnCode } from './context';
import { addDataSet, alterDataSet, deleteDataSet } from './data-sets';
import { addGroup, alterGroup, connect, deleteGroup, remove } from './groups';
import { Issuer, type IssuerName } from './issuer';
import { listGroup, listUser } from './list-ids';
import { listDataSet, listResource, search } from './list-profiles';
import { missing, Operands, wordsIn } from './operands';
import { permit } from './permit';
import { alterResource, defineResource, deleteResource } from './resources';
import { render } from './segments';
import { setOptions } from './setropts';
import { addUser, alterUser, deleteUser, password } from './users';

const DEFINITIONS = new Map(
  [
    ...[addUser, alterUser, deleteUser, password, addGroup, alterGroup, deleteGroup, connect, remove],
    ...[addDataSet, alterDataSet, deleteDataSet, defineResource, alterResource, deleteResource, permit],
    ...[listUser, listGroup, listResource, listDataSet, search, setOptions],
  ].flatMap((definition) => [
    [definition.name, definition] as const,
    [definition.alias, definition] as const,
  ]),
);

/** Commands that real decks hold, and that are not run here. */
const UNSUPPORTED = new Set(
  `PROFILE PROF DEFINE DEF DELETE DEL LISTCAT LISTC ALLOCATE ALLOC FREE EXEC EX CALL END TIME SEND OMVS OSHELL BPXBATCH
  MKDIR RACDCERT RACLINK RACMAP RACPRIV RVARY CKXLOGID TSS ACF`.split(/\s+/),
);

/** The starts of the keywords and segments that take a secret. */
const MAY_HOLD_SECRET = /\b(PAS|PHR|SES|SSI|KE|PRO|BIN|RVA)/i;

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
): CommandOutcome[] {
  let room = MAX_LISTING_LINES;
  // After a command that could not be read, a stray word may be the rest of its password.
  let wary = false;
  return deck.map((item) => {
    const nothing = { line: item.line, verb: '', command: '', targets: [], violation: false, changed: false };
    if ('message' in item) return { ...nothing, code: 4, messages: [`PWS020I ${item.message}`] };
    checkTime();
    const context = new Context(db, new Issuer(db, issuer), hasher, room, checkTime);
    const outcome = runStatement(context, item, wary);
    room -= context.messages.length;
    wary =
      outcome.command.endsWith(MASK) ||
      (outcome.code >= 8 && DEFINITIONS.get(outcome.verb)?.secrets !== undefined);
    return { ...nothing, ...outcome };
  });
}

export function highestCode(outcomes: readonly CommandOutcome[]): ReturnCode {
  return outcomes.reduce<ReturnCode>((highest, { code }) => (code > highest ? code : highest), 0);
}

type Result = Pick<CommandOutcome, 'verb' | 'command' | 'code' | 'messages'> & Partial<CommandOutcome>;

function runStatement(context: Context, { text, cutShort }: Statement, wary: boolean): Result {
  const [, first = '', rest = ''] = /^[\s,]*([^\s,(]*)(.*)$/s.exec(text) ?? [];
  const name = foldName(first);
  const definition = DEFINITIONS.get(name);
  const unread = (verb: string): string => (rest.trim() === '' ? verb : `${verb} ${MASK}`);
  if (UNSUPPORTED.has(name))
    return {
      verb: name,
      command: unread(name),
      code: 4,
      messages: [`PWS021I ${name} IS NOT SUPPORTED, AND IS SKIPPED`],
    };
  if (!definition) {
    const named =
      /^[A-Z@#$][A-Z0-9@#$]{0,7}$/.test(name) && (rest.startsWith('(') || (!wary && rest.trim() !== ''));
    const verb = named ? name : MASK;
    return {
      verb,
      command: named ? unread(verb) : MASK,
      code: 12,
      messages: [`IKJ56500I COMMAND ${verb} NOT FOUND`],
    };
  }

  const verb = definition.name;
  const { db, issuer } = context;
  const audit = db.options;
  let command =
    definition.secrets || MAY_HOLD_SECRET.test(rest)
      ? unread(verb)
      : verb + rest.replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ').trimEnd();
  try {
    if (cutShort) throw new CommandError('PWS004I THE DECK ENDS IN THE MIDDLE OF THIS COMMAND');
    const { positional, operands } = parse(definition, itemsOf(rest));
    command = normalized(definition, positional, operands);
    db.atomically(() => definition.run(context, operands, ...positional));
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    context.done = false;
    context.fail(error);
  }
  const { code, messages, targets, violation, className } = context;
  const { event } = definition;
  const changed = context.done && event !== undefined;
  const special = issuer.special || issuer.hasInSomeGroup('special');
  const logged =
    (violation && audit.cmdviol) ||
    ((changed || violation) && (issuer.user?.uaudit || verb === 'SETROPTS')) ||
    (changed && ((special && audit.saudit) || audit.audit.includes(className ?? '')));
  const log =
    logged && event !== undefined ? { event, qualifier: violation ? (changed ? 2 : 1) : 0 } : undefined;
  return { verb, command, code, messages, class: className, targets, violation, changed, log };
}

function parse(
  definition: CommandDefinition,
  items: readonly Item[],
): { positional: Word[][]; operands: Operands } {
  const guarded = definition.secrets !== undefined;
  const positional = definition.positional.map((what, at) => {
    const item = items[at];
    const words = item === undefined ? [] : isWord(item) ? [item] : wordsIn(item, what);
    // PASSWORD=secret, where the user was forgotten, is no user to name in a message.
    const misplaced = guarded && words.some(({ raw }) => raw.includes('='));
    if (misplaced || (words.length === 0 && !what.endsWith('?'))) throw missing(what);
    return words;
  });
  return { positional, operands: new Operands(items.slice(positional.length), definition.keywords, guarded) };
}

function normalized(
  { name, secrets = [] }: CommandDefinition,
  positional: readonly Word[][],
  operands: Operands,
): string {
  const names = positional.flatMap((words) =>
    words.length > 1 ? `(${render(words)})` : words.map(({ raw }) => raw),
  );
  const keywords = operands.all.map(({ keyword, key, items }) =>
    items ? `${keyword}(${secrets.includes(key) ? MASK : render(items, key)})` : keyword,
  );
  return [name, ...names, ...keywords].join(' ');
}
