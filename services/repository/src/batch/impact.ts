import { LEVEL, Refusal, type BatchResult } from '#contracts';
import {
  cardsOf,
  Fault,
  isStar,
  readEntryLine,
  readScope,
  readSearchLine,
  type Card,
  type SearchLine,
} from '#decks';
import { compareCodes } from '#model';
import { isOutage } from '#platform';
import { textAt, type OwnedLine } from '#repository-rules';
import type { Scope } from '../changes/refactor';
import { Finder } from '../entities/search';
import { addCriteria, newAnalysis, type Analysis, type Criterion } from '../impact/analysis';
import { Propagation } from '../impact/propagation';
import type { Draft } from '../lines/draft';
import { Saved } from '../saved';
import { printImpact } from './impact-report';
import type { Procedure, Run } from './run';

const ANALYSES = new Saved<Analysis>('analysis');

/** What a step works on. The draft is that of its `*` line, or else of the analysis. */
export interface Step {
  readonly run: Run;
  readonly analysis: Analysis;
  readonly cards: readonly Card[];
  readonly draft?: Draft;
}

const MAX_LINES = { date: 40, operator: 50, string: 50, constant: Infinity };
const DATE_FIELDS =
  'DATOR DATOA DATOM DATOJ DATCE CENTUR DAT6 DAT8 DAT6C DAT8C DAT8E DATSEP DATGN DATGNC'.split(' ');
const IMPLIED_DATES: Readonly<Record<string, string>> = {
  ADT: 'DATOR',
  ADC: 'DATCE',
  ADF: 'DAT8',
  ADS: 'DAT6C',
  ADM: 'DAT8C',
};
const OPERATORS =
  'M MA A S MP DV C MES CAL SCH E P GFT GDI GF GT GB OPE CLO R RN W RW DEL STA COB COA SUP AD ADI ADO ADE DAO TIM TIF'.split(
    ' ',
  );
const PLACES = { D: ['work', 'cobol'], T: ['statement', 'block', 'cobol', 'field', 'segment'], R: [] };

/** A step of Pac/Impact, on the submitter's stored analysis. `starred` steps need their one `*` line; the others may have one. */
function step(starred: boolean, work: (step: Step) => Promise<number | undefined> | undefined): Procedure {
  return async (run): Promise<BatchResult> => {
    const { store, reader, access } = run.tools;
    const { caller } = run.call;
    const name = run.request.analysis ?? '';
    const analysis = (await ANALYSES.get(store, caller.user, name)) ?? newAnalysis();
    const hasStar = starred || run.cards.some(isStar);
    const [group, second] = hasStar ? await run.groups() : [];
    // The results that an analysis holds stay under the rights of the libraries that they came from.
    const { context } = analysis;
    let draft = await (
      context && reader.open(group?.caller ?? caller, { ...context, view: 'Z' }, run.procedure)
    )?.catch((error: unknown) => {
      // An analysis can be forgotten even when its library can no longer be read.
      if (run.procedure === 'INFQ' && error instanceof Refusal && !isOutage(error)) return undefined;
      throw error;
    });
    if (!group && !draft) await access.requireLevel(caller, LEVEL.read, undefined, run.procedure);
    if (group) {
      const opened = await run.open(group, LEVEL.read, 'Z');
      const lowest = group.star.otherLibrary;
      if (opened && lowest !== undefined && !opened.network.librariesIn(opened.library, 'Z').includes(lowest))
        run.reject(group.card, `The lowest library, ${lowest}, is not below ${opened.library}.`);
      if (opened && ['ISEP', 'ISOS'].includes(run.procedure)) {
        analysis.context = {
          library: opened.library,
          session: group.star.session,
          lowest,
          descendants: true,
        };
        draft = opened;
      }
    }
    if (second) run.reject(second.card, `${run.procedure} has one * line.`);
    const returnCode = run.failed
      ? undefined
      : await work({ run, analysis, cards: group?.cards ?? run.cards, draft });
    // A run that is wrong as a whole leaves the analysis as it was.
    const refused =
      returnCode === undefined &&
      run.rejections.some(
        ({ line, text, severity }) => severity === 'error' && (line === 0 || text[1] === '*'),
      );
    if (!refused) await ANALYSES.put(store, caller.user, name, analysis);
    return run.result(returnCode ?? (refused ? 12 : 0));
  };
}

