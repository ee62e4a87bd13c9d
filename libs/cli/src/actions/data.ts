import {
  recordOfCopybook,
  recordOfSegment,
  type ChosenRecord,
  csvLine,
  DataError,
  jsonObject,
  readCsv,
  readRows,
  tableOf,
  viewOf,
  writeRecords,
  type Cell,
  type Problem,
  type RecordFormat,
  type View,
  type ViewOptions,
} from '#data-file';

import { Library } from '#import';
import { Diagnostics, isEbcdic, type Diagnostic, type Encoding } from '#model';
import { once } from 'node:events';
import { dictionaryOf, generateFrom, type Definitions } from '../definitions';
import { readChunks, readTextFile, writeWhole } from '../files';
import { EXIT, Failure, note, print, wrongUsage } from '../outcome';
import { readCopybook } from './import';

interface DataOptions extends Definitions, ViewOptions {
  readonly copybook?: string;
  readonly include?: readonly string[];
  readonly segment?: string;
  readonly encoding?: Encoding;
  readonly length?: number;
  readonly json?: boolean;
}

const MAX_PROBLEMS = 50;
/** The rows that set the widths of a table, and that are written at a time. */
const BATCH = 1000;

async function chooseRecord(options: DataOptions): Promise<ChosenRecord> {
  const { copybook, segment, include, encoding } = options;
  if (options.length === 0) throw wrongUsage('--length must be at least 1.');
  // A copybook that came with an EBCDIC file is in the same code page.
  if (copybook !== undefined)
    return recordOfCopybook(
      readCopybook(copybook, { include, encoding: encoding?.startsWith('utf-16') ? undefined : encoding })
        .records,
      segment,
    );
  if (segment === undefined)
    throw wrongUsage(
      'Say what describes the records: --copybook FILE, or --segment CODE with --source FILE or --library LIB.',
    );
  const dictionary = await dictionaryOf(options);
  const wanted = segment.toUpperCase().replace(/^[SD]:/, '');
  const structures = [...dictionary.structures.values()];
  const structure =
    structures.find(
      ({ code, segments }) => code === wanted || segments.some((each) => each.origin.entity === wanted),
    ) ??
    structures.find(
      ({ member, segments }) =>
        member?.toUpperCase() === wanted || segments.some((each) => each.cobolName === wanted),
    );
  const [generated] = structure ? generateFrom(dictionary, [`D:${structure.code}`]) : [];
  const read =
    generated &&
    new Library([], undefined, 'fixed').read(
      { name: generated.path, text: generated.text },
      new Diagnostics(),
    );
  if (!structure || !read) throw new Failure('not-found', `There is no segment ${segment} with fields.`);
  return recordOfSegment(
    read.records,
    structure,
    structure.segments.find((each) => [each.origin.entity, each.cobolName].includes(wanted)),
  );
}

/** Runs work whose DataErrors are the user's to mend. */
async function withView(
  options: DataOptions,
  work: (view: View, chosen: ChosenRecord) => Promise<void> | void,
): Promise<void> {
  try {
    const chosen = await chooseRecord(options);
    await work(viewOf(chosen, options), chosen);
  } catch (error) {
    throw error instanceof DataError ? new Failure('invalid-data', error.message) : error;
  }
}

interface ShowOptions extends DataOptions {
  readonly as: 'table' | 'csv' | 'json';
  readonly records?: RecordFormat;
  readonly where?: readonly (readonly [string, string])[];
  readonly limit?: number;
}

type Cells = readonly (Cell | undefined)[];

interface Form {
  readonly heading: string;
  readonly line: (cells: Cells, index: number) => string;
  readonly ending?: string;
}

function formOf(as: ShowOptions['as'], names: readonly string[], first: readonly Cells[]): Form {
  if (as === 'table') return tableOf(names, first);
  if (as === 'csv')
    return { heading: csvLine(names.map((text) => ({ text, number: false }))), line: csvLine };
  return {
    heading: '[',
    line: (cells, index) => `${index > 0 ? ',' : ''}\n  ${jsonObject(names, cells)}`,
    ending: '\n]\n',
  };
}

export function show(path: string, options: ShowOptions): Promise<void> {
  return withView(options, async (view, { type }) => {
    const { as, limit = Infinity, where = [] } = options;
    const names = view.columns.map((column) => column.name);
    let form: Form | undefined;
    let written = 0;
    let problems = 0;
    const batch: Cells[] = [];
    const flush = async (last: boolean): Promise<void> => {
      const heading = form ? '' : (form = formOf(as, names, batch)).heading;
      const { line, ending = '' } = form;
      const text =
        heading +
        batch
          .splice(0)
          .map((cells) => line(cells, written++))
          .join('') +
        (last ? ending : '');
      if (!process.stdout.write(text)) await once(process.stdout, 'drain');
    };
    for (const row of readRows(readChunks(path), view, {
      ...options,
      where: type ? [type, ...where] : where,
    })) {
      if (written + batch.length >= limit) break;
      for (const problem of row.problems)
        if ((problems += 1) <= MAX_PROBLEMS) note(`${path}: record ${describe(problem)}`);
      if (row.cells && batch.push(row.cells) >= BATCH) await flush(false);
    }
    await flush(true);
    if (problems === 0) return;
    note(
      `pacworks: ${problems} problem(s) in the file${problems > MAX_PROBLEMS ? `, of which the first ${MAX_PROBLEMS} are above` : ''}. Fields that could not be read are empty.`,
    );
    process.exitCode = EXIT.refused;
  });
}

function describe({ record, field, message }: Problem): string {
  return `${record}${field === undefined ? '' : `, field ${field}`}: ${message}`;
}

interface WriteOptions extends DataOptions {
  readonly out: string;
  readonly records: RecordFormat;
  readonly sign: 'ebcdic' | 'ascii';
  readonly csvEncoding?: Encoding;
}

export function write(path: string, options: WriteOptions): Promise<void> {
  const { encoding: page = 'utf-8', out } = options;
  if (page === 'utf-16le' || page === 'utf-16be')
    throw wrongUsage('A data file is not written in UTF-16: its fields are counted in bytes.');
  if (isEbcdic(page) && options.sign === 'ascii') throw wrongUsage('An EBCDIC file has EBCDIC signs.');
  return withView(options, (view, { type }) => {
    const csv = readCsv(readCsvText(path, options.csvEncoding));
    const { bytes, problems } = writeRecords(csv, view, { ...options, page, defaults: type && [type] });
    for (const problem of problems.slice(0, MAX_PROBLEMS)) note(`${path}: line ${describe(problem)}`);
    if (problems.length > 0)
      throw new Failure('invalid-data', `${problems.length} value(s) do not fit, so nothing was written.`, {
        problems,
      });
    writeWhole(out, bytes);
    print(
      options.json,
      { out, records: csv.rows.length, bytes: bytes.length },
      `Wrote ${csv.rows.length} record(s), ${bytes.length} bytes, to ${out}.`,
    );
  });
}

/** Here --encoding is that of the data file, so advice on the CSV names its own flag. */
function readCsvText(path: string, encoding: Encoding | undefined): string {
  try {
    return readTextFile(path, encoding);
  } catch (error) {
    const [found] = error instanceof Failure ? ((error.details.diagnostics ?? []) as Diagnostic[]) : [];
    if (!found) throw error;
    throw new Failure(
      'invalid-source',
      `${path}:${found.line ?? 1}: ${found.message.replace('--encoding', '--csv-encoding')}`,
    );
  }
}
