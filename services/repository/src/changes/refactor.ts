import { Refusal } from '#contracts';
import { entityId, lineId, readKey, type Line } from '#model';
import {
  codeOf,
  definitionKey,
  fitsPattern,
  isOfType,
  LAST_COLUMN,
  lineName,
  moveLine,
  nameChanges,
  referencesOf,
  rewriteLine,
  targetsFor,
  textAt,
  typeOf,
  type OwnedLine,
  type Renaming,
} from '#repository-rules';
import { isDeepStrictEqual } from 'node:util';
import type { Draft } from '../lines/draft';
import { existing } from '../lines/reader';

/** Entities of one type whose code fits a pattern. */
export interface Scope {
  readonly type: string;
  readonly code: string;
}

export function inScope(id: string, scopes: readonly Scope[]): boolean {
  const code = (type: string): string => (type.length > 1 && type.startsWith('$') ? id.slice(4) : codeOf(id));
  return (
    scopes.length === 0 ||
    scopes.some((scope) => isOfType(id, scope.type) && fitsPattern(code(scope.type), scope.code))
  );
}

function newId(id: string, code: string): string {
  const key = readKey({ ...definitionKey(id), entity: code });
  if (typeof key === 'string') throw new Refusal('invalid-request', key);
  if (entityId(key) === id) throw new Refusal('invalid-request', `${id} already has that code.`);
  return entityId(key);
}

/** The reports of a structure, or the occurrences of a user entity. */
async function membersOf(
  draft: Draft,
  id: string,
  library: string,
  view: 'U' | 'Z' | 'I',
): Promise<string[]> {
  const type = { D: 'R', F: '$' }[typeOf(id)];
  const prefix = typeOf(id) === 'D' ? codeOf(id) : textAt(draft.definition(id, library), 'call');
  if (type === undefined || prefix === undefined) return [];
  const all = await draft.definitions([type], library, view);
  return [...new Set(all.filter((line) => line.entity.startsWith(prefix)).map(entityId))];
}

/** Gives an entity a new code in the draft's library and below, and rewrites every use there. */
export async function rename(draft: Draft, id: string, code: string): Promise<void> {
  const { library } = draft;
  const to = newId(id, code);
  await existing(draft, id);
  if ('SR$'.includes(typeOf(id)) && to.slice(0, 4) !== id.slice(0, 4))
    throw new Refusal('unsupported', `A new code for ${id} must also start with ${id.slice(2, 4)}.`);
  const ids = [id, ...(typeOf(id) === 'D' ? await membersOf(draft, id, library, 'I') : [])];
  await draft.load([...ids, to]);
  const above = ids.flatMap((each) => draft.lines(each, library, '>'))[0];
  if (above)
    throw new Refusal(
      'conflict',
      `${above.library}, above ${library}, has lines of ${entityId(above)}. Rename it there.`,
    );
  const lines = ids.flatMap((each) => draft.lines(each, library, 'Z'));
  const renaming = new Map(
    lines.map((line) => [entityId(line), codeOf(to) + line.entity.slice(codeOf(id).length)]),
  );
  const taken = [...renaming].map(([each, next]) => `${typeOf(each)}:${next}`);
  await draft.load(taken);
  const [clash] = taken.flatMap((each) => draft.lines(each, library, 'I'));
  if (clash)
    throw new Refusal(
      'conflict',
      `${entityId(clash)} already exists in ${clash.library}. To use it instead, replace.`,
    );

  await rewriteUses(draft, renaming, []);
  for (const line of ids.flatMap((each) => draft.lines(each, library, 'Z'))) {
    draft.remove(line, line.library);
    draft.put(moveLine(line, renaming), line.library);
  }
}

/** Rewrites the uses of one entity, within some scopes, so that they name another. */
export async function replace(
  draft: Draft,
  id: string,
  code: string,
  scopes: readonly Scope[],
): Promise<void> {
  const to = newId(id, code);
  await existing(draft, to);
  await rewriteUses(draft, new Map([[id, codeOf(to)]]), scopes);
}

/** Moves an entity's lines up from a library below. Gives a warning if it is already there. */
export async function moveUp(draft: Draft, id: string, source: string, whole: boolean): Promise<string[]> {
  const { library } = draft;
  if (!draft.network.descendants(library).includes(source))
    throw new Refusal('conflict', `An entity moves up, and ${source} is not below ${library}.`);
  await draft.load([id]);
  const ids = [id, ...(whole ? await membersOf(draft, id, source, 'U') : [])];
  await draft.load(ids);
  const lines = ids
    .flatMap((each) => draft.lines(each, source, 'U'))
    .filter((line) => whole || entityId(line) === id);
  if (lines.length === 0) throw new Refusal('not-found', `${source} has no line of ${id}.`);
  const present = draft.definition(id)?.library === library;
  for (const line of lines) {
    draft.remove(line, source);
    draft.put(line);
  }
  return present
    ? [`${id} already exists in ${library}. The lines of ${source} replace those with the same key.`]
    : [];
}

