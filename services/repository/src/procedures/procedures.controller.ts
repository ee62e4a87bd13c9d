import {
  checkQuality,
  extractEntities,
  getDdl,
  getDocument,
  getMessages,
  LEVEL,
  listOccurrences,
  listRules,
  listUnused,
  Refusal,
  traceFields,
  updateMessages,
  type EntityRequest,
  type Extracted,
  type ExtractRequest,
  type FieldImpact,
  type FieldImpactRequest,
  type LibraryContext,
  type MessagesUpdate,
  type OccurrencesRequest,
  type PlainText,
  type QualityReport,
  type Search,
  type Table,
  type UnusedEntities,
  type UnusedRequest,
} from '#contracts';
import { entityId, writeSource } from '#model';
import { Handles, Store, type Call } from '#platform';
import { compareLines, fitsPattern, nameOf, type Rule } from '#repository-rules';
import { Controller } from '@nestjs/common';
import { written } from '../audit';
import { scopeOf } from '../changes/changes.controller';
import { summaryOf } from '../entities/entities.controller';
import { Finder } from '../entities/search';
import { addCriteria, newAnalysis } from '../impact/analysis';
import { Propagation } from '../impact/propagation';
import type { Draft } from '../lines/draft';
import { entityOf, Reader } from '../lines/reader';
import { ddl, document } from './documents';
import { extract } from './extract';
import { generateMessages, mergeMessages, readMessages, removeMessages } from './messages';
import { checkEntities, ruleTable, siteRules } from './quality';
import { occurrenceTable } from './tables';
import { unused } from './unused';

/** The batch procedures, without their control lines. */
@Controller()
export class ProceduresController {
  constructor(
    private readonly store: Store,
    private readonly reader: Reader,
  ) {}

  @Handles(extractEntities)
  async extract(request: ExtractRequest, { caller }: Call): Promise<Extracted> {
    const draft = await this.reader.open(caller, request, 'extract', LEVEL.update);
    const found = await extract(draft, request.entities.map(entityOf), request);
    return { entities: [...found.keys()].map(nameOf), text: writeSource([...found.values()].flat()) };
  }

  @Handles(listUnused)
  async unused(request: UnusedRequest, { caller }: Call): Promise<UnusedEntities> {
    const view = request.descendants ? 'Z' : 'U';
    const draft = await this.reader.open(caller, { ...request, view }, 'unused', LEVEL.updateTestSessions);
    return { entities: (await unused(draft, { ...request, above: true })).map(summaryOf) };
  }

  @Handles(listOccurrences)
  async occurrences(request: OccurrencesRequest, { caller }: Call): Promise<Table> {
    const draft = await this.reader.open(caller, request, 'occurrences', LEVEL.update);
    return occurrenceTable(draft, request.call.toUpperCase(), request.view);
  }

  @Handles(listRules)
  async rules(request: LibraryContext, { caller }: Call): Promise<Table> {
    return ruleTable(
      await validRules(await this.reader.open(caller, request, 'quality-rules', LEVEL.update)),
    );
  }

  @Handles(checkQuality)
  async quality(request: Search, { caller }: Call): Promise<QualityReport> {
    const draft = await this.reader.open(caller, request, 'quality');
    if (request.view !== undefined && !'CU'.includes(request.view))
      throw new Refusal('invalid-request', 'Quality is checked in view C or U.');
    const found = await (await Finder.of(draft, request)).all();
    return checkEntities(
      draft,
      found.map(({ definition }) => entityId(definition)),
      await validRules(draft),
    );
  }

  @Handles(traceFields)
  async trace(request: FieldImpactRequest, { caller }: Call): Promise<FieldImpact> {
    const { descendants = false, rounds = Infinity, discard = [] } = request;
    const draft = await this.reader.open(
      caller,
      { ...request, view: descendants ? 'Z' : 'C' },
      'field-impact',
    );
    const analysis = {
      ...newAnalysis(),
      scope: (request.within ?? []).map(scopeOf),
      context: { library: draft.library, descendants },
    };
    const propagation = new Propagation(draft, analysis);
    for (const element of request.elements) {
      const code = element.toUpperCase().replace(/^E:/, '');
      const points = await propagation.entryPoints({ sort: 'element', code, usage: 'D', children: true });
      if (points.length === 0) throw new Refusal('not-found', `No element of ${draft.library} fits ${code}.`);
      addCriteria(analysis, points);
    }
    while (analysis.pending.length > 0 && analysis.round < rounds) {
      const dropped = (field: string): boolean =>
        discard.some((each) =>
          [each, `*/${each}`, `E:${each}`].some((pattern) => fitsPattern(field, pattern)),
        );
      analysis.pending = analysis.pending.map((each) => ({ ...each, discarded: dropped(each.field) }));
      await propagation.round();
    }
    return {
      fields: [...analysis.processed, ...analysis.pending].filter(({ discarded }) => !discarded),
      lines: analysis.results.sort(compareLines),
      notes: analysis.notes,
      complete: analysis.pending.length === 0,
    };
  }

  @Handles(getDocument)
  async document(request: EntityRequest, { caller }: Call): Promise<PlainText> {
    return {
      text: await document(await this.reader.open(caller, request, 'document'), entityOf(request.entity)),
    };
  }

  @Handles(getDdl)
  async ddl(request: EntityRequest, { caller }: Call): Promise<PlainText> {
    return {
      text: await ddl(await this.reader.open(caller, request, 'ddl', LEVEL.update), entityOf(request.entity)),
    };
  }

  @Handles(getMessages)
  async messages(request: LibraryContext, { caller }: Call): Promise<PlainText> {
    const { library } = await this.reader.open(caller, request, 'messages');
    return asText(await readMessages(this.store, [library]));
  }

  @Handles(updateMessages)
  async updateMessages(request: MessagesUpdate, call: Call): Promise<PlainText> {
    const draft = await this.reader.open(call.caller, request, 'update-messages', LEVEL.update);
    const { library } = draft;
    const { language = 'english', help = false } = request;
    const [generated = [], removed = []] = [request.generate, request.remove].map((ids) =>
      ids?.map(entityOf),
    );
    const records: string[] = [];
    for (const id of generated) records.push(...(await generateMessages(draft, id, { language, help })));
    return this.store.write(call, async (tx) => {
      for (const id of [...generated, ...removed]) await removeMessages(tx, library, id);
      await mergeMessages(tx, records);
      await tx.audit(
        written(call.caller, 'update-messages', library, `Updated the error messages of ${library}`, {
          generated,
          removed,
        }),
      );
      return asText(await readMessages(tx, [library]));
    });
  }
}

function asText(records: readonly string[]): PlainText {
  return { text: records.map((record) => `${record}\n`).join('') };
}

async function validRules(draft: Draft): Promise<Rule[]> {
  const { rules, problems } = await siteRules(draft);
  if (problems.length > 0)
    throw new Refusal('invalid-source', `Some quality rules are wrong. ${problems.join(' ')}`);
  return rules;
}
