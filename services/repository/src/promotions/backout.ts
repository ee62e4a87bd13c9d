import { Refusal, type Conflict, type JournalEntry } from '#contracts';
import { entityId, lineId, parentOf, type LineKey } from '#model';
import { groupBy, lineName, unitOf } from '#repository-rules';
import { isDeepStrictEqual } from 'node:util';
import { readEntries, Selection } from '../journal/journal';
import { Draft } from '../lines/draft';
import { Snapshot } from '../lines/snapshot';

/**
 * Puts each line back as the library itself had it before the first of its entries. Work that uses an entity
 * which this deletes, or that no longer generates, is found by the checks of every write.
 */
export async function backOut(draft: Draft, entries: readonly JournalEntry[]): Promise<void> {
  const { library, snapshot } = draft;
  await draft.load(entries.map(entityId));
  const lines = groupBy(entries, lineId);
  const blocked: LineKey[] = [];
  const firsts = [...lines.values()].flatMap((steps) => steps.slice(0, 1));
  for (const [revision, starting] of groupBy(firsts, (entry) => String(entry.revision))) {
    const asked = { library, session: snapshot.sessionName, revision: Number(revision) - 1 };
    const earlier = await new Draft(await Snapshot.open(snapshot.queries, asked)).load(
      starting.map(entityId),
    );
    for (const { type, entity, kind, key } of starting) {
      const line = { type, entity, kind, key };
      const steps = lines.get(lineId(line)) ?? [];
      const [now, then] = [draft, earlier]
        .map((each) => each.find(line))
        .map((found) => (found?.library === library ? found : undefined));
      const unbroken = steps.every((step, at) => {
        const next = steps[at + 1];
        return next
          ? !step.after || isDeepStrictEqual(step.after, next.before)
          : isDeepStrictEqual(step.after, now?.content);
      });
      if (!unbroken) blocked.push(line);
      else if (then) draft.put({ ...line, content: then.content });
      else if (now) draft.remove(line);
    }
  }
  // Lines added since, here or below, under one that would go.
  for (const unit of new Set(blocked.length > 0 ? [] : entries.map((entry) => unitOf(entityId(entry))))) {
    for (const line of draft.lines(unit, library, 'Z')) {
      const parent = parentOf(line);
      if (parent && !draft.find(parent, line.library)) blocked.push(line);
    }
  }
  if (blocked.length > 0) throw await refusal(draft, entries, blocked);
}

async function refusal(
  { snapshot, network, library }: Draft,
  entries: readonly JournalEntry[],
  blocked: readonly LineKey[],
): Promise<Refusal> {
  const selection = Selection.of({ since: entries[0]?.revision })
    .and('r.library = ANY(?)', network.librariesIn(library, 'Z'))
    .and('r.branch = ?', snapshot.branch)
    .and('r.number <> ALL(?)', [...new Set(entries.map(({ revision }) => revision))])
    .entities([...new Set(blocked.map(entityId))]);
  const later = groupBy((await readEntries(snapshot.queries, selection)).entries, lineId);
  const conflicts = blocked.map(({ type, entity, kind, key }): Conflict => {
    const line = { type, entity, kind, key };
    const writers = (later.get(lineId(line)) ?? []).map(
      ({ user, change, revision }) =>
        `${user}${change === undefined ? '' : ` under change ${change}`} (revision ${revision})`,
    );
    return {
      ...line,
      reason: writers.length > 0 ? `It was written by ${writers.join(', ')}.` : 'The line above it is gone.',
    };
  });
  const named = conflicts.slice(0, 5).map((conflict) => `${lineName(conflict)}: ${conflict.reason}`);
  const message = `Later work depends on ${conflicts.length} line(s), so nothing was backed out. ${named.join(' ')}`;
  return new Refusal('conflict', message, { conflicts });
}
