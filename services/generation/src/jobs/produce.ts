import { entityOfTarget, Generator, type Artefact, type Stamp, type Target } from '#generator';
import { Diagnostics, hasErrors, type Diagnostic, type Dictionary } from '#model';
import type { Log, Transaction } from '#platform';
import { codeOf, typeOf, type TrackedDictionary } from '#repository-rules';
import { createHash } from 'node:crypto';
import type { Job } from './job.entity';
import type { Planned } from './plan';

export const TARGETS_A_PART = 100;

export const INTERNAL: Diagnostic = {
  severity: 'error',
  code: 'internal',
  message: "The generator failed. The service's log has the cause.",
};

/** One part of a job. */
export interface Work {
  readonly number: number;
  readonly targets: readonly Planned[];
}

interface Made {
  readonly artefact?: Artefact;
  /** The hash of its text without stamps. */
  readonly plain?: string;
  readonly diagnostics: readonly Diagnostic[];
}

function sha256(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Each target has a generator of its own, so that none is spared a read by what another has resolved. */
function make(job: Job, id: string, dictionary: Dictionary, log: Log): Made {
  const diagnostics = new Diagnostics();
  const target = { type: typeOf(id) as Target['type'], code: codeOf(id) };
  const generate = (stamp?: Stamp): Artefact | undefined =>
    new Generator(dictionary, diagnostics, { style: job.style, stamp }).generate(target);
  try {
    const plain = generate();
    const stamp = { at: job.created, user: job.user, library: job.library, session: job.sessionStamp };
    const artefact = plain && job.stamped ? generate(stamp) : plain;
    return { artefact, plain: plain && sha256(plain.text), diagnostics: diagnostics.list() };
  } catch (error) {
    log.error('The generator failed', error, { job: job.id, entity: id });
    return { diagnostics: [{ ...INTERNAL, entity: id }] };
  }
}

/** Generates one part of a job, and stores what it made and what each generation read. */
export async function produce(
  tx: Transaction,
  job: Job,
  part: Work,
  dictionary: TrackedDictionary,
  log: Log,
): Promise<Diagnostic[]> {
  const ids = part.targets.map(({ target }) => target);
  await dictionary.load([...ids.map(entityOfTarget), '*:']);
  const done = await dictionary.run(ids, (id, entities) => make(job, id, entities, log));
  dictionary.forget(ids.filter((id) => typeOf(id) === 'P'));
  const kept = await tx.rows<{ target: string; plain: string | null }>(
    'SELECT target, plain FROM outputs WHERE context = $1 AND target = ANY($2)',
    [job.context, ids],
  );
  const earlier = new Map(kept.map(({ target, plain }) => [target, plain ?? undefined]));
  const contents = new Map<string, string>();
  const store = (text: string): string => {
    const hash = sha256(text);
    contents.set(hash, text);
    return hash;
  };
  const found: Diagnostic[] = [];
  const rows = done.map(({ result: { artefact, plain, diagnostics }, reads }, index) => {
    const { target = '', causes } = part.targets[index] ?? {};
    const differs = plain !== earlier.get(target);
    const stored = job.purpose === 'check' ? undefined : artefact;
    found.push(...diagnostics);
    if (differs && earlier.get(target) !== undefined && job.session?.endsWith('H')) {
      const message =
        'This release generates other COBOL from the frozen session than the one before. Its job keeps that.';
      found.push({ severity: 'warning', code: 'generator-changed', message, entity: target });
    }
    return {
      position: (part.number - 1) * TARGETS_A_PART + index + 1,
      target,
      failed: hasErrors(diagnostics),
      listed: stored !== undefined && (job.purpose === 'generate' || differs),
      path: stored?.path,
      content: stored && store(stored.text),
      map: stored && store(JSON.stringify(stored.map)),
      plain,
      inputs: reads,
      causes,
      job: job.id,
    };
  });
  // In one order, so that two parts with contents in common cannot deadlock.
  await tx.rows(
    'INSERT INTO contents SELECT * FROM unnest($1::text[], $2::text[]) ORDER BY 1 ON CONFLICT DO NOTHING',
    [[...contents.keys()], [...contents.values()]],
  );
  await tx.rows('INSERT INTO artefacts SELECT * FROM json_populate_recordset(NULL::artefacts, $1)', [
    JSON.stringify(rows),
  ]);
  return found;
}

/** Marks the targets of a part that cannot be done as failing. They keep the inputs that were last known. */
export async function giveUp(
  tx: Transaction,
  job: Job,
  { number, targets }: Work,
  reason: Diagnostic,
): Promise<Diagnostic[]> {
  await tx.rows(
    `INSERT INTO artefacts (job, position, target, failed, listed, inputs, causes)
     SELECT $1, $2 + n, given.target, true, false, coalesce(o.inputs, ARRAY[given.target]), '{}'
     FROM unnest($3::text[]) WITH ORDINALITY AS given (target, n) LEFT JOIN outputs o ON o.context = $4 AND o.target = given.target`,
    [job.id, (number - 1) * TARGETS_A_PART, targets.map(({ target }) => target), job.context],
  );
  return [reason];
}
