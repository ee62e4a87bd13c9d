import { LEVEL, type BatchResult, type Dimension } from '#contracts';
import { Fault } from '#decks';
import { lineName } from '#repository-rules';
import { countEntries, readEntries, Selection } from '../journal/journal';
import { gather, type Run, libraryOf } from './run';

/** The variables of ACTI's statements that are known, as dimensions. */
const VARIABLES: Readonly<Record<string, Dimension>> = {
  MOIS: 'month',
  JOUR: 'day',
  UTI: 'user',
  ENTG: 'type',
};
const GRAPH_WIDTH = 50;

/** ACTI. Each `EDI:` opens a report, and the variables of the statements after it group the entries. */
export async function activity(run: Run): Promise<BatchResult> {
  const { store, reader } = run.tools;
  for (const group of await run.groups()) {
    const library = libraryOf(group);
    await reader.requireJournal(group.caller, library, 'ACTI', LEVEL.updateTestSessions);
    run.banner(group);
    const reports = gather(group.cards, ({ text }) => !/^\s*EDI:/i.test(text));
    for (const cards of reports.length > 0 ? reports : [[]]) {
      const by: Dimension[] = [];
      let form: string | undefined = 'STA';
      for (const card of cards) {
        await run.attempt(card, () => {
          const [, name, rest = ''] =
            /^\s*(EDI|PAG|LIG|COL|ABS|ORD):(.*)$/.exec(card.text.toUpperCase()) ?? [];
          if (name === 'EDI') form = ['STA', 'LIS', 'GRA'].find((each) => each === rest.trim());
          if (name === undefined || form === undefined)
            throw new Fault('A statement is EDI: with STA, LIS or GRA, or PAG:, LIG:, COL:, ABS: or ORD:.');
          const terms = name === 'EDI' ? [] : rest.split(',').map((term) => term.trim());
          by.push(
            ...terms.flatMap((term) =>
              Object.hasOwn(VARIABLES, term.slice(1)) ? (VARIABLES[term.slice(1)] ?? []) : [],
            ),
          );
          if (terms.some((term) => term !== '&MVEN' && !Object.hasOwn(VARIABLES, term.slice(1))))
            run.reject(
              card,
              'Only &MOIS, &JOUR, &UTI, &ENTG and &MVEN, alone, are understood. The rest is left out.',
              'warning',
            );
        });
      }
      const selection = Selection.of({ library });
      if (form === 'LIS') {
        const { entries } = await readEntries(store, selection);
        run.table(
          'ENTRIES',
          entries.map((each) => [
            each.time,
            each.session,
            each.library,
            each.user,
            each.action,
            lineName(each),
          ]),
        );
      } else if ((form as string | undefined) !== undefined) {
        const { columns, rows } = await countEntries(store, selection, by);
        const most = rows.reduce((found, row) => Math.max(found, Number(row.entries)), 1);
        const bar = (count: unknown): string =>
          form === 'GRA' ? '*'.repeat(Math.ceil((Number(count) * GRAPH_WIDTH) / most)) : '';
        run.table('ACTIVITY', [
          columns,
          ...rows.map((row) => [...columns.map((column) => row[column]), bar(row.entries)]),
        ]);
      }
    }
  }
  return run.result();
}
