import { LEVEL, type BatchResult, type JournalEntry } from '#contracts';
import { compose, Fault, readExtract, readJournalLine, readOccurrences, word } from '#decks';
import { compareCodes } from '#model';
import {
  ALL_LIBRARIES,
  batchesOf,
  groupBy,
  lineName,
  textAt,
  unitOf,
  type OwnedLine,
} from '#repository-rules';
import { locksIn } from '../entities/locks';
import { readEntries, Selection } from '../journal/journal';
import { entityOf } from '../lines/reader';
import { extract } from '../procedures/extract';
import { occurrenceTable } from '../procedures/tables';
import { expu, rmen } from './change-sets';
import { headingOf, Output, type Extractor } from './output';
import { gather, type Run } from './run';

const MAX_STARS = 99;

/** PACX. One extractor and one format serve the whole run: the first that the deck names. */
export async function runExtraction(run: Run): Promise<BatchResult> {
  const groups = await run.groups();
  const named = groups.flatMap(({ star }) => star.extractor ?? [])[0];
  const name = run.procedure === 'PACX' ? named : run.procedure;
  const extractor = name !== undefined && Object.hasOwn(EXTRACTORS, name) ? EXTRACTORS[name] : undefined;
  const format = groups.flatMap(({ star }) => star.format ?? [])[0] ?? 'UPDT';
  const stars = run.cards.filter(({ text }) => text[1] === '*');
  if (stars.length > MAX_STARS)
    run.reject(stars[MAX_STARS], `A run has at most ${MAX_STARS} * lines, so nothing was extracted.`);
  else if (!extractor && groups[0])
    run.reject(groups[0].card, `Columns 29-32 must hold one of ${Object.keys(EXTRACTORS).join(', ')}.`);
  else if (format === 'CPSN' && ['EXPJ', 'EXPU', 'RMEN'].includes(name ?? ''))
    run.reject(groups[0]?.card, `${name ?? ''} has no output for CPSN.`);
  else if (extractor) {
    const output = new Output(run, format);
    for (const group of groups) {
      const { extractor: own = name, copyPassword } = group.star;
      if (own !== name)
        run.reject(group.card, `This run is one of ${name ?? ''}, so ${own ?? ''} is not run.`, 'warning');
      if (copyPassword) run.reject(group.card, 'A password is never copied to the output.', 'warning');
      run.banner(group);
      await extractor(run, group, output);
    }
    if (name !== 'EXUE') output.close();
  }
  return run.result();
}

const exli: Extractor = async (run, group, output) => {
  const draft = await run.open(group, LEVEL.update);
  if (!draft) return;
  for (const card of group.cards) run.reject(card, 'EXLI has no request line.');
  const { snapshot, library } = draft;
  await run.attempt(group.card, async () => {
    if (library === ALL_LIBRARIES) throw new Fault('Give one * line for each library.');
    const ids = await snapshot.ids([library]);
    const own = (lines: readonly OwnedLine[]): OwnedLine[] =>
      lines.filter((line) => line.library === library);
    const units = [...new Set(ids.map(unitOf))];
    const before = output.count;
    output.open(headingOf(group));
    output.put(own(await snapshot.definitionsOf(units)));
    for (const batch of batchesOf(units, 500))
      output.put(own(await snapshot.lines(batch, "v.kind <> 'definition'")));
    output.lock((await locksIn(snapshot, [library])).values(), group.star.locks, group.caller.user);
    run.table(
      `${library}: ${output.count - before} RECORD(S)`,
      [...groupBy(ids, (id) => id.charAt(0))].map(([type, all]) => [type, `${all.length} ENTITIES`]),
    );
  });
};

