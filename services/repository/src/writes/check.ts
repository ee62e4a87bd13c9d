import { Generator, type Target } from '#generator';
import { Diagnostics, entityId, type Diagnostic } from '#model';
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

const UNITS_A_DICTIONARY = 2000;
const UNITS_A_GENERATOR = 500;
/** The types whose own references the generator checks. */
const GENERATED = 'EDSRPJ*';

/**
 * Checks what the draft's library would see: the entities concerned, and whatever depends on those that
 * change, by generating it. A mistake that was there before, in a line that was not given, is not raised.
 */
export async function checkDraft(
  draft: Draft,
  edits: readonly Edit[],
  concerned: readonly string[],
  diagnostics: Diagnostics,
  withoutGenerating: boolean,
): Promise<void> {
  await checkDeclarations(draft, edits, diagnostics);
  if (withoutGenerating) return;
  const changed = [...new Set(edits.map(({ key }) => entityId(key)))].filter((id) =>
    GENERATED.includes(typeOf(id)),
  );
  const affected = [...concerned, ...(await dependentsOf(draft, changed)).map((each) => each.id)];
  if (affected.includes('*:')) affected.push(...(await draft.definitions(['D', 'P'])).map(entityId));
  const units = [...new Set(affected.map(unitOf))].filter((unit) => 'EDP'.includes(typeOf(unit)));
  const found = await generate(draft, units);
  const doubtful = found.some((each) => each.severity === 'error' && each.file === undefined);
  const earlier = new Set(doubtful ? (await generate(draft.fresh(), units)).map(identityOf) : []);
  for (const each of found)
    if (each.file !== undefined || !earlier.has(identityOf(each))) diagnostics.add(each);
}

function identityOf({ code, entity, key }: Diagnostic): string {
  return [code, entity, key].join();
}

async function generate(draft: Draft, units: readonly string[]): Promise<Diagnostic[]> {
  const found: Diagnostic[][] = [];
  for (const some of batchesOf(units, UNITS_A_DICTIONARY)) {
    const dictionary = new TrackedDictionary(draft.source());
    await dictionary.load([...some, '*:']);
    const done = await dictionary.run([...batchesOf(some, UNITS_A_GENERATOR)], (batch, entities) => {
      const diagnostics = new Diagnostics();
      const generator = new Generator(entities, diagnostics);
      for (const unit of batch) {
        if (typeOf(unit) === 'E') generator.checkElements([codeOf(unit)]);
        else generator.generate({ type: typeOf(unit) as Target['type'], code: codeOf(unit) });
      }
      return diagnostics.list();
    });
    found.push(...done.map(({ result }) => result));
  }
  return found.flat();
}

/** What the generator does not read: relations, occurrences, and the codes in documents and designs. */
export async function checkDeclarations(
  draft: Draft,
  edits: readonly Edit[],
  diagnostics: Diagnostics,
): Promise<void> {
  const lines = edits.flatMap(({ after }) =>
    after && (!GENERATED.includes(after.type) || ['relation', 'comment'].includes(after.kind)) ? [after] : [],
  );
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
  await draft.load(entities);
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
