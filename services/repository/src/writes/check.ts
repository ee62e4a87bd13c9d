import { Generator, type Target } from '#generator';
import { Diagnostics, entityId, type Diagnostic, type LineKey } from '#model';
import {
  batchesOf,
  checkOccurrence,
  checkRelation,
  codeOf,
  groupBy,
  referencesOf,
  textAt,
  TrackedDictionary,
  typeOf,
  unitOf,
} from '#repository-rules';
import type { Draft, Edit } from '../lines/draft';
import { dependentsOf } from '../uses/dependents';
import { isSerious } from './outcome';

const UNITS_A_BATCH = 200;
const CHANGES_A_QUERY = 5000;
/** The types whose own references the generator checks. */
const GENERATED = 'EDSRPJ*';

/** A write, as the library sees it. */
export interface Written {
  readonly before: Draft;
  readonly after: Draft;
  readonly changed: readonly string[];
  /** The entities given or changed. */
  readonly concerned: readonly string[];
  /** Says where in the files given each diagnostic is, if the lines no longer know. */
  readonly place?: (diagnostics: readonly Diagnostic[]) => Diagnostic[];
}

/**
 * Checks the entities concerned, and whatever depends on those that change, by generating it. A mistake that
 * was there before, in a line that was not given, is not raised.
 */
export async function checkGenerated(
  { before, after, changed, concerned, place }: Written,
  diagnostics: Diagnostics,
): Promise<void> {
  const affected = new Set(concerned);
  // A use that the write adds is in an entity that it changes, so the uses that were there before are enough.
  for (const ids of batchesOf(
    changed.filter((id) => GENERATED.includes(typeOf(id))),
    CHANGES_A_QUERY,
  ))
    for (const { id } of await dependentsOf(before, ids)) affected.add(id);
  for (const line of affected.has('*:') ? await after.definitions(['D', 'P']) : [])
    affected.add(entityId(line));
  const units = [...new Set([...affected].map(unitOf))].filter((unit) => 'EDP'.includes(typeOf(unit)));
  const raw = await generate(after, units);
  const found = place?.(raw) ?? raw;
  const doubtful = found.some((each) => each.file === undefined && isSerious(each));
  const earlier = new Set(doubtful ? (await generate(before, units)).map(identityOf) : []);
  for (const each of found)
    if (each.file !== undefined || !earlier.has(identityOf(each))) diagnostics.add(each);
}

function identityOf({ code, entity, key }: Diagnostic): string {
  return [code, entity, key].join();
}

async function generate(draft: Draft, units: readonly string[]): Promise<Diagnostic[]> {
  const found: Diagnostic[][] = [];
  const dictionary = new TrackedDictionary(draft.source());
  for (const batch of batchesOf(units, UNITS_A_BATCH)) {
    await dictionary.load([...batch, '*:']);
    const done = await dictionary.run([batch], (_, entities) => {
      const diagnostics = new Diagnostics();
      const generator = new Generator(entities, diagnostics);
      for (const unit of batch) {
        if (typeOf(unit) === 'E') generator.checkElements([codeOf(unit)]);
        else generator.check({ type: typeOf(unit) as Target['type'], code: codeOf(unit) });
      }
      return diagnostics.list();
    });
    found.push(...done.map(({ result }) => result));
    dictionary.forget(batch.filter((unit) => typeOf(unit) === 'P'));
  }
  return found.flat();
}

/** Whether a line is one that the generator does not read. */
export function isDeclaration({ type, kind }: LineKey): boolean {
  return !GENERATED.includes(type) || kind === 'relation' || kind === 'comment';
}

/** What the generator does not read: relations, occurrences, and the codes in documents and designs. */
export async function checkDeclarations(
  draft: Draft,
  edits: readonly Edit[],
  diagnostics: Diagnostics,
): Promise<void> {
  const lines = edits.flatMap(({ after }) => (after && isDeclaration(after) ? [after] : []));
  const needed = lines.flatMap((line) =>
    referencesOf(line).flatMap(({ target, free }) =>
      free || typeOf(target) === 'C' ? [] : [{ line, target }],
    ),
  );
  await draft.load(needed.map(({ target }) => target));
  for (const { line, target } of needed) {
    if (line.kind !== 'relation' && !draft.definition(target, line.library))
      diagnostics.error({ origin: line }, 'unknown-entity', `There is no ${target}.`);
  }
  for (const line of lines)
    if (line.kind === 'relation') checkRelation(line, (id) => draft.lines(id, line.library), diagnostics);
  const occurrences = edits.filter(({ key }) => key.type === '$' || key.type === 'F');
  for (const [library, own] of groupBy(occurrences, (edit) => edit.library))
    await checkUserEntities(draft, library, new Set(own.map(({ key }) => entityId(key))), diagnostics);
}

async function checkUserEntities(
  draft: Draft,
  library: string,
  ids: ReadonlySet<string>,
  diagnostics: Diagnostics,
): Promise<void> {
  const byCall = groupBy(await draft.definitions(['F'], library), (line) => textAt(line, 'call') ?? '');
  for (const [call, same] of byCall) {
    const origin = same.find((line) => ids.has(entityId(line)));
    if (origin && call === '')
      diagnostics.error({ origin }, 'missing-key', 'A user entity needs a call code.');
    else if (origin && same.length > 1)
      diagnostics.error(
        { origin },
        'repeated-key',
        `${same.map(entityId).join(' and ')} have the same call code.`,
        'call',
      );
  }
  const entities = [...byCall.values()].flat().map(entityId);
  await draft.load([...entities, ...ids]);
  await draft.load(
    entities.flatMap((id) => draft.lines(id, library).flatMap(referencesOf)).map(({ target }) => target),
  );
  for (const id of [...ids].filter((each) => typeOf(each) === '$')) {
    const [owner] = byCall.get(id.slice(2, 4)) ?? [];
    const linesOf = (other: string): ReturnType<Draft['lines']> => draft.lines(other, library);
    checkOccurrence(linesOf(id), owner && linesOf(entityId(owner)), linesOf, diagnostics);
  }
}

/** Without generating: the lines that name a parent, a segment, a macro or a structure that is not there, or an element with no format. */
export async function checkTargets(
  draft: Draft,
  edits: readonly Edit[],
  diagnostics: Diagnostics,
): Promise<void> {
  const needed = edits.flatMap(({ after: line }) => {
    if (!line || !GENERATED.includes(line.type)) return [];
    const { parent, include, structure, element, format, usage, group, level } = line.content;
    const bare = line.kind === 'element' && [format, usage, group, level].every((each) => each === undefined);
    const call = bare && !['FILLER', 'ENPR', 'GRPR', 'ERUT'].includes(String(element)) ? element : undefined;
    const macro = line.kind === 'macro' ? (line.content.macro ?? line.key.split('-')[0]) : undefined;
    const file = line.type === 'P' && usage !== 'print' && usage !== 'spool' ? structure : undefined;
    const targets = Object.entries({ E: parent ?? call, S: include, P: macro, D: file });
    return targets.flatMap(([type, code]) =>
      typeof code === 'string' ? { line, target: `${type}:${code}` } : [],
    );
  });
  const wanted = [...new Set(needed.map(({ target }) => target))];
  const stored = new Set(
    draft.network.view(await draft.snapshot.definitionsOf(wanted), draft.library).map(entityId),
  );
  for (const { key, after } of edits) if (after && key.kind === 'definition') stored.add(entityId(key));
  for (const { line, target } of needed)
    if (!stored.has(target))
      diagnostics.warn({ origin: line }, 'unknown-entity', `There is no ${target} yet.`);
}