function propagationOf({ run, analysis, cards, draft }: Step): Propagation | undefined {
  for (const card of cards) run.reject(card, `${run.procedure} has no input line.`, 'warning');
  if (draft && analysis.pending.length > 0) return new Propagation(draft, analysis);
  run.reject(undefined, 'No criterion is waiting. ISEP or ISOS chooses entry points.');
  return undefined;
}

const CATEGORIES = ['name:', 'E:', 'P:'];

function printCriteria(run: Run, title: string, criteria: readonly Criterion[]): void {
  const category = ({ field }: Criterion): number => CATEGORIES.findIndex((start) => field.startsWith(start));
  const sorted = criteria.toSorted(
    (a, b) =>
      compareCodes(a.library, b.library) || category(a) - category(b) || compareCodes(a.field, b.field),
  );
  run.table(
    title,
    sorted.map(({ library, field, how, from }) => [library, field, how, from]),
  );
}

/** FR has a line for each waiting criterion. Deleting one, or putting E in its first column, discards it. */
function writeWaiting(run: Run, { pending }: Analysis): void {
  run.file(
    'FR',
    pending.map(({ field }) => `  ${field}`),
  );
}

async function search({ run, analysis, cards, draft }: Step): Promise<undefined> {
  if (!draft || cards.length === 0) {
    run.reject(undefined, 'ISOS needs at least one D, O, C or V line.');
    return undefined;
  }
  const propagation = new Propagation(draft, analysis);
  const counts = new Map<string, number>();
  for (const card of cards) {
    await run.attempt(card, async () => {
      const line = readSearchLine(card);
      const { sort, text } = line;
      if (sort === 'date' && !DATE_FIELDS.includes(text))
        throw new Fault(`The date fields are ${DATE_FIELDS.join(', ')}.`);
      if (sort === 'operator' && !OPERATORS.includes(text) && !(text in IMPLIED_DATES))
        throw new Fault(`${text} is not an operator.`);
      const counted = sort === 'string' ? line.places : [sort];
      if (counted.some((key) => (counts.get(key) ?? 0) >= MAX_LINES[sort]))
        throw new Fault(`A run has at most ${MAX_LINES[sort]} such lines.`);
      for (const key of counted) counts.set(key, (counts.get(key) ?? 0) + 1);
      const date = sort === 'date' ? text : sort === 'operator' ? IMPLIED_DATES[text] : undefined;
      if (date !== undefined)
        addCriteria(
          analysis,
          await propagation.entryPoints({ sort: 'name', code: date, usage: 'D', children: true }),
        );
      if (sort === 'date') return;
      const found = await (await Finder.of(draft, { text, view: 'Z' })).all();
      const lines = [...new Set(found.flatMap((each) => each.lines ?? []))].filter(
        (each) => propagation.covers(each) && isSought(each, line),
      );
      const hits = lines.map(({ type, entity, kind, key, library }) => ({
        type,
        entity,
        kind,
        key,
        library,
        sort,
        field: text,
        entry: text,
        direct: true,
        round: 0,
      }));
      analysis.searches = [
        ...analysis.searches.filter((each) => each.sort !== sort || each.field !== text),
        ...hits,
      ];
      run.table(
        `${sort.toUpperCase()} ${text}`,
        lines.map((each) => [`${each.type}:${each.entity}`, each.kind, each.key, each.library]),
      );
    });
  }
  printCriteria(run, 'ENTRY POINTS', analysis.pending);
  writeWaiting(run, analysis);
  return undefined;
}

function isSought(line: OwnedLine, { sort, text, places }: SearchLine): boolean {
  if (sort === 'operator') return textAt(line, 'do')?.trim().split(/\s/)[0]?.toUpperCase() === text;
  if (line.type === 'R') return places.includes('R') && line.kind !== 'label';
  return 'PO'.includes(line.type) && places.some((place) => (PLACES[place] as string[]).includes(line.kind));
}

