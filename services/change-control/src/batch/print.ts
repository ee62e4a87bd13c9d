import { columns, Mistake, TABLE_NAMES, type Fields, type Selected } from '#dsms';
import type { Desk } from '../desk';
import { listKeywords } from '../keywords/thesaurus';
import { runQuery } from '../queries/run';
import { readTable } from '../tables/tables';

const KEYWORD_LISTS = new Map([
  ['LGK', 'all'],
  ['LAK', 'alone'],
  ['LPK', 'families'],
] as const);

function listed(title: string, rows: readonly Fields[]): string {
  const names = Object.keys(rows[0] ?? {});
  const cells = [
    names.map((name) => name.toUpperCase()),
    ...rows.map((row) => names.map((name) => [row[name]].flat().join(' '))),
  ];
  const widths = names.map((_, at) =>
    cells.reduce((widest, row) => Math.max(widest, row[at]?.length ?? 0), 0),
  );
  const lines = cells.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at] ?? 0))
      .join('  ')
      .trimEnd(),
  );
  return `${[title, '', ...lines].join('\n')}\n`;
}

/** What one request line of DPRT prints. */
export async function printRequest(desk: Desk, line: string, usualLanguage: string): Promise<string> {
  const typed = (start: number, length: number): string | undefined =>
    columns(line, start, length) || undefined;
  const name = columns(line, 2, 3).toUpperCase();
  const language = typed(6, 1) ?? usualLanguage;
  const table = TABLE_NAMES.find((each) => each === name);
  if (table)
    return listed(
      `TABLE ${table}`,
      await readTable(desk, table, language, /^C[23]$/i.test(columns(line, 7, 2))),
    );
  const list = [...KEYWORD_LISTS].find(([code]) => code === name)?.[1];
  if (list) {
    const thesaurus = (['C', 'E', 'T'] as const).find((each) => each === typed(5, 1)?.toUpperCase());
    if (!thesaurus) throw new Mistake('The thesaurus must be C, E or T.', 5);
    return listed(`${name} ${thesaurus}`, await listKeywords(desk, { thesaurus, language, list }));
  }
  if (!/^Q[SEC]$/.test(name))
    throw new Mistake('A request is QS, QE, QC, LGK, LAK, LPK or the name of a table.', 2);
  const request = {
    ...{ type: name.charAt(1) as Selected, query: columns(line, 5, 6), report: typed(11, 6) },
    ...{ delimiter: typed(17, 1), symbol: typed(18, 1), separator: typed(19, 1), values: typed(20, 60) },
  };
  return (await runQuery(desk, request, usualLanguage)).text;
}
