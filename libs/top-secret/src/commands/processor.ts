import {
  CommandError,
  MASK,
  MAX_LISTING_LINES,
  readCommand,
  verbOf,
  type CommandOutcome,
  type DeckItem,
  type Exit,
  type Hasher,
  type IssuerName,
  type Result,
  type Statement,
} from '#racf';
import { foldName } from '#saf';
import type { TopSecretDatabase } from '../database';
import { create, deleteAcid, replace } from './acids';
import { Command, echo, invalid, operandsOf } from './command';
import { list, whoHas } from './listings';
import { addTo, modify, permit, remove } from './resources';

interface Definition {
  readonly run: (command: Command) => void;
  /** The RACF event under which the log keeps it, if it changes something. */
  readonly event?: number;
  readonly untargeted?: boolean;
}

const FUNCTIONS: Readonly<Record<string, Definition>> = {
  CREATE: { run: create, event: 10 },
  ADDTO: { run: addTo, event: 13 },
  REPLACE: { run: replace, event: 13 },
  REMOVE: { run: remove, event: 13 },
  DELETE: { run: deleteAcid, event: 17 },
  PERMIT: { run: (command) => permit(command, false), event: 19 },
  REVOKE: { run: (command) => permit(command, true), event: 19 },
  MODIFY: { run: modify, event: 24, untargeted: true },
  LIST: { run: list },
  WHOHAS: { run: (command) => whoHas(command, true), untargeted: true },
  WHOOWNS: { run: (command) => whoHas(command, false), untargeted: true },
};
const UNSUPPORTED =
  /^(ADMIN|DEADMIN|MOVE|RENAME|REFRESH|WHOAMI|LOCK|UNLOCK|HELP|GENCERT|GENREQ|CHKCERT|EXPORT|REKEY|ROLLOVER)$/;
const VERB = 'TSS';

/** Runs TSS commands one after another, each whole or not at all. A failure stops nothing. */
export function runDeck(
  db: TopSecretDatabase,
  hasher: Hasher,
  issuer: IssuerName,
  deck: readonly DeckItem[],
  checkTime: () => void = () => undefined,
  exit?: Exit,
): CommandOutcome[] {
  let room = MAX_LISTING_LINES;
  return deck.map((item, index) => {
    const nothing = { line: item.line, verb: '', command: '', targets: [], violation: false, changed: false };
    if ('message' in item) return { ...nothing, code: 4, messages: [`PWS020I ${item.message}`] };
    checkTime();
    const outcome = { ...nothing, ...run(db, hasher, issuer, item, room, exit) };
    room -= outcome.messages.length;
    return exit?.after(outcome, index) ?? outcome;
  });
}

function run(
  db: TopSecretDatabase,
  hasher: Hasher,
  issuer: IssuerName,
  { text, cutShort = false }: Statement,
  room: number,
  exit?: Exit,
): Result {
  const { name, rest } = verbOf(text);
  const own = exit?.own(name, rest, cutShort);
  if (own) return own;
  if (name !== VERB) return foreign(name, text);
  // Until it has run, any word may be a password out of place.
  let known: Partial<CommandOutcome> & Pick<Result, 'verb' | 'command'> = {
    verb: VERB,
    command: `${VERB} ${MASK}`,
  };
  let event: number | undefined;
  try {
    if (cutShort) throw invalid('The deck ends in the middle of this command');
    const operands = operandsOf(rest);
    const [{ name: verb, words = [] } = { name: '' }, ...keywords] = operands;
    if (UNSUPPORTED.test(verb))
      throw new CommandError(`PWT009W TSS ${verb} is not supported, and is skipped`, 4);
    const definition = FUNCTIONS[verb];
    if (!definition) throw invalid(`The functions are ${Object.keys(FUNCTIONS).join(', ')}`);
    known = { verb: VERB, command: `${VERB} ${verb} ${MASK}` };
    if (words.length !== (definition.untargeted ? 0 : 1))
      throw invalid(
        `${verb} takes ${definition.untargeted ? 'no' : 'one'} ACID in parentheses. If that is a symbol, give it a value`,
      );
    const target = foldName(words[0]?.text ?? '');
    const subject = {
      class: db.get('user', target) || verb === 'CREATE' ? 'USER' : 'ACID',
      profile: target || undefined,
    };
    const command = `${echo(operands.slice(0, 1))}${keywords.length > 0 ? ` ${MASK}` : ''}`;
    known = { verb: VERB, command, class: subject.class, targets: target ? [target] : [] };
    ({ event } = definition);
    const refusal = exit?.before(VERB, event !== undefined);
    if (refusal !== undefined) throw new CommandError(refusal);
    known = { ...known, subject };
    if (
      !issuer.steward &&
      db.get('user', issuer.id)?.type !== 'SCA' &&
      !(verb === 'LIST' && target === issuer.id)
    )
      throw new CommandError(`PWT010E ${issuer.id} may not give TSS ${verb}: that needs TYPE(SCA)`, 8, true);
    if (verb === 'DELETE' && target === issuer.id && !issuer.steward)
      throw invalid('Nobody may delete their own ACID');
    const running = new Command(db, hasher, target, keywords);
    db.atomically(() => {
      definition.run(running);
      running.finish();
    });
    if (running.messages.length > room)
      throw invalid('The listings of this deck are too long: ask for less at a time');
    const log = event === undefined ? undefined : { event, qualifier: 0 };
    return {
      ...known,
      command: echo(operands),
      code: running.code,
      messages: running.messages,
      changed: log !== undefined,
      log,
    };
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    const { code, message, violation } = error;
    const log = violation && event !== undefined ? { event, qualifier: 1 } : undefined;
    return { ...known, code, messages: [message], violation, log };
  }
}

/** A word that is no command is not shown, since it may be the rest of a password. */
function foreign(name: string, text: string): Result {
  if (['PROFILE', 'END', 'TIME'].includes(name))
    return {
      verb: name,
      command: name,
      code: 4,
      messages: [`PWT009W ${name} is not supported, and is skipped`],
    };
  const verb = readCommand(text)?.verb;
  const message = verb
    ? `${verb} is a RACF command, and this database is Top Secret's`
    : 'A Top Secret command starts with TSS';
  return { verb: verb ?? MASK, command: verb ?? MASK, code: 12, messages: [`PWT011E ${message}`] };
}
