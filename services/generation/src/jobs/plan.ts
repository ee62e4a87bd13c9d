import { Generator } from '#generator';
import { assemble, Diagnostics, type Diagnostic, type Line } from '#model';
import type { Transaction } from '#platform';
import { compareEntities, typeOf, unitOf } from '#repository-rules';
import type { Repository } from '../repository';
import type { Job } from './job.entity';
import { pinnedOf } from './queue';

/** An entity to generate, with those of its inputs that have changed. */
export interface Planned {
  readonly target: string;
  readonly causes: readonly string[];
}

export interface Plan {
  readonly targets: readonly Planned[];
  readonly diagnostics: readonly Diagnostic[];
}

const GENERATED = ['P', 'D', 'O'];
const CAUSES_KEPT = 20;

export async function planJob(
  tx: Transaction,
  job: Job,
  repository: Repository,
): Promise<Plan & { epoch: number }> {
  const { epoch, ...context } = await tx.one<{ checked: number; epoch: number; whole: boolean }>(
    'SELECT checked, epoch, whole FROM contexts WHERE id = $1',
    [job.context],
  );
  if (job.purpose === 'generate') return { ...(await asked(tx, job, repository)), epoch };
  const changed =
    context.checked < job.revision ? await repository.changes(pinnedOf(job), context.checked) : [];
  const units = [...new Set(changed.map(unitOf))];
  const fresh = context.whole ? await newTargets(units, job, repository) : [];
  const suspects = await suspectsOf(tx, job, units, fresh);
  if (job.codes.length === 0) return { targets: suspects, diagnostics: [], epoch };
  const { targets, diagnostics } = await asked(tx, job, repository);
  const wanted = new Set(targets.map(({ target }) => target));
  return { targets: suspects.filter(({ target }) => wanted.has(target)), diagnostics, epoch };
}

/** What the job's codes name. Without codes: everything, and what is kept of entities that have gone. */
async function asked(tx: Transaction, job: Job, repository: Repository): Promise<Plan> {
  const choose = (definitions: readonly Line[]): Plan => {
    const diagnostics = new Diagnostics();
    const targets = new Generator(assemble(definitions), diagnostics).targets(job.codes);
    return {
      targets: targets.map(({ type, code }) => ({ target: `${type}:${code}`, causes: [] })),
      diagnostics: diagnostics.list(),
    };
  };
  const context = pinnedOf(job);
  if (job.codes.length > 0) {
    const entities = job.codes.flatMap((code) =>
      GENERATED.map((type) => `${type}:${code.toUpperCase().replace(/^.:/, '')}`),
    );
    const plan = choose(await repository.lines({ ...context, entities, definitions: true }));
    // A wrong code is worth reading all the others for, to suggest one.
    return plan.diagnostics.length === 0
      ? plan
      : choose(await repository.lines({ ...context, types: GENERATED }));
  }
  const { targets, diagnostics } = choose(await repository.lines({ ...context, types: GENERATED }));
  const present = new Set(targets.map(({ target }) => target));
  const kept = await tx.rows<Planned>(
    "SELECT target, '{}'::text[] AS causes FROM outputs WHERE context = $1",
    [job.context],
  );
  return { targets: [...targets, ...kept.filter(({ target }) => !present.has(target))], diagnostics };
}

/** The targets that changed entities may have brought. A dialogue that gains its first screen brings all its screens. */
async function newTargets(units: readonly string[], job: Job, repository: Repository): Promise<string[]> {
  const dialogs = new Set(units.flatMap((unit) => (typeOf(unit) === 'O' ? unit.slice(2, 4) : [])));
  const definitions = dialogs.size > 0 ? await repository.lines({ ...pinnedOf(job), types: ['O'] }) : [];
  const online = new Generator(assemble(definitions), new Diagnostics()).targets();
  return [
    ...units.filter((unit) => ['P', 'D'].includes(typeOf(unit))),
    ...online.flatMap(({ code }) => (dialogs.has(code.slice(0, 2)) ? `O:${code}` : [])),
  ];
}

/** The outputs that read a changed entity, and new programs; for a regeneration, also those known to be out of date. */
async function suspectsOf(
  tx: Transaction,
  job: Job,
  units: readonly string[],
  fresh: readonly string[],
): Promise<Planned[]> {
  const inputs = [...units, ...new Set(units.map((unit) => `${typeOf(unit)}:*`))];
  // The statistics may be those of an empty table.
  await tx.rows('SET LOCAL enable_seqscan = off');
  const hits = await tx.rows<Planned>(
    `SELECT o.target, (array_agg(input ORDER BY input))[:${CAUSES_KEPT}] AS causes FROM unnest($1::text[]) AS input
     CROSS JOIN LATERAL (SELECT context, target, checked FROM outputs WHERE inputs @> ARRAY[input] OFFSET 0) o
     WHERE o.context = $2 AND o.checked < $3 GROUP BY o.target`,
    [inputs, job.context, job.revision],
  );
  const others = await tx.rows<Planned>(
    `SELECT unit AS target, ARRAY[unit] AS causes FROM unnest($1::text[]) AS unit
     WHERE NOT EXISTS (SELECT FROM outputs WHERE context = $2 AND target = unit OFFSET 0)
     UNION ALL SELECT target, causes FROM outputs WHERE $3 AND context = $2 AND state <> 'current' AND ($4 OR state <> 'failing')`,
    // What fails is tried again on request, or when an input changes, but not at every change.
    [fresh, job.context, job.purpose === 'regenerate', !job.automatic],
  );
  await tx.rows('RESET enable_seqscan');
  const all = new Map([...others, ...hits].map((each) => [each.target, each]));
  return [...all.values()].sort((a, b) => compareEntities(a.target, b.target));
}
