import type { Conflict, JournalEntry, TransferRequest } from '#contracts';
import { entityId, lineId, parentOf, type Content, type LineKey } from '#model';
import {
  compareLines,
  groupBy,
  inLoadingOrder,
  lineName,
  mergeContent,
  type Merged,
} from '#repository-rules';
import { isDeepStrictEqual } from 'node:util';
import { readEntries, Selection } from '../journal/journal';
import type { Draft } from '../lines/draft';
import { entityOf } from '../lines/reader';

export interface Carried {
  readonly conflicts: Conflict[];
  readonly unchanged: number;
}

/**
 * Replays on the target the journal entries chosen among those written in the source's library and session.
 * Each is merged key by key, so that what was not chosen stays behind, even on the same line.
 */
export async function carry(source: Draft, target: Draft, request: TransferRequest): Promise<Carried> {
  const { snapshot } = source;
  const selection = Selection.of({
    library: source.library,
    change: request.ofChange,
    product: request.ofProduct,
    user: request.ofUser,
    since: request.since,
  })
    .and('r.branch = ?', snapshot.branch)
    .where(snapshot.leadsHere());
  if (request.entities?.length) selection.entities(request.entities.map(entityOf));
  const { entries } = await readEntries(target.snapshot.queries, selection);
  return replayEntries(source, target, entries, request.onConflict);
}

export async function replayEntries(
  source: Draft,
  target: Draft,
  entries: readonly JournalEntry[],
  onConflict?: TransferRequest['onConflict'],
): Promise<Carried> {
  await Promise.all([source.load(entries.map(entityId)), target.load(entries.map(entityId))]);

  const conflicts: Conflict[] = [];
  let unchanged = 0;
  for (const steps of groupBy(entries, lineId).values()) {
    const [first] = steps;
    if (!first) continue;
    const { type, entity, kind, key } = first;
    const line = { type, entity, kind, key };
    const ours = target.find(line);
    const last = steps.at(-1)?.after;
    // Deleting an override leaves the source with what it inherits.
    const inherited = source
      .lines(entityId(line), source.library, '>')
      .findLast((each) => lineId(each) === lineId(line));
    const merged = replay(steps, ours?.content, inherited?.content);
    const sides = { ...line, base: first.before, source: last ?? inherited?.content, target: ours?.content };
    if ('conflict' in merged) conflicts.push({ ...sides, reason: reasonFor(merged.conflict) });
    const winner = onConflict === 'source' ? sides.source : sides.target;
    const content = 'conflict' in merged ? winner : merged.content;
    const removal =
      !content || (!last && ours?.library === target.library && target.library === source.library);
    if (isDeepStrictEqual(content, ours?.content)) unchanged += 1;
    else if (!removal) target.put({ ...line, content });
    else if (ours?.library === target.library) target.remove(line);
    else if (!('conflict' in merged))
      conflicts.push({
        ...sides,
        reason: `It was deleted, and the target inherits it from ${ours?.library ?? ''}.`,
      });
  }
  conflicts.push(...orphans(target));
  return { conflicts: conflicts.sort(compareLines), unchanged };
}

/** Entries that follow one another are one step, so that a target which already has their result takes them. */
function replay(
  steps: readonly JournalEntry[],
  ours: Content | undefined,
  inherited: Content | undefined,
): Merged {
  let content = ours;
  let base = steps[0]?.before;
  for (const [index, step] of steps.entries()) {
    const next = steps[index + 1];
    const theirs = step.after ?? (next ? next.before : inherited);
    if (next && isDeepStrictEqual(next.before, theirs)) continue;
    // A target that took the first of these steps earlier goes on from there.
    const taken = steps
      .slice(0, index + 1)
      .some((each) => each.after && isDeepStrictEqual(each.after, content));
    const merged = mergeContent(taken ? content : base, theirs, content);
    if ('conflict' in merged) return merged;
    ({ content } = merged);
    base = next?.before;
  }
  return { content };
}

function reasonFor(keys: readonly string[]): string {
  return keys.length > 0
    ? `Both sides changed ${keys.join(', ')}.`
    : 'One side changed the line, and the other does not have it.';
}

/** Lines that would arrive without the line above them are taken back. */
function orphans(target: Draft): Conflict[] {
  const conflicts: Conflict[] = [];
  for (const line of inLoadingOrder(target.edits().flatMap(({ after }) => after ?? []))) {
    const parent: LineKey | undefined = parentOf(line);
    if (!parent || target.find(parent)) continue;
    const { type, entity, kind, key, content } = line;
    conflicts.push({
      type,
      entity,
      kind,
      key,
      source: content,
      reason: `The target has no ${lineName(parent)}.`,
    });
    target.remove(line);
  }
  return conflicts;
}