async function rewriteUses(draft: Draft, renaming: Renaming, scopes: readonly Scope[]): Promise<void> {
  const { network } = draft;
  const twins = [...renaming.keys()].filter((id) => typeOf(id) === 'E').map((id) => `${id}X`);
  const users = await draft.users([...[...renaming.keys()].flatMap(targetsFor), ...twins]);
  const direct = [...new Set(network.view(users, draft.library, 'I').map(entityId))];
  await draft.load([...direct, ...renaming.keys(), ...twins]);
  const called = new Set(users.flatMap(referencesOf).flatMap(({ target, free }) => (free ? [] : target)));
  const fixed = new Set([
    ...[...renaming.keys()].filter((id) =>
      ['programId', 'sortCode'].some((key) => textAt(draft.definition(id), key)),
    ),
    ...twins.filter((id) => called.has(id) || draft.definition(id)),
  ]);
  const families = await familiesOf(draft, direct, renaming);
  const reports = [...renaming.keys()].some((id) => typeOf(id) === 'R') ? await draft.definitions(['R']) : [];
  const rewritten: { library: string; old: OwnedLine; next: Line }[] = [];
  for (const [id, family] of families) {
    for (const library of inScope(id, scopes) ? [draft.library, ...network.descendants(draft.library)] : []) {
      // The library overrides the inherited lines that need it; those below rewrite only their own.
      const lines = draft
        .lines(id, library, library === draft.library ? 'C' : 'U')
        .filter((line) => entityId(line) === id);
      if (lines.length === 0) continue;
      const names = nameChanges(
        family.flatMap((each) => draft.lines(each, library)),
        renaming,
      );
      for (const old of lines) {
        const next = rewriteLine(withReportsListed(old, renaming, reports), renaming, names, fixed);
        if (old.key !== next.key || !isDeepStrictEqual(old.content, next.content))
          rewritten.push({ library, old, next });
      }
    }
  }
  for (const { library, old, next } of rewritten) {
    refuseIfPastMargin(old, next);
    if (lineId(old) !== lineId(next)) {
      if (old.library !== library)
        throw new Refusal(
          'conflict',
          `${lineName(old)} belongs to ${old.library}, and its key would change.`,
        );
      if (draft.find(next, library))
        throw new Refusal('conflict', `${lineName(old)} would become ${lineName(next)}, which exists.`);
      draft.remove(old, library);
    }
    draft.put(next, library);
  }
}

/** For each entity to rewrite, those that share its data names: a program, its macros and its reports. */
async function familiesOf(
  draft: Draft,
  direct: readonly string[],
  renaming: Renaming,
): Promise<Map<string, string[]>> {
  const linesOf = (id: string): OwnedLine[] => draft.lines(id, draft.library, 'I');
  const coded = direct.filter((id) => 'POR'.includes(typeOf(id)));
  const declaring = coded.filter((id) => nameChanges(linesOf(id), renaming).renamed.size > 0);
  const callers = draft.network
    .view(await draft.users(declaring), draft.library, 'I')
    .filter((line) => line.kind === 'macro');
  const heads = [...new Set([...declaring, ...callers.map(entityId)])];
  await draft.load(heads);
  const reports = heads.length > 0 ? (await draft.definitions(['R'], draft.library, 'I')).map(entityId) : [];
  const families = new Map(direct.map((id) => [id, [id]]));
  for (const head of heads) {
    const calls = linesOf(head).filter((line) => line.kind === 'macro' || line.kind === 'file');
    const targets = calls.flatMap(referencesOf).map(({ target }) => target);
    const family = [
      head,
      ...targets.filter((target) => typeOf(target) === 'P'),
      ...reports.filter((report) => targetsFor(report).some((target) => targets.includes(target))),
    ];
    await draft.load(family);
    for (const id of family) families.set(id, [...new Set([...(families.get(id) ?? []), ...family])]);
  }
  return families;
}

/** A renamed report keeps its old letter in the program, which takes a list of the reports. */
function withReportsListed(line: OwnedLine, renaming: Renaming, reports: readonly Line[]): Line {
  const all = referencesOf(line)
    .find(({ target }) => /^R:..\*$/.test(target))
    ?.target.slice(2, 4);
  const own = reports.filter((report) => report.entity.slice(0, 2) === all);
  const relettered = own.some(
    ({ entity }) => (renaming.get(`R:${entity}`) ?? entity).charAt(2) !== entity.charAt(2),
  );
  return relettered
    ? { ...line, content: { ...line.content, reports: own.map(({ entity }) => entity.charAt(2)) } }
    : line;
}

function refuseIfPastMargin(old: Line, next: Line): void {
  const [before = '', after = ''] = [textAt(old, 'text'), textAt(next, 'text')];
  if (old.kind === 'cobol' && after.length > Math.max(before.length, LAST_COLUMN))
    throw new Refusal('conflict', `${lineName(old)} would pass column ${LAST_COLUMN}. Split the line first.`);
}
