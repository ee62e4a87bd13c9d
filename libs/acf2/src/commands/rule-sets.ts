import { CommandError, DATASET, type Card } from '#racf';
import { plain, type Operand } from '../deck/operands';
import { fits, fitsUid } from '../masks';
import { DATA_SETS, listOf, ruleKey, setTitle, textOf, type RuleSet } from '../model';
import { ruleSetsInOrder } from '../review';
import { checkKey, compile, controlLines, decompile, MAX_ENTRIES } from '../rules/compile';
import { entryText, inSearchOrder, readEntry, searchOrder } from '../rules/entries';
import { isInScope } from '../subject';
import { EVENTS, invalid, notFound, type Reply, type Session } from './session';

type Named = Pick<RuleSet, 'type' | 'key'>;

function about(reply: Reply, { type, key }: Named, event?: number): void {
  reply.about(type === DATA_SETS ? DATASET : type, key, event);
}

function hasInScope({ db, privileges }: Session, privilege: string, { type, key }: Named): boolean {
  const [list, name] = type === DATA_SETS ? (['DSN', key] as const) : (['INF', `R${type}${key}`] as const);
  return privileges[privilege] === true && isInScope(db, privileges, list, name);
}

/** SECURITY, the owner of a prefix and %CHANGE may change all of a set; %RCHANGE only its entries. */
function authority(session: Session, named: Named): 'all' | 'entries' | undefined {
  const { db, privileges } = session;
  if (privileges['NO-STORE'] === true) return undefined;
  if (hasInScope(session, 'SECURITY', named)) return 'all';
  const { CENTRAL, CHANGE } = { ...db.option('OPTS'), ...db.option('RULEOPTS') };
  if (named.type === DATA_SETS && CENTRAL !== true && fits(textOf(privileges, 'PREFIX') ?? '', named.key))
    return 'all';
  const stored = CHANGE === false ? undefined : db.ruleSet(named.type, named.key);
  const names = (masks: readonly string[] = []): boolean => masks.some((mask) => fitsUid(mask, session.uid));
  return names(stored?.change) ? 'all' : names(stored?.rchange) ? 'entries' : undefined;
}

function mayList(session: Session, named: Named): boolean {
  const options = {
    DECOMP: 'SECURITY AUDIT',
    ...session.db.option('OPTS'),
    ...session.db.option('RULEOPTS'),
  };
  return (
    authority(session, named) !== undefined ||
    listOf(options, 'DECOMP').some((name) => hasInScope(session, name, named))
  );
}

export function storeRuleSet(reply: Reply, set: RuleSet): void {
  const { session } = reply;
  const { db, issuer } = session;
  about(reply, set, EVENTS.rule);
  const old = db.ruleSet(set.type, set.key);
  const held = authority(session, set);
  const keepsControls = old !== undefined && controlLines(old).join() === controlLines(set).join();
  reply.require(held === 'all' || (held === 'entries' && keepsControls), `store ${setTitle(set)}`);
  if (set.noSort && db.option('RULEOPTS').$NOSORT === false) throw invalid('RULEOPTS says NO$NOSORT');
  if (old?.place && old.place !== set.place)
    reply.warn(
      `PWF023W This replaces the ${setTitle(set)} of ${old.place.file ?? ''}:${old.place.line ?? ''}`,
    );
  db.set('rule', ruleKey(set), { ...set, storedBy: issuer.id, stored: db.today });
}

export function compileRuleSet(reply: Reply, cards: readonly Card[]): RuleSet {
  const { db, setting, type, file } = reply.session;
  const { set, messages } = compile(db, cards, setting === 'rule' ? type : DATA_SETS, file);
  for (const message of messages) {
    reply.located.push(message);
    reply.warn(`${message.text} (line ${message.line})`);
  }
  if (!set) throw new CommandError('PWF024E The rule set has errors, and none of it is kept');
  about(reply, set);
  return set;
}

/** Adds an entry, in place of one that asks the same; or deletes that one. */
export function changeEntry(reply: Reply, [first, action, ...others]: readonly Operand[]): void {
  const { session } = reply;
  const { db, type } = session;
  if (
    !first ||
    first.value !== undefined ||
    action?.value === undefined ||
    others.length > 0 ||
    !/^(ADD|DEL(ETE)?)$/.test(action.name)
  )
    throw invalid('RECKEY takes a key, then ADD(entry) or DELETE(entry)');
  checkKey(type, first.name);
  const set = db.ruleSet(type, first.name) ?? { type, key: first.name, entries: [], ...reply.place };
  about(reply, set, EVENTS.rule);
  reply.require(authority(session, set) !== undefined, `store ${setTitle(set)}`);
  const entry = { ...readEntry(db, set, action.value, (message) => reply.warn(message)), ...reply.place };
  const order = searchOrder(set, entry);
  const twin = set.entries.find((each) => each.mask === entry.mask && searchOrder(set, each) === order);
  const adds = action.name === 'ADD';
  if (!adds && !twin) throw notFound(`such entry in ${setTitle(set)}`);
  if (adds && set.entries.length >= MAX_ENTRIES)
    throw invalid(`A rule set is limited to ${MAX_ENTRIES} entries`);
  if (adds && twin) reply.print([`PWF025I This replaces the entry ${entryText(type, twin)}`]);
  const entries = twin
    ? set.entries.flatMap((each) => (each !== twin ? each : adds ? entry : []))
    : [...set.entries, entry];
  storeRuleSet(reply, { ...set, entries: inSearchOrder(set, entries) });
}

function selected(reply: Reply, [first, ...others]: readonly Operand[]): readonly RuleSet[] {
  const { session } = reply;
  const { db, type } = session;
  if (!first || others.length > 0 || (first.value !== undefined && first.name !== 'LIKE'))
    throw invalid('Name one key, or give LIKE');
  if (first.value === undefined) {
    const set = db.ruleSet(type, first.name);
    if (!set) throw notFound(`rule set ${setTitle({ type, key: first.name })}`);
    return [set];
  }
  const mask = plain(first.value);
  const sets = ruleSetsInOrder(db).filter(
    (set) => set.type === type && fits(mask, set.key) && mayList(session, set),
  );
  if (sets.length === 0) reply.warn('PWF008W No rule set matches');
  return sets;
}

export function listRuleSets(reply: Reply, operands: readonly Operand[]): void {
  for (const set of selected(reply, operands)) {
    about(reply, set);
    reply.require(mayList(reply.session, set), `list ${setTitle(set)}`);
    const kind = set.type === DATA_SETS ? 'ACCESS' : 'RESOURCE';
    reply.print([
      `ACF75052 ${kind} RULE ${set.key} STORED BY ${set.storedBy ?? ''} ON ${set.stored ?? ''}`,
      ...decompile(set),
    ]);
  }
}

export function deleteRuleSets(reply: Reply, operands: readonly Operand[]): void {
  for (const set of selected(reply, operands)) {
    about(reply, set, EVENTS.deleteRule);
    reply.require(authority(reply.session, set) === 'all', `delete ${setTitle(set)}`);
    reply.session.db.set('rule', ruleKey(set), undefined);
  }
}
