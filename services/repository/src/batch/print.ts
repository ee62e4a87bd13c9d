import { LEVEL, sourcesPrinted, type BatchResult, type PrintRequest, type StoredRequest } from '#contracts';
import { Fault, isContinued, readPrint, word, type Card, type PrintLine } from '#decks';
import { formatDiagnostic } from '#model';
import type { Caller } from '#platform';
import { ALL_LIBRARIES, batchesOf, type View } from '#repository-rules';
import { written } from '../audit';
import type { Draft } from '../lines/draft';
import { generateFrom } from '../lines/generate';
import { entityOf, existing } from '../lines/reader';
import { ddl, document } from '../procedures/documents';
import { GENERATED_MESSAGES, generateMessages } from '../procedures/messages';
import { Saved } from '../saved';
import { printListing } from './listings';
import { dialogMessages, printOnline } from './online';
import { gather, type Run } from './run';

/** By user, then by library and session. */
export const STORED_REQUESTS = new Saved<readonly StoredRequest[]>('requests');

export function requestsName({ library, snapshot }: Draft): string {
  return `${library} ${snapshot.sessionName ?? ''}`;
}

/** The commands that generate or print, with their entity type and the sort key that each is given. */
const GENERATING: Readonly<Record<string, readonly [type: string, sortKey: string]>> = {
  GCP: ['P', '90'],
  GSP: ['P', '90'],
  GCO: ['O', '91'],
  GCB: ['B', '92'],
  GSQ: ['B', '92'],
  PCU: ['U', '93'],
  GED: ['D', '94'],
  GEO: ['O', '94'],
  GCD: ['D', '95'],
  PCV: ['V', '96'],
  PCM: ['M', '96'],
};

const NOT_PROVIDED: readonly (readonly [RegExp, string])[] = [
  [/^(GGC|GGS|GVC)$/, 'client/server screens'],
  [/^(GEC|GE6|GIP|LEO|LEC)$/, 'these error messages of dialogues'],
  [/^(FL[PODBSVE]|FSP|FG[CS]|JCL)$/, 'job streams'],
];

interface Asked {
  readonly card?: Card;
  readonly request: PrintLine;
}

export function printLineOf({ command, code, option = '', parameters = '' }: PrintRequest): PrintLine {
  const [upper, call = ''] = command.toUpperCase().split(/(?<=\$)/);
  const entity = call + (code?.toUpperCase() ?? '');
  return {
    sortKey: '',
    command: upper ?? '',
    code: entity || undefined,
    option: (option.toUpperCase() || 'C').padEnd(2, '1'),
    parameters: parameters.toUpperCase(),
  };
}

/** One run of GPRT. It only reads the entities. */
export class Printer {
  private requests = 0;
  private sources = false;
  private documents = false;
  private upperCase = false;

  constructor(private readonly run: Run) {}

  async serveDeck(): Promise<BatchResult> {
    const { run } = this;
    const { store } = run.tools;
    const groups = await run.groups();
    // Only what follows a * line can be a request; anything else is ignored, wherever it is.
    for (const rejection of run.rejections)
      if (rejection.text[1] !== 'Z' && rejection.text[1] !== '*' && rejection.line > 0)
        rejection.severity = 'warning';
    for (const group of groups) {
      const draft = await run.open(group, LEVEL.read);
      if (!draft) continue;
      run.banner(group);
      const asked: Asked[] = [];
      for (const cards of gather(
        group.cards,
        (card, earlier) =>
          word(card, 2) === 'Z' &&
          earlier.slice(-1).some((last) => word(last, 2) === 'Z' && isContinued(last)),
      )) {
        const [card] = cards;
        const wantsStored = word(card, 2, 3) === '+AG';
        if (wantsStored && !(await run.tools.access.allowsAg(group.caller)))
          run.reject(card, "The site's security options do not allow +AG.");
        else if (wantsStored) {
          const key = [group.caller.user, requestsName(draft)] as const;
          const stored = (await STORED_REQUESTS.get(store, ...key)) ?? [];
          asked.push(
            ...stored
              .filter(({ validated }) => validated)
              .map((each) => ({ card, request: printLineOf(each) })),
          );
          await STORED_REQUESTS.put(
            store,
            ...key,
            stored.map((each) => ({ ...each, validated: false })),
          );
        } else if (word(card, 2) !== 'Z')
          run.reject(card, 'This is not a request, and is ignored.', 'warning');
        else await run.attempt(card, () => asked.push({ card, request: readPrint(cards) }));
      }
      await this.serve(draft, group.caller, asked);
    }
    return this.result();
  }

