import type { Client } from '#client';
import {
  listArtefacts,
  listGenerations,
  listKept,
  setRegeneration,
  startGeneration,
  type GenerationRequest,
  type KeptPage,
  type Regeneration,
  type StyledContext,
} from '#contracts';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../connect';
import { Output } from '../files';
import { EXIT, Failure, print, printDiagnostics, showProgress } from '../outcome';
import { gathered, idOf, printRows, type Given, type InLibrary } from './showing';

const LONGEST_PAUSE_MS = 500;

export async function generate(
  codes: string[],
  { out, json, ...request }: Given<GenerationRequest, 'codes'> & { readonly out: string },
): Promise<void> {
  const client = connect();
  const started = await client.call(startGeneration, { ...request, codes });
  const { id, revision, diagnostics, state } = await client.waitForJob(started, {
    onProgress: ({ done, total }) => showProgress('Generating', done, total),
  });
  if (state === 'failed' && !request.outdated)
    throw new Failure('invalid-source', 'Generation failed, so nothing was written.', {
      job: id,
      diagnostics,
    });
  const output = new Output(out);
  await output.fill(async () => {
    for await (const page of client.pages(listArtefacts, { id }))
      for (const artefact of page.artefacts) output.add(artefact);
  });
  if (state === 'failed')
    throw new Failure('invalid-source', `Some sources stay out of date. ${output.summary()}`, {
      job: id,
      files: output.paths,
      diagnostics,
    });
  await printDiagnostics(diagnostics);
  print(json, { job: id, revision, files: output.paths, diagnostics }, output.summary());
}

/** Waits until the service has taken in every change made so far. */
async function settle(client: Client, context: StyledContext): Promise<void> {
  const ask = (): Promise<KeptPage> => client.call(listKept, { ...context, outdated: true, limit: 1 });
  const { revision, checked: first } = await ask();
  for (
    let [checked, pause] = [first, 20];
    checked < revision;
    pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)
  ) {
    await sleep(pause);
    ({ checked } = await ask());
  }
}

export async function outdated({
  json,
  check,
  ...context
}: Given<StyledContext> & { readonly check?: boolean }): Promise<void> {
  const client = connect();
  await settle(client, context);
  if ((await client.call(listKept, { ...context, limit: 1 })).artefacts.length === 0)
    throw new Failure(
      'not-found',
      'Nothing has been generated from this library, session and style, so there is nothing to compare.',
    );
  const all = await gathered(
    client.pages(listKept, { ...context, outdated: true }),
    (page) => page.artefacts,
  );
  printRows(
    json,
    all,
    all.map((each) => [idOf(each), each.state, each.causes.join(' ')]),
    'Nothing that was generated is out of date.',
  );
  if (check && all.length > 0) process.exitCode = EXIT.refused;
}

export async function artefacts({
  json,
  out,
  ...context
}: Given<StyledContext> & { readonly out?: string }): Promise<void> {
  const client = connect();
  await settle(client, context);
  if (out === undefined) {
    const all = await gathered(client.pages(listKept, { ...context, limit: 1000 }), (page) => page.artefacts);
    const rows = all.map((each) => [
      idOf(each),
      each.state,
      each.revision && `revision ${each.revision}`,
      each.sha256,
    ]);
    printRows(json, all, rows, 'Nothing has been generated here.');
    return;
  }
  const output = new Output(out);
  await output.fill(async () => {
    for await (const page of client.pages(listKept, { ...context, full: true }))
      for (const { type, path, text, map } of page.artefacts)
        if (path && text !== undefined && map) output.add({ type, path, text, map });
  });
  print(json, { files: output.paths }, output.summary());
}

export async function regeneration(
  state: string,
  { json, ...request }: Given<Regeneration, 'automatic'>,
): Promise<void> {
  const reply = await connect().call(setRegeneration, { ...request, automatic: state === 'on' });
  print(json, reply, `Automatic regeneration is ${state} in ${reply.library}.`);
}

export async function generations({ json, library }: InLibrary): Promise<void> {
  const jobs = await gathered(connect().pages(listGenerations, { library }), (page) => page.jobs);
  const rows = jobs.map((job) => [
    job.created,
    job.id,
    job.session ?? 'current',
    `revision ${job.revision}`,
    job.user,
    job.state,
    job.automatic ? 'automatic' : '',
  ]);
  printRows(json, jobs, rows, 'Nothing has been generated here.');
}
