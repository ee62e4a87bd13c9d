import { LEVEL } from '#contracts';
import { continuesRefactor, readPurge, readRefactor, word, type Card } from '#decks';
import { compareCodes, entityId } from '#model';
import { compareLines, groupBy, textAt } from '#repository-rules';
import { moveUp, rename, replace } from '../changes/refactor';
import type { Draft, Edit } from '../lines/draft';
import { entityOf, typeLetter } from '../lines/reader';
import { unused } from '../procedures/unused';
import { headingOf, type Output, type Extractor, type Heading } from './output';
import { gather, type Group } from './run';

/** Creations and changes from the root down, then deletions from the leaves up. */
function writeEdits(draft: Draft, edits: readonly Edit[], group: Group, output: Output): void {
  const libraries = draft.network
    .descendants(undefined)
    .sort((a, b) => draft.network.level(a) - draft.network.level(b) || compareCodes(a, b));
  const heading = (library: string): Heading => ({
    ...headingOf(group, library),
    session: group.star.session,
  });
  for (const library of libraries) {
    const lines = edits.flatMap((edit) => (edit.library === library ? (edit.after ?? []) : []));
    if (lines.length > 0) output.open(heading(library));
    output.put(lines);
  }
  for (const library of libraries.reverse()) {
    const lines = edits.flatMap((edit) =>
      edit.library === library && !edit.after ? (edit.before ?? []) : [],
    );
    if (lines.length > 0) output.open(heading(library));
    output.delete(lines);
  }
}

export const expu: Extractor = async (run, group, output) => {
  const draft = await run.open(
    group,
    LEVEL.updateTestSessions,
    group.cards.some((card) => word(card, 5) === 'Z') ? 'Z' : 'U',
  );
  if (!draft) return;
  for (const card of group.cards) {
    await run.attempt(card, async () => {
      const choice = readPurge(card);
      const { lastProgram } = choice;
      const found = (await unused(draft, choice)).filter(
        ({ type, entity }) =>
          type !== 'P' || lastProgram === undefined || compareCodes(entity, lastProgram) <= 0,
      );
      await draft.load(found.map(entityId));
      for (const { library, ...definition } of found)
        for (const line of draft.lines(entityId(definition), library, 'U')) draft.remove(line, library);
      run.table(
        choice.since === 'ever' ? 'NEVER USED' : `NOT USED SINCE SESSION ${choice.since}`,
        found.map((line) => [entityId(line), line.library, textAt(line, 'name')]),
      );
    });
  }
  await run.attempt(group.card, () => writeEdits(draft, draft.edits(), group, output));
};

export const rmen: Extractor = async (run, group, output) => {
  const draft = await run.open(group, LEVEL.updateTestSessions, 'Z');
  if (!draft) return;
  const served: (readonly [Card, ...Card[]])[] = [];
  const serve = async (on: Draft, cards: readonly [Card, ...Card[]]): Promise<string[]> => {
    const { operation, choice, source, to, parent, whole, within } = readRefactor(cards);
    const id = entityOf(choice);
    for (const { type } of within) typeLetter(type);
    const warnings = source === undefined ? [] : await moveUp(on, id, source, whole);
    if (to !== undefined) await (operation === 'RP' ? replace(on, id, to, within) : rename(on, id, to));
    const element =
      parent !== undefined && operation !== 'RP'
        ? on.definition(to === undefined ? id : `E:${to}`)
        : undefined;
    if (element?.type === 'E') on.put({ ...element, content: { ...element.content, parent } });
    return warnings;
  };
  let work = draft;
  for (const cards of gather(group.cards, continuesRefactor)) {
    const warnings = await run.attempt(cards[0], () => serve(work, cards));
    for (const warning of warnings ?? []) run.reject(cards[0], warning, 'warning');
    if (warnings) served.push(cards);
    else {
      // A rejected request may have got half way.
      work = draft.fresh();
      for (const earlier of served) await serve(work, earlier);
    }
  }
  const edits = work.edits().sort((a, b) => compareLines(a.key, b.key));
  await run.attempt(group.card, () => writeEdits(work, edits, group, output));
  run.table(
    'ENTITIES INVOLVED',
    [...groupBy(edits, ({ key, library }) => `${entityId(key)} ${library}`)].map(([name, all]) => [
      ...name.split(' '),
      `${all.length} LINE(S)`,
    ]),
  );
};
