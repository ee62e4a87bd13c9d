import { Fault } from '#decks';
import { Generator } from '#generator';
import { Diagnostics, formatDiagnostic } from '#model';
import { codeOf, TrackedDictionary } from '#repository-rules';
import type { Draft } from '../lines/draft';
import type { Run } from './run';

/** The lines of each target of a dialogue or a screen, given by the suffixes of their codes. */
async function generate(
  run: Run,
  draft: Draft,
  id: string,
  command: string,
  suffixes: readonly string[],
): Promise<string[][]> {
  const dictionary = new TrackedDictionary(draft.source(draft.library));
  const [made] = await dictionary.run([codeOf(id)], (code, entities) => {
    const diagnostics = new Diagnostics();
    const generator = new Generator(entities, diagnostics);
    const texts = suffixes.flatMap(
      (suffix) => generator.generate({ type: 'O', code: code + suffix })?.text ?? [],
    );
    return {
      texts,
      said: diagnostics.list().map(formatDiagnostic),
      design: entities.dialogs.get(code.slice(0, 2))?.first === undefined,
    };
  });
  const { texts = [], said = [], design } = made?.result ?? {};
  if (design)
    throw new Fault(
      `${command} is not provided for ${id}, which is a design only: no dialogue gives it a first screen.`,
    );
  if (texts.length < suffixes.length) throw new Fault([`${id} gives nothing.`, ...said].join(' '));
  run.print(...said);
  return texts.map((text) => text.split('\n').slice(0, -1));
}

/** GCO: a dialogue's monitor, or a screen's program and map. */
export async function printOnline(run: Run, draft: Draft, id: string): Promise<void> {
  const [program = [], map] = await generate(
    run,
    draft,
    id,
    'GCO',
    codeOf(id).length === 2 ? [''] : ['', '.MAP'],
  );
  run.file('SOURCES', program);
  if (map) run.file('MAPS', map);
}

/** GEO: the error messages of a dialogue or of one screen; with option C2, the help too. */
export async function dialogMessages(run: Run, draft: Draft, id: string, option: string): Promise<string[]> {
  if (!['C1', 'C2'].includes(option))
    throw new Fault(`GEO takes option C1 or C2. Pacworks has no messages at the level of a dialogue.`);
  const code = codeOf(id);
  const [records = []] = await generate(run, draft, `O:${code.slice(0, 2)}`, 'GEO', ['.MSG']);
  const isMessage = (record: string): boolean => record[3] === 'H' && !' 01'.includes(record.charAt(13));
  return records.filter(
    (record) =>
      (code.length === 2 || record.slice(4, 10).trim() === code) && (option === 'C2' || isMessage(record)),
  );
}
