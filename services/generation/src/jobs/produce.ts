import { entityOfTarget, Generator, type Artefact, type Stamp, type Target } from '#generator';
import { Diagnostics, hasErrors, type Diagnostic, type Dictionary } from '#model';
import type { Log, Transaction } from '#platform';
import { codeOf, typeOf, type TrackedDictionary } from '#repository-rules';
import { hash } from 'node:crypto';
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

/** A text as it is stored. Bytes are kept off the heap, where the collector would copy them again and again. */
interface Content {
  readonly sha256: string;
  readonly bytes: Buffer;
}

interface Made {
  /** Only if the job keeps what it makes. */
  readonly stored?: { readonly path: string; readonly text: Content; readonly map: Content };
  /** The hash of its text without stamps. */
  readonly plain?: string;
  readonly diagnostics: readonly Diagnostic[];
}

function contentOf(text: string): Content {
  const bytes = Buffer.from(text);
  return { sha256: hash('sha256', bytes), bytes };
}

/** Each target has a generator of its own, so that none is spared a read by what another has resolved. */
function make(job: Job, id: string, dictionary: Dictionary, log: Log): Made {
  const diagnostics = new Diagnostics();
  const target = { type: typeOf(id) as Target['type'], code: codeOf(id) };
  const generate = (stamp?: Stamp): Artefact | undefined =>
    new Generator(dictionary, diagnostics, { style: job.style, stamp }).generate(target);
  try {
    const plain = generate();
    if (!plain || job.purpose === 'check')
      return { plain: plain && hash('sha256', plain.text), diagnostics: diagnostics.list() };
    const stamp = { at: job.created, user: job.user, library: job.library, session: job.sessionStamp };
    const artefact = job.stamped ? generate(stamp) : plain;
    const stored = artefact && {
      path: artefact.path,
      text: contentOf(artefact.text),
      map: contentOf(JSON.stringify(artefact.map)),
    };
    return {
      stored,
      plain: job.stamped ? hash('sha256', plain.text) : stored?.text.sha256,
      diagnostics: diagnostics.list(),
    };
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
  const found: Diagnostic[] = [];
  const rows = done.map(({ result: { stored, plain, diagnostics }, reads }, index) => {
    const { target = '', causes } = part.targets[index] ?? {};
    const differs = plain !== earlier.get(target);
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
      content: stored?.text.sha256,
      map: stored?.map.sha256,
      plain,
      inputs: reads,
      causes,
      job: job.id,
    };
  });
  await storeContents(
    tx,
    done.flatMap(({ result: { stored } }) => (stored ? [stored.text, stored.map] : [])),
  );
  await tx.rows('INSERT INTO artefacts SELECT * FROM json_populate_recordset(NULL::artefacts, $1)', [
    JSON.stringify(rows),
  ]);
  return found;
}

/** They go as one run of bytes, which needs no escaping, and in one order, so that two parts cannot deadlock. */
async function storeContents(tx: Transaction, given: readonly Content[]): Promise<void> {
  const contents = given.toSorted((a, b) => (a.sha256 < b.sha256 ? -1 : 1));
  let end = 1;
  await tx.rows(
    `INSERT INTO contents SELECT sha256, convert_from(substr($1::bytea, start, length), 'UTF8')
     FROM unnest($2::text[], $3::integer[], $4::integer[]) AS given (sha256, start, length) ON CONFLICT DO NOTHING`,
    [
      Buffer.concat(contents.map(({ bytes }) => bytes)),
      contents.map(({ sha256 }) => sha256),
      contents.map(({ bytes }) => (end += bytes.length) - bytes.length),
      contents.map(({ bytes }) => bytes.length),
    ],
  );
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
