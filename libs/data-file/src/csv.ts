import { CsvError, parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { DataError, type Cell } from './cell';

/** A spreadsheet would run such a cell as a formula. Apostrophes before it are guarded too, so that reading undoes exactly this. */
const FORMULA = /^'*(?:\s*[=+\-@＝＋－＠]|[\t\r])/;

export function csvLine(cells: readonly (Cell | undefined)[]): string {
  const texts = cells.map((cell) =>
    cell && !cell.number && FORMULA.test(cell.text) ? `'${cell.text}` : (cell?.text ?? ''),
  );
  // A line with nothing on it would not be read as a row.
  return stringify([texts], { quoted_match: /^ |[;\t\r]/, quoted_empty: texts.every((text) => text === '') });
}

export interface Csv {
  readonly header: readonly string[];
  readonly rows: readonly { readonly line: number; readonly cells: readonly string[] }[];
  /** Spreadsheets separate cells with semicolons where the comma marks decimals. */
  readonly decimalComma: boolean;
}

interface Parsed {
  readonly record: string[];
  readonly raw: string;
  readonly info: { readonly lines: number };
}

/** Cells separated by commas, semicolons, tabs or bars, under a line of field names. */
export function readCsv(text: string): Csv {
  const declared = /^sep=(.)\n/.exec(text)?.[1];
  const body = declared === undefined ? text : text.slice(text.indexOf('\n'));
  const names = /\S.*/.exec(body)?.[0].replace(/\([\d,]*\)/g, '') ?? '';
  const delimiter = declared ?? /[,;\t|]/.exec(names)?.[0] ?? ',';
  let parsed: Parsed[];
  try {
    parsed = parse(body, {
      delimiter,
      ltrim: names.includes(`${delimiter} `),
      info: true,
      raw: true,
      relax_column_count: true,
      skip_empty_lines: true,
    }) as Parsed[];
  } catch (error) {
    if (error instanceof CsvError) throw new DataError(`This is not CSV. ${error.message}`);
    throw error;
  }
  // A spreadsheet saves the empty rows and columns that were once used.
  const [first, ...rest] = parsed.filter(
    ({ raw, record }) => raw.includes('"') || record.some((cell) => cell.trim() !== ''),
  );
  if (!first) throw new DataError('The CSV is empty. Its first line must name the fields.');
  const kept = first.record.flatMap((name, at) =>
    name.trim() === '' && rest.every(({ record }) => !record[at]?.trim()) ? [] : at,
  );
  const rows = rest.map(({ record, info }) => {
    if (record.length <= (kept.at(-1) ?? 0) || record.slice(first.record.length).some(Boolean))
      throw new DataError(
        `Line ${info.lines} has ${record.length} cell(s), and the first line names ${kept.length} field(s).`,
      );
    const cells = kept.map((at) => record[at] ?? '');
    return {
      line: info.lines,
      cells: cells.map((cell) => (cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell)),
    };
  });
  return { header: kept.map((at) => first.record[at] ?? ''), rows, decimalComma: delimiter === ';' };
}
