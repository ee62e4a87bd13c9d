import { CommandError, type Card } from '#racf';
import type { Acf2Database } from '../database';
import { operandsOf, plain, written } from '../deck/operands';
import { DATA_SETS, MODES, setTitle, type Entry, type RuleSet } from '../model';
import { checkDataSetMask, entryText, inSearchOrder, readEntry, searchOrder, uidMask } from './entries';

export interface RuleMessage {
  readonly line: number;
  readonly error: boolean;
  readonly text: string;
}

export interface Compiled {
  /** Absent if there is any error: half a rule set could allow what the whole prevents. */
  readonly set?: RuleSet;
  readonly messages: readonly RuleMessage[];
}

type Draft = { -readonly [Key in keyof RuleSet]: RuleSet[Key] };

export const MAX_ENTRIES = 10_000;
const CONTROL =
  /^\s*(\$(KEY|TYPE|MODE|PREFIX|USERDATA|OWNER|MEMBER|RESOWNER|RECNAME)\s*\(|(TYPE|USERDATA)\s*\(|\$(NOSORT|ROLESET|NORULELNG)\b)/i;
const DELEGATION = /^\s*%(R?CHANGE)\b(.*)$/i;

function wrong(message: string): CommandError {
  return new CommandError(`PWF021E ${message}`);
}

export function isControlStatement(text: string): boolean {
  return CONTROL.test(text) || DELEGATION.test(text);
}

export function checkKey(type: string, key: string): void {
  if (type === DATA_SETS ? /^[A-Z@#$][A-Z0-9@#$-]{0,7}$/.test(key) : /^[^\s()',]{1,40}$/.test(key)) return;
  throw wrong(
    type === DATA_SETS
      ? `The key of a data set rule is one qualifier without a mask, which ${key} is not`
      : `A resource key has 1 to 40 characters and no blank, which ${key} has not`,
  );
}

export function checkType(type: string): string {
  if (/^[A-Z0-9@#$]{3}$/.test(type)) return type;
  throw wrong(`A resource type has 3 characters, which ${type} has not`);
}

/** `type` holds unless the text gives one. With a `file`, the set and its entries keep their places. */
export function compile(db: Acf2Database, cards: readonly Card[], type = DATA_SETS, file?: string): Compiled {
  const messages: RuleMessage[] = [];
  const attempt = (line: number, work: () => void): void => {
    try {
      work();
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      messages.push({ line, error: true, text: error.message });
    }
  };
  const placeAt = (line: number): Pick<Entry, 'place'> =>
    file === undefined ? {} : { place: { file, line } };
  const first = cards[0]?.line ?? 0;
  const set: Draft = { type, key: '', entries: [], ...placeAt(first) };
  for (const { line, text } of cards) if (isControlStatement(text)) attempt(line, () => control(set, text));
  if (messages.length === 0)
    attempt(first, () => {
      if (set.key === '') throw wrong('A rule set starts with $KEY');
      if (cards.length > MAX_ENTRIES) throw wrong(`A rule set is limited to ${MAX_ENTRIES} lines`);
      checkKey(set.type, set.key);
      if (set.type === DATA_SETS && set.prefix) checkDataSetMask(set.prefix, 'prefix');
    });
  if (messages.length > 0) return { messages };

  const entries: Entry[] = [];
  const lines = new Map<string, number>();
  for (const { line, text } of cards.filter((card) => !isControlStatement(card.text))) {
    const warn = (warning: string): unknown => messages.push({ line, error: false, text: warning });
    attempt(line, () => {
      const entry = { ...readEntry(db, set, text, warn), ...placeAt(line) };
      const order = searchOrder(set, entry);
      const twin = lines.get(order);
      if (twin === undefined) lines.set(order, line);
      else warn(`PWF022W The entry asks the same as that of line ${twin}, and so is never used`);
      entries.push(entry);
    });
  }
  if (messages.some(({ error }) => error)) return { messages };
  return { set: { ...set, entries: inSearchOrder(set, entries) }, messages };
}

function control(set: Draft, text: string): void {
  const [, verb, masks = ''] = DELEGATION.exec(text) ?? [];
  if (verb !== undefined) {
    const list = verb.length === 'CHANGE'.length ? 'change' : 'rchange';
    set[list] = [...(set[list] ?? []), ...masks.split(',').map((mask) => uidMask(mask.trim()) ?? '*')];
    return;
  }
  for (const operand of operandsOf(text)) {
    const name = operand.name.replace(/^\$/, '');
    const value = plain(operand.value ?? '');
    if (name === 'KEY') set.key = value;
    else if (name === 'TYPE') set.type = checkType(value);
    else if (name === 'PREFIX') set.prefix = value.replace(/\.$/, '');
    else if (name === 'USERDATA') set.userData = value;
    else if (name === 'OWNER' || name === 'RESOWNER') set.owner = value;
    else if (name === 'MEMBER') set.member = value;
    else if (name === 'NOSORT') set.noSort = true;
    else if (name === 'MODE') {
      set.mode = MODES.find((mode) => mode === value);
      if (!set.mode) throw wrong(`$MODE takes ${MODES.join(', ')}, not "${value}"`);
    } else if (name !== 'ROLESET' && name !== 'NORULELNG')
      throw wrong(`${operand.name} is not a control statement that is supported`);
  }
}

export function controlLines(set: RuleSet): string[] {
  const { mode, prefix, owner, member, userData } = set;
  const valued = { $MODE: mode, $PREFIX: prefix, $OWNER: owner, $MEMBER: member, $USERDATA: userData };
  return [
    setTitle(set),
    ...Object.entries(valued).flatMap(([name, value]) => (value === undefined ? [] : written(name, value))),
    ...(set.noSort ? ['$NOSORT'] : []),
    ...(set.change ?? []).map((mask) => `%CHANGE ${mask}`),
    ...(set.rchange ?? []).map((mask) => `%RCHANGE ${mask}`),
  ];
}

/** The text of a rule set, which compiles to the same set. */
export function decompile(set: RuleSet): string[] {
  return [...controlLines(set), ...set.entries.map((entry) => ` ${entryText(set.type, entry)}`)];
}
