// What can be known of a command without running it. Nothing that leaves here holds a secret.
import { foldName } from '#saf';
import { SUPPLIED_CLASSES } from '../classes';
import { CommandError, isWord, itemsOf, MASK, type Item, type Word } from '../deck/words';
import { DATASET } from '../model';
import type { CommandDefinition } from './context';
import { addDataSet, alterDataSet, deleteDataSet } from './data-sets';
import { addGroup, alterGroup, connect, deleteGroup, remove } from './groups';
import { listGroup, listUser } from './list-ids';
import { listDataSet, listResource, search } from './list-profiles';
import { missing, Operands, wordsIn } from './operands';
import { permit } from './permit';
import { alterResource, defineResource, deleteResource } from './resources';
import { ALL_SEGMENTS, render } from './segments';
import { setOptions } from './setropts';
import { addUser, alterUser, deleteUser, password } from './users';

const ON_USERS = [addUser, alterUser, deleteUser, password, connect, remove, listUser];
const ON_GROUPS = [addGroup, alterGroup, deleteGroup, listGroup];
const ON_DATA_SETS = [addDataSet, alterDataSet, deleteDataSet, listDataSet, permit, search];
const ON_RESOURCES = [defineResource, alterResource, deleteResource, listResource];

export const DEFINITIONS: ReadonlyMap<string, CommandDefinition> = new Map(
  [...ON_USERS, ...ON_GROUPS, ...ON_DATA_SETS, ...ON_RESOURCES, setOptions].flatMap((definition) => [
    [definition.name, definition] as const,
    [definition.alias, definition] as const,
  ]),
);

