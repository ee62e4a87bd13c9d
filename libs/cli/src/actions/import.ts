import { importCobol, Library, type Outcome, type ReadCopybook } from '#import';
import { Diagnostics, writeSource, type Encoding } from '#model';
import { allFields, layoutRows, type CobolFormat } from '#reader';
import { resolve } from 'node:path';
import { lookupIn, readCobolFiles } from '../cobol-files';
import { linesOf, requireValid } from '../definitions';
import { readSourceFiles, readTextFile, writeWhole } from '../files';
import { EXIT, Failure, print, printDiagnostics, showProgress, wrongUsage } from '../outcome';

export interface CobolOptions {
  readonly include?: readonly string[];
  readonly format?: CobolFormat;
  readonly encoding?: Encoding;
  readonly json?: boolean;
}

export function readCopybook(name: string, { include = [], format, encoding }: CobolOptions): ReadCopybook {
  const diagnostics = new Diagnostics();
  const library = new Library([], lookupIn(include, encoding, diagnostics), format);
  const read = library.read({ name, text: readTextFile(name, encoding) }, diagnostics);
  requireValid(diagnostics, `${name} cannot be laid out.`);
  if (!read?.records.length) throw new Failure('invalid-source', `${name} has no data entry.`);
  return read;
}

export function layout(path: string, options: CobolOptions): void {
  const { records } = readCopybook(path, options);
  const rows = layoutRows(records);
  const entries = records.flatMap(({ fields, renames }) => [
    ...allFields(fields).map((field) => field.item),
    ...renames.map(() => undefined),
  ]);
  const width = rows.reduce((widest, row) => Math.max(widest, row.name.length), 4);
  const columns = (
    level: string,
    name: string,
    offset: string | number,
    length: string | number,
    rest: string,
  ): string =>
    `${level.padEnd(5)}  ${name.padEnd(width)}  ${String(offset).padStart(6)}  ${String(length).padStart(6)}  ${rest}`.trimEnd();
  const lines = rows.map(({ level, name, offset, length }, at) => {
    const { picture, usage, sign, occurs, dependingOn, redefines } = entries[at] ?? {};
    const clauses = [
      picture?.text,
      usage !== 'display' && usage,
      sign && `sign ${sign}`,
      occurs && `occurs ${occurs}`,
      dependingOn && `depending on ${dependingOn}`,
      redefines && `redefines ${redefines}`,
    ];
    return columns(String(level).padStart(2, '0'), name, offset, length, clauses.filter(Boolean).join(' '));
  });
  print(
    options.json,
    rows,
    [columns('Level', 'Name', 'Offset', 'Length', 'Description'), ...lines].join('\n'),
  );
}

interface ImportOptions extends CobolOptions {
  readonly out: string;
  readonly against?: readonly string[];
  readonly memberFiles?: boolean;
  readonly design: boolean;
}

export async function importFiles(paths: readonly string[], options: ImportOptions): Promise<void> {
  const { out, encoding, against, include = [] } = options;
  const diagnostics = new Diagnostics();
  const { files, unreadable, passedOver } = readCobolFiles(paths, encoding, diagnostics);
  if (files.some((file) => resolve(file.name) === resolve(out)))
    throw wrongUsage(`--out would replace ${out}, which is to be imported.`);
  if (against?.some((file) => resolve(file) === resolve(out)))
    throw wrongUsage('--out gets only what is imported now, so it cannot be a file of --against.');
  let shown = '';
  const imported = importCobol(files, diagnostics, {
    ...options,
    lookup: lookupIn(include, encoding, diagnostics),
    known: against && linesOf(readSourceFiles(against, undefined)),
    progress(step, done, total) {
      // Clears what a longer step left on the line.
      if (step !== shown) showProgress(step, 0, 0);
      showProgress((shown = step), done, total);
    },
  });
  const outcomes = [...imported.outcomes, ...unreadable.map((file): Outcome => ({ file, as: 'refused' }))];
  const count = (as: Outcome['as'], type?: string): number =>
    outcomes.filter((each) => each.as === as && each.type === type).length;
  const refused = count('refused');
  if (imported.lines.length === 0)
    throw new Failure('invalid-source', 'Every file was refused, so nothing was written.', {
      files: outcomes,
      diagnostics: diagnostics.list(),
    });
  showProgress('Writing', 0, 1);
  writeWhole(out, writeSource(imported.lines));
  showProgress('Writing', 1, 1);

  await printDiagnostics(diagnostics.list());
  const elements = imported.lines.filter((line) => line.type === 'E').length;
  const summary = [
    `Wrote ${out}.`,
    `Copybooks: ${count('segments', 'D')} as segments, with ${elements} element(s); ${count('source', 'D')} kept as source.`,
    `Programs: ${count('design', 'P')} with their design recovered; ${count('source', 'P')} kept as source.`,
    ...(count('duplicate') > 0 ? [`${count('duplicate')} file(s) repeat another of the same name.`] : []),
    ...(passedOver.length > 0
      ? [`${passedOver.length} other file(s) are not COBOL; --json lists them.`]
      : []),
    ...(refused > 0 ? [`${refused} file(s) were refused, and left out.`] : []),
  ];
  print(
    options.json,
    { out, elements, files: outcomes, passedOver, diagnostics: diagnostics.list() },
    summary.join('\n'),
  );
  if (diagnostics.errorsRaised > 0) process.exitCode = EXIT.refused;
}
