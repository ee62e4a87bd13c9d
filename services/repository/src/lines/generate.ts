import { Generator, type Artefact, type Style } from '#generator';
import { Diagnostics, type Diagnostic } from '#model';
import { codeOf, TrackedDictionary, typeOf } from '#repository-rules';
import type { Draft } from './draft';

export interface Generated {
  readonly artefact?: Artefact;
  readonly diagnostics: readonly Diagnostic[];
}

/** Generates programs and structures, by id, from what a library sees. */
export async function generateFrom(
  draft: Draft,
  ids: readonly string[],
  style?: Style,
  library = draft.library,
): Promise<Generated[]> {
  const dictionary = new TrackedDictionary(draft.source(library));
  await dictionary.load([...ids, '*:']);
  const done = await dictionary.run(ids, (id, entities) => {
    const diagnostics = new Diagnostics();
    const target = {
      type: (['D', 'O'] as const).find((type) => type === typeOf(id)) ?? 'P',
      code: codeOf(id),
    } as const;
    const artefact = new Generator(entities, diagnostics, { style }).generate(target);
    return { artefact, diagnostics: diagnostics.list() };
  });
  return done.map(({ result }) => result);
}
