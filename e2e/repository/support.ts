import { Client } from '#client';
import {
  applySource,
  getEntity,
  getGeneration,
  listArtefacts,
  listEntities,
  listKept,
  readJournal,
  runBatch,
  runPrint,
  startGeneration,
  type ApplyRequest,
  type BatchRequest,
  type BatchResult,
  type GenerationRequest,
  type JournalFilter,
  type Search,
} from '#contracts';
import { eventually } from '#testing';

/** A line written with `·` for each blank. */
export function card(text: string): string {
  return text.replaceAll('·', ' ');
}

/** A line with more texts put at their columns. */
export function at(line: string, texts: Record<number, string>): string {
  let result = card(line);
  for (const [column, text] of Object.entries(texts)) {
    const from = Number(column) - 1;
    result = result.padEnd(from).slice(0, from) + text + result.slice(from + text.length);
  }
  return result;
}

export function star(user: string, context: string, texts: Record<number, string> = {}): string {
  return at(` *${user.padEnd(8)}SECRET  ${context}`, texts);
}

export function fileOf(result: BatchResult, name = 'UPDT'): string[] {
  return (
    result.files
      .find((file) => file.name === name)
      ?.text.split('\n')
      .slice(0, -1) ?? []
  );
}

/** The requests that these tests make again and again. */
export class User extends Client {
  apply(library: string, text: string, more: Partial<ApplyRequest> = {}) {
    return this.call(applySource, { library, files: [{ name: 'source.yaml', text }], ...more });
  }

  batch(procedure: string, lines: readonly string[], more: Partial<BatchRequest> = {}) {
    const deck = { name: 'deck', text: lines.map((line) => `${card(line)}\n`).join('') };
    return procedure === 'GPRT'
      ? this.call(runPrint, { deck })
      : this.call(runBatch, { procedure, deck, ...more });
  }

  /** Each as `CODE (LIBRARY)`. */
  async list(search: Search): Promise<string[]> {
    const found = [];
    for await (const page of this.pages(listEntities, search)) found.push(...page.entities);
    return found.map(({ code, library }) => `${code} (${library})`);
  }

  async content(library: string, entity: string, session?: string) {
    return (await this.call(getEntity, { library, entity, session })).lines[0]?.content;
  }

  async journal(filter: JournalFilter & { limit?: number } = {}) {
    const entries = [];
    for await (const page of this.pages(readJournal, filter)) entries.push(...page.entries);
    return entries;
  }

  finished(id: string) {
    return eventually(async () => {
      const job = await this.call(getGeneration, { id });
      expect(['succeeded', 'failed']).toContain(job.state);
      return job;
    }, 100_000);
  }

  /** The texts, by path. */
  async generate(request: GenerationRequest): Promise<Record<string, string>> {
    const { id, state, diagnostics } = await this.finished((await this.call(startGeneration, request)).id);
    if (state === 'failed' && !request.outdated) throw new Error(JSON.stringify(diagnostics));
    const texts: Record<string, string> = {};
    for await (const page of this.pages(listArtefacts, { id }))
      for (const { path, text } of page.artefacts) texts[path] = text;
    return texts;
  }

  /** The state of each artefact that is out of date, once every change has been taken in. */
  outdated(library: string, session?: string): Promise<Record<string, string>> {
    return eventually(async () => {
      const { checked, revision, artefacts } = await this.call(listKept, {
        library,
        session,
        outdated: true,
      });
      expect(checked).toBe(revision);
      return Object.fromEntries(artefacts.map(({ type, code, state }) => [`${type}:${code}`, state]));
    });
  }
}
