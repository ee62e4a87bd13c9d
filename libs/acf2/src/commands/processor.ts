import {
  CommandError,
  foldText,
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
} from '#racf';
import type { RecordChange } from '#saf';
import type { Acf2Database } from '../database';
import { operandsOf, type Operand } from '../deck/operands';
import type { AcfStatement } from '../deck/statements';
import { subcommandFor, UNSUPPORTED } from '../deck/subcommands';
import { DATA_SETS, setTitle } from '../model';
import { decompile } from '../rules/compile';
import { effectsOf } from '../settings';
import { SECRET_FIELDS } from './fields';
import { changeRecords, deleteRecords, insertRecord, listRecords } from './infostorage';
import { changeLogonids, deleteLogonids, insertLogonid, listLogonids } from './logonids';
import { modify, show } from './operator';
import { changeEntry, compileRuleSet, deleteRuleSets, listRuleSets, storeRuleSet } from './rule-sets';
import { invalid, Reply, Session, type Setting } from './session';
import { set } from './settings';

export interface Acf2Outcome extends CommandOutcome {
  /** The messages about lines of rule text, each with its own line. */
  readonly located?: Reply['located'];
}

export interface DeckOptions {
  /** Called as the work goes; it may throw to give it up. */
  readonly checkTime?: () => void;
  readonly exit?: Exit;
  /** For a conversion: records keep their places in this file, any field is taken, and nothing is listed. */
  readonly file?: string;
}

const LOOKING = ['LIST', 'DECOMP', 'SHOW'];
const CHANGING = ['INSERT', 'CHANGE', 'DELETE', 'STORE', 'RECKEY', 'MODIFY'];

/** Runs ACF subcommands one after another, each whole or not at all. A failure stops nothing. */
export function runDeck(
  db: Acf2Database,
  hasher: Hasher,
  issuer: IssuerName,
  deck: readonly DeckItem[],
  { checkTime, exit, file }: DeckOptions = {},
): Acf2Outcome[] {
  const session = new Session(db, hasher, issuer, file);
  let room = MAX_LISTING_LINES;
  let compiledAt = 0;
  const nothing = { verb: '', command: '', targets: [], violation: false, changed: false };
  const unstored: Acf2Outcome[] = [];
  const noteUnstored = ({ compiled } = session): void => {
    const messages = compiled ? [`PWF026W ${setTitle(compiled)} is compiled, but no STORE follows`] : [];
    if (compiled) unstored.push({ ...nothing, line: compiledAt, code: 4, messages });
    session.compiled = undefined;
  };
  const outcomes = deck.map((item, index): Acf2Outcome => {
    const { line } = item;
    if ('message' in item) return { ...nothing, line, code: 4, messages: [`PWS020I ${item.message}`] };
    checkTime?.();
    const statement: AcfStatement = item;
    if (statement.cards) {
      noteUnstored();
      compiledAt = line;
    }
    const outcome = {
      ...nothing,
      line,
      ...run(new Reply(session, line, statement.listed !== undefined, room), statement, exit),
    };
    room -= outcome.messages.length;
    return exit?.after(outcome, index) ?? outcome;
  });
  noteUnstored();
  return [...outcomes, ...unstored];
}