const extr: Extractor = async (run, group, output) => {
  const draft = await run.open(group, LEVEL.update);
  if (!draft) return;
  const found = new Map<string, OwnedLine[]>();
  for (const cards of gather(
    group.cards,
    (card, earlier) => earlier.length === 1 && word(card, 2, 2) === 'W2',
  )) {
    await run.attempt(cards[0], async () => {
      const { own, choice, mode, types } = readExtract(cards, run.release);
      if ((mode === 'ONLY' || mode === 'EXPT') !== types.length > 0)
        throw new Fault('Types are listed with ONLY and EXPT, and only with them.');
      const walk = {
        own,
        all: mode === 'ALL',
        only: mode === 'ONLY' ? types : [],
        except: mode === 'EXPT' ? types : [],
      };
      for (const [id, lines] of await extract(draft, [entityOf(choice)], walk)) found.set(id, lines);
    });
  }
  await run.attempt(group.card, async () => {
    if (group.star.withStar) output.open(headingOf(group));
    output.put([...found.values()].flat());
    const locks = [...(await locksIn(draft.snapshot, draft.snapshot.chain))].filter(([id]) => found.has(id));
    output.lock(
      locks.map(([, lock]) => lock),
      group.star.locks,
      group.caller.user,
    );
  });
  run.table(
    'ENTITIES EXTRACTED',
    [...found].map(([id, [first]]) => [id, first?.library, textAt(first, 'name')]),
  );
};

const expj: Extractor = async (run, group, output) => {
  const { store, reader, access } = run.tools;
  await access.requireLevel(
    group.caller,
    LEVEL.update,
    group.star.library === ALL_LIBRARIES ? undefined : group.star.library,
    'EXPJ',
  );
  if (group.star.copyPassword) await access.requireLevel(group.caller, LEVEL.administer, undefined, 'EXPJ');
  if (group.cards.length === 0) run.reject(group.card, 'EXPJ needs a J line.');
  for (const card of group.cards) {
    await run.attempt(card, async () => {
      const { sorts, filter } = readJournalLine(card, run.release);
      await reader.requireJournal(group.caller, filter.library, 'EXPJ', LEVEL.update);
      const { entries } = await readEntries(store, Selection.of(filter));
      const order = (a: JournalEntry, b: JournalEntry): number =>
        sorts.reduce(
          (found, by) => found || (by === 'time' ? a.revision - b.revision : compareCodes(a[by], b[by])),
          0,
        );
      entries.sort(order);
      run.table('OPTIONS', [
        ['sort', sorts.join(', ')],
        ...Object.entries(filter).filter(([, value]) => (value as unknown) !== undefined),
      ]);
      run.table(
        'JOURNAL',
        entries.map((each) => [
          each.time,
          each.session,
          each.version,
          each.library,
          each.user,
          `${each.product ?? ''}${each.change ?? ''}`,
          each.action,
          lineName(each),
        ]),
      );
      for (const [first, ...others] of groupBy(entries, ({ revision }) => String(revision)).values()) {
        if (!first) continue;
        output.open({ ...first, session: first.version === 'current' ? undefined : first.version });
        output.put(
          [first, ...others].flatMap((entry) => (entry.after ? { ...entry, content: entry.after } : [])),
        );
        output.delete(
          [first, ...others].flatMap((entry) => (entry.after ? [] : { ...entry, content: entry.before })),
        );
      }
    });
  }
};

const exue: Extractor = async (run, group) => {
  const draft = await run.open(group, LEVEL.update);
  if (!draft) return;
  for (const card of group.cards) {
    await run.attempt(card, async () => {
      const { own, call } = readOccurrences(card);
      const { columns, rows } = await occurrenceTable(draft, call, own ? 'U' : 'C');
      run.table(
        `OCCURRENCES OF ${call}`,
        rows.map(({ code, library, name }) => [code, library, name]),
      );
      const pieces = (value: unknown): string[] =>
        String(value)
          .replace(/\p{C}/gu, ' ')
          .match(/.{1,68}/g) ?? [];
      const records = rows.flatMap((row) =>
        columns.slice(2).flatMap((column) =>
          pieces(row[column]).map((piece, at) =>
            compose([
              [1, String(row.library)],
              [4, call],
              [6, String(row.code)],
              [12, column],
              [42, String(at + 1).padStart(3, '0')],
              [45, piece],
            ]),
          ),
        ),
      );
      run.file('EXUE', records);
    });
  }
};

const EXTRACTORS: Readonly<Record<string, Extractor>> = {
  EXLI: exli,
  EXTR: extr,
  EXPJ: expj,
  EXPU: expu,
  EXUE: exue,
  RMEN: rmen,
};
