import {
  assess,
  readSite,
  RESULTS,
  type Earlier,
  type Finding,
  type Outcome,
  type Result,
} from '#compliance';
import type { Run, Standard, Step, Target } from '#compliance';
import { Refusal } from '#contracts';
import type { Queries, Transaction } from '#platform';
import type { Realm } from '../realms/realm';

const BATCH = 2000;
/** How long a batch may keep the replica from answering checks. */
const SLICE_MS = 50;
const MAX_SECONDS = 240;
const MAX_FINDINGS = 5_000_000;

interface RunRow {
  readonly run: number;
  readonly realm: string;
  readonly user: string;
  readonly time: Date;
  readonly previous: number | null;
  readonly outcome: Outcome;
}

/** Runs, newest first. `where` may name `runs` and `realms`. */
export async function runsWhere(
  queries: Queries,
  where: string,
  values: unknown[],
  limit = 1,
): Promise<Run[]> {
  const rows = await queries.rows<RunRow>(
    `SELECT run, realms.name AS realm, user_id AS user, time, previous, outcome
     FROM compliance_runs runs JOIN realms ON realms.id = runs.realm WHERE ${where} ORDER BY run DESC LIMIT ${limit}`,
    values,
  );
  return rows.map(({ outcome, time, previous, ...row }) => ({
    ...row,
    time: time.toISOString(),
    previous: previous ?? undefined,
    ...outcome,
  }));
}

export interface Selection {
  readonly rules?: readonly string[];
  readonly results?: readonly Result[];
  /** With `or`, the changed ones come besides those of the results. */
  readonly changed?: 'and' | 'or';
  readonly after?: string;
  readonly limit: number;
}

export function findingsOf(
  queries: Queries,
  run: number,
  { rules, results, changed, after = '0', limit }: Selection,
): Promise<{ position: number; finding: Finding }[]> {
  return queries.rows(
    `SELECT position, finding FROM compliance_findings
     WHERE run = $1 AND position > $2 AND ($3::text[] IS NULL OR rule = ANY($3))
       AND (($4::text[] IS NULL OR result = ANY($4)) ${changed ? `${changed} changed` : ''})
     ORDER BY position LIMIT $5`,
    [run, after, rules, results, limit],
  );
}

export async function membersOf(queries: Queries, { id }: Realm): Promise<Map<string, string>> {
  const rows = await queries.rows<{ member: string; text: string }>(
    'SELECT member, text FROM site_members WHERE realm = $1',
    [id],
  );
  return new Map(rows.map(({ member, text }) => [member, text]));
}

export interface Asked {
  readonly realm: Realm;
  readonly target: Target;
  readonly standard: Standard;
  readonly user: string;
  readonly notes: readonly string[];
}

/** Makes a run and keeps it. Checks are answered between its batches of findings. */
export async function makeRun(
  tx: Transaction,
  { realm, target, standard, user, notes }: Asked,
): Promise<Run> {
  // Runs of one standard take turns, so that each is compared with the one just before it.
  await tx.rows('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [`${realm.id} ${standard.name}`]);
  const [last] = await runsWhere(tx, 'runs.realm = $1 AND standard = $2', [realm.id, standard.name]);
  const site = readSite(await membersOf(tx, realm));
  const { run } = await tx.one<{ run: number }>(
    'INSERT INTO compliance_runs (realm, standard, user_id, previous) VALUES ($1, $2, $3, $4) RETURNING run',
    [realm.id, standard.name, user, last?.run],
  );
  const found = assess(standard, target, site, last && (await earlierOf(tx, last)));
  const outcome = await keepFindings(tx, run, standard, found);
  await tx.rows('UPDATE compliance_runs SET outcome = $2 WHERE run = $1', [
    run,
    JSON.stringify({ ...outcome, notes: [...notes, ...outcome.notes] }),
  ]);
  return (await runsWhere(tx, 'run = $1', [run]))[0] as Run;
}

async function earlierOf(queries: Queries, { run, version, rules }: Run): Promise<Earlier> {
  const open = await findingsOf(queries, run, {
    results: ['NONCOMPLIANT', 'UNDECIDED'],
    limit: MAX_FINDINGS,
  });
  return { version, rules, open: open.map(({ finding }) => finding) };
}

async function keepFindings(
  tx: Transaction,
  run: number,
  { rules }: Standard,
  found: Generator<Step, Outcome>,
): Promise<Outcome> {
  const order = new Map(rules.map(({ name }, at) => [name, at]));
  const blockOf = ({ rule, result }: Finding): number =>
    (order.get(rule) ?? 0) * RESULTS.length + RESULTS.indexOf(result);
  const deadline = performance.now() + MAX_SECONDS * 1000;
  for (let kept = 0; kept <= MAX_FINDINGS - BATCH;) {
    if (performance.now() > deadline)
      throw new Refusal('too-slow', `A run may take ${MAX_SECONDS} seconds. Narrow the domains.`);
    const [batch, outcome] = sliceOf(found);
    await tx.rows(
      `INSERT INTO compliance_findings (run, position, rule, result, changed, finding)
       SELECT $1, * FROM unnest($2::bigint[], $3::text[], $4::text[], $5::boolean[], $6::json[])`,
      [
        run,
        batch.map((finding, at) => blockOf(finding) * MAX_FINDINGS + kept + at + 1),
        batch.map(({ rule }) => rule),
        batch.map(({ result }) => result),
        batch.map(({ change }) => change !== undefined),
        batch.map((finding) => JSON.stringify(finding)),
      ],
    );
    if (outcome) return outcome;
    kept += batch.length;
  }
  throw new Refusal('too-large', `A run has fewer than ${MAX_FINDINGS} findings. Narrow the domains.`);
}

/** The next findings, and the outcome if they are the last. */
function sliceOf(found: Generator<Step, Outcome>): [Finding[], Outcome?] {
  const batch: Finding[] = [];
  const end = performance.now() + SLICE_MS;
  while (batch.length < BATCH && performance.now() < end) {
    const next = found.next();
    if (next.done) return [batch, next.value];
    if (next.value) batch.push(next.value);
  }
  return [batch];
}
