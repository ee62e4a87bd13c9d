import { artefactsOutdated, jobFinished, SMF_EVENT } from '#contracts';
import { Diagnostics, hasErrors, type Diagnostic } from '#model';
import type { Transaction } from '#platform';
import { batchesOf, nameOf } from '#repository-rules';
import { Job } from './job.entity';
import type { Ended } from './metrics';

const ENTITIES_AN_EVENT = 2000;

/** Ends a job whose parts are all done. One that made nothing for a user to see is forgotten. */
export async function finishJob(tx: Transaction, job: Job): Promise<Ended | undefined> {
  const { id, library, revision, user, purpose } = job;
  const parts = await tx.rows<{ diagnostics: Diagnostic[] }>(
    'DELETE FROM parts WHERE job = $1 RETURNING diagnostics',
    [id],
  );
  await tx.rows('DELETE FROM attempts WHERE job = $1', [id]);
  const all = new Diagnostics();
  for (const part of parts) for (const each of part.diagnostics) all.add(each);
  const diagnostics = all.list();
  const failed = hasErrors(diagnostics);
  if (failed && purpose === 'generate') await tx.rows('DELETE FROM artefacts WHERE job = $1', [id]);
  else await updateOutputs(tx, job);
  const session = job.session ?? undefined;
  await tx.rows('DELETE FROM artefacts WHERE job = $1 AND NOT listed', [id]);
  const { made } = await tx.one<{ made: number }>('SELECT count(*) AS made FROM artefacts WHERE job = $1', [
    id,
  ]);
  if (purpose === 'check' || (job.automatic && made === 0 && !failed)) {
    await tx.manager.delete(Job, { id });
    return undefined;
  }
  const state = failed ? 'failed' : 'succeeded';
  await tx.manager.update(Job, { id }, { state, diagnostics });
  const facts = { session, revision, artefacts: made };
  await tx.publish(jobFinished, { id, state, library, user, ...facts });
  await tx.audit({
    user,
    issuer: job.issuer ?? undefined,
    action: 'generate',
    outcome: failed ? 'failure' : 'success',
    event: SMF_EVENT.access,
    qualifier: 0,
    class: 'PACB',
    resource: library,
    intent: 'READ',
    description: failed ? `Generation from ${library} failed` : `Generated ${made} source(s) from ${library}`,
    details: { job: id, codes: job.codes.slice(0, 100), automatic: job.automatic || undefined, ...facts },
  });
  return { state, artefacts: made, created: job.created };
}

async function updateOutputs(tx: Transaction, job: Job): Promise<void> {
  const { id, context, revision, purpose } = job;
  const now = await tx.one<{ checked: number; epoch: number }>(
    'SELECT checked, epoch FROM contexts WHERE id = $1 FOR NO KEY UPDATE',
    [context],
  );
  const values = [id, context, revision];
  // A job of an older revision may end after a newer one, and then replaces nothing.
  const stored = await tx.rows(
    `INSERT INTO outputs AS o (context, target, state, checked, inputs, causes, job, revision, path, content, map, plain)
     SELECT $2, target, 'current', $3, inputs, '{}', CASE WHEN listed THEN job END, $3, path, content, map, plain
     FROM artefacts WHERE job = $1 AND $4 AND NOT failed AND (listed OR plain IS NULL)
     ON CONFLICT (context, target) DO UPDATE SET (state, checked, inputs, causes, job, revision, path, content, map, plain)
       = ('current', $3, excluded.inputs, '{}', excluded.job, $3, excluded.path, excluded.content, excluded.map, excluded.plain)
     WHERE o.revision IS NULL OR o.revision <= $3 RETURNING target`,
    [...values, purpose !== 'check'],
  );
  const judged = await tx.rows<{ target: string; state: string }>(
    `INSERT INTO outputs AS o (context, target, state, checked, inputs, causes)
     SELECT $2, a.target, CASE WHEN a.failed THEN 'failing' WHEN a.plain IS NOT DISTINCT FROM kept.plain THEN 'current'
         WHEN a.plain IS NULL THEN 'removed' WHEN kept.plain IS NULL THEN 'new' ELSE 'changed' END, $3, a.inputs,
       CASE WHEN a.failed OR a.plain IS DISTINCT FROM kept.plain
         THEN ARRAY(SELECT DISTINCT unnest(a.causes || kept.causes) ORDER BY 1 LIMIT 20) ELSE '{}' END
     FROM artefacts a LEFT JOIN LATERAL (SELECT plain, causes FROM outputs WHERE context = $2 AND target = a.target OFFSET 0) kept ON true
     WHERE a.job = $1 AND NOT ($4 AND NOT a.failed AND (a.listed OR a.plain IS NULL))
     ON CONFLICT (context, target) DO UPDATE SET (state, checked, inputs, causes) = (excluded.state, $3, excluded.inputs, excluded.causes)
     WHERE o.checked <= $3 RETURNING target, state`,
    [...values, purpose !== 'check'],
  );
  // The job has seen every change if it took all the targets, and no other job stored any meanwhile.
  const covers = job.codes.length === 0 && job.epoch === now.epoch;
  const behind = stored.length + judged.length > 0 && revision < now.checked;
  const checked = behind ? revision : Math.max(now.checked, covers ? revision : 0);
  await tx.rows(
    'UPDATE contexts SET checked = $2, due = due OR $3, epoch = epoch + $4, whole = whole OR $5 WHERE id = $1',
    [
      context,
      checked,
      behind || (job.epoch ?? now.epoch) !== now.epoch,
      stored.length > 0 ? 1 : 0,
      purpose === 'generate' && job.codes.length === 0,
    ],
  );
  const outdated = judged.filter(({ state }) => state !== 'current').map(({ target }) => nameOf(target));
  for (const entities of batchesOf(outdated, ENTITIES_AN_EVENT)) {
    const { library, style } = job;
    await tx.publish(artefactsOutdated, {
      library,
      session: job.session ?? undefined,
      style,
      revision,
      entities,
    });
  }
}
