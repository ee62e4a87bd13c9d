import { readReportLine, writeHeading, writeLine, type Cell, type ReportLine } from '#decks';
import { entityId } from '#model';
import { compareLines, groupBy, lineName } from '#repository-rules';
import type { Analysis, Hit } from '../impact/analysis';
import type { Draft } from '../lines/draft';
import type { Run } from './run';

const SEARCHES = { strings: 'string', operators: 'operator', constants: 'constant' } as const;

/** IPIA. */
export async function printImpact({
  run,
  analysis,
  cards: [card, ...others],
  draft,
}: {
  readonly run: Run;
  readonly analysis: Analysis;
  readonly cards: Run['cards'];
  readonly draft?: Draft;
}): Promise<undefined> {
  if (!card || others.length > 0) run.reject(undefined, 'IPIA has exactly one P line.');
  else if (!draft || analysis.results.length + analysis.searches.length === 0)
    run.reject(undefined, 'There is no result yet. IANA finds them.');
  else await run.attempt(card, () => print(run, analysis, draft, readReportLine(card)));
  return undefined;
}

async function print(run: Run, analysis: Analysis, draft: Draft, choice: ReportLine): Promise<void> {
  const { library, round, types, directOnly } = choice;
  const chosen = (hit: Hit): boolean =>
    (types === '' || types.includes(hit.type)) &&
    (!directOnly || hit.direct) &&
    (round === undefined || hit.round === round);
  const hits = analysis.results.filter(chosen).sort(compareLines);
  const inLibrary = hits.filter((hit) => library === undefined || hit.library === library);
  const distinct = (some: readonly Hit[]): Hit[] => [
    ...new Map(some.map((hit) => [hit.library + lineName(hit), hit])).values(),
  ];
  const counted = (some: readonly Hit[], by: (hit: Hit) => string[]): Cell[][] =>
    [...groupBy(some, (hit) => JSON.stringify(by(hit)))].map(([key, own]) => [
      ...(JSON.parse(key) as string[]),
      distinct(own).length,
    ]);
  const byEntry = hits.toSorted((a, b) => a.entry.localeCompare(b.entry));
  const criteria = [...analysis.processed, ...analysis.pending].filter(({ discarded }) => !discarded);

  for (const report of choice.reports) {
    if (report === 'results')
      run.table(
        'RESULTS BY ENTRY POINT',
        byEntry.map((hit) => [
          hit.entry,
          hit.field,
          lineName(hit),
          hit.library,
          hit.direct ? '' : 'indirect',
        ]),
      );
    else if (report === 'criteria')
      run.table(
        'CRITERIA BY ENTRY POINT',
        criteria.map(({ entry, field, round: found, how, from }) => [entry, field, found, how, from]).sort(),
      );
    else if (report === 'entryPoints')
      run.table('ENTRY POINTS BY CRITERION', criteria.map(({ entry, field }) => [field, entry]).sort());
    else if (report === 'entities')
      run.table(
        'IMPACTED ENTITIES',
        counted(inLibrary, (hit) => [entityId(hit), hit.library]),
      );
    else if (report === 'totals')
      run.table(
        'TOTALS',
        counted(hits, ({ type, kind }) => [type, kind]),
      );
    else if (report === 'entitiesByEntry')
      run.table(
        'ENTITIES BY ENTRY POINT',
        counted(byEntry, (hit) => [hit.entry, entityId(hit)]),
      );
    else if (report === 'descriptions')
      run.table(
        'LINES BY DESCRIPTION',
        counted(hits, (hit) => [entityId(hit), hit.kind]),
      );
    else if (report === 'transactions')
      run.table(
        'TRANSACTIONS',
        (await transactions(run, draft, distinct(inLibrary))).map((line) => [line]),
      );
    else if (report === 'file') run.file('UPDT', await transactions(run, draft, distinct(inLibrary)));
    else {
      const found = analysis.searches.filter((hit) => hit.sort === SEARCHES[report] && chosen(hit));
      run.table(
        report.toUpperCase(),
        found.map((hit) => [hit.field, lineName(hit), hit.library]),
      );
    }
  }
  for (const note of analysis.notes) run.print(note);
}

/** The impacted lines as they are now, to edit and give to UPDT. */
async function transactions(run: Run, draft: Draft, hits: readonly Hit[]): Promise<string[]> {
  const format = run.layout().UPDT;
  await draft.load(hits.map(entityId));
  return [...groupBy(hits, (hit) => hit.library)].flatMap(([library, own]) => [
    writeHeading({ user: run.call.caller.user, library, session: draft.snapshot.sessionName }, 'UPDT'),
    ...own.flatMap((hit) => draft.find(hit, library) ?? []).flatMap((line) => writeLine(line, format)),
  ]);
}