  async serve(draft: Draft, caller: Caller, asked: readonly Asked[]): Promise<void> {
    const { run } = this;
    const keyed = asked.map((each) => ({
      ...each,
      sortKey: GENERATING[each.request.command]?.[1] ?? each.request.sortKey,
    }));
    const generated: string[] = [];
    const report: string[][] = [];
    for (const { card, request, sortKey } of keyed.sort((a, b) => a.sortKey.localeCompare(b.sortKey))) {
      const served = await run.attempt(card, async () => {
        const view = request.option.charAt(0) as View;
        if (view !== 'C')
          await run.tools.reader.open(
            caller,
            { library: draft.library, session: draft.snapshot.sessionName, view },
            run.procedure,
          );
        generated.push(...(await this.one(draft, request)));
        return true;
      });
      report.push([
        sortKey,
        request.command,
        request.code ?? '',
        request.option,
        served ? 'SERVED' : 'REJECTED',
      ]);
    }
    this.requests += asked.length;
    run.table('REQUESTS', report);
    if (generated.length > 0) await this.record(draft, caller, [...new Set(generated)]);
  }

  result(): BatchResult {
    if (this.requests === 0) this.run.reject(undefined, 'There is no request.');
    const result = this.run.result(
      this.requests === 0 ? 8 : this.sources ? (this.documents ? 6 : 4) : this.documents ? 8 : 10,
    );
    return this.upperCase ? { ...result, listing: result.listing.toUpperCase() } : result;
  }

  /** Gives the programs and structures that it generated. */
  private async one(draft: Draft, request: PrintLine): Promise<string[]> {
    const { run } = this;
    const { command, code, option } = request;
    const [type] = GENERATING[command] ?? [];
    const [, missing] = NOT_PROVIDED.find(([pattern]) => pattern.test(command)) ?? [];
    if (missing !== undefined)
      throw new Fault(`${command} is not provided: Pacworks does not generate ${missing}.`);
    if (command === 'UPC') this.upperCase = true;
    else if (command === 'LED') {
      const records = (await GENERATED_MESSAGES.list(run.tools.store, [draft.library])).flat();
      run.table(
        'LED',
        records.filter((record) => record.startsWith(code ?? '', 4)).map((record) => [record]),
      );
    } else if (type === undefined) {
      if (!(await printListing(run, draft, request))) throw new Fault(`${command} is not a command.`);
    } else {
      if (!option.startsWith('C') || draft.library === ALL_LIBRARIES)
        throw new Fault('Generation takes view C of one library.');
      if (code === undefined) throw new Fault(`${command} needs an entity's code.`);
      const id = entityOf(`${type}:${code}`);
      await existing(draft, id);
      return this.generate(draft, id, request);
    }
    return [];
  }

  private async generate(
    draft: Draft,
    id: string,
    { command, option, selection, parameters }: PrintLine,
  ): Promise<string[]> {
    const { run } = this;
    const lines = (text: string): string[] => text.replace(/\n$/, '').split('\n');
    if (command === 'GED') {
      const all = await generateMessages(draft, id, {
        language: selection === 'FR' ? 'french' : 'english',
        help: option.endsWith('2'),
      });
      const records = all.filter((record) => parameters === '' || record.slice(6, 10).trim() === parameters);
      await GENERATED_MESSAGES.put(run.tools.store, draft.library, id, all);
      run.file('MESSAGES', records);
    } else if (command === 'GEO') run.file('MESSAGES', await dialogMessages(run, draft, id, option));
    else if (command === 'GCO') {
      await printOnline(run, draft, id);
      this.sources = true;
      return [id];
    } else if (command.startsWith('P')) {
      if (option.endsWith('2')) throw new Fault('RTF is not provided. Option 1 prints Markdown.');
      run.file('DOCUMENTS', lines(await document(draft, id)));
    } else if (id.startsWith('B')) run.file('SOURCES', lines(await ddl(draft, id)));
    else {
      const [{ artefact, diagnostics } = { diagnostics: [] }] = await generateFrom(draft, [id]);
      if (!artefact)
        throw new Fault([`${id} gives no COBOL.`, ...diagnostics.map(formatDiagnostic)].join(' '));
      run.print(...diagnostics.map(formatDiagnostic));
      run.file('SOURCES', lines(artefact.text));
      this.sources = true;
      return [id];
    }
    if (id.startsWith('B')) this.sources = true;
    else this.documents = true;
    return [];
  }

  private async record(
    { library, snapshot }: Draft,
    caller: Caller,
    entities: readonly string[],
  ): Promise<void> {
    const context = {
      library,
      session: snapshot.sessionName,
      revision: snapshot.session.state === 'frozen' ? snapshot.base : snapshot.revision,
    };
    await this.run.tools.store.transaction(async (tx) => {
      for (const some of batchesOf(entities, 2000))
        await tx.publish(sourcesPrinted, { ...context, user: caller.user, entities: some });
      const description = `GPRT generated ${entities.length} source(s) from ${library}`;
      const details = { ...context, entities: entities.slice(0, 100) };
      await tx.audit({ ...written(caller, 'GPRT', library, description, details), intent: 'READ' });
    });
  }
}