export const IMPACT_STEPS: Readonly<Record<string, Procedure>> = {
  INFP: step(false, async ({ run, analysis, cards }) => {
    const scope: Scope[] = [];
    for (const card of cards) {
      await run.attempt(card, () => {
        const line = readScope(card);
        if (scope.some(({ type, code }) => type === line.type && code === '*'))
          throw new Fault(`The whole of type ${line.type} is already in the scope.`);
        scope.push(line);
      });
    }
    analysis.scope = scope;
    run.table('SCOPE', scope.length > 0 ? scope.map(({ type, code }) => [type, code]) : [['EVERYTHING']]);
    return undefined;
  }),

  INFQ: step(false, ({ run, analysis }) => {
    // Results add up over the rounds and contexts of one analysis, and this starts another.
    Object.assign(analysis, newAnalysis(), { scope: analysis.scope, context: undefined });
    run.print('THE CRITERIA AND RESULTS ARE FORGOTTEN');
    return undefined;
  }),

  ISEP: step(true, async ({ run, analysis, cards, draft }) => {
    if (!draft || cards.length === 0) {
      run.reject(undefined, 'ISEP needs at least one E, S or W line.');
      return undefined;
    }
    analysis.pending = [];
    for (const card of cards) {
      await run.attempt(card, async () => {
        const points = await new Propagation(draft, analysis).entryPoints(readEntryLine(card));
        if (points.length === 0) run.reject(card, 'No element fits this line.', 'warning');
        addCriteria(analysis, points);
      });
    }
    printCriteria(run, 'ENTRY POINTS', analysis.pending);
    writeWaiting(run, analysis);
    return undefined;
  }),

  ISOS: step(true, search),

  IANA: step(false, async (each) => {
    const { run, analysis } = each;
    const propagation = propagationOf(each);
    if (!propagation) return undefined;
    const edited =
      run.request.input && cardsOf(run.request.input.text).filter(({ text }) => !/^E /i.test(text));
    const kept = edited && new Set(edited.map(({ text }) => text.trim()));
    analysis.pending = analysis.pending.map((criterion) => ({
      ...criterion,
      discarded: kept && !kept.has(criterion.field),
    }));
    printCriteria(
      run,
      'CRITERIA ACCEPTED',
      analysis.pending.filter(({ discarded }) => !discarded),
    );
    printCriteria(
      run,
      'CRITERIA DISCARDED',
      analysis.pending.filter(({ discarded }) => discarded),
    );
    const known = analysis.notes.length;
    await propagation.round();
    for (const note of analysis.notes.slice(known)) run.reject(undefined, note, 'warning');
    printCriteria(run, 'NEW CRITERIA', analysis.pending);
    writeWaiting(run, analysis);
    return analysis.pending.length > 0 ? 0 : 4;
  }),

  IGRA: step(false, async (each) => {
    const hits = await propagationOf(each)?.splitGroups();
    if (hits)
      each.run.table(
        'ELEMENTARY FIELDS',
        hits.map(({ field, entry }) => [field, entry]),
      );
    return undefined;
  }),

  IPEP: step(false, ({ run, analysis }) => {
    printCriteria(run, analysis.round === 0 ? 'ENTRY POINTS' : 'CRITERIA', analysis.pending);
    writeWaiting(run, analysis);
    return undefined;
  }),

  IPFQ: step(false, ({ run, analysis }) => {
    for (const entry of [true, false]) {
      for (const dropped of [false, true]) {
        const title = `${entry ? 'ENTRY POINTS' : 'CRITERIA'} ${dropped ? 'DISCARDED' : 'ACCEPTED'}`;
        printCriteria(
          run,
          title,
          analysis.processed.filter(
            ({ round, discarded = false }) => (round === 0) === entry && discarded === dropped,
          ),
        );
      }
    }
    return undefined;
  }),

  IPIA: step(true, printImpact),
};