/** The starts of the keywords and segments that take a secret. */
const MAY_HOLD_SECRET = /\b(KE|PRO|BIN|RVA|P[AHW]?\s*[(=])|PAS|PHR|SES|SSI|KEY[ME]|BINDP|RVAR/i;
/** Such a keyword, with its value still there. An apostrophe out of place hides it inside another operand. */
const UNMASKED =
  /(?<![A-Z0-9])(?:PA[SWORD]*|PH[RASE]*|(?:BINDP|SES|SSI|KEY[ME])[A-Z]{0,8})[\s,]*[(=](?!\*{8}\))/i;
/** Their values name profiles or members, and so keep their case in a class that has it. */
const NAMING = ['ADDMEM', 'DELMEM', 'FROM', 'MASK', 'FILTER'];
const OF_CLASSES = ['CLASSACT', 'GENERIC', 'GENCMD', 'GLOBAL', 'AUDIT', 'STATISTICS', 'RACLIST'];
const SETROPTS = 'setropts';

/** What a command is about. */
export interface Subject {
  readonly class?: string;
  /** The first user, group or profile that it names. */
  readonly profile?: string;
}

export interface Parsed {
  readonly positional: readonly Word[][];
  readonly operands: Operands;
  /** With keywords in full, names in upper case and secrets masked. */
  readonly command: string;
  readonly subject: Subject;
}

export function verbOf(text: string): { name: string; rest: string } {
  const [, first = '', rest = ''] = /^[\s,]*([^\s,(]*)(.*)$/s.exec(text) ?? [];
  return { name: foldName(first), rest };
}

export function unread(verb: string, rest: string): string {
  return rest.trim() === '' ? verb : `${verb} ${MASK}`;
}

/** A command that does not parse. One that may hold a secret keeps only its verb. */
export function unparsed({ name, secrets }: CommandDefinition, rest: string): string {
  return secrets || MAY_HOLD_SECRET.test(rest)
    ? unread(name, rest)
    : name + rest.replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ').trimEnd();
}

/** Cuts a command that parsed, or a message that quotes it, where a secret may still show. */
export function withoutStraySecret(definition: CommandDefinition, command: string): string {
  const found = definition === setOptions ? null : UNMASKED.exec(command);
  return found ? command.slice(0, found.index + found[0].length) + MASK : command;
}

export function parse(
  definition: CommandDefinition,
  rest: string,
  isMixedCase: (className: string) => boolean,
): Parsed {
  const items = itemsOf(rest);
  const guarded = definition.secrets !== undefined;
  const positional = definition.positional.map((what, at) => {
    const item = items[at];
    const words = item === undefined ? [] : isWord(item) ? [item] : wordsIn(item, what);
    // PASSWORD=secret where the user was forgotten, or a secret behind a stray apostrophe, is no name to show.
    const misplaced = words.some(({ raw }) =>
      guarded ? /[=(]|.'./.test(raw) : raw.includes('(') && UNMASKED.test(raw),
    );
    if (misplaced || (words.length === 0 && !what.endsWith('?'))) throw missing(what);
    return words;
  });
  const operands = new Operands(items.slice(positional.length), definition.keywords, guarded);
  const subject = subjectOf(definition, positional, operands);
  const mixed = isMixedCase(subject.class ?? '');
  const names = positional.flatMap((words, at) => {
    const shown = mixed && at === positional.length - 1 ? words : words.map(folded);
    return shown.length > 1 ? `(${render(shown)})` : shown.map(({ raw }) => raw);
  });
  const keywords = operands.all.map(({ keyword, key, items: values }) => {
    if (!values) return keyword;
    if (definition.secrets?.includes(key)) return `${keyword}(${MASK})`;
    const keepsCase =
      ALL_SEGMENTS.has(key) || key === 'WHEN' || key === 'APPLDATA' || (mixed && NAMING.includes(key));
    return `${keyword}(${render(foldedItems(values, keepsCase), key)})`;
  });
  const profile =
    mixed || definition === setOptions ? subject.profile : subject.profile && foldName(subject.profile);
  return {
    positional,
    operands,
    command: [definition.name, ...names, ...keywords].join(' '),
    subject: { ...subject, profile },
  };
}

function folded(word: Word): Word {
  return word.raw.includes("'") ? word : { ...word, raw: foldName(word.raw) };
}

/** Where values keep their case, the keywords before parentheses are still folded. */
function foldedItems(items: readonly Item[], keepsCase: boolean): Item[] {
  return items.map((item, at) => {
    if (!isWord(item)) return foldedItems(item, keepsCase);
    return keepsCase && !Array.isArray(items[at + 1]) ? item : folded(item);
  });
}

function subjectOf(
  definition: CommandDefinition,
  positional: readonly Word[][],
  operands: Operands,
): Subject {
  const first = (key: string): string | undefined => operands.get(key)?.items?.find(isWord)?.text;
  if (definition === setOptions) {
    const named = operands.all.flatMap(({ key, items = [] }) =>
      OF_CLASSES.includes(key) ? items.filter(isWord) : [],
    );
    const [only = '*', second] = new Set(named.map(({ text }) => foldName(text)));
    return { class: only === '*' || second !== undefined ? SETROPTS : only, profile: SETROPTS };
  }
  const profile = positional.at(-1)?.[0]?.text ?? first('USER') ?? first('DATASET');
  if (ON_USERS.includes(definition)) return { class: 'USER', profile };
  if (ON_GROUPS.includes(definition)) return { class: 'GROUP', profile };
  return {
    class: foldName(
      (ON_RESOURCES.includes(definition) ? positional[0]?.[0]?.text : first('CLASS')) ?? DATASET,
    ),
    profile,
  };
}

/** Whether a command, copied from a log, still has asterisks where its secret was. */
export function holdsMask({ secrets = [] }: CommandDefinition, { all }: Operands): boolean {
  const holds = (items: readonly Item[], secret: boolean): boolean =>
    items.some((item) =>
      isWord(item) ? item.text === MASK && (secret || !item.quoted) : holds(item, secret),
    );
  return all.some(({ key, items = [] }) => holds(items, secrets.includes(key) || ALL_SEGMENTS.has(key)));
}

/** A RACF command that was given elsewhere, as the log keeps it. Undefined for any other verb. */
export function readCommand(
  text: string,
): (Subject & { readonly verb: string; readonly command: string }) | undefined {
  const { name, rest } = verbOf(text);
  const definition = DEFINITIONS.get(name);
  if (!definition) return undefined;
  try {
    const { command, subject } = parse(
      definition,
      rest,
      (className) => SUPPLIED_CLASSES.get(className)?.mixedCase ?? false,
    );
    return { verb: definition.name, command: withoutStraySecret(definition, command), ...subject };
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    return { verb: definition.name, command: unparsed(definition, rest) };
  }
}