function run(
  reply: Reply,
  statement: AcfStatement,
  exit: Exit | undefined,
): Result & Pick<Acf2Outcome, 'located'> {
  const { session } = reply;
  const { text, cards, cutShort = false } = statement;
  const { name, rest } = verbOf(text);
  const own = exit?.own(name, rest, cutShort);
  if (own) return own;
  const verb = cards && (text === '' || /\sSTORE\b/i.test(text)) ? 'STORE' : subcommandFor(name);
  if (verb === undefined || verb === 'CKXLOGID' || UNSUPPORTED.includes(verb)) return unknown(verb, text);

  // Until it has run, any word of a command on records may be a password out of place.
  let command = ['INSERT', 'CHANGE'].includes(verb) ? `${verb} ${MASK}` : verb;
  let [admitted, violation] = [false, false];
  let changes: readonly RecordChange[] = [];
  try {
    if (cutShort) throw invalid('The deck ends in the middle of this command');
    const operands = operandsOf(rest);
    if (operands.some(({ value = '' }) => /(PASSWORD|PWPHRASE)\s*\(/i.test(value)))
      throw invalid('A password stands inside another operand: a parenthesis is out of place');
    if (command === verb) command = echo(verb, operands);
    const refusal = exit?.before(verb, CHANGING.includes(verb));
    if (refusal !== undefined) throw new CommandError(refusal);
    admitted = true;
    const stored = cards ? compileRuleSet(reply, cards) : verb === 'STORE' ? session.compiled : undefined;
    if (stored)
      command = [verb, ...decompile(stored).map((line) => line.trim())].join('; ').replace('; ', ' ');
    changes = session.db.atomically(() => {
      if (verb === 'COMPILE' || verb === 'STORE') {
        session.compiled = verb === 'COMPILE' ? stored : undefined;
        if (!stored) throw invalid('No rule set has been compiled');
        reply.targets.length = 0;
        if (verb === 'STORE') storeRuleSet(reply, stored);
      } else if (session.file === undefined || !LOOKING.includes(verb))
        act(reply, verb, (statement.listed as Setting | undefined) ?? session.setting, operands);
    });
    if (!stored) command = echo(verb, operands);
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    reply.messages.push(error.message);
    reply.code = error.code;
    violation = error.violation;
    if (!violation) reply.event = undefined;
    if (command.endsWith(MASK) && reply.targets.length === 1)
      command = `${verb} ${reply.targets.join()} ${MASK}`;
  }
  const { code, messages, targets, event, located } = reply;
  return {
    ...{ verb, command, code, messages, targets, violation, located, class: reply.class },
    changed: event !== undefined && !violation,
    log: event === undefined ? undefined : { event, qualifier: Number(violation) },
    effects: event === undefined ? undefined : effectsOf(changes),
    subject: admitted ? { class: reply.class, profile: targets[0] } : undefined,
  };
}

/** A word that is no subcommand is not shown, since it may be the rest of a password. */
function unknown(verb: string | undefined, text: string): Result {
  if (verb !== undefined)
    return { verb, command: verb, code: 4, messages: [`PWF009W ${verb} is not supported, and is skipped`] };
  const other = readCommand(text)?.verb ?? (verbOf(text).name === 'TSS' ? 'TSS' : undefined);
  const message = other
    ? `${other} is a ${other === 'TSS' ? 'Top Secret' : 'RACF'} command, and this database is ACF2's`
    : 'This is not an ACF subcommand, nor part of a rule set or a listing';
  return { verb: other ?? MASK, command: other ?? MASK, code: 12, messages: [`PWF012E ${message}`] };
}

function echo(verb: string, operands: readonly Operand[]): string {
  const words = operands.map(({ name, value }) => {
    if (value === undefined) return name;
    return `${name}(${SECRET_FIELDS.includes(name) ? MASK : value.includes('/') ? value : foldText(value)})`;
  });
  return verb === 'MODIFY' ? `F ${words.join(',')}` : [verb, ...words].join(' ');
}

const ON_LOGONIDS = {
  INSERT: insertLogonid,
  CHANGE: changeLogonids,
  DELETE: deleteLogonids,
  LIST: listLogonids,
};
const ON_RULES = { RECKEY: changeEntry, DELETE: deleteRuleSets, LIST: listRuleSets, DECOMP: listRuleSets };
const ON_RECORDS = { INSERT: insertRecord, CHANGE: changeRecords, DELETE: deleteRecords, LIST: listRecords };

function isIn<Table extends object>(table: Table, verb: string): verb is keyof Table & string {
  return Object.hasOwn(table, verb);
}

function act(reply: Reply, verb: string, setting: Setting | undefined, operands: readonly Operand[]): void {
  const { session } = reply;
  if (verb === 'ACF' || verb === 'END')
    Object.assign(session, { setting: 'acf', type: DATA_SETS, sysid: undefined, manySystems: false });
  else if (verb === 'SET') set(session, operands);
  else if (verb === 'MODIFY') modify(reply, operands);
  else if (verb === 'SHOW') show(reply, operands);
  else if (setting === undefined)
    throw new CommandError(`PWF009W ${verb} is skipped, since its setting is not supported`, 4);
  else if ((setting === 'acf' || setting === 'lid') && isIn(ON_LOGONIDS, verb))
    ON_LOGONIDS[verb](reply, operands);
  else if ((setting === 'acf' || setting === 'rule') && isIn(ON_RULES, verb)) ON_RULES[verb](reply, operands);
  else if (setting !== 'acf' && setting !== 'lid' && setting !== 'rule' && isIn(ON_RECORDS, verb))
    ON_RECORDS[verb](reply, setting, operands);
  else throw invalid(`${verb} does not belong to the setting in force: give SET first`);
}
