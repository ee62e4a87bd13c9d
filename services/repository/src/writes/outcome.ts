import { Refusal, type LineChange, type WriteReply } from '#contracts';
import { hasErrors, type Diagnostic, type Diagnostics } from '#model';
import type { Draft, Edit } from '../lines/draft';

export function refuseIfWrong(diagnostics: readonly Diagnostic[]): void {
  if (!hasErrors(diagnostics)) return;
  const errors = diagnostics.filter((each) => each.severity === 'error').length;
  throw new Refusal('invalid-source', `The source has ${errors} mistake(s), so nothing was stored.`, {
    diagnostics,
  });
}

/** An error, or a warning that the program is not likely to compile. */
export function isSerious({ severity, code }: Diagnostic): boolean {
  return severity === 'error' || code === 'undeclared-name';
}

/** What Pacworks cannot generate may still be kept. Lesser warnings about lines that were not given are left out. */
export function reportable(diagnostics: Diagnostics): Diagnostic[] {
  return diagnostics
    .list()
    .map((each): Diagnostic => (each.code === 'unsupported' ? { ...each, severity: 'warning' } : each))
    .filter((each) => isSerious(each) || each.file !== undefined);
}

export async function refuseIfChanged(
  { snapshot }: Draft,
  ids: readonly string[],
  revision: number,
): Promise<void> {
  const last = await snapshot.lastChanges(ids, snapshot.chain);
  const entities = [...last].filter(([, changed]) => changed > revision).map(([id]) => id);
  if (entities.length === 0) return;
  const message = `${entities.slice(0, 10).join(', ')} changed after revision ${revision}. Export again, and merge.`;
  throw new Refusal('changed-since', message, { entities });
}

export function actionOf(before: unknown, after: unknown): LineChange['action'] {
  if (!after) return 'delete';
  return before ? 'update' : 'create';
}

export function countsOf(edits: readonly Edit[]): Pick<WriteReply, 'created' | 'updated' | 'deleted'> {
  const counts = { create: 0, update: 0, delete: 0 };
  for (const { before, after } of edits) counts[actionOf(before, after)] += 1;
  return { created: counts.create, updated: counts.update, deleted: counts.delete };
}

export function changeOf({ library, key: { type, entity, kind, key }, before, after }: Edit): LineChange {
  return {
    action: actionOf(before, after),
    library,
    type,
    entity,
    kind,
    key,
    before: before?.content,
    after: after?.content,
  };
}
