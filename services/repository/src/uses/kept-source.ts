import { SourceIndex } from '#import';
import { assemble, entityId } from '#model';
import {
  callTargets,
  copyTargets,
  groupBy,
  referencesOf,
  typeOf,
  UNKNOWN_MEMBER,
  type OwnedLine,
  type View,
} from '#repository-rules';
import type { Draft } from '../lines/draft';

/** A line of COBOL kept as source that copies a structure, names one of its fields, or calls a program. */
export interface SourceUse {
  readonly line: OwnedLine;
  readonly target: string;
  readonly free: boolean;
}

/**
 * The uses of some entities by kept source. The index knows only the members and literals of each line, which
 * gives the candidates; what their names stand for is worked out here. An element is found through its
 * structure, which must be among the ids.
 */
export async function sourceUsers(
  draft: Draft,
  ids: readonly string[],
  view: View = 'C',
  library = draft.library,
): Promise<SourceUse[]> {
  const named = ids.filter((id) => 'DP'.includes(typeOf(id)));
  const definitions = draft.network.view(
    await draft.snapshot.definitionsOf(named),
    library,
    view === 'C' ? 'C' : 'I',
  );
  const programs = definitions.filter(({ type }) => type === 'P');
  const candidates = new Set<string>();
  const uses: SourceUse[] = [];
  const structures = definitions.filter(({ type }) => type === 'D');
  let targets = [...structures.flatMap(copyTargets), ...programs.flatMap(callTargets), UNKNOWN_MEMBER];
  for (let first = true; targets.length > 0; first = false) {
    const lines = draft.network
      .view(await draft.users(targets), library, view)
      .filter((line) => referencesOf(line).some(({ target }) => targets.includes(target)));
    for (const line of first ? lines.filter(({ kind }) => kind === 'work') : []) {
      const copied = structures.filter((each) =>
        referencesOf(line).some(({ target }) => copyTargets(each).includes(target)),
      );
      uses.push(...copied.map((each) => ({ line, target: entityId(each), free: false })));
    }
    const found = [...new Set(lines.filter(({ kind }) => kind === 'cobol').map(entityId))].filter(
      (id) => !candidates.has(id),
    );
    for (const id of found) candidates.add(id);
    const copybooks = await draft.snapshot.definitionsOf(found.filter((id) => typeOf(id) === 'D'));
    targets = copybooks.filter(({ type }) => type === 'D').flatMap(copyTargets);
  }
  return candidates.size === 0
    ? uses
    : [
        ...uses,
        ...(
          await resolve(
            draft,
            [...candidates],
            programs.map(({ entity }) => entity),
            library,
            view,
          )
        ).filter(({ target }) => ids.includes(target)),
      ];
}

/** What some entities kept as source use. Only the programs listed are known as called ones. */
async function resolve(
  draft: Draft,
  owners: readonly string[],
  called: readonly string[],
  library: string,
  view: View = 'C',
): Promise<SourceUse[]> {
  await draft.load(owners);
  const { network } = draft;
  const below = view === 'C' ? [] : network.descendants(library);
  const seer = (id: string): string =>
    draft.definition(id, library) ? library : (below.find((each) => draft.definition(id, each)) ?? library);
  const uses: SourceUse[] = [];
  for (const [where, own] of groupBy(owners, seer)) {
    const members = await draft.definitions(['D'], where);
    const lines = own.flatMap((id) => draft.lines(id, where));
    const source = draft.source(where);
    const loaded = new Set(own);
    for (let latest: readonly (typeof lines)[number][] = lines; latest.length > 0;) {
      const copies = new Set(
        latest
          .filter(({ kind }) => kind === 'cobol')
          .flatMap(referencesOf)
          .map(({ target }) => target),
      );
      const wanted = members.filter(
        (each) => copies.has(UNKNOWN_MEMBER) || copyTargets(each).some((target) => copies.has(target)),
      );
      const next = wanted.map(entityId).filter((id) => !loaded.has(id));
      for (const id of next) loaded.add(id);
      latest = (await source.lines(next, [...loaded])) as OwnedLine[];
      for (const line of latest) lines.push(line);
    }
    const programs = network.view(
      await draft.snapshot.definitionsOf(called.map((code) => `P:${code}`)),
      where,
    );
    const dictionary = assemble([...programs, ...lines]);
    const index = new SourceIndex(dictionary);
    for (const id of own) {
      const owner = (typeOf(id) === 'P' ? dictionary.programs : dictionary.structures).get(id.slice(2));
      for (const { type, code, how, key } of owner ? index.usesOf(owner) : []) {
        const line = draft.find({ type: typeOf(id), entity: id.slice(2), kind: 'cobol', key }, where);
        if (line) uses.push({ line, target: `${type}:${code}`, free: how !== 'copy' });
      }
    }
  }
  return uses;
}

/** Everything that an entity kept as source uses. */
export async function sourceUsesOf(draft: Draft, id: string): Promise<SourceUse[]> {
  if (!draft.lines(id).some(({ kind }) => kind === 'cobol')) return [];
  return resolve(
    draft,
    [id],
    (await draft.definitions(['P'])).map(({ entity }) => entity),
    draft.library,
  );
}
