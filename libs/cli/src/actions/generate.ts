import { getGeneration, listArtefacts, startGeneration } from '#contracts';
import type { Style } from '#generator';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../connect';
import { Output } from '../files';
import { Failure, print, printDiagnostics, showProgress } from '../outcome';
import type { InLibrary } from './repository';

interface GenerateOptions extends InLibrary {
  readonly out: string;
  readonly style: Style;
  readonly stamp?: boolean;
}

const LONGEST_PAUSE_MS = 500;

export async function generate(codes: string[], { out, json, ...request }: GenerateOptions): Promise<void> {
  const client = connect();
  let job = await client.call(startGeneration, { ...request, codes });
  for (
    let pause = 20;
    job.state === 'queued' || job.state === 'running';
    pause = Math.min(pause * 1.5, LONGEST_PAUSE_MS)
  ) {
    await sleep(pause);
    job = await client.call(getGeneration, { id: job.id });
    showProgress('Generating', job.done, job.total);
  }
  const { id, revision, diagnostics } = job;
  if (job.state === 'failed')
    throw new Failure('invalid-source', 'Generation failed, so nothing was written.', {
      job: id,
      diagnostics,
    });
  const output = new Output(out);
  await output.fill(async () => {
    for await (const page of client.pages(listArtefacts, { id }))
      for (const artefact of page.artefacts) output.add(artefact);
  });
  await printDiagnostics(diagnostics);
  print(json, { job: id, revision, files: output.paths, diagnostics }, output.summary());
}
